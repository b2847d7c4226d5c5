"""The whole search as a pure function from a state and the ledger to the next state.

Its phases: a `pilot` of the L-shaped method on a few scenarios; the `bound`, which is the same method on all;
its `exact` end with the simplex method; the `climb`; and a `check` of the end point on all cells.
A phase asks the ledger for what it needs, and is repeated when that has been solved.
"""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from quarteropt.config.study import Risk
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.sizing.bound.lshaped import Cutting, check_bound, cut_on, other_bound
from quarteropt.sizing.bound.shortage_cuts import ShortageCut, promised
from quarteropt.sizing.climb.guided import GuidedClimb
from quarteropt.sizing.climb.leaps import far_designs
from quarteropt.sizing.climb.objective import objectives
from quarteropt.sizing.climb.sahc import PlainClimb, gains
from quarteropt.sizing.ledger import Ledger, Method, Pending, Task
from quarteropt.sizing.peak_load import reference_design
from quarteropt.sizing.pool.count import Count, count, first_count
from quarteropt.sizing.pool.promise import allowed_years, breach
from quarteropt.sizing.problem import Problem, cells_of, risk_measure
from quarteropt.sizing.space import Units
from quarteropt.sizing.subproblems import Cell, marked
from quarteropt.sizing.years import year_weight

# Shares of the annual cost within which the L-shaped method ends.
EXACT, LARGE_STUDY_TOLERANCE, BOUND_TOLERANCE, PILOT_TOLERANCE = 1e-8, 1e-4, 4e-4, 8e-4
# Where rounds are dear or a wide gap remains in any case, the last tenths of a per cent are not worth them.
LOOSE_TOLERANCE, POOL_TOLERANCE = 4e-3, 8e-3
PILOT_ROUNDS = 20
# With more group-years, the last euros of an inverter study's proof are not worth their time.
EXACT_BOUND_UP_TO = 100
# With fewer windows of one group, a pass over all costs no more than starting a job.
PILOT_FROM = 600
# So many times a climb may look beyond its neighbours, between two checks.
MOST_LEAPS = 3
# With several groups, full solves scatter by about this share of the cost, and cannot confirm a smaller gain.
NOISE = 2e-5


@dataclass(frozen=True)
class State:
    """`cost` is the objective at `best` as the last phase saw it, and `lower_bound` bounds that objective.

    `lacks_heat` says that it holds a penalty, or that `best` breaks the promise. `kept` are cells that the
    check took out of the reduction, and `leapt` the local optima that the climb has looked beyond.
    """

    phase: str
    cutting: Cutting
    climb: PlainClimb | GuidedClimb | None = None
    kept: tuple[Cell, ...] = ()
    best: Units | None = None
    cost: float | None = None
    lower_bound: float | None = None
    expected_cost_bound: float | None = None
    lacks_heat: bool = False
    leapt: tuple[Units, ...] = ()
    count: Count = field(default_factory=Count)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> "State":
        fields = _tuples(content)
        climb, cutting = fields["climb"], fields["cutting"]
        cutting["shortages"] = tuple(ShortageCut(*cut) for cut in cutting["shortages"])
        climb = climb and (PlainClimb if "step" in climb else GuidedClimb)(**climb)
        return cls(
            **fields | {"cutting": Cutting(**cutting), "climb": climb, "count": Count(**fields["count"])}
        )


def first_state(problem: Problem, start: Units | None = None) -> State:
    """`start` is a design believed to be near the optimum."""
    search, space = problem.config.search, problem.space
    # The pilot's optimum would be no nearer to a real controller's than that.
    near = start is not None and problem.method.is_real
    start = start or space.nearest(reference_design(space, problem.cells.years[0]))
    state = State("pilot", Cutting(start, shortages=promised(problem)), best=start if near else None)
    if not search.bound and (search.method == "plain" or near):
        return _begin_climb(state, problem)
    pilot = cells_of(problem.reduction.pilot)
    cheap = problem.bounding == Method("certificate") and pilot.size * space.groups < PILOT_FROM
    return replace(state, phase="bound") if search.bound and (cheap or pilot.mean() > 0.25) else state


def next_round(
    state: State, problem: Problem, ledger: Ledger, rounds: Sequence[dict[str, Any]]
) -> tuple[State, dict[Task, np.ndarray], dict[str, Any]]:
    """Move on until the search is done, or needs subproblems. Returns those, and what users see of the round.

    A round in which the search only asked for more is part of the iteration before, and has no best design.
    """
    before, space, tasks, following = state, problem.space, {}, None
    try:
        while state.phase != "done":
            state = _PHASES[state.phase](state, problem, ledger)
    except Pending as pending:
        tasks = pending.tasks
        designs = [space.nearest(task.design) for task in tasks]
        following = next(iter(tasks)).method._asdict() | {"subset": pending.subset, "designs": designs}
    moved = state != before
    record = {
        "iteration": rounds[-1]["iteration"] + moved if rounds else 0,
        "finished_phase": before.phase.replace("leap", "climb") if moved else None,
        "next": following,
        "best_design": space.describe(space.design(state.best))
        if state.best and (moved or not rounds)
        else None,
        "cost_eur": state.cost,
        "lower_bound_eur": state.lower_bound,
        "lacks_heat": state.lacks_heat,
        "subproblems": sum(int(cells.sum()) for cells in tasks.values()),
    }
    return state, tasks, record


def _cut(state: State, problem: Problem, ledger: Ledger) -> State:
    assert state.cutting.candidate is not None
    search, subset = (
        problem.config.search,
        problem.subset("pilot" if state.phase == "pilot" else "all", state.kept),
    )
    method = problem.relaxation if state.phase == "exact" else problem.bounding
    ledger.need([Task(method, problem.space.design(state.cutting.candidate))], subset.cells, subset.name)
    tolerance, rounds = _exact_tolerance(problem), search.max_bound_rounds
    if state.phase == "pilot":
        tolerance, rounds = LOOSE_TOLERANCE / 2 if problem.method.is_real else PILOT_TOLERANCE, PILOT_ROUNDS
    elif method.operation == "certificate" or tolerance is None:
        tolerance = max(BOUND_TOLERANCE, tolerance / 2) if tolerance else _certificate_tolerance(problem)
    cutting = cut_on(state.cutting, problem, ledger, method, subset, tolerance, rounds)
    state = replace(
        state, cutting=cutting, best=cutting.best, cost=cutting.cost, lacks_heat=cutting.lacks_heat
    )
    if state.phase != "pilot":
        state = replace(state, lower_bound=cutting.bound)
    if cutting.candidate:
        return state
    again = replace(cutting, candidate=cutting.best)
    if state.phase == "pilot":
        return (
            replace(state, phase="bound", cutting=replace(again, tried=()))
            if search.bound
            else _begin_climb(state, problem)
        )
    if method.operation == "certificate" and _exact_tolerance(problem) is not None:
        return replace(state, phase="exact", cutting=again)
    if problem.method == problem.relaxation and search.method == "guided" and not problem.cells.pool:
        return replace(state, phase="check")
    return _begin_climb(state, problem)


def _exact_tolerance(problem: Problem) -> float | None:
    """None where the certificates' bound will do."""
    config = problem.config
    if config.search.bound_tolerance is not None:
        return max(config.search.bound_tolerance, EXACT)
    if problem.method != problem.relaxation:
        return None
    return LARGE_STUDY_TOLERANCE if _is_large(problem) else EXACT


def _certificate_tolerance(problem: Problem) -> float:
    if problem.method.is_real and problem.cells.pool:
        return POOL_TOLERANCE
    loose = problem.method.is_real or (_is_large(problem) and problem.space.sizes_heaters)
    return LOOSE_TOLERANCE if loose else BOUND_TOLERANCE


def _is_large(problem: Problem) -> bool:
    return (
        problem.space.groups * problem.cells.scenarios / year_weight(problem.config.time) > EXACT_BOUND_UP_TO
    )


def _begin_climb(state: State, problem: Problem) -> State:
    search = problem.config.search
    climb: PlainClimb | GuidedClimb = PlainClimb(problem.space.start(), search.step_units)
    if search.method == "guided":
        assert state.best is not None
        screen, reduced = (problem.subset(name).cells for name in ("screen", "reduced"))
        screening = search.screening and bool((screen != reduced).any())
        climb = GuidedClimb.at(state.best, problem.space, screening)
    state = replace(state, count=first_count(problem, state.best))
    cutting = replace(state.cutting, candidate=None)
    return replace(state, phase="climb", cutting=cutting, climb=climb, best=climb.design, cost=None)


def _climb(state: State, problem: Problem, ledger: Ledger) -> State:
    assert state.climb is not None
    climb, space, watched = state.climb, problem.space, state.count.watched
    subset = problem.subset("screen" if climb.screening else "reduced", state.kept)
    tasks = {
        units: problem.task(space.design(units), space.design(beside) if beside else None)
        for units, beside in climb.wanted(space).items()
    }
    pair = {units: tasks[units] for units in (climb.design, climb.centre)}
    if not problem.cells.pool:
        ledger.need(tasks.values(), subset.cells, subset.name)
        lacking = _lacks_heat(problem, ledger, tasks[climb.design])
        if lacking and isinstance(climb, GuidedClimb) and climb.shortlist:
            # The screening may not have seen that shortage, nor ranked the moves that mend it.
            return replace(state, climb=replace(climb, shortlist=()))
    costs = objectives(problem, ledger, pair, subset, watched, climb.design)
    scale, noise = problem.scale(costs[climb.design]), NOISE * (space.groups > 1)
    least_gain = scale * problem.config.search.stop_gain
    # The neighbours of a trial that fails are not needed.
    if len(pair) == 1 or gains(costs[climb.centre], costs[climb.design], least_gain):
        costs = objectives(problem, ledger, tasks, subset, watched, climb.centre) | costs
    climb = climb.move_on(costs, space, least_gain, scale * noise)
    cost = problem.objective(ledger, tasks[climb.design], subset)
    lacking = cost < costs[climb.design] or _lacks_heat(problem, ledger, tasks[climb.design])
    state = replace(state, climb=climb, best=climb.design, cost=cost, lacks_heat=lacking)
    return replace(state, phase="leap") if climb.done else state


def _leap(state: State, problem: Problem, ledger: Ledger) -> State:
    """Foresight without a pool has started at the optimum of a tight relaxation, and looks no further."""
    climb = state.climb
    leaps = problem.config.leaves_local_optima and len(state.leapt) < MOST_LEAPS
    if not (leaps and isinstance(climb, GuidedClimb)) or climb.design in state.leapt:
        return replace(state, phase="check")
    far = far_designs(
        problem, ledger, climb.design, problem.subset("reduced", state.kept), state.count.watched
    )
    return replace(state, phase="climb", climb=climb.towards(far), leapt=(*state.leapt, climb.design))


def _check(state: State, problem: Problem, ledger: Ledger) -> State:
    """Resume the search if it misjudged any unmet heat at its end point. Else hold the bounds against it."""
    assert state.best is not None
    cells, subset, risk, best = problem.cells, problem.subset("all"), problem.config.risk, state.best
    if cells.pool:
        counted, best, final = count(state.count, problem, ledger, best, _near(state, problem, ledger))
        state = replace(state, count=counted, best=best)
        if not final:
            assert state.climb is not None
            climb = replace(state.climb, design=best, done=False)
            return replace(state, phase="climb", climb=climb, leapt=())
    task = problem.task(problem.space.design(best))
    ledger.need([task], subset.cells, subset.name)
    if cells.pool_years > cells.scenarios:
        ledger.need([Task(problem.pool_method, task.design)], cells.pool_cells(), "pool")
    costs = problem.annual_costs(ledger, task, subset)
    broken = bool(breach(cells.by_pool_year(ledger[task].unmet), allowed_years(problem.config)))
    state = replace(
        state, cost=risk_measure(costs, risk), lacks_heat=broken or _lacks_heat(problem, ledger, task)
    )
    resumable = problem.space.free and not cells.pool
    if state.climb and resumable and (hidden := _hidden_cells(state, problem, ledger[task].unmet)):
        climb = replace(state.climb, done=False)
        return replace(state, phase="climb", climb=climb, kept=(*state.kept, *hidden), leapt=())
    if state.lower_bound is None:
        return replace(state, phase="done")
    bound, cutting = state.lower_bound, state.cutting
    if broken:
        cutting = replace(cutting, shortages=())
        bound = other_bound(cutting, problem, ledger, subset, risk)
    mean_bound = other_bound(cutting, problem, ledger, subset, Risk()) if risk.weight else bound
    check_bound(bound, risk_measure(costs, risk), "the chosen design's cost")
    check_bound(mean_bound, float(costs.mean()), "the chosen design's mean cost")
    return replace(state, phase="done", lower_bound=bound, expected_cost_bound=mean_bound)


def _near(state: State, problem: Problem, ledger: Ledger) -> list[Units]:
    """The designs that a guided climb has tried from its end point."""
    climb = state.climb
    if not (isinstance(climb, GuidedClimb) and problem.method.is_real):
        return []
    far = far_designs(problem, ledger, climb.design, problem.subset("reduced"), state.count.watched)
    return [*climb.wanted(problem.space), *far]


def _lacks_heat(problem: Problem, ledger: Ledger, task: Task) -> bool:
    """Whether the task's cost holds a penalty."""
    return not problem.cells.pool and bool(np.nansum(ledger[task].unmet) > UNMET_TOLERANCE_KWH)


def _hidden_cells(state: State, problem: Problem, unmet: np.ndarray) -> list[Cell]:
    stand_ins = problem.subset("reduced", state.kept).stand_ins
    short = unmet[: len(stand_ins)] > UNMET_TOLERANCE_KWH
    hidden = (short | np.take_along_axis(short, stand_ins, axis=0)) & ~cells_of(stand_ins)
    return marked(hidden)


_PHASES: dict[str, Callable[[State, Problem, Ledger], State]] = {
    **dict.fromkeys(("pilot", "bound", "exact"), _cut),
    "climb": _climb,
    "leap": _leap,
    "check": _check,
}


def _tuples(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _tuples(item) for key, item in value.items()}
    return tuple(map(_tuples, value)) if isinstance(value, list | tuple) else value
