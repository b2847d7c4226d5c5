"""The report's opening: the verdict, what to buy, what it costs, and whether anyone freezes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from quarteropt.axes import use_name
from quarteropt.config.schema import Config
from quarteropt.report import parts
from quarteropt.report.blocks import Listing, Value, cents, counted, euros, number, percent
from quarteropt.report.sentences import (
    bound_sentences,
    cost_items,
    covers_demand,
    floored,
    gap_words,
    modelled_days,
    operation_words,
    result_notes,
    short_years_sentence,
    shortage_sentence,
    verdict,
    weather_years,
    within,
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
    """`alerts` are about heat that should not be missing. `proof` and `more` go to the report's end."""

    alerts: list[str]
    verdict: list[str]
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
        safe = "within the aim for missing heat" if pool and pool["covered"] else "with no more heat missing"
        equipment += (
            f" Any one size may move within its range for about {percent(curves['nearly_best_share'])} of "
            f"the yearly cost at most, {safe}. The ranges are estimates."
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
        verdict(summary, config),
        _part_table(summary, curves),
        equipment,
        [
            _investment(summary),
            *_heat(summary),
            _cold_rooms(summary, results.get("fresh_scenarios")),
            _peak(summary, config),
            _cost(summary, config),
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
        span = "1 piece" if span == "1 pieces" else span
        words.append([part["name"], size, *[span] * bool(ranges), round(part["investment_eur"]), origin])
    within, last = f"Within {percent(curves['nearly_best_share'])}", ["Investment (EUR)", "Decided"]
    columns = ["Part", "Size", "Amount", "Unit", f"{within} from", f"{within} to", *last]
    table = Listing("parts", "What to buy", columns, rows)
    shown = replace(table, columns=["Part", "Size", *[within] * bool(ranges), *last], rows=words)
    return replace(table, display=shown)


def _investment(summary: Record) -> Card:
    meaning = "For all parts, at the config's prices"
    roofs = sum(part["investment_eur"] for part in summary["parts"] if part["kind"] == "pv")
    meaning += f", with {euros(roofs)} for the PV." if roofs else "."
    if subsidy := summary.get("subsidy_eur"):
        meaning += f" The subsidy pays {euros(subsidy)} back."
    return Card("Investment", euros(summary["investment_eur"]), meaning)


def _heat(summary: Record) -> list[Card]:
    """Older summaries have no heat price, and neither has a quarter without any demand for heat."""
    if summary.get("heat_price_eur_per_kwh") is None:
        return []
    heating, reference = summary["heating"], summary.get("reference")
    cost, heat = heating["annual_cost_eur"]["total"], summary["heat_demand_kwh"]
    price = f"{euros(cost)} a year for {heat:,.0f} kWh, with capital."
    co2 = "Of the heating's electricity from the grid and its fuel."
    if not covers_demand(summary):
        price += " The missing heat is not paid for in this."
    elif reference:
        price += f" A boiler alone: {cents(reference['heat_price_eur_per_kwh'])}."
        co2 += f" A boiler alone: {reference['heating']['co2_t']:,.1f} t."
    else:
        price += " Set reference in the config to compare it with a boiler."
    return [
        Card("Heat price", cents(summary["heat_price_eur_per_kwh"]), price),
        Card("CO2", f"{heating['co2_t']:,.1f} t a year", co2),
    ]


def _cost(summary: Record, config: Config) -> Card:
    (mean, error), pool = yearly_cost(summary), summary.get("pool")
    others = ["the PV"] * bool(summary["pv_kwp"])
    others += ["the households' electricity"] * (config.tariff.metering != "heating_only")
    years = weather_years(summary)
    if pool:
        years = within(modelled_days(summary), f"the pool's {pool['years']:,} years")
    estimated = bool(pool) and summary["controller"] == "foresight"
    meaning = f"The heating{' with ' * bool(others)}{' and '.join(others)}, "
    meaning += f"{'estimated for' if estimated else 'in'} {years}."
    if config.weather.source == "years":
        meaning += " Other years than the given ones cost more or less."
    elif error is None:
        meaning += " One year leaves the sampling error unknown."
    else:
        meaning += f" ± {euros(error)} (sampling error, 95 %)."
    return Card("Yearly cost in all", euros(mean), meaning)


def _cold_rooms(summary: Record, fresh: Record | None) -> Card:
    short, years, pool = summary["scenarios_with_unmet_heat"], summary["scenarios"], summary.get("pool")
    days, title = modelled_days(summary), "Risk of missing heat"
    meaning = f"Heat is missing in {short or 'none'} of the {counted(years, 'year')} that the search saw."
    warning = any(not shortage["excused"] for shortage in summary["shortages"])
    if pool:
        short, years, warning = pool["years_with_unmet_heat"], pool["years"], warning or not pool["covered"]
        meaning = (
            f"{short_years_sentence(pool) or ''} The aim is at most one year in {pool['cover_one_in']:,}."
        )
        meaning = meaning.strip()
    if fresh and fresh["scenarios"]:
        unseen, count = fresh["scenarios_with_unmet_heat"], len(fresh["scenarios"])
        meaning += f" Of {count:,} further years, {unseen or 'none'} lacked heat."
        if not pool:
            most = math.ceil(100 * fresh["unmet_share_interval"][1])
            meaning += f" They put the risk at {most} % a year at most, with 95 % confidence."
            short, years = short + unseen, years + count
        warning |= fresh["unmet_share_interval"][0] > (1 / pool["cover_one_in"] if pool else 0)
    elif not pool:
        meaning += " A colder year can occur."
    if days:
        meaning = (
            f"Only {within(days, counted(years, 'year'))} {'was' if days == years == 1 else 'were'} run, "
            f"which says nothing about other days. Heat is missing in {short or 'none'} of those stretches."
        )
        return Card(title, "not judged", meaning, warning)
    return Card(title, f"{short:,} of {counted(years, 'year')}", meaning, warning)


def _peak(summary: Record, config: Config) -> Card:
    years, pool = weather_years(summary), summary.get("pool")
    if pool and pool.get("whole_years") and summary["controller"] != "foresight":
        years = within(modelled_days(summary), f"the pool's {pool['years']:,} years")
    whose = "without" if config.tariff.metering == "heating_only" else "with"
    meaning = f"The highest mean of {config.time.step_minutes} minutes in {years}, {whose} the households."
    limits = [group.power_limit_kw for group in config.plants]
    if None not in limits:
        meaning += f" The heaters stay within {sum(filter(None, limits)):,.10g} kW."
    return Card("Peak from the grid", f"{number(summary['peak_grid_kw'])} kW", meaning)


def _cost_table(summary: Record) -> Listing:
    cost, penalty = summary["annual_cost_eur"], round(summary["annual_cost_eur"]["unmet_heat"])
    rows: list[list[Value]] = [[label.capitalize(), round(eur)] for label, eur in cost_items(summary).items()]
    rows.append(["Total", round(cost["total"] - cost["unmet_heat"])])
    if penalty:
        rows += [["Penalty for unmet heat, which nobody pays", penalty], ["With that penalty", cost["total"]]]
    rows.append(["Proven lower bound", floored(summary["lower_bound_eur"])])
    if risk := summary.get("risk"):
        rows += [
            [f"Mean of the dearest {percent(round(1 - risk['level'], 6))} of years", risk["cvar_eur"]],
            ["Risk-weighted cost", risk["objective_eur"]],
            ["Its proven lower bound", floored(risk["lower_bound_eur"])],
        ]
    caption = f"What the whole quarter's cost consists of, in {weather_years(summary)}"
    return Listing("costs", caption, ["Item", "EUR a year"], rows)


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
