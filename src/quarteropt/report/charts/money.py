"""Charts of what the heating costs."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

from quarteropt.language import Language
from quarteropt.report.charts.drawing import BLUE, GREEN, GREY, ORANGE, panels, svg
from quarteropt.report.figures import heating_cost

Record = Mapping[str, Any]
_PRICES = ("fuel_eur_per_kwh", "electricity_eur_per_kwh")
_SAVINGS = LinearSegmentedColormap.from_list(
    "savings", [(0, "#e58a3f"), (0.499, "#fdeee4"), (0.501, "#e3f0f8"), (1, "#4a9fd1")]
)


def cumulative(language: Language, reference: Record) -> str:
    _, series = language.say, reference["cumulative_cost_eur"]
    years, plant, boiler = (np.array(series[key]) for key in ("years", "plant", "reference"))
    (axes,) = panels(language, _("Time (years)"), _("Paid so far (1,000 EUR)"))
    axes.plot(years, plant / 1000, color=BLUE, linewidth=2, label=_("this plant"))
    axes.plot(years, boiler / 1000, color=GREY, linewidth=2, linestyle="--", label=_("boiler alone"))
    if payback := reference["payback_years"]:
        axes.plot(payback, np.interp(payback, years, plant) / 1000, "o", color="black", label=_("paid back"))
    axes.set_xlim(0, years[-1])
    axes.set_ylim(bottom=min(plant.min() / 1000, 0))
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    return svg(axes)


def price_map(language: Language, grid: Record, futures: Sequence[Record]) -> str:
    """Blue where the plant pays. Without futures, the one point is that of the config's prices."""
    _, saving = language.say, np.array(grid["saving_eur"])
    fuel, electricity = (100 * np.array(grid[key]) for key in _PRICES)
    (axes,) = panels(language, _("Fuel (ct/kWh)"), _("Electricity (ct/kWh)"), height=3.4)
    axes.grid(visible=False, axis="y")
    places = 100 * np.array([[point[key] for key in _PRICES] for point in futures or [grid["mean"]]])
    if np.ptp(saving) >= 1:
        levels = np.asarray(MaxNLocator(8).tick_values(saving.min(), saving.max()))
        reach = np.abs(levels).max()
        axes.contourf(fuel, electricity, saving, levels, cmap=_SAVINGS, vmin=-reach, vmax=reach)
        lines = axes.contour(fuel, electricity, saving, levels[levels != 0], colors=GREY, linewidths=0.4)
        labels = axes.clabel(
            lines,
            inline=False,
            fmt=lambda eur: language.format_field(eur, "+,.10g"),
            fontsize=8,
            colors="#333333",
        )
        for label in labels:
            apart = np.abs(places - label.get_position()) / (np.ptp(fuel), np.ptp(electricity))
            label.set_visible(apart.max(axis=1).min() > 0.1)
    if saving.min() < 0 < saving.max():
        axes.contour(fuel, electricity, saving, [0], colors="black", linewidths=2)
    for number, place in enumerate(places, 1):
        axes.plot(*place, "o", color="black", markerfacecolor="white", markersize=13 if futures else 8)
        if futures:
            axes.text(place[0], place[1], str(number), ha="center", va="center_baseline", fontsize=9)
    return svg(axes)


def concepts(language: Language, names: Sequence[str], ways: Sequence[Record]) -> str:
    """The last way is the reference, unless it has parts."""
    _ = language.say
    (axes,) = panels(
        language, _("Heating (EUR a year)"), _("Variant (number)"), height=1.2 + 0.45 * len(ways)
    )
    places, items = np.arange(1, len(ways) + 1), [way["heating"]["annual_cost_eur"] for way in ways]
    layers = {
        (_("capital and upkeep"), BLUE): [own["capital"] + own["upkeep"] for own in items],
        (_("electricity"), GREEN): [own["electricity"] for own in items],
        (_("fuel"), ORANGE): [own["fuel"] for own in items],
    }
    layers[_("other"), GREY] = [own["total"] for own in items] - np.sum(list(layers.values()), axis=0)
    ends = np.zeros((2, len(ways)))
    for (label, colour), amounts in layers.items():
        if (eur := np.array(amounts)).round().any():
            axes.barh(places, eur, 0.4, left=np.where(eur < 0, *ends), color=colour, label=label)
            ends += [np.minimum(eur, 0), np.maximum(eur, 0)]
    if "parts" not in ways[-1]:
        axes.axvline(
            heating_cost(ways[-1]), color="black", linestyle="--", linewidth=1, label=_("boiler alone")
        )
    for place, name, way in zip(places, names, ways, strict=True):
        label = name if len(name) <= 35 else f"{name[:34]}…"
        label = label if way.get("covers_demand", True) else _("{name} (lacks heat)", name=label)
        axes.text(
            0.01, place - 0.25, label, transform=axes.get_yaxis_transform(), fontsize=9, parse_math=False
        )
    axes.set_ylim(len(ways) + 0.4, 0.3)
    axes.grid(visible=False, axis="y")
    axes.xaxis.set_major_locator(MaxNLocator(4))
    axes.yaxis.set_major_locator(FixedLocator(places.tolist()))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda place, _: f"{place:.0f}."))
    return svg(axes)
