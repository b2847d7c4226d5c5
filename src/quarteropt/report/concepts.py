"""Concepts and changed assumptions side by side, each sized in its own right."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

from quarteropt.config.schema import Config
from quarteropt.report import parts
from quarteropt.report.blocks import Block, Chapter, Chart, Charts, Listing, Value, more_or_less
from quarteropt.report.designs import design_table
from quarteropt.report.drawing import BLUE, GREEN, GREY, ORANGE, chart, panels
from quarteropt.report.money import BOILER
from quarteropt.report.sentences import missing_heat

Record = Mapping[str, Any]
OWN = "As configured"
# These settings decide which years a variation is run in.
_WEATHER = ("weather", "site", "scenarios")
_LAYERS = {
    "capital and upkeep": (("capital", "upkeep"), BLUE),
    "electricity": (("electricity",), GREEN),
    "fuel": (("fuel",), ORANGE),
    "other": (("standing", "other"), GREY),
}


def sensitivities(result: Record, config: Config) -> Chapter:
    title = "How do the variants compare?"
    designs = [(OWN, result["optimum"]), *((v["name"], v) for v in result["variations"])]
    if "heating" not in result["optimum"]:
        return Chapter("sensitivities", title, [design_table("sensitivities", "Each sized anew", designs)])
    reference = result["optimum"].get("reference")
    ways = [*designs, *([(BOILER, reference)] if reference else [])]
    blocks: list[Block] = [
        " ".join(_findings(designs)),
        _table(ways),
        Charts([_chart(*zip(*ways, strict=True))]),
        design_table(
            "sensitivities", "Each variant's sizes, and the whole quarter's cost", designs, folded=True
        ),
    ]
    return Chapter("sensitivities", title, blocks)


def _cost(way: Record) -> float:
    return float(way["heating"]["annual_cost_eur"]["total"])


def _findings(designs: Sequence[tuple[str, Record]]) -> Iterator[str]:
    own, others = designs[0][1], designs[1:]
    moved = [name for name, design in others if any(key in design["change"] for key in _WEATHER)]
    years = f", but {', '.join(moved)} may have other weather" * bool(moved)
    yield f"Each is sized in its own right, in the same weather years{years}."
    yield "The costs are the heating's alone, so that they compare across ways of metering."
    sound = [(name, design) for name, design in others if design["covers_demand"]]
    if sound and own["covers_demand"]:
        name, best = min(sound, key=lambda pair: _cost(pair[1]))
        which = "Of those that cover the demand, none" if len(sound) < len(others) else "None"
        if round(_cost(best) - _cost(own)) >= 0:
            yield f"{which} is cheaper than the configured plant."
        else:
            extra = more_or_less(_cost(best) - _cost(own))
            yield f"{which} is cheaper than “{name}”, which costs {extra} than the configured plant."
    for name, design in designs:
        if not design["covers_demand"]:
            yield f"“{name}” does not cover the demand, so its cost is too low: it {missing_heat(design)}."
            yield from design["limits"]
    references = {round(_cost(design["reference"])) for _, design in designs if "reference" in design}
    if len(references) > 1:
        yield "Each saving is against a boiler alone under that variant's own prices and demand."


def _table(ways: Sequence[tuple[str, Record]]) -> Listing:
    def comparable(way: Record) -> bool:
        return "reference" in way and way["covers_demand"]

    def saving(way: Record) -> Value:
        return round(way["reference"]["saving_eur"]) if comparable(way) else None

    def payback(way: Record) -> Value:
        if not comparable(way):
            return None
        years = way["reference"]["payback_years"]
        return "not reached" if years is None else round(years, 1)

    def price(way: Record) -> Value:
        return None if (eur := way["heat_price_eur_per_kwh"]) is None else 100 * eur

    compared = any("reference" in way for _, way in ways)
    columns = {
        "Plant": lambda way: parts.totals(way) if "parts" in way else "a boiler for all heat",
        "Investment after subsidy (EUR)": lambda way: round(way["heating"]["investment_eur"]),
        "Heating (EUR a year)": lambda way: round(_cost(way)),
        "Heat price (ct/kWh)": price,
        **({"Saving (EUR a year)": saving, "Payback (years)": payback} if compared else {}),
        "CO2 (t a year)": lambda way: way["heating"]["co2_t"],
    }
    if any(way.get("unmet_kwh") for _, way in ways):
        columns["Missing heat (kWh a year)"] = lambda way: way.get("unmet_kwh", 0)
    rows = [
        [f"{at}. {name}", *(value(way) for value in columns.values())]
        for at, (name, way) in enumerate(ways, 1)
    ]
    return Listing("concepts", "The variants side by side", ["Variant", *columns], rows)


def _chart(names: Sequence[str], ways: Sequence[Record]) -> Chart:
    (axes,) = panels("Heating (EUR a year)", "Variant (number)", height=1.2 + 0.45 * len(ways))
    places, items = np.arange(1, len(ways) + 1), [way["heating"]["annual_cost_eur"] for way in ways]
    ends = np.zeros((2, len(ways)))
    for label, (keys, colour) in _LAYERS.items():
        eur = np.array([sum(own[key] for key in keys) for own in items])
        if eur.round().any():
            axes.barh(places, eur, 0.4, left=np.where(eur < 0, *ends), color=colour, label=label)
            ends += [np.minimum(eur, 0), np.maximum(eur, 0)]
    if "parts" not in ways[-1]:
        axes.axvline(_cost(ways[-1]), color="black", linestyle="--", linewidth=1, label=BOILER.lower())
    for place, name, way in zip(places, names, ways, strict=True):
        label = name if len(name) <= 35 else f"{name[:34]}…"
        label += " (lacks heat)" * (not way.get("covers_demand", True))
        axes.text(
            0.01, place - 0.25, label, transform=axes.get_yaxis_transform(), fontsize=9, parse_math=False
        )
    axes.set_ylim(len(ways) + 0.4, 0.3)
    axes.grid(visible=False, axis="y")
    axes.xaxis.set_major_locator(MaxNLocator(4))
    axes.yaxis.set_major_locator(FixedLocator(places.tolist()))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda place, _: f"{place:.0f}."))
    return chart("What each variant's heating costs", axes)
