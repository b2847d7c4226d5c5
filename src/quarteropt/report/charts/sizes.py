"""Charts of the sizes, and of the search that found them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator, NullLocator

from quarteropt.axes import USES
from quarteropt.language import Language
from quarteropt.report.charts.drawing import BLUE, GREEN, GREY, ORANGE, RED, USE_COLOURS, panels, svg

Record = Mapping[str, Any]


def cost_curve(language: Language, curve: Record, unit: str) -> str:
    _ = language.say
    size, cost, short, off_scale, chosen = (
        np.array([point[key] for point in curve["points"]])
        for key in ("size", "cost_eur", "unmet_heat", "more_unmet_heat", "chosen")
    )
    extra = cost - cost[chosen][0]
    (axes,) = panels(language, _("Size ({unit})", unit=unit), _("Extra cost (EUR a year)"), height=2.5)
    axes.plot(size[~off_scale], extra[~off_scale], "o-", color=USE_COLOURS.get(curve["use"], GREEN))
    axes.plot(size[chosen], [0], "*", color="black", markersize=15, label=_("chosen"))
    axes.axvspan(*curve["nearly_best"], color="#dcebdc", linewidth=0, zorder=0)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=bool((size % 1 == 0).all())))
    # The penalty for unmet heat would flatten all else, so such sizes are marked along the top.
    if off_scale.any():
        axes.margins(y=0.15)
        axes.plot(
            size[off_scale], np.full(off_scale.sum(), 0.96), "X", color=RED, markersize=9,
            transform=axes.get_xaxis_transform(),
            label=_("more heat is missing") if short[chosen][0] else _("heat is missing"),
        )  # fmt: skip
    return svg(axes)


def search_path(language: Language, rounds: Sequence[Record], weighted: bool) -> str:
    _ = language.say
    cost = _("Risk-weighted cost (EUR a year)") if weighted else _("Cost (EUR a year)")
    (axes,) = panels(language, _("Iteration (number)"), cost)
    # Whatever phase the last round finished, its cost is the check's.
    rounds = [*rounds[:-1], {**rounds[-1], "finished_phase": "check"}]
    for colour, label, phases in (
        (ORANGE, _("plants"), ["plants"]),
        (GREY, _("pilot"), ["pilot"]),
        (GREEN, _("bound's designs"), ["bound", "exact"]),
        (BLUE, _("hill climbing"), ["climb"]),
        ("black", _("check"), ["check"]),
    ):
        if own := [r for r in rounds if r["finished_phase"] in phases and r["cost_eur"] is not None]:
            points = np.array([(r["iteration"], r["cost_eur"]) for r in own]).T
            axes.plot(*points, "o-", color=colour, markersize=4, label=label)
    last = rounds[-1]
    if (bound := last["lower_bound_eur"]) is not None:
        axes.axhline(bound, color="black", linestyle="--", linewidth=1, label=_("lower bound"))
    # First tries can lack heat and cost a multiple.
    (bottom, top), reach = axes.get_ylim(), 0.1 * abs(last["cost_eur"])
    if top > last["cost_eur"] + reach:
        axes.set_ylim(max(bottom, last["cost_eur"] - reach), last["cost_eur"] + reach)
    axes.set_xlim(0, last["iteration"] + 1)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return svg(axes)


def tanks_by_year(language: Language, years: Sequence[Record]) -> str:
    _ = language.say
    totals = [[sum(t["litres"] for t in year["tanks"] if t["use"] == use) for use in USES] for year in years]
    points, counts = np.unique(totals, axis=0, return_counts=True)
    (axes,) = panels(language, _("All space heating tanks (litres)"), _("All hot water tanks (litres)"))
    axes.scatter(points[:, 0], points[:, 1], s=30 * counts, color=BLUE, alpha=0.6, linewidths=0)
    axes.margins(0.15)
    return svg(axes)


def scaling(language: Language, points: Sequence[Record]) -> str:
    _, nodes = language.say, [point["nodes"] for point in points]
    stack = panels(language, _("Nodes (count)"), _("Wall time (minutes)"), _("Cost (euro cents)"), height=1.8)
    for axes, key, factor in zip(stack, ("wall_hours", "cost_eur"), (60, 100), strict=True):
        axes.semilogx(nodes, [factor * point[key] for point in points], "o-", color=BLUE)
        axes.set_ylim(bottom=0)
    stack[0].set_xticks(nodes, list(map(language.amount, nodes)))
    stack[0].xaxis.set_minor_locator(NullLocator())
    return svg(stack[0])
