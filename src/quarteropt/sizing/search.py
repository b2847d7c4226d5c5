"""The whole search as a pure function from a state and the ledger to the next state.

Its phases: a `pilot` of the L-shaped method on a few scenarios; the `bound`, which is the same method on all;
its `exact` end with the simplex method; the `climb`; and a `check` of the end point on all cells.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from quarteropt.config.study import Risk
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.sizing.bound.lshaped import Cutting, check_bound, cut_on, other_bound
from quarteropt.sizing.bound.shortage_cuts import ShortageCut
from quarteropt.sizing.climb.guided import GuidedClimb
from quarteropt.sizing.climb.sahc import PlainClimb
from quarteropt.sizing.ledger import Ledger, Task
from quarteropt.sizing.peak_load import reference_design
from quarteropt.sizing.pool.years import SPELLS
from quarteropt.sizing.problem import Problem, Subset, cells_of, risk_measure
from quarteropt.sizing.space import Units
from quarteropt.sizing.subproblems import Cell, marked
from quarteropt.sizing.years import year_weight

# Shares of the annual cost within which the L-shaped method ends.
EXACT, LARGE_STUDY_TOLERANCE, BOUND_TOLERANCE, PILOT_TOLERANCE = 1e-8, 1e-4, 4e-4, 8e-4
# Where rounds are dear or a wide gap remains in any case, the last tenths of a per cent are not worth them.
LOOSE_TOLERANCE = 4e-3
PILOT_ROUNDS = 20
# With more group-years, the last euros of an inverter study's proof are not worth their time.
EXACT_BOUND_UP_TO = 100
# With fewer windows of one group, a pass over all costs no more than starting a job.
PILOT_FROM = 600
NEW_SPELLS = 10
# With several groups, full solves scatter by about this share of the cost, and cannot confirm a smaller gain.
NOISE = 2e-5


@dataclass(frozen=True)
class State:
    """`cost` is the objective at `best` as the last phase saw it, and `lower_bound` bounds that objective.

    `kept` are cells that the check took out of the reduction, and spells that it found short.
    """

    phase: str
    cutting: Cutting
    climb: PlainClimb | GuidedClimb | None = None
    kept: tuple[Cell, ...] = ()
    best: Units | None = None
    cost: float | None = None
    lower_bound: float | None = None
    expected_cost_bound: float | None = None

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> "State":
        fields = _tuples(content)
        climb, cutting = fields["climb"], fields["cutting"]
        cutting["shortages"] = tuple(ShortageCut(*cut) for cut in cutting["shortages"])
        climb = climb and (PlainClimb if "step" in climb else GuidedClimb)(**climb)
        return cls(**fields | {"cutting": Cutting(**cutting), "climb": climb})


@dataclass(frozen=True)
class Request:
    """What a state needs solved before it can move on."""

    subset_name: str
    subset: Subset
    tasks: dict[Units, Task]
    cells: np.ndarray


def first_state(problem: Problem, start: Units | None = None) -> State:
    """`start` is a design believed to be near the optimum."""
    search, space = problem.config.search, problem.space
    state = State("pilot", Cutting(start or space.nearest(reference_design(space, problem.cells.years[0]))))
    if search.method == "plain" and not search.bound:
        return _begin_climb(state, problem)
    pilot = cells_of(problem.reduction.pilot)
    cheap = problem.bounding.operation == "certificate" and pilot.size * space.groups < PILOT_FROM
    return replace(state, phase="bound") if search.bound and (cheap or pilot.mean() > 0.25) else state


def request(state: State, problem: Problem) -> Request:
    space = problem.space
    if state.phase == "climb":
        assert state.climb is not None
        name = "screen" if state.climb.screening else "reduced"
        wanted = state.climb.wanted(space).items()
        tasks = {u: problem.task(space.design(u), beside and space.design(beside)) for u, beside in wanted}  # type: ignore[arg-type]
    else:
        name, units = "pilot" if state.phase == "pilot" else "all", state.cutting.candidate or state.best
        assert units is not None
        method = {"check": problem.method, "exact": problem.relaxation}.get(state.phase, problem.bounding)
        tasks = {units: Task(method, space.design(units))}
    subset = problem.subset(name, state.kept)
    cells, scenarios = subset.cells.copy(), problem.cells.scenarios
    if state.phase == "check" and problem.cells.pool:
        cells[scenarios:].flat[: len(problem.cells.pool.spells)] = True
    elif next(iter(tasks.values())).method.operation == "certificate":
        cells[scenarios:] = False
    return Request(name, subset, tasks, cells)


def open_tasks(state: State, problem: Problem, ledger: Ledger) -> dict[Task, np.ndarray]:
    """The cells of the state's request that the ledger lacks, by task."""
    wanted = request(state, problem)
    return ledger.unsolved(dict.fromkeys(wanted.tasks.values(), wanted.cells))


def advance(state: State, problem: Problem, ledger: Ledger) -> State:
    """Move on until the search needs a subproblem that is not in the ledger, or is done."""
    while state.phase != "done" and not open_tasks(state, problem, ledger):
        state = _PHASES[state.phase](state, problem, ledger, request(state, problem))
    return state


def _cut(state: State, problem: Problem, ledger: Ledger, wanted: Request) -> State:
    search, (task,) = problem.config.search, wanted.tasks.values()
    tolerance, rounds = _exact_tolerance(problem), search.max_bound_rounds
    if state.phase == "pilot":
        tolerance, rounds = PILOT_TOLERANCE, PILOT_ROUNDS
    elif task.method.operation == "certificate" or tolerance is None:
        tolerance = max(BOUND_TOLERANCE, tolerance / 2) if tolerance else _certificate_tolerance(problem)
    cutting = cut_on(state.cutting, problem, ledger, task.method, wanted.subset, tolerance, rounds)
    state = replace(state, cutting=cutting, best=cutting.best, cost=cutting.cost)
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
    if task.method.operation == "certificate" and _exact_tolerance(problem) is not None:
        return replace(state, phase="exact", cutting=again)
    if problem.method == problem.relaxation and search.method == "guided":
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
    loose = problem.method.is_real or (_is_large(problem) and problem.space.sizes_heaters)
    return LOOSE_TOLERANCE if loose else BOUND_TOLERANCE


def _is_large(problem: Problem) -> bool:
    return (
        problem.space.groups * problem.cells.scenarios / year_weight(problem.config.time) > EXACT_BOUND_UP_TO
    )


def _begin_climb(state: State, problem: Problem) -> State:
    search, reduction = problem.config.search, problem.reduction
    climb: PlainClimb | GuidedClimb = PlainClimb(problem.space.start(), search.step_units)
    if search.method == "guided":
        assert state.best is not None
        screening = search.screening and bool((reduction.screen != reduction.reduced).any())
        climb = GuidedClimb.at(state.best, problem.space, screening)
    cutting = replace(state.cutting, candidate=None)
    return replace(state, phase="climb", cutting=cutting, climb=climb, best=climb.design, cost=None)


def _climb(state: State, problem: Problem, ledger: Ledger, wanted: Request) -> State:
    assert state.climb is not None
    lacking = np.nansum(ledger[wanted.tasks[state.climb.design]].unmet) > UNMET_TOLERANCE_KWH
    if lacking and isinstance(state.climb, GuidedClimb) and state.climb.shortlist:
        # The screening may not have seen that shortage, nor ranked the moves that mend it.
        return replace(state, climb=replace(state.climb, shortlist=()))
    costs = {units: problem.objective(ledger, task, wanted.subset) for units, task in wanted.tasks.items()}
    scale, noise = problem.scale(costs[state.climb.design]), NOISE * (problem.space.groups > 1)
    climb = state.climb.move_on(costs, problem.space, scale * problem.config.search.stop_gain, scale * noise)
    phase = "check" if climb.done else "climb"
    return replace(state, phase=phase, climb=climb, best=climb.design, cost=costs[climb.design])


def _check(state: State, problem: Problem, ledger: Ledger, wanted: Request) -> State:
    """Resume the search if it misjudged any unmet heat at its end point. Else hold the bounds against it."""
    (task,), subset, risk = wanted.tasks.values(), wanted.subset, problem.config.risk
    costs, covered = (
        problem.annual_costs(ledger, task, subset),
        problem.spell_shortage(ledger, task, subset) <= UNMET_TOLERANCE_KWH,
    )
    state = replace(state, cost=risk_measure(costs, risk))
    hidden = _hidden_cells(state, problem, ledger[task].unmet) if state.climb else []
    # Spells beyond the plant's reach would only be joined by more of their kind.
    hidden += _hidden_spells(problem, ledger[task].unmet) if covered else []
    if hidden and problem.space.free:
        state = replace(state, kept=(*state.kept, *hidden))
        if state.climb:
            return replace(state, phase="climb", climb=replace(state.climb, done=False))
        return replace(state, phase="exact", cutting=replace(state.cutting, candidate=state.best))
    if state.lower_bound is None:
        return replace(state, phase="done")
    bound = mean_bound = state.lower_bound
    if not covered:
        subset = replace(subset, spells=[])
        bound = mean_bound = other_bound(state.cutting, problem, ledger, subset, risk)
    if risk.weight:
        mean_bound = other_bound(state.cutting, problem, ledger, subset, Risk())
    check_bound(bound, risk_measure(costs, risk), "the chosen design's cost")
    check_bound(mean_bound, float(costs.mean()), "the chosen design's mean cost")
    return replace(state, phase="done", lower_bound=bound, expected_cost_bound=mean_bound)


def _hidden_cells(state: State, problem: Problem, unmet: np.ndarray) -> list[Cell]:
    stand_ins = problem.subset("reduced", state.kept).stand_ins
    short = unmet[: len(stand_ins)] > UNMET_TOLERANCE_KWH
    hidden = (short | np.take_along_axis(short, stand_ins, axis=0)) & ~cells_of(stand_ins)
    return marked(hidden)


def _hidden_spells(problem: Problem, unmet: np.ndarray) -> list[Cell]:
    cells = problem.cells
    if cells.pool is None:
        return []
    lacking = unmet[cells.scenarios :].ravel()[: len(cells.pool.spells)] * ~np.repeat(cells.excused, SPELLS)
    worst = np.argsort(-lacking, kind="stable")[:NEW_SPELLS].tolist()
    return [cells.spell_cell(k) for k in worst if lacking[k] > UNMET_TOLERANCE_KWH]


_PHASES: dict[str, Callable[[State, Problem, Ledger, Request], State]] = {
    **dict.fromkeys(("pilot", "bound", "exact"), _cut),
    "climb": _climb,
    "check": _check,
}


def round_record(
    problem: Problem, iteration: int, finished_phase: str | None, state: State
) -> dict[str, Any]:
    """What users see of an iteration."""
    record: dict[str, Any] = {"iteration": iteration, "finished_phase": finished_phase, "next": None}
    record["best_design"] = state.best and problem.space.describe(problem.space.design(state.best))
    if state.phase != "done":
        wanted = request(state, problem)
        method = next(iter(wanted.tasks.values())).method
        record["next"] = method._asdict() | {"subset": wanted.subset_name, "designs": list(wanted.tasks)}
    return record | {"cost_eur": state.cost, "lower_bound_eur": state.lower_bound}


def _tuples(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _tuples(item) for key, item in value.items()}
    return tuple(map(_tuples, value)) if isinstance(value, list | tuple) else value
