"""The grounds of the verdict: what the heating costs, beside a boiler alone."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from quarteropt.config.schema import Config
from quarteropt.report.blocks import Block, Chapter, Chart, Charts, Listing, Value, cents, euros, percent
from quarteropt.report.drawing import BLUE, GREY, chart, panels
from quarteropt.report.sentences import covers_demand, weather_years

Record = Mapping[str, Any]
BOILER = "Boiler alone"
ITEMS = {
    "capital": "Capital",
    "upkeep": "Upkeep",
    "electricity": "Electricity",
    "fuel": "Fuel",
    "standing": "Standing charges less rebates",
    "other": "Added by the edited model",
    "total": "Heating in all",
}


def grounds(summary: Record, config: Config) -> Chapter:
    reference = summary.get("reference")
    ways = {"This plant": summary} | ({BOILER: reference} if reference else {})
    blocks: list[Block] = []
    if reference and covers_demand(summary):
        blocks.append(Charts([_cumulative(reference, config)]))
    blocks += [_table(ways, summary), " ".join(_terms(summary, config))]
    return Chapter("money", "Does it pay?" if reference else "What does the heat cost?", blocks)


def _table(ways: Mapping[str, Record], summary: Record) -> Listing:
    heatings = [way["heating"] for way in ways.values()]
    rows: list[list[Value]] = [["Investment, after any subsidy (EUR)"]]
    rows[0] += [round(heating["investment_eur"]) for heating in heatings]
    for key, label in ITEMS.items():
        amounts = [round(heating["annual_cost_eur"][key]) for heating in heatings]
        if any(amounts) or key == "total":
            rows.append([f"{label} (EUR a year)", *amounts])
    prices = [way["heat_price_eur_per_kwh"] for way in ways.values()]
    rows.append(["Heat price (ct/kWh)", *(None if price is None else 100 * price for price in prices)])
    for key, label in (("electricity_kwh", "Electricity (kWh a year)"), ("fuel_kwh", "Fuel (kWh a year)")):
        if any(amounts := [round(heating.get(key, 0)) for heating in heatings]):
            rows.append([label, *amounts])
    rows.append(["CO2 (t a year)", *(heating["co2_t"] for heating in heatings)])
    return Listing("heating", f"The heating alone, in {weather_years(summary)}", ["Item", *ways], rows)


def _terms(summary: Record, config: Config) -> Iterator[str]:
    costs, reference = config.costs, config.reference
    if not covers_demand(summary):
        yield "The plant does not cover the demand, so its figures are too low."
    yield "These figures are what the heating adds to a quarter without any."
    if config.pv.roofs:
        yield "That quarter has the same PV, so the PV's price and its gain without heating are left out."
        yield "PV that the heaters use costs what it would have earned if fed in."
    if summary["battery_kwh"]:
        yield "The battery counts as part of the heating."
    if reference:
        yield (
            f"The boiler alone turns {percent(reference.efficiency)} of its fuel into heat, at "
            f"{cents(config.boiler.fuel_eur_per_kwh)} of fuel."
        )
    yield f"Capital bears {percent(costs.interest_rate)} interest."
    rises = {"electricity": costs.electricity_rise, "fuel": costs.fuel_rise}
    if changes := [f"{percent(rise)} for {name}" for name, rise in rises.items() if rise]:
        yield (
            f"Prices change each year by {' and '.join(changes)}, so a yearly cost is the level amount over "
            f"{costs.lifetime_years:g} years (VDI 2067), and not the first year's bill."
        )
    else:
        yield "Prices stay as they are today."
    if config.emissions.price_eur_per_t:
        yield f"Electricity and fuel include {euros(config.emissions.price_eur_per_t)} for each tonne of CO2."


def _cumulative(reference: Record, config: Config) -> Chart:
    series = reference["cumulative_cost_eur"]
    years, plant, boiler = (np.array(series[key]) for key in ("years", "plant", "reference"))
    (axes,) = panels("Time (years)", "Paid so far (1,000 EUR)")
    axes.plot(years, plant / 1000, color=BLUE, linewidth=2, label="this plant")
    axes.plot(years, boiler / 1000, color=GREY, linewidth=2, linestyle="--", label=BOILER.lower())
    if payback := reference["payback_years"]:
        axes.plot(payback, np.interp(payback, years, plant) / 1000, "o", color="black", label="paid back")
    axes.set_xlim(0, years[-1])
    axes.set_ylim(bottom=min(plant.min() / 1000, 0))
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    interest = config.costs.interest_rate
    return chart("Cumulative cost" + f", discounted at {percent(interest)}" * bool(interest), axes)
