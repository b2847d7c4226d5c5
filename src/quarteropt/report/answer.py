"""The report's opening: what to build, what it costs, how sure that is, and whether anyone freezes."""

import math
from dataclasses import dataclass
from typing import Any

from quarteropt.axes import use_name
from quarteropt.report.blocks import Table, euros, number, percent
from quarteropt.report.sentences import price_rule_sentences, shortage_sentence


@dataclass(frozen=True)
class Card:
    title: str
    figure: str
    meaning: str
    warning: bool = False


@dataclass(frozen=True)
class Answer:
    sizes: Table
    equipment: str
    cards: list[Card]
    costs: Table
    shortages: list[str]
    shortage_table: Table | None
    notes: list[str]


def answer(summary: dict[str, Any], fresh: dict[str, Any] | None) -> Answer:
    """`fresh` is the analysis of fresh scenarios, if it was run."""
    tanks = [[t["group"], use_name(t["use"]), t["litres"], t["kwh"]] for t in summary["tanks"]]
    equipment = f"With {summary['operation']} heat pumps and {number(summary['pv_kwp'])} kWp of PV."
    if summary["settings"]["battery"]["enabled"]:
        kwh = summary["battery_kwh"]
        equipment += f" Add a battery of {number(kwh)} kWh." if kwh else " A battery does not pay."
    return Answer(
        Table("tanks", "Tank sizes", ["Building group", "Tank for", "Litres", "Heat held (kWh)"], tanks),
        equipment,
        [_cost(summary), _gap(summary), _cold_rooms(summary, fresh)],
        _cost_table(summary),
        [shortage_sentence(shortage, summary["scenarios"]) for shortage in summary["shortages"]],
        _shortage_table(summary["shortages"]) if summary["shortages"] else None,
        [*summary["notes"], *price_rule_sentences(summary)],
    )


def _cost(summary: dict[str, Any]) -> Card:
    cost, (low, high) = summary["annual_cost_eur"], summary["annual_cost_range_eur"]
    meaning = (
        f"From {euros(low)} to {euros(high)} over {summary['scenarios']} weather years, for tanks, pumps, "
        "PV and all electricity, the households' too."
    )
    if round(cost["unmet_heat"]):
        meaning += f" Of this, {euros(cost['unmet_heat'])} is a penalty for unmet heat and not a bill."
    return Card("Annual cost", euros(cost["total"]), meaning)


def _gap(summary: dict[str, Any]) -> Card:
    title, bounded = "Distance from the best possible", summary.get("risk", summary)
    if bounded["gap"] is None:
        return Card(title, "not proven", "No lower bound was asked for (search.bound).")
    cost = "a risk-weighted cost" if "risk" in summary else "a mean cost"
    meaning = f"In these weather years no design can have {cost} below {euros(bounded['lower_bound_eur'])}."
    rounded_up = math.ceil(1e4 * bounded["gap"]) / 1e4
    return Card(title, f"at most {percent(rounded_up)}" if bounded["gap"] > 1e-7 else "none", meaning)


def _cold_rooms(summary: dict[str, Any], fresh: dict[str, Any] | None) -> Card:
    short, years = summary["scenarios_with_unmet_heat"], summary["scenarios"]
    meaning = f"Heat is missing in {short or 'none'} of the {years} years that the tanks were sized for"
    if not fresh or not fresh["scenarios"]:
        meaning += ". A colder year can occur."
    else:
        unseen, count = fresh["scenarios_with_unmet_heat"], len(fresh["scenarios"])
        meaning += (
            f", and in {unseen or 'none'} of {count} further ones. The further ones put the risk at "
            f"{100 * fresh['unmet_share_interval'][1]:.0f} % a year at most, with 95 % confidence."
        )
        short, years = short + unseen, years + count
    return Card("Risk of cold rooms or water", f"{short} of {years} years", meaning, warning=short > 0)


def _cost_table(summary: dict[str, Any]) -> Table:
    cost = summary["annual_cost_eur"]
    rows = [
        ["Capital", cost["capital"]],
        ["Electricity bought, less sold", cost["energy"]],
        ["Penalty for unmet heat", cost["unmet_heat"]],
        ["Total", cost["total"]],
        ["Proven lower bound", summary["lower_bound_eur"]],
    ]
    if risk := summary.get("risk"):
        rows += [
            [f"Mean of the dearest {percent(round(1 - risk['level'], 6))} of years", risk["cvar_eur"]],
            ["Risk-weighted cost", risk["objective_eur"]],
            ["Its proven lower bound", risk["lower_bound_eur"]],
        ]
    return Table("costs", "What the cost consists of", ["Item", "EUR a year"], rows, folded=True)


def _shortage_table(shortages: list[dict[str, Any]]) -> Table:
    columns = {
        "group": "Building group",
        "use": "Use",
        "scenarios": "Years affected",
        "mean_kwh": "Mean (kWh a year)",
        "worst_scenario": "Worst year",
        "worst_time": "Worst time",
        "missing_kw": "Missing then (kW)",
        "remedy": "What would help",
    }
    rows = [[shortage[key] for key in columns] for shortage in shortages]
    return Table("unmet_heat", "Unmet heat", list(columns.values()), rows, shown=False)
