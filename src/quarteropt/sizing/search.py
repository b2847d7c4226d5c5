"""The whole search as a pure function from a state and the ledger to the next state.

Its phases: a `pilot` of the L-shaped method on a few scenarios; the `bound`, which is the same method on
all; the `climb` by SAHC; and a `check` of its end point on all scenarios.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from quarteropt.config.study import Risk
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.sizing.ledger import Ledger
from quarteropt.sizing.lshaped import Cutting, cut_on
from quarteropt.sizing.master import Master
from quarteropt.sizing.problem import Problem, cells_of
from quarteropt.sizing.sahc import Climb, candidates, climb_on
from quarteropt.sizing.space import Sizes, Units
from quarteropt.sizing.years import year_weight

# Shares of the annual cost within which the L-shaped method ends.
EXACT, PILOT_TOLERANCE = 1e-8, 2e-5
PILOT_ROUNDS = 40
# With more group-years, the last euros of the bound are not worth their time. Inverter studies then
# end at the MILP solvers' usual gap; stepwise ones need only a bound and a start for SAHC.
EXACT_BOUND_UP_TO = 100
LARGE_STUDY_TOLERANCE = {"inverter": 1e-4, "stepwise": 2e-3}


@dataclass(frozen=True)
class Request:
    """Designs to solve on the cells of a subset."""

    operation: str
    subset: str
    designs: tuple[Units, ...]


@dataclass(frozen=True)
class State:
    """`cost` is the objective at `best` as the last phase saw it, and `lower_bound` bounds that objective.

    `kept` are cells that the check took out of the reduction.
    """

    phase: str
    cutting: Cutting
    climb: Climb | None = None
    kept: tuple[tuple[int, int], ...] = ()
    best: Units | None = None
    cost: float | None = None
    lower_bound: float | None = None
    expected_cost_bound: float | None = None

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> "State":
        fields = _tuples(content)
        climb = fields["climb"] and Climb(**fields["climb"])
        return cls(**fields | {"cutting": Cutting(**fields["cutting"]), "climb": climb})


def first_state(problem: Problem, start: Units | None = None) -> State:
    """`start` is a design believed to be near the optimum."""
    search, space = problem.config.search, problem.space
    # Tanks of several sizes show the master early where heat goes missing and where capital is wasted.
    tries = [start] if start else [space.start(factor * search.start_units) for factor in (1, 2)]
    state = State("pilot", Cutting(tuple(dict.fromkeys(tries)), search.step_units))
    if search.method == "plain" and not search.bound:
        return _begin_climb(state, problem)
    if search.bound and cells_of(problem.subset("pilot")).mean() > 0.5:
        return replace(state, phase="bound")
    return state


def request(state: State, problem: Problem) -> Request:
    """What the state needs solved before it can move on."""
    if state.phase in ("pilot", "bound"):
        return Request("inverter", "pilot" if state.phase == "pilot" else "all", state.cutting.candidates)
    operation = problem.config.heat_pump.operation
    if state.phase == "climb":
        assert state.climb is not None
        return Request(
            operation,
            "screen" if state.climb.rough else "reduced",
            tuple(candidates(state.climb, problem.space)),
        )
    assert state.best is not None
    return Request(operation, "all", (state.best,))


def open_tasks(state: State, problem: Problem, ledger: Ledger) -> dict[Sizes, np.ndarray]:
    """The cells of the state's request that the ledger lacks, by design."""
    wanted = request(state, problem)
    cells = cells_of(problem.subset(wanted.subset, state.kept))
    tasks = {
        sizes: ledger.unsolved(wanted.operation, sizes, cells)
        for sizes in map(problem.space.sizes, wanted.designs)
    }
    return {sizes: missing for sizes, missing in tasks.items() if missing.any()}


def advance(state: State, problem: Problem, ledger: Ledger) -> State:
    """Move on until the search needs a subproblem that is not in the ledger, or is done."""
    while state.phase != "done" and not open_tasks(state, problem, ledger):
        state = _PHASES[state.phase](state, problem, ledger)
    return state


def _pilot(state: State, problem: Problem, ledger: Ledger) -> State:
    cutting = cut_on(state.cutting, problem, ledger, problem.subset("pilot"), PILOT_TOLERANCE, PILOT_ROUNDS)
    state = replace(state, cutting=cutting, best=cutting.best, cost=cutting.cost)
    if cutting.candidates:
        return state
    if not problem.config.search.bound:
        return _begin_climb(state, problem)
    assert cutting.best is not None
    # Cuts from both sides of the pilot's optimum bound the cost closely in one round.
    # In rising order, each design's LPs start from the nearest basis.
    around = (problem.space.clip(np.add(cutting.best, shift)) for shift in (-2, 0, 2))
    return replace(state, phase="bound", cutting=Cutting(tuple(dict.fromkeys(around)), radius=1))


def _bound(state: State, problem: Problem, ledger: Ledger) -> State:
    config, everything = problem.config, problem.subset("all")
    inverter, tolerance = config.heat_pump.operation == "inverter", _bound_tolerance(problem)
    cutting = cut_on(state.cutting, problem, ledger, everything, tolerance, config.search.max_bound_rounds)
    state = replace(state, cutting=cutting, best=cutting.best, cost=cutting.cost, lower_bound=cutting.bound)
    if cutting.candidates:
        return state
    risk_neutral = (
        Master(problem, ledger, everything, Risk()).solve().bound if config.risk.weight else cutting.bound
    )
    state = replace(state, expected_cost_bound=risk_neutral)
    if inverter and config.search.method == "guided":
        return replace(state, phase="done")
    return _begin_climb(state, problem)


def _bound_tolerance(problem: Problem) -> float:
    config = problem.config
    if config.search.bound_tolerance is not None:
        return max(config.search.bound_tolerance, EXACT)
    groups, operation = len(config.groups), config.heat_pump.operation
    size = groups * problem.shape[0] / year_weight(config.time)
    if operation == "stepwise":
        # Each further group adds near-ties between designs, which SAHC has no need to have settled.
        size *= groups
    return EXACT if size <= EXACT_BOUND_UP_TO else LARGE_STUDY_TOLERANCE[operation]


def _begin_climb(state: State, problem: Problem) -> State:
    search = problem.config.search
    if search.method == "plain":
        climb = Climb(problem.space.start(search.start_units), search.step_units)
    else:
        assert state.best is not None
        screening = search.screening and bool((problem.reduction.screen != problem.reduction.reduced).any())
        climb = Climb(state.best, step=1, guided=True, screening=screening)
    return replace(state, phase="climb", climb=climb, best=climb.design, cost=None)


def _climb(state: State, problem: Problem, ledger: Ledger) -> State:
    assert state.climb is not None
    wanted = request(state, problem)
    subset = problem.subset(wanted.subset, state.kept)
    costs = {
        d: problem.objective(ledger, wanted.operation, problem.space.sizes(d), subset) for d in wanted.designs
    }
    climb = climb_on(state.climb, costs, problem.space, problem.config.search.stop_gain)
    cost = state.cost if state.climb.rough else costs[climb.design]
    return replace(state, phase="check" if climb.done else "climb", climb=climb, best=climb.design, cost=cost)


def _check(state: State, problem: Problem, ledger: Ledger) -> State:
    """Resume the climb if the reduced set misjudged any unmet heat at its end point."""
    assert state.best is not None and state.climb is not None
    operation, sizes = problem.config.heat_pump.operation, problem.space.sizes(state.best)
    resumed = replace(state.climb, done=False)
    subset = problem.subset("reduced", state.kept)
    short = ledger.entries[operation, sizes].unmet > UNMET_TOLERANCE_KWH
    hidden = (short | np.take_along_axis(short, subset, axis=0)) & ~cells_of(subset)
    state = replace(state, cost=problem.objective(ledger, operation, sizes, problem.subset("all")))
    if not hidden.any():
        return replace(state, phase="done")
    kept = (*state.kept, *((int(s), int(w)) for s, w in np.argwhere(hidden)))
    return replace(state, phase="climb", kept=kept, climb=resumed)


_PHASES: dict[str, Callable[[State, Problem, Ledger], State]] = {
    "pilot": _pilot,
    "bound": _bound,
    "climb": _climb,
    "check": _check,
}


def _tuples(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _tuples(item) for key, item in value.items()}
    return tuple(map(_tuples, value)) if isinstance(value, list | tuple) else value
