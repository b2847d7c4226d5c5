"""Designs beyond a local optimum's neighbours: the offers, all plants where those are few, or else leaps.

A leap changes several of a group's sizes at once. Each size is first varied alone, and the effects on the
cost and on the unmet heat of the hardest years are added up to pick promising combinations.
"""

import math
from collections.abc import Sequence
from functools import reduce
from itertools import product

import numpy as np

from quarteropt.sizing.ledger import Ledger, Task
from quarteropt.sizing.pool.promise import likely_breaches, rounds_of_years
from quarteropt.sizing.pool.promise_cuts import shortfall
from quarteropt.sizing.problem import Problem, Subset, risk_measure
from quarteropt.sizing.space import Units
from quarteropt.sizing.work import cell_work

# All plants are tried if they are no more than this, and their costs take no more work.
MOST_PLANTS, MOST_WORK = 2000, 800
# How many choices a leap may move a size. A group with more than five open sizes goes without the longest.
STRIDES = (-8, -4, -2, -1, 0, 1, 2, 4, 8)
# For each of these factors on the unmet heat, so many of the cheapest leaps within it are tried.
RISKS, LEAPS_PER_RISK = (0.4, 0.7, 1.0, 1.6), 8
# Effects add up less well over long leaps, so each stride further counts as this factor on the unmet heat.
DOUBT = 1.08
LEAST_GAIN = 1e-4
# Below this, unmet heat is taken as none.
TRACE_KWH = 0.05


def far_designs(
    problem: Problem, ledger: Ledger, centre: Units, subset: Subset, watched: Sequence[int]
) -> list[Units]:
    space, design = problem.space, problem.space.design(centre)
    offers = [space.nearest(space.offered(offer, design)) for offer in problem.config.compare]
    plants, found = math.prod(len(sizes) for sizes in space.choices), list[Units]()
    own = problem.task(design)
    if plants <= MOST_PLANTS and plants * _work(problem, own, subset) <= MOST_WORK:
        found = list(product(*(range(len(sizes)) for sizes in space.choices)))
    elif problem.method.is_real:
        found = _leaps(problem, ledger, centre, subset, watched)
    if problem.cells.pool and any(likely_breaches(problem, ledger, [own], watched).values()):
        found.append(space.clip(np.where([axis.group is None for axis in space.axes], centre, space.upper)))
    elif problem.cells.pool:
        found = [units for units in found if not shortfall(problem.ranking.cuts, space.design(units))]
    return [units for units in dict.fromkeys([*offers, *found]) if units != centre]


def _work(problem: Problem, task: Task, subset: Subset) -> float:
    """Of one design among many."""
    return float(cell_work(problem.cells, task.method, 8 * problem.space.groups * subset.cells).sum()) / 8


def _leaps(
    problem: Problem, ledger: Ledger, centre: Units, subset: Subset, watched: Sequence[int]
) -> list[Units]:
    space, cells, design = problem.space, problem.cells, problem.space.design(centre)
    groups = [[k for k in space.free if space.axes[k].group == g] for g in range(space.groups)]
    lines = {
        k: sorted({min(max(centre[k] + stride, 0), int(space.upper[k])) for stride in strides})
        for axes in groups
        if len(axes) > 1
        for strides in [STRIDES if len(axes) <= 5 else STRIDES[1:-1]]
        for k in axes
    }
    tasks = {
        (k, at): problem.task(space.design((*centre[:k], at, *centre[k + 1 :])), design)
        for k, line in lines.items()
        for at in line
    }
    hardest = cells.pool_cells(rounds_of_years(problem, watched)[0]) if cells.pool else subset.cells
    ledger.need(tasks.values(), subset.cells | hardest, subset.name)

    def effects(task: Task) -> np.ndarray:
        costs = problem.annual_costs(ledger, task, subset, min(cells.unmet_price, cells.ceiling))
        unmet = max(ledger[task].unmet[hardest].sum(), 0.0)
        return np.array([risk_measure(costs, problem.config.risk), np.log(unmet + TRACE_KWH)])

    found = []
    for axes in (axes for axes in groups if len(axes) > 1):
        here, changes = effects(tasks[axes[0], centre[axes[0]]]), []
        for k in axes:
            strides = np.abs(np.arange(len(lines[k])) - lines[k].index(centre[k]))
            change = np.array([effects(tasks[k, at]) for at in lines[k]]) - here
            changes.append(change + np.outer(strides, [0, np.log(DOUBT)]))
        extra, risk = (reduce(np.add.outer, [own[:, part] for own in changes]) for part in (0, 1))
        for place in _promising(extra, risk, LEAST_GAIN * problem.scale(here[0])):
            moved = {k: lines[k][at] for k, at in zip(axes, place, strict=True)}
            found.append(tuple(moved.get(k, at) for k, at in enumerate(centre)))
    return found


def _promising(extra: np.ndarray, risk: np.ndarray, least_gain: float) -> list[tuple]:
    """Places in these grids. What the `RISKS` leave of their number goes to the safest."""
    gainful = np.flatnonzero(extra.ravel() < -least_gain)
    cheapest, safest = (gainful[np.argsort(own.flat[gainful], kind="stable")] for own in (extra, risk))
    picks = [at for most in RISKS for at in cheapest[risk.flat[cheapest] <= np.log(most)][:LEAPS_PER_RISK]]
    count = LEAPS_PER_RISK * len(RISKS)
    return [
        np.unravel_index(at, extra.shape) for at in list(dict.fromkeys([*picks, *safest[:count]]))[:count]
    ]
