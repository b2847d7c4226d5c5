"""The analyses that set other designs beside the chosen one."""

from collections.abc import Sequence
from typing import Any

from quarteropt.config.schema import Config
from quarteropt.report.blocks import Chapter, Listing, Value, euros, more_or_less, number, percent
from quarteropt.report.parts import telling
from quarteropt.report.sentences import bill, is_risky, offer_sentences, rival_sentence

Result = dict[str, Any]
CHOSEN = "Chosen design"


def design_table(
    name: str, caption: str, designs: Sequence[tuple[str, Result]], folded: bool = False
) -> Listing:
    """One column a design. The first is the one that the others' extra cost refers to."""
    all_designs = [design for _, design in designs]
    rows: list[list[Value]] = [[label, *amounts] for label, amounts in telling(all_designs).items()]

    def values(key: str) -> list[Any]:
        return [design.get(key) for design in all_designs]

    costs, risky = [round(bill(design)) for design in all_designs], any(map(is_risky, all_designs))
    short, pool = values("scenarios_with_unmet_heat"), values("pool_years_with_unmet_heat")
    penalty = ", with the penalty" * any(short)
    for label, row, wanted in (
        ("Investment (EUR)", values("investment_eur"), True),
        ("Annual cost (EUR)", costs, True),
        ("Extra cost (EUR)", [round(bill(design) - bill(all_designs[0])) for design in all_designs], True),
        ("Missing heat (kWh a year)", values("unmet_kwh"), any(short)),
        ("Scenarios with missing heat", short, True),
        ("The pool's years with missing heat", pool, any(years is not None for years in pool)),
        (f"Mean of the dearest years, CVaR{penalty} (EUR)", values("cvar_eur"), risky),
        (f"Risk-weighted cost{penalty} (EUR)", values("objective_eur"), risky),
    ):
        if wanted:
            rows.append([label, *row])
    return Listing(name, caption, ["Quantity", *(label for label, _ in designs)], rows, folded)


def bracket(ends: Sequence[float | None]) -> str:
    """A sentence on what is proven about a figure, where that says more than the figure."""
    low, high = ends
    if low is None or high is None or high - low < 1:
        return ""
    return f" The proven bounds put it between {euros(low)} and {euros(high)}."


def cost_name(config: Config) -> str:
    """What an analysis's differences are taken in."""
    return "risk-weighted cost" if config.risk.weight else "mean cost"


def compare(result: Result, config: Config) -> Chapter:
    designs = [(CHOSEN, result["optimum"]), *((offer["name"], offer) for offer in result["offers"])]
    table = design_table("compare", "Each design in the same years, run in the same way", designs)
    return Chapter("compare", "How do your own designs compare?", [*offer_sentences(result), table])


def risk_neutral(result: Result, config: Config) -> Chapter:
    averse, neutral = result["risk_averse"], result["risk_neutral"]
    mean, tail = (more_or_less(averse[key] - neutral[key]) for key in ("annual_cost_eur", "cvar_eur"))
    text = (
        f"Beside the risk-neutral design, the chosen one costs {mean} on average, and {tail} in the dearest "
        "years."
    )
    if averse["scenarios_with_unmet_heat"] or neutral["scenarios_with_unmet_heat"]:
        text = rival_sentence("Sized without regard to risk", neutral, averse)
    if averse["parts"] == neutral["parts"]:
        text = "Without regard to risk, the search chooses the same design."
    designs = [("Risk-averse (chosen)", averse), ("Risk-neutral", neutral)]
    table = design_table("risk_neutral", "With and without regard to risk", designs)
    return Chapter("risk", "What does caution cost?", [text, table])


def expected_value(result: Result, config: Config) -> Chapter:
    vss, design, optimum = result["vss_eur"], result["design"], result["optimum"]
    text = "Averaging the years smooths away the cold snaps." if config.scenario_count > 1 else ""
    text += f" {rival_sentence('Sized for the average year', design, optimum)}"
    if config.scenarios.pool:
        text += " Those sizes are chosen without regard to the pool."
    paper = (
        "The paper's value of the stochastic solution (VSS) is the difference in "
        f"{cost_name(config)} between the two: {euros(vss)} a year."
    )
    if round(design["unmet_heat_eur"] - optimum["unmet_heat_eur"]):
        short = max(design, optimum, key=lambda own: own["unmet_heat_eur"])
        price = number(round(short["unmet_heat_eur"] / short["unmet_kwh"], 2))
        paper += (
            f" That is no sum of money, since it counts each missing kWh as a penalty of {price} EUR, which "
            "nobody pays."
        )
    paper += bracket(result["vss_bracket_eur"])
    if round(vss) < 0 and config.scenarios.pool:
        paper += (
            " It can be below zero since it counts only the scenarios, and the chosen plant serves the pool."
        )
    elif round(vss) < 0:
        paper += " A value below zero means that the search stopped short of the best design."
    designs = [(CHOSEN, optimum), ("Sized for the average year", design)]
    table = design_table("expected_value", "Both designs over all scenarios", designs)
    return Chapter("expected-value", "Would an average year have done?", [text.strip(), table, paper])


def cold_years(result: Result, config: Config) -> Chapter:
    text = (
        "A common shortcut sizes the plant for the coldest year. But the year with the lowest mean "
        "temperature need not hold the hardest cold snap."
    )
    designs = [(f"Coldest {d['period']} (scenario {d['scenario']})", d) for d in result["designs"]]
    designs.insert(0, (CHOSEN, result["optimum"]))
    table = design_table("cold_years", "Each design over all scenarios", designs)
    return Chapter("cold-years", "Would one cold year have done?", [text, table])


def inverter_design(result: Result, config: Config) -> Chapter:
    extra = result["extra_cost_eur"]
    share = f" ({percent(abs(result['extra_cost_share']))})" if round(extra) else ""
    text = (
        "A plant that is sized for inverter pumps, which run at any load, and then gets stepwise pumps costs "
        f"{more_or_less(extra)}{share}, in {cost_name(config)}, beside one sized for those."
    )
    inverter, stepwise = result["inverter_design"], result["stepwise_design"]
    if round(inverter["unmet_heat_eur"] - stepwise["unmet_heat_eur"]):
        text = rival_sentence("Sized for inverter pumps, and then given stepwise ones", inverter, stepwise)
    designs = [(f"Sized for {kind} pumps", result[f"{kind}_design"]) for kind in ("stepwise", "inverter")]
    table = design_table("inverter_design", "Both designs with stepwise pumps", designs)
    return Chapter("inverter-design", "Does the kind of pump matter?", [text, table])
