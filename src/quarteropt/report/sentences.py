"""Words that the report and the terminal share."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from quarteropt.axes import use_name

PHASES = {"pilot": "pilot", "bound": "bound", "exact": "exact LP", "climb": "SAHC", "check": "check"}
PRICE_RULES = {
    "grid_price_raised_to_zero": "a negative grid price counted as zero",
    "feed_in_price_lowered_to_grid_price": "the feed-in price was lowered to the grid price",
    "negative_feed_in_price_curtails": "a negative feed-in price curtailed any surplus",
}


def shortage_sentence(shortage: Mapping[str, Any], scenarios: int) -> str:
    when = datetime.fromisoformat(shortage["worst_time"])
    return (
        f"{shortage['group']}, {use_name(shortage['use'])}: heat is missing in "
        f"{shortage['scenarios']} of {scenarios} years, at worst {shortage['missing_kw']:.3g} kW "
        f"on {when.day} {when:%B at %H:%M} (scenario {shortage['worst_scenario']}). "
        f"To mend it, {shortage['remedy']}."
    )


def price_rule_sentences(summary: Mapping[str, Any]) -> list[str]:
    return [
        f"In {count:,} steps {PRICE_RULES[rule]}."
        for rule, count in summary["price_rule_steps"].items()
        if count
    ]


def offer_sentences(comparison: Mapping[str, Any]) -> list[str]:
    sentences = []
    for offer in comparison["offers"]:
        extra = offer["annual_cost_eur"] - comparison["optimum"]["annual_cost_eur"]
        sentence = f"{offer['name']}: {abs(extra):,.0f} EUR a year {'less' if extra < 0 else 'more'}"
        if short := offer["scenarios_with_unmet_heat"]:
            sentence += f", with the penalty for heat that it lacks in {short} of the years"
        sentences.append(f"{sentence}.")
    return [*sentences, *comparison["notes"]]
