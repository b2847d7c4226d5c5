"""Words that the report and the terminal share."""

import calendar
import math
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from quarteropt.axes import DAYS_PER_YEAR, use_name
from quarteropt.config.schema import Config
from quarteropt.report.blocks import cents, counted, euros, kwh, more_or_less, percent

Record = Mapping[str, Any]
PHASES = {
    "plants": "plants",
    "pilot": "pilot",
    "bound": "bound",
    "exact": "exact LP",
    "climb": "SAHC",
    "check": "check",
}
PRICE_RULES = {
    "grid_price_raised_to_zero": "a negative grid price counted as zero",
    "feed_in_price_lowered_to_grid_price": "the feed-in price was lowered to the grid price",
    "negative_feed_in_price_curtails": "a negative feed-in price curtailed any surplus",
}


def modelled_days(summary: Record) -> int | None:
    """None for whole years."""
    days = round(DAYS_PER_YEAR / summary["horizon_weight"])
    return None if days == DAYS_PER_YEAR else days


def within(days: int | None, years: str) -> str:
    """Such as `3 days of each of 2 years`."""
    return f"{counted(days, 'day')} of {'each of ' * (not years.startswith('1 '))}{years}" if days else years


def weather_years(summary: Record) -> str:
    return within(modelled_days(summary), counted(summary["scenarios"], "weather year"))


def operation_words(summary: Record) -> str:
    controller = summary["controller"]
    how = "perfect foresight" if controller == "foresight" else f"the {controller} controller"
    return f"{summary['operation']} pumps under {how}"


def yearly_cost(summary: Record) -> tuple[float, float | None]:
    """The best estimate of the mean cost without any penalty, and half its 95 % interval."""
    if pool := summary.get("pool"):
        ends = pool["mean_cost_interval_eur"]
        return pool["mean_cost_eur"], ends and (ends[1] - ends[0]) / 2
    cost = summary["annual_cost_eur"]
    return cost["total"] - cost["unmet_heat"], summary["sampling_error_eur"]


def cost_items(summary: Record) -> dict[str, float]:
    """What is paid in a year, by its name. Capital and electricity are always there."""
    cost, upkeep = summary["annual_cost_eur"], summary["upkeep_eur"]
    items = {
        "capital": cost["capital"] - upkeep,
        "upkeep": upkeep,
        "electricity": cost["energy"],
        "fuel": cost.get("fuel", 0),
        "standing charges": cost.get("standing", 0),
        "the edited model's costs": cost.get("other", 0),
    }
    return {name: eur for name, eur in items.items() if eur or name in ("capital", "electricity")}


def covers_demand(summary: Record) -> bool:
    """With a pool, as often as its aim asks."""
    return summary["pool"]["covered"] if "pool" in summary else not summary["scenarios_with_unmet_heat"]


def verdict(summary: Record, config: Config) -> list[str]:
    """Whether the plant pays, and then the figures behind that. Without a reference there is no verdict."""
    if not (reference := summary.get("reference")):
        return []
    if not covers_demand(summary):
        return [
            "No verdict: the plant does not cover the demand.",
            "Its costs leave out the heat that it lacks, so they cannot be held against a boiler's.",
        ]
    saving, days = round(reference["saving_eur"]), modelled_days(summary)
    costs = f"costs {more_or_less(-saving)} {'than' if saving else 'as'} a boiler alone"
    sentences = [
        f"The plant {'pays' if saving > 0 else 'does not pay'}: it {costs}."
        if saving
        else f"The plant {costs}."
    ]
    if days:
        sentences = [
            f"No verdict follows from {counted(days, 'day')}.",
            f"Scaled to a year, the plant {costs}.",
        ]
    sentences += _spread(summary)
    extra = round(summary["heating"]["investment_eur"] - reference["heating"]["investment_eur"])
    takes = f"Its heating takes {euros(abs(extra))} {'more' if extra > 0 else 'less'} investment"
    takes += ", after the subsidy" * bool(summary["subsidy_eur"])
    interest, years = f"with {percent(config.costs.interest_rate)} interest", reference["payback_years"]
    if extra > 0 and years is None:
        sentences.append(
            f"{takes}, which is not paid back within {config.costs.lifetime_years:g} years {interest}."
        )
    elif extra > 0:
        sentences.append(f"{takes}, which is paid back after {years:.1f} years {interest}.")
    elif extra:
        sentences.append(f"{takes}.")
    if saving and (price := reference["break_even_fuel_eur_per_kwh"]) is not None:
        today = cents(config.boiler.fuel_eur_per_kwh)
        sentences.append(
            f"Both would cost the same if fuel were {cents(price)} today, in place of {today}."
            if price >= 0
            else "Run in the same way, no price of fuel would turn that round."
        )
    if summary["scenarios_with_unmet_heat"]:
        sentences.append("The heat that it lacks in a rare year has no price in these figures.")
    return sentences


def _spread(summary: Record) -> list[str]:
    low, high = summary["reference"]["saving_range_eur"]
    if round(low) == round(high):
        return []
    best, worst = (more_or_less(-saving).replace(" a year", "") for saving in (high, low))
    years = counted(summary["scenarios"], "weather year")
    return [f"In the best of {years} it costs {best}, and in the worst {worst}."]


def floored(bound: float | None) -> int | None:
    """A lower bound as it is shown everywhere: rounded down, since it is a promise."""
    return None if bound is None else math.floor(bound)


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
    if pool and pool.get("whole_years"):
        allowed = pool["years_excused"]
        rival += f" that lacks heat in {f'at most {allowed:,}' if allowed else 'none'} of the pool's years"
    elif pool:
        rival += " that covers the same cold days of the pool"
    if not any(part["sized"] for part in summary["parts"]):
        rival = "No operation of it"
    floor = euros(math.floor(bounded["lower_bound_eur"]))
    penalty = ", with the penalty for missing heat" * bool(round(summary["annual_cost_eur"]["unmet_heat"]))
    claim = f"In {weather_years(summary)}, this plant's {name} is {euros(own)}{penalty}."
    claim += f" {rival} gets below {floor} there"
    if summary["controller"] == "foresight":
        every = f"every {counted(window_days, 'day')}" if window_days > 1 else "every day"
        sentences = [f"{claim}, with its stores back at their boundary levels {every} and at the end."]
    else:
        sentences = [
            f"{claim}, however it is run, even with perfect foresight.",
            "So the gap includes the price of not knowing the future, which no choice of sizes removes.",
        ]
    if pool and penalty:
        price = pool["excused_unmet_eur_per_kwh"]
        sentences.append(f"That penalty is only {price:.2f} EUR a kWh in a year that the aim lets lack heat.")
    return sentences


def shortage_sentence(shortage: Record, scenarios: int) -> str:
    when = datetime.fromisoformat(shortage["worst_time"])
    kw = shortage["missing_kw"]
    worst = (
        f"at worst {kw:,.{max(2 - math.floor(math.log10(kw)), 0)}f} kW" if kw else "only to refill the tank"
    )
    ending = f"To mend it, {shortage['remedy']}."
    if shortage["excused"]:
        ending = "The plant still keeps the aim, which lets a few years lack heat."
    return (
        f"{shortage['group']}, {use_name(shortage['use'])}: heat is missing in "
        f"{shortage['scenarios']} of {counted(scenarios, 'year')}, {worst} "
        f"on {when.day} {when:%B at %H:%M} (scenario {shortage['worst_scenario']}). {ending}"
    )


def short_years_sentence(pool: Record) -> str | None:
    """How much heat the pool's short years lack, and when."""
    if not pool.get("shortages"):
        return None
    months = sorted(
        {month for own in pool["shortages"] for month in own["months"]}, key=lambda m: (m + 5) % 12
    )
    when = ", ".join(calendar.month_abbr[month] for month in months)
    when = "any month" if len(months) == 12 else when
    if pool["years_with_unmet_heat"] == 1:
        return f"That year lacks {kwh(pool['worst_year_kwh'])} ({when})."
    mean, worst = kwh(pool["mean_short_year_kwh"]), kwh(pool["worst_year_kwh"])
    return f"Such a year lacks {mean} on average, and {worst} at worst ({when})."


def result_notes(summary: Record) -> list[str]:
    """The notes on the result itself. Those on the inputs and on planners' rules have their own places."""
    apart = {*summary["input_notes"], *summary["rule_notes"]}
    prices = [
        f"In {counted(count, 'step')} of each scenario {PRICE_RULES[rule]}."
        for rule, count in summary["price_rule_steps"].items()
        if count
    ]
    return [*(note for note in summary["notes"] if note not in apart), *prices]


def bill(design: Record) -> float:
    """A priced design's yearly cost without the penalty, which nobody pays."""
    return float(design["annual_cost_eur"] - design["unmet_heat_eur"])


def missing_heat(design: Record) -> str:
    """What a priced design lacks, after `it`."""
    short, in_pool = design["scenarios_with_unmet_heat"], design.get("pool_years_with_unmet_heat")
    lacks = [f"{kwh(design['unmet_kwh'])} of heat a year on average, in {counted(short, 'scenario')}"] * bool(
        short
    )
    lacks += [f"heat in {in_pool:,} of the pool's years"] if in_pool else []
    return f"lacks {', and '.join(lacks)}" if lacks else "lacks no heat"


def rival_sentence(name: str, design: Record, optimum: Record) -> str:
    """Another design's cost beside the chosen one's, with whatever makes the two unlike."""
    sentence = f"{name}: {more_or_less(bill(design) - bill(optimum))}"
    penalised = round(design["unmet_heat_eur"]) or round(optimum["unmet_heat_eur"])
    if (is_risky(design) or is_risky(optimum)) and not penalised:
        sentence += f". Weighted for risk: {more_or_less(design['objective_eur'] - optimum['objective_eur'])}"
    if missing_heat(design) != missing_heat(optimum):
        sentence += f". It {missing_heat(design)}; the chosen plant {missing_heat(optimum)}"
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
