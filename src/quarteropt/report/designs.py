"""The analyses that set other designs beside the chosen one."""

from collections.abc import Sequence
from typing import Any

from quarteropt.report.blocks import Section, Table, Value, euros, percent, tank_name

Result = dict[str, Any]
CHOSEN = "Chosen design"


def design_table(name: str, caption: str, designs: Sequence[tuple[str, Result]]) -> Table:
    """One column a design. The first is the one that the others' extra cost refers to."""
    all_designs = [design for _, design in designs]
    litres = [{tank_name(tank): tank["litres"] for tank in design["tanks"]} for design in all_designs]
    tanks = dict.fromkeys(tank for own in litres for tank in own)
    rows: list[list[Value]] = [[f"{tank} (litres)", *(own.get(tank) for own in litres)] for tank in tanks]

    def values(key: str) -> list[float]:
        return [design[key] for design in all_designs]

    costs, risky = values("annual_cost_eur"), values("objective_eur") != values("annual_cost_eur")
    for label, row, wanted in (
        ("PV (kWp)", values("pv_kwp"), len(set(values("pv_kwp"))) > 1),
        ("Battery (kWh)", values("battery_kwh"), any(values("battery_kwh"))),
        ("Annual cost (EUR)", costs, True),
        ("Extra cost (EUR)", [cost - costs[0] for cost in costs], True),
        (
            "Penalty for unmet heat, included (EUR)",
            values("unmet_heat_eur"),
            max(values("unmet_heat_eur")) > 0.5,
        ),
        ("Mean of the dearest years, CVaR (EUR)", values("cvar_eur"), risky),
        ("Risk-weighted cost (EUR)", values("objective_eur"), risky),
        ("Years with unmet heat", values("scenarios_with_unmet_heat"), True),
    ):
        if wanted:
            rows.append([label, *row])
    return Table(name, caption, ["Quantity", *(label for label, _ in designs)], rows)


def bracket(ends: Sequence[float | None]) -> str:
    """A sentence on what is proven about a figure, where that says more than the figure."""
    low, high = ends
    if low is None or high is None or high - low < 1:
        return ""
    return f" The proven bounds put it between {euros(low)} and {euros(high)}."


def cost_name(result: Result) -> str:
    """What an analysis's differences are taken in."""
    return "risk-weighted cost" if result["settings"]["risk"]["weight"] else "mean cost"


def compare(result: Result) -> Section:
    designs = [(CHOSEN, result["optimum"]), *((offer["name"], offer) for offer in result["offers"])]
    table = design_table("compare", "Each design at its best operation, in the same years", designs)
    return Section("compare", "How do your own designs compare?", [table, *result["notes"]])


def risk_neutral(result: Result) -> Section:
    averse, neutral = result["risk_averse"], result["risk_neutral"]
    text = (
        f"The chosen design guards against dear years. On average it costs "
        f"{euros(averse['annual_cost_eur'] - neutral['annual_cost_eur'])} a year more than the risk-neutral "
        f"one, and in the dearest years it saves {euros(neutral['cvar_eur'] - averse['cvar_eur'])}."
    )
    designs = [("Risk-averse (chosen)", averse), ("Risk-neutral", neutral)]
    table = design_table("risk_neutral", "With and without regard to risk", designs)
    return Section("risk", "What does caution cost?", [text, table])


def expected_value(result: Result) -> Section:
    text = (
        "Averaging the years smooths away the cold snaps. Tanks sized for that average year raise the "
        f"{cost_name(result)} in the actual years by {euros(result['vss_eur'])} a year, counting the penalty "
        "for unmet heat. "
        f"This is the value of the stochastic solution (VSS).{bracket(result['vss_bracket_eur'])}"
    )
    designs = [(CHOSEN, result["optimum"]), ("Sized for the average year", result["design"])]
    table = design_table("expected_value", "Both designs over all years", designs)
    return Section("expected-value", "Would an average year have done?", [text, table])


def cold_years(result: Result) -> Section:
    text = (
        "A common shortcut sizes the tanks for the coldest year. But the year with the lowest mean "
        "temperature need not hold the hardest cold snap."
    )
    designs = [(f"Coldest {d['period']} (scenario {d['scenario']})", d) for d in result["designs"]]
    table = design_table("cold_years", "Each design over all years", [(CHOSEN, result["optimum"]), *designs])
    return Section("cold-years", "Would one cold year have done?", [text, table])


def inverter_design(result: Result) -> Section:
    text = (
        "Tanks sized for inverter pumps, which run at any load, and then used with stepwise pumps cost "
        f"{euros(result['extra_cost_eur'])} a year ({percent(result['extra_cost_share'])}) more."
    )
    designs = [(f"Sized for {kind} pumps", result[f"{kind}_design"]) for kind in ("stepwise", "inverter")]
    table = design_table("inverter_design", "Both designs with stepwise pumps", designs)
    return Section("inverter-design", "Does the kind of pump matter?", [text, table])


def sensitivities(result: Result) -> Section:
    designs = [("As configured", result["optimum"]), *((v["name"], v) for v in result["variations"])]
    table = design_table("sensitivities", "The quarter sized anew under each variation", designs)
    return Section("sensitivities", "What if the assumptions change?", [table])
