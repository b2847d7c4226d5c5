"""The search's check against the whole pool: its best few designs are run in every year."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.sizing.ledger import Ledger, Task
from quarteropt.sizing.one_year import expected_value_design
from quarteropt.sizing.pool.promise import allowed_years, breach, likely_breaches
from quarteropt.sizing.pool.years import PoolYears
from quarteropt.sizing.problem import Problem
from quarteropt.sizing.space import Units

# A controller runs so many designs for the price of one. `forecast` plans each by itself.
FINALISTS, PLANNED_FINALISTS = 8, 2
# Beyond so many group-years a count is dear. The pairs below are for smaller pools and for those.
LARGE_POOL = 200
# So many of the next dearer designs are tried on the hardest years, to find the finalists.
RUNNERS_UP = (48, 16)
# When the climb's best breaks the promise, a finalist will do that costs at most this share more.
NEARLY_AS_GOOD = (3e-4, 2e-3)


@dataclass(frozen=True)
class Count:
    """`counted` designs were run in every year. `watched` years broke the promise unexpectedly.

    The `expected_value` design is known if it is to be counted with the others.
    """

    counted: tuple[Units, ...] = ()
    watched: tuple[int, ...] = ()
    expected_value: Units | None = None


def first_count(problem: Problem, start: Units | None) -> Count:
    """Counted alone, the expected-value design would take as long as all finalists."""
    rides_along = problem.cells.pool and problem.method.is_real and problem.method.controller != "forecast"
    if not (rides_along and _is_large(problem)):
        return Count()
    return Count(expected_value=expected_value_design(problem, start))


def _is_large(problem: Problem) -> bool:
    return problem.cells.pool_years * problem.space.groups > LARGE_POOL


def count(
    so_far: Count, problem: Problem, ledger: Ledger, leader: Units, near: Sequence[Units]
) -> tuple[Count, Units, bool]:
    """The new count, the design to go on with, and whether that is final. `near` designs may be finalists."""
    cells, allowed, sample = problem.cells, allowed_years(problem.config), problem.subset("reduced")
    finalists, large = [leader], _is_large(problem)
    if problem.method.is_real:
        most = PLANNED_FINALISTS if large and problem.method.controller == "forecast" else FINALISTS
        rivals = [*_shown_beside(problem, leader), *filter(None, [so_far.expected_value])]
        rivals += _runners_up(so_far, problem, ledger, leader, near, large)
        finalists = list(dict.fromkeys([leader, *rivals]))[:most]
    so_far = replace(so_far, counted=tuple(dict.fromkeys([*so_far.counted, *finalists])))
    tasks = {units: problem.task(problem.space.design(units)) for units in so_far.counted}
    whole = problem.subset("pool" if problem.method.is_real else "all")
    ledger.need(tasks.values(), whole.cells | cells.pool_cells(), "pool")
    unmet = {units: cells.by_pool_year(ledger[task].unmet) for units, task in tasks.items()}
    broken = {units: breach(own, allowed) for units, own in unmet.items()}
    best = min(
        tasks, key=lambda units: (problem.objective(ledger, tasks[units], whole) + broken[units], units)
    )
    # A leader that breaks the promise even in the hardest years is the nearest that the choices come.
    if not broken[leader] or any(likely_breaches(problem, ledger, [tasks[leader]], so_far.watched).values()):
        return so_far, best, True
    own, other = (problem.objective(ledger, tasks[units], sample) for units in (leader, best))
    if not problem.space.free or (
        not broken[best] and other - own <= NEARLY_AS_GOOD[large] * problem.scale(own)
    ):
        return so_far, best, True
    short = np.argsort(-unmet[leader], kind="stable")[: (unmet[leader] > UNMET_TOLERANCE_KWH).sum()]
    watched = tuple(dict.fromkeys([*so_far.watched, *short[: 2 * allowed + 1].tolist()]))
    return replace(so_far, watched=watched), leader if broken[best] else best, False


def _shown_beside(problem: Problem, leader: Units) -> list[Units]:
    """The report counts these designs' short years too, which here costs nothing more."""
    space, design, pool = problem.space, problem.space.design(leader), problem.cells.pool
    designs = [pool.rule_of_thumb(design)] if isinstance(pool, PoolYears) else []
    designs += [space.offered(offer, design) for offer in problem.config.compare[:2]]
    return [units for own in designs if space.design(units := space.nearest(own)) == own]


def _runners_up(
    so_far: Count, problem: Problem, ledger: Ledger, leader: Units, near: Sequence[Units], large: bool
) -> list[Units]:
    centre, sample = problem.space.design(leader), problem.subset("reduced")
    tasks: dict[Units, Task] = {u: problem.task(problem.space.design(u), centre) for u in (leader, *near)}
    ledger.need(tasks.values(), sample.cells, sample.name)
    costs = {units: problem.objective(ledger, task, sample) for units, task in tasks.items()}
    dearer = sorted(
        (cost, units) for units, cost in costs.items() if cost >= costs[leader] and units != leader
    )
    next_best = [units for _, units in dearer[: RUNNERS_UP[large]]]
    broken = likely_breaches(problem, ledger, [tasks[units] for units in next_best], so_far.watched)
    return [units for units in next_best if not broken[tasks[units]]]
