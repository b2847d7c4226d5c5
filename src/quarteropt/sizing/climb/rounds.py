"""The climb's phase: one iteration at a time, on the reduced set, until all scenarios confirm its end."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.sizing.climb.guided import GuidedClimb
from quarteropt.sizing.climb.sahc import PlainClimb
from quarteropt.sizing.ledger import Task
from quarteropt.sizing.problem import Problem, Subset
from quarteropt.sizing.results import Results
from quarteropt.sizing.space import Units
from quarteropt.sizing.state import State
from quarteropt.sizing.subproblems import marked

# With several groups, full solves scatter by about this share of the cost, and cannot confirm a smaller gain.
NOISE = 2e-5


def climb(state: State, known: Results) -> tuple[State, bool]:
    """One iteration, and whether it was the last."""
    problem, space = known.problem, known.problem.space
    own = state.climb or _first_climb(problem, state.best)
    if own.done:
        return _confirmed(state, known)
    subset = problem.subset("screen" if own.screening else "reduced", state.kept)
    tasks = {
        units: problem.task(space.design(units), space.design(beside) if beside else None)
        for units, beside in own.wanted(space).items()
    }
    costs = _costs(known, tasks, subset)
    if isinstance(own, GuidedClimb) and own.shortlist and lacks_heat(known, own.design):
        # The screening may not have seen that shortage, nor ranked the moves that mend it.
        return replace(state, climb=replace(own, shortlist=())), False
    scale = problem.scale(costs[own.design])
    own = own.move_on(
        costs, space, scale * problem.config.search.stop_gain, scale * NOISE * (space.groups > 1)
    )
    lacking = lacks_heat(known, own.design)
    return replace(state, climb=own, best=own.design, cost=costs[own.design], lacks_heat=lacking), False


def lacks_heat(known: Results, units: Units) -> bool:
    """Whether a design breaks the promise, or pays a penalty where it has been solved."""
    problem, design = known.problem, known.problem.space.design(units)
    if problem.cells.promised:
        return bool(known.breaches([design])[0])
    if problem.method.is_real:
        return bool(known.felt([design]).any())
    return bool(np.nansum(known.ledger[problem.task(design)].unmet) > UNMET_TOLERANCE_KWH)


def _first_climb(problem: Problem, start: Units) -> PlainClimb | GuidedClimb:
    search = problem.config.search
    if search.method == "plain":
        return PlainClimb(problem.space.start(), search.step_units)
    screen, reduced = (problem.subset(name).cells for name in ("screen", "reduced"))
    return GuidedClimb.at(start, problem.space, search.screening and bool((screen != reduced).any()))


def _costs(known: Results, tasks: Mapping[Units, Task], subset: Subset) -> dict[Units, float]:
    """Only plain SAHC meets a real controller or a promise, and runs each design in all years for them."""
    problem, designs = known.problem, [task.design for task in tasks.values()]
    if problem.method.is_real:
        costs = known.objectives(designs)
    else:
        known.ledger.need(tasks.values(), subset.cells, subset.name)
        costs = [problem.objective(known.ledger, task, subset) for task in tasks.values()]
    return dict(zip(tasks, np.add(costs, known.breaches(designs)).tolist(), strict=True))


def _confirmed(state: State, known: Results) -> tuple[State, bool]:
    """Windows whose unmet heat the reduced set misjudged at the end point join it, and the climb goes on."""
    assert state.climb is not None
    problem = known.problem
    if problem.method.is_real or problem.cells.promised or not problem.space.free:
        return state, True
    task, reduced = problem.task(problem.space.design(state.best)), problem.subset("reduced", state.kept)
    known.annual_costs(task.design)
    short = known.ledger[task].unmet > UNMET_TOLERANCE_KWH
    hidden = marked((short | np.take_along_axis(short, reduced.stand_ins, axis=0)) & ~reduced.cells)
    if not hidden:
        return state, True
    return replace(state, climb=replace(state.climb, done=False), kept=(*state.kept, *hidden)), False
