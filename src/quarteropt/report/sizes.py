"""How the cost changes with each size, and how the search found the optimum."""

from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from quarteropt.report.blocks import Chart, Charts, Section, Table, tank_name
from quarteropt.report.drawing import BLUE, GREEN, GREY, RED, USE_COLOURS, chart, panels
from quarteropt.report.sentences import PHASES

PHASE_TEXTS = {
    "pilot": "A pilot finds rough sizes from a few years.",
    "bound": "All years, with pumps that run at any load, give the lower bound.",
    "climb": "Hill climbing (SAHC) tries neighbouring sizes with the real pumps; a check covers all years.",
}


def cost_curves(result: dict[str, Any]) -> Section:
    title, curves = "How much does the size matter?", result["curves"]
    if not curves:
        return Section("sizes", title, ["All sizes are fixed in the config."])
    rows = [
        [curve["name"], p["size"], curve["unit"], p["cost_eur"], "yes" if p["unmet_heat"] else "no"]
        for curve in curves
        for p in curve["points"]
    ]
    columns = ["What is sized", "Size", "Unit", "Cost (EUR a year)", "Heat is missing"]
    text = (
        "Each chart changes one size and keeps the others. Where the curve is flat, choose what fits the "
        "room and the supplier's range. The differences come from representative years, the coldest "
        "included, so ignore those of a euro or two."
    )
    table = Table("cost_curves", "Cost against size", columns, rows, folded=True)
    return Section("sizes", title, [text, Charts([_curve(curve) for curve in curves]), table])


def _curve(curve: dict[str, Any]) -> Chart:
    size, cost, short, chosen = (
        np.array([point[key] for point in curve["points"]])
        for key in ("size", "cost_eur", "unmet_heat", "chosen")
    )
    extra = cost - cost[chosen][0]
    # The penalty for unmet heat would flatten all else, so such sizes are marked along the top.
    off_scale = short & ~short[chosen][0]
    (axes,) = panels(f"Size ({curve['unit']})", "Extra cost (EUR a year)")
    axes.plot(size[~off_scale], extra[~off_scale], "o-", color=USE_COLOURS.get(curve["use"], GREEN))
    axes.plot(size[chosen], [0], "*", color="black", markersize=15, label="chosen")
    if off_scale.any():
        axes.margins(y=0.15)
        axes.plot(
            size[off_scale], np.full(off_scale.sum(), 0.96), "X", color=RED, markersize=9,
            transform=axes.get_xaxis_transform(), label="heat is missing",
        )  # fmt: skip
    return chart(curve["name"], axes)


def search_path(summary: dict[str, Any], states: list[dict[str, Any]]) -> Section:
    effort, states = summary["search"], [state for state in states if state["best_design"]]
    text = (
        f"The search took {effort['iterations']} iterations and solved {effort['subproblems_solved']:,} "
        "subproblems, each one design's operation in one stretch of one year."
    )
    passed = {state["finished_phase"] for state in states}
    text += "".join(f" {sentence}" for phase, sentence in PHASE_TEXTS.items() if phase in passed)
    (axes,) = panels("Iteration (number)", "Cost (EUR a year)")
    for colour, label, phases in (
        (GREY, "pilot", ["pilot"]),
        (GREEN, "pumps at any load", ["bound", "exact"]),
        (BLUE, "hill climbing", ["climb", "check"]),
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
    columns += [f"{tank_name(tank)} (litres)" for tank in summary["tanks"]]
    rows = [
        [
            *(s["iteration"], PHASES.get(s["finished_phase"], "start"), s["cost_eur"], s["lower_bound_eur"]),
            *(tank["litres"] for tank in s["best_design"]["tanks"]),
        ]
        for s in states
    ]
    table = Table("search", "The best design after each iteration", columns, rows, folded=True)
    return Section("search", "How was it found?", [text, Charts([chart("The search's path", axes)]), table])
