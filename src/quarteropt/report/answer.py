"""The report's opening: what to buy, what it costs, how sure that is, and whether anyone freezes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from quarteropt.axes import use_name
from quarteropt.config.schema import Config
from quarteropt.report import parts
from quarteropt.report.blocks import Listing, Value, counted, euros, number, percent
from quarteropt.report.sentences import (
    bound_sentences,
    gap_words,
    operation_words,
    result_notes,
    shortage_sentence,
    weather_years,
    yearly_cost,
)

Record = Mapping[str, Any]


@dataclass(frozen=True)
class Card:
    title: str
    figure: str
    meaning: str
    warning: bool = False


@dataclass(frozen=True)
class Answer:
    """`alerts` are about heat that should not be missing. `more` are tables that stay folded or linked."""

    alerts: list[str]
    parts: Listing
    equipment: str
    cards: list[Card]
    proof: Card
    notes: list[str]
    more: list[Listing]


def answer(summary: Record, results: Mapping[str, Record], config: Config) -> Answer:
    shortages, notes, pool = summary["shortages"], result_notes(summary), summary.get("pool")
    alerts = [notes.pop(0)] if pool and not pool["covered"] else []
    for shortage in shortages:
        (notes if shortage["excused"] else alerts).append(shortage_sentence(shortage, summary["scenarios"]))
    curves, equipment = results["cost_curves"], f"For {operation_words(summary)}."
    if curves["curves"]:
        equipment += (
            f" Any one size may move within its range for about {percent(curves['nearly_best_share'])} of "
            "the yearly cost at most, with no more heat missing. The ranges are estimates and may be wider."
        )
    tanks = [[t["group"], use_name(t["use"]), t["litres"], t["kwh"]] for t in summary["tanks"]]
    columns = ["Building group", "Tank for", "Litres", "Heat held (kWh)"]
    more = [
        _cost_table(summary),
        Listing("tanks", "The tanks in litres and kWh", columns, tanks, folded=True),
    ]
    gap = summary.get("risk", summary)["gap"]
    return Answer(
        alerts,
        _part_table(summary, curves),
        equipment,
        [
            Card("Investment", euros(summary["investment_eur"]), "For all parts, at the config's prices."),
            _cost(summary),
            _cold_rooms(summary, results.get("fresh_scenarios")),
            _peak(summary, config.time.step_minutes),
        ],
        Card(
            "Distance from the best possible",
            "not proven" if gap is None else gap_words(gap),
            " ".join(bound_sentences(summary, config.time.window_days)),
        ),
        notes,
        [*more, _shortage_table(shortages)] if shortages else more,
    )


def _part_table(summary: Record, curves: Record) -> Listing:
    ranges = {curve["name"]: curve["nearly_best"] for curve in curves["curves"]}
    rows, words = list[list[Value]](), list[list[Value]]()
    for part, size in parts.listed(summary):
        ends, origin = ranges.get(part["name"], []), parts.origin(part)
        rows.append([part["name"], size, part["amount"], part["unit"], *(ends or [None] * 2)])
        rows[-1] += [part["investment_eur"], origin]
        span = " to ".join(map(parts.amount, dict.fromkeys(ends))) + f" {part['unit']}" if ends else ""
        words.append([part["name"], size, *[span] * bool(ranges), round(part["investment_eur"]), origin])
    within, last = f"Within {percent(curves['nearly_best_share'])}", ["Investment (EUR)", "Decided"]
    columns = ["Part", "Size", "Amount", "Unit", f"{within} from", f"{within} to", *last]
    table = Listing("parts", "What to buy", columns, rows)
    shown = replace(table, columns=["Part", "Size", *[within] * bool(ranges), *last], rows=words)
    return replace(table, display=shown)


def _cost(summary: Record) -> Card:
    (mean, error), pool, cost = yearly_cost(summary), summary.get("pool"), summary["annual_cost_eur"]
    years = f"the pool's {pool['years']:,} years, estimated from " if pool else ""
    meaning = (
        f"One year's weather, so the sampling error is unknown: {years}"
        if error is None
        else f"± {euros(error)} (sampling error, 95 %). The mean of {years}"
    )
    meaning += f"{weather_years(summary)}. It covers capital{', upkeep' * bool(summary['upkeep_eur'])}"
    meaning += " and all electricity, the households' too."
    if round(cost["unmet_heat"]) and pool:
        meaning += " The penalty for unmet heat is left out."
    elif round(cost["unmet_heat"]):
        meaning += f" {euros(cost['unmet_heat'])} of it are a penalty for unmet heat and no bill"
        meaning += "." if error is None else ", and the error leaves that out."
    return Card("Yearly cost", euros(mean), meaning)


def _cold_rooms(summary: Record, fresh: Record | None) -> Card:
    short, years, pool = summary["scenarios_with_unmet_heat"], summary["scenarios"], summary.get("pool")
    meaning = f"Heat is missing in {short or 'none'} of the {counted(years, 'year')} that the search saw."
    warning = any(not shortage["excused"] for shortage in summary["shortages"])
    if pool:
        short, years, warning = pool["years_with_unmet_heat"], pool["years"], warning or not pool["covered"]
        meaning = (
            f"The aim is at most one year in {pool['cover_one_in']:,}. Each year of the pool is judged by "
            "its hardest spells."
        )
    if fresh and fresh["scenarios"]:
        unseen, count = fresh["scenarios_with_unmet_heat"], len(fresh["scenarios"])
        meaning += f" Of {count:,} further years, run in full, {unseen or 'none'} lacked heat."
        if not pool:
            most = math.ceil(100 * fresh["unmet_share_interval"][1])
            meaning += f" They put the risk at {most} % a year at most, with 95 % confidence."
            short, years = short + unseen, years + count
        warning |= fresh["unmet_share_interval"][0] > (1 / pool["cover_one_in"] if pool else 0)
    elif not pool:
        meaning += " A colder year can occur."
    return Card("Risk of missing heat", f"{short:,} of {counted(years, 'year')}", meaning, warning)


def _peak(summary: Record, step_minutes: int) -> Card:
    meaning = f"The highest mean of {step_minutes} minutes in {weather_years(summary)}, with the households."
    return Card("Peak from the grid", f"{number(summary['peak_grid_kw'])} kW", meaning)


def _cost_table(summary: Record) -> Listing:
    cost, upkeep = summary["annual_cost_eur"], summary["upkeep_eur"]
    rows = [
        ["Capital", cost["capital"] - upkeep],
        *[["Upkeep", upkeep]] * bool(upkeep),
        ["Electricity bought, less sold", cost["energy"]],
        ["Penalty for unmet heat", cost["unmet_heat"]],
        ["Total", cost["total"]],
        ["Proven lower bound", summary["lower_bound_eur"]],
        *zip(("Cheapest year", "Dearest year"), summary["annual_cost_range_eur"], strict=True),
    ]
    if risk := summary.get("risk"):
        rows += [
            [f"Mean of the dearest {percent(round(1 - risk['level'], 6))} of years", risk["cvar_eur"]],
            ["Risk-weighted cost", risk["objective_eur"]],
            ["Its proven lower bound", risk["lower_bound_eur"]],
        ]
    caption = f"What the cost consists of, in {weather_years(summary)}"
    return Listing("costs", caption, ["Item", "EUR a year"], rows, folded=True)


def _shortage_table(shortages: list[dict[str, Any]]) -> Listing:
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
    return Listing("unmet_heat", "Unmet heat", list(columns.values()), rows, shown=False)
