"""How the cost changes with each size, and how the search found the optimum."""

from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from quarteropt.config.decisions import axes_of
from quarteropt.config.schema import Config
from quarteropt.report import parts
from quarteropt.report.blocks import Chapter, Chart, Charts, Listing, counted, percent
from quarteropt.report.drawing import BLUE, GREEN, GREY, RED, USE_COLOURS, chart, panels
from quarteropt.report.sentences import PHASES, floored

PHASE_TEXTS = {
    "pilot": "A pilot finds rough sizes from representative stretches.",
    "bound": "All scenarios, with foresight and pumps that run at any load, give the lower bound.",
    "climb": "Hill climbing (SAHC) costs neighbouring sizes with the configured pumps and controller.",
    "check": "A check runs the result in all scenarios.",
}


def cost_curves(result: dict[str, Any], pool: bool) -> Chapter:
    title, curves = "How much does the size matter?", result["curves"]
    if not curves:
        return Chapter("sizes", title, ["The config leaves no size open."])
    rows = [
        [curve["name"], p["size"], curve["unit"], _extra(curve, p), "yes" if p["unmet_heat"] else "no"]
        for curve in curves
        for p in curve["points"]
    ]
    columns = ["What is sized", "Size", "Unit", "Extra cost (EUR a year)", "Heat is missing"]
    text = (
        "Each chart changes one size and keeps the others. In the shaded range, the cost rises by about "
        f"{percent(result['nearly_best_share'])} at most: choose there what fits the room and the supplier. "
        "The differences are estimated from a representative part of the weather, so very small ones mean "
        "little."
    )
    if pool:
        text += " A size is marked as lacking heat only if it does so more often than the aim allows."
    table = Listing("cost_curves", "Cost against size", columns, rows, folded=True)
    return Chapter("sizes", title, [text, Charts([_curve(curve) for curve in curves]), table])


def _extra(curve: dict[str, Any], point: dict[str, Any]) -> float | None:
    """None where a penalty for more missing heat is part of the difference."""
    (chosen,) = (own["cost_eur"] for own in curve["points"] if own["chosen"])
    return None if point["more_unmet_heat"] else float(point["cost_eur"] - chosen)


def _curve(curve: dict[str, Any]) -> Chart:
    size, cost, short, off_scale, chosen = (
        np.array([point[key] for point in curve["points"]])
        for key in ("size", "cost_eur", "unmet_heat", "more_unmet_heat", "chosen")
    )
    extra = cost - cost[chosen][0]
    (axes,) = panels(f"Size ({curve['unit']})", "Extra cost (EUR a year)")
    axes.plot(size[~off_scale], extra[~off_scale], "o-", color=USE_COLOURS.get(curve["use"], GREEN))
    axes.plot(size[chosen], [0], "*", color="black", markersize=15, label="chosen")
    axes.axvspan(*curve["nearly_best"], color="#dcebdc", linewidth=0, zorder=0)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=bool((size % 1 == 0).all())))
    # The penalty for unmet heat would flatten all else, so such sizes are marked along the top.
    if off_scale.any():
        axes.margins(y=0.15)
        axes.plot(
            size[off_scale], np.full(off_scale.sum(), 0.96), "X", color=RED, markersize=9,
            transform=axes.get_xaxis_transform(), label=f"{'more ' * bool(short[chosen][0])}heat is missing",
        )  # fmt: skip
    return chart(curve["name"], axes)


def search_path(summary: dict[str, Any], states: list[dict[str, Any]], config: Config) -> Chapter:
    effort, states = summary["search"], [state for state in states if state["best_design"]]
    text = (
        f"The search took {counted(effort['iterations'], 'iteration')} and solved "
        f"{counted(effort['subproblems_solved'], 'subproblem')}, each one design's operation in one year, or "
        "in a stretch of it."
    )
    passed = {state["finished_phase"] for state in states}
    decisions = list(axes_of(config))
    free = [k for k, axis in enumerate(decisions) if axis.free]
    if free:
        text += "".join(f" {sentence}" for phase, sentence in PHASE_TEXTS.items() if phase in passed)
    else:
        text += " With no size open, it only costed the configured plant."
    if config.scenarios.pool and config.heat_pump.controller != "foresight" and "climb" in passed:
        text += " The climb's costs are for the pool's years, and the bound is for the scenarios."
    if any(state.get("lacks_heat", True) for state in states):
        text += " The cost of a design that lacks heat holds a penalty here."
    (axes,) = panels(
        "Iteration (number)", f"{'Risk-weighted cost' if config.risk.weight else 'Cost'} (EUR a year)"
    )
    for colour, label, phases in (
        (GREY, "pilot", ["pilot"]),
        (GREEN, "bound's designs", ["bound", "exact"]),
        (BLUE, "climb and check" if "climb" in passed else "check", ["climb", "check"]),
    ):
        if own := [s for s in states if s["finished_phase"] in phases and s["cost_eur"] is not None]:
            points = np.array([(s["iteration"], s["cost_eur"]) for s in own]).T
            axes.plot(*points, "o-", color=colour, markersize=4, label=label)
    last = states[-1]
    if last["lower_bound_eur"] is not None:
        axes.axhline(last["lower_bound_eur"], color="black", linestyle="--", linewidth=1, label="lower bound")
    # First tries can lack heat and cost a multiple.
    bottom, top = axes.get_ylim()
    ceiling = last["cost_eur"] + 0.1 * abs(last["cost_eur"])
    if top > ceiling:
        axes.set_ylim(max(bottom, last["cost_eur"] - 0.1 * abs(last["cost_eur"])), ceiling)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    columns = ["Iteration", "Step", "Cost (EUR a year)", "Lower bound (EUR a year)"]
    columns += [parts.heading(decisions[k].label) for k in free]
    rows = [
        [
            *(s["iteration"], PHASES.get(s["finished_phase"], "start"), s["cost_eur"]),
            floored(s["lower_bound_eur"]),
            *(decisions[k].amount(sizes[k]) for k in free),
        ]
        for s in states
        for sizes in [parts.sizes(s["best_design"])]
    ]
    table = Listing("search", "The best design after each iteration", columns, rows, folded=True)
    return Chapter("search", "How was it found?", [text, Charts([chart("The search's path", axes)]), table])
