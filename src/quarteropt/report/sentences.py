"""Words that the report and the terminal share."""

import math
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from quarteropt.axes import DAYS_PER_YEAR, use_name
from quarteropt.report.blocks import counted, euros, more_or_less

Record = Mapping[str, Any]
PHASES = {"pilot": "pilot", "bound": "bound", "exact": "exact LP", "climb": "SAHC", "check": "check"}
PRICE_RULES = {
    "grid_price_raised_to_zero": "a negative grid price counted as zero",
    "feed_in_price_lowered_to_grid_price": "the feed-in price was lowered to the grid price",
    "negative_feed_in_price_curtails": "a negative feed-in price curtailed any surplus",
}


def weather_years(summary: Record) -> str:
    years, days = counted(summary["scenarios"], "weather year"), DAYS_PER_YEAR / summary["horizon_weight"]
    if round(days) == DAYS_PER_YEAR:
        return years
    return f"{counted(round(days), 'day')} of {'each of ' * (summary['scenarios'] > 1)}{years}"


def operation_words(summary: Record) -> str:
    controller = summary["controller"]
    how = "perfect foresight" if controller == "foresight" else f"the {controller} controller"
    return f"{summary['operation']} pumps under {how}"


def yearly_cost(summary: Record) -> tuple[float, float | None]:
    """The best estimate of the mean cost, and half its 95 % interval."""
    if pool := summary.get("pool"):
        ends = pool["mean_cost_interval_eur"]
        return pool["mean_cost_eur"], ends and (ends[1] - ends[0]) / 2
    return summary["annual_cost_eur"]["total"], summary["sampling_error_eur"]


def gap_words(gap: float) -> str:
    """Rounded up, since it is a promise."""
    return f"at most {math.ceil(1e4 * gap) / 100:g} %" if gap > 1e-7 else "none"


def bound_sentences(summary: Record, window_days: int) -> list[str]:
    """The problem for which the lower bound holds."""
    bounded, pool = summary.get("risk", summary), summary.get("pool")
    if bounded["gap"] is None:
        return ["No lower bound was asked for (search.bound)."]
    name = "risk-weighted cost" if "risk" in summary else "mean cost"
    own = bounded["objective_eur"] if "risk" in summary else summary["annual_cost_eur"]["total"]
    rival = "No plant among the config's choices"
    if pool:
        rival += " that covers the pool's hard spells"
        rival += f" in all but its hardest {counted(pool['years_excused'], 'year')}" * bool(
            pool["years_excused"]
        )
    if not any(part["sized"] for part in summary["parts"]):
        rival = "No operation of it"
    floor = euros(math.floor(bounded["lower_bound_eur"]))
    claim = (
        f"In {weather_years(summary)}, this plant's {name} is {euros(own)}. {rival} gets below {floor} there"
    )
    if summary["controller"] == "foresight":
        every = f"every {counted(window_days, 'day')}" if window_days > 1 else "every day"
        sentences = [f"{claim}, with its stores back at their boundary levels {every} and at the end."]
    else:
        sentences = [
            f"{claim}, however it is run, even with perfect foresight.",
            "So the gap includes the price of not knowing the future, which no choice of sizes removes.",
        ]
    if pool and (excused := pool["excused_scenarios"]):
        sentences.append(
            f"In scenario{'s' * (len(excused) > 1)} {', '.join(map(str, excused))}, among the hardest years, "
            f"missing heat counts only {pool['excused_unmet_eur_per_kwh']:.2f} EUR a kWh."
        )
    return sentences


def shortage_sentence(shortage: Record, scenarios: int) -> str:
    when = datetime.fromisoformat(shortage["worst_time"])
    kw = shortage["missing_kw"]
    worst = (
        f"at worst {kw:,.{max(2 - math.floor(math.log10(kw)), 0)}f} kW" if kw else "only to refill the tank"
    )
    ending = f"To mend it, {shortage['remedy']}."
    if shortage["excused"]:
        ending = "Only the pool's hardest years are affected, in which that is allowed."
    return (
        f"{shortage['group']}, {use_name(shortage['use'])}: heat is missing in "
        f"{shortage['scenarios']} of {counted(scenarios, 'year')}, {worst} "
        f"on {when.day} {when:%B at %H:%M} (scenario {shortage['worst_scenario']}). {ending}"
    )


def result_notes(summary: Record) -> list[str]:
    """The notes on the result itself. Those on the inputs and on planners' rules have their own places."""
    apart = {*summary["input_notes"], *summary["rule_notes"]}
    prices = [
        f"In {counted(count, 'step')} of each scenario {PRICE_RULES[rule]}."
        for rule, count in summary["price_rule_steps"].items()
        if count
    ]
    return [*(note for note in summary["notes"] if note not in apart), *prices]


def rival_sentence(name: str, design: Record, optimum: Record) -> str:
    """Another design's cost beside the chosen one's, with whatever makes the two unlike."""
    sentence = f"{name}: {more_or_less(design['annual_cost_eur'] - optimum['annual_cost_eur'])}"
    if short := design["scenarios_with_unmet_heat"]:
        sentence += f", with the penalty for heat that it lacks in {short} of the years"
    if round(design["unmet_heat_eur"] - optimum["unmet_heat_eur"]):
        bills = [each["annual_cost_eur"] - each["unmet_heat_eur"] for each in (design, optimum)]
        sentence += f". Without any penalty: {more_or_less(bills[0] - bills[1])}"
    if is_risky(design) or is_risky(optimum):
        sentence += f". Weighted for risk: {more_or_less(design['objective_eur'] - optimum['objective_eur'])}"
    if (short := design.get("pool_years_with_unmet_heat")) != optimum.get("pool_years_with_unmet_heat"):
        sentence += (
            f". It lacks heat in {short:,} of the pool's years, and the chosen plant in "
            f"{optimum['pool_years_with_unmet_heat']:,}"
        )
    if not design["among_choices"]:
        sentence += ". Its sizes are not all among the config's choices, so the search could not pick it"
    return f"{sentence}."


def is_risky(design: Record) -> bool:
    return abs(design["objective_eur"] - design["annual_cost_eur"]) > 0.01


def offer_sentences(comparison: Record) -> list[str]:
    sentences = [
        rival_sentence(offer["name"], offer, comparison["optimum"]) for offer in comparison["offers"]
    ]
    return [*sentences, *comparison["notes"]]
