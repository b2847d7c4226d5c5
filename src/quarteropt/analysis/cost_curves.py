"""The cost against each size in turn, with all others at the optimum, and how far each may stray."""

from typing import Any

import numpy as np

from quarteropt.analysis.catalogue import part_count
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.sizing.pool.promise import likely_breaches
from quarteropt.sizing.study import Study
from quarteropt.sizing.subproblems import marked

SHARES = (0.5, 0.75, 1.5, 2.0)
# Sizes that cost no more than this share above the best are as good as it.
NEARLY_BEST = 0.005
# Further tries at each end of that range.
MOST_REFINEMENTS = 3

Curve = dict[int, tuple[float, bool]]


def part(study: Study, index: int) -> list[dict[str, Any]]:
    space, best = study.space, study.result.best
    assert best is not None
    axes = np.array_split(space.free, part_count("cost_curves", study.config))[index].astype(int).tolist()
    curves: dict[int, Curve] = {k: {} for k in axes}
    wanted = {k: _first_points(space.choices[k], best[k]) for k in axes}
    allowed = NEARLY_BEST * abs(study.result.cost or 0.0)
    for _ in range(1 + MOST_REFINEMENTS):
        _solve(study, wanted, curves)
        wanted = {
            k: _refinements(curve, best[k], int(space.upper[k]), allowed) for k, curve in curves.items()
        }
    return [_described(study, k, curve, allowed) for k, curve in curves.items()]


def collect(study: Study, parts: list[list[dict[str, Any]]]) -> dict[str, Any]:
    return {"curves": [curve for part in parts for curve in part], "nearly_best_share": NEARLY_BEST}


def _first_points(sizes: np.ndarray, own: int) -> set[int]:
    scaled = (
        int(np.abs(sizes - share * max(sizes[own], sizes[min(2, len(sizes) - 1)])).argmin())
        for share in SHARES
    )
    return {max(own - 1, 0), own, min(own + 1, len(sizes) - 1), *scaled}


def _solve(study: Study, wanted: dict[int, set[int]], curves: dict[int, Curve]) -> None:
    """Enter each point's extra cost, and whether it lacks more heat than the optimum or the promise."""
    problem, state, chosen = study.problem, study.result, study.problem.task(study.design)
    assert state.best is not None
    # The screening set has every critical window, and its differences in cost are close to the full set's.
    # Windows that lack heat stand for themselves, since their penalty would outweigh those differences.
    short = study.ledger[chosen].unmet[: problem.cells.scenarios] > UNMET_TOLERANCE_KWH
    subset = problem.subset("screen", (*state.kept, *marked(short)))
    tasks = {
        (k, at): problem.task(study.space.design((*state.best[:k], at, *state.best[k + 1 :])), study.design)
        for k, points in wanted.items()
        for at in sorted(points)
    }
    ledger, every = study.ledger, [chosen, *tasks.values()]
    study.solve(every, subset.cells)
    if problem.cells.pool:
        lacking = study.resolved(lambda: likely_breaches(problem, ledger, every, state.count.watched))
    else:
        lacking = {task: float(ledger[task].unmet[subset.cells].sum()) for task in every}
    for (k, at), task in tasks.items():
        extra = problem.objective(ledger, task, subset) - problem.objective(ledger, chosen, subset)
        curves[k][at] = extra, lacking[task] - lacking[chosen] > UNMET_TOLERANCE_KWH


def _edges(curve: Curve, own: int, allowed: float) -> list[tuple[int, int | None]]:
    """Downward and upward: the last good point, and the first bad one if any was tried."""
    edges = []
    for side in (
        sorted((at for at in curve if at < own), reverse=True),
        sorted(at for at in curve if at > own),
    ):
        bad = next((i for i, at in enumerate(side) if curve[at][1] or curve[at][0] > allowed), len(side))
        edges.append(([own, *side][bad], side[bad] if bad < len(side) else None))
    return edges


def _refinements(curve: Curve, own: int, upper: int, allowed: float) -> set[int]:
    """Go on outward while all is good. Halve the way to a cliff, where the cost cannot be interpolated."""
    points = set()
    for (good, bad), further in zip(
        _edges(curve, own, allowed), (0, min(2 * max(curve) + 1, upper)), strict=True
    ):
        if bad is None:
            points.add(further)
        elif curve[bad][1]:
            points.add((good + bad) // 2)
    return points - curve.keys()


def _described(study: Study, k: int, curve: Curve, allowed: float) -> dict[str, Any]:
    assert study.result.best is not None and study.result.cost is not None
    axis, own, ends = study.space.axes[k], study.result.best[k], []
    amounts = [axis.amount(size) for size in study.space.choices[k]]
    for good, bad in _edges(curve, own, allowed):
        if bad is not None and not curve[bad][1]:
            # A convex cost lies below the chord, so all sizes up to the chord's crossing are good.
            reach = (
                (allowed - curve[good][0])
                / (curve[bad][0] - curve[good][0])
                * abs(amounts[bad] - amounts[good])
            )
            between = range(good, bad, 1 if bad > good else -1)
            good = [at for at in between if abs(amounts[at] - amounts[good]) <= reach][-1]
        ends.append(amounts[good])
    points = [
        {
            "size": amounts[at],
            "cost_eur": study.result.cost + extra,
            "unmet_heat": study.result.lacks_heat or more,
            "more_unmet_heat": more,
            "chosen": at == own,
        }
        for at, (extra, more) in sorted(curve.items())
    ]
    return {"axis": k, **axis.label, "points": points, "nearly_best": ends}
