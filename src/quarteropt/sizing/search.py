"""The whole search, as a pure function from a state and the results so far to the next state.

It is a list of phases, which are done in turn and never return to an earlier one.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from quarteropt.config.study import Risk
from quarteropt.sizing.bound.lshaped import Cutting, check_bound, other_bound
from quarteropt.sizing.bound.rounds import bound_phases, cut
from quarteropt.sizing.bound.shortage_cuts import promised
from quarteropt.sizing.climb.rounds import climb, lacks_heat
from quarteropt.sizing.ledger import Windows
from quarteropt.sizing.peak_load import reference_design
from quarteropt.sizing.pending import Pending
from quarteropt.sizing.plants.menu import Menus
from quarteropt.sizing.plants.quarter import choose_plants
from quarteropt.sizing.problem import Problem, risk_measure
from quarteropt.sizing.results import Results
from quarteropt.sizing.runs import Years
from quarteropt.sizing.space import DesignSpace, Units
from quarteropt.sizing.state import State

Order = Windows | Years | Menus


def phases(problem: Problem) -> list[str]:
    if problem.by_plants:
        # A real controller or a promise: the bound only says how good the answer is.
        return [*["plants"] * bool(problem.space.free), *bound_phases(problem), "check"]
    # Foresight: the bound's optimum is that of inverter pumps, and the start for stepwise ones.
    config = problem.config.search
    solved = config.bound and config.method == "guided" and problem.method == problem.relaxation
    return [*bound_phases(problem), *["climb"] * (not solved), "check"]


def first_state(problem: Problem, start: Units | None = None) -> State:
    """`start` is a design believed to be near the optimum."""
    space, todo = problem.space, phases(problem)
    start = start or space.nearest(reference_design(space, problem.cells.years[0]))
    best = space.start() if todo[0] == "climb" else start
    return State(tuple(todo), best, Cutting(start, shortages=promised(problem)))


def next_round(
    state: State, known: Results, rounds: Sequence[dict[str, Any]]
) -> tuple[State, Order | None, dict[str, Any]]:
    """Move on until the search is done, or needs work. Returns that order, and what users see of the round.

    A round in which the search only asked for more is part of the iteration before, and has no best design.
    """
    space, order, worked = known.problem.space, None, None
    try:
        while state.phases:
            (following, ended), phase = _STEPS[state.phases[0]](state, known), state.phases[0]
            worked = worked or (phase if following != state or phase == "check" else None)
            state = replace(following, phases=state.phases[ended:])
    except Pending as pending:
        order = pending.order
    record = {
        "iteration": rounds[-1]["iteration"] + bool(worked) if rounds else 0,
        "finished_phase": worked,
        "next": order and _described(order, space),
        "best_design": space.describe(space.design(state.best)) if worked or not rounds else None,
        "cost_eur": state.cost,
        "lower_bound_eur": state.lower_bound,
        "lacks_heat": state.lacks_heat,
        "subproblems": sum(int(at.sum()) for at in order.tasks.values()) if isinstance(order, Windows) else 0,
    }
    return state, order, record


def _plants(state: State, known: Results) -> tuple[State, bool]:
    best, cost = choose_plants(known, state.best)
    cutting = replace(state.cutting, candidate=best)
    return replace(state, best=best, cost=cost, lacks_heat=lacks_heat(known, best), cutting=cutting), True


def _check(state: State, known: Results) -> tuple[State, bool]:
    """Run the chosen design in all years, and hold the bounds against its cost."""
    problem, ledger, cutting, bound = known.problem, known.ledger, state.cutting, state.lower_bound
    design, subset, risk = problem.space.design(state.best), problem.subset("all"), problem.config.risk
    if problem.method.is_real or problem.cells.count > problem.cells.scenarios:
        known.runs.need(problem.pool_method, [design], range(problem.cells.count))
    costs = known.annual_costs(design)
    state = replace(state, cost=risk_measure(costs, risk), lacks_heat=lacks_heat(known, state.best))
    if bound is None:
        return state, True
    if state.lacks_heat and problem.cells.pool:
        cutting = replace(cutting, shortages=())
        bound = other_bound(cutting, problem, ledger, subset, risk)
    mean_bound = other_bound(cutting, problem, ledger, subset, Risk()) if risk.weight else bound
    check_bound(bound, risk_measure(costs, risk), "the chosen design's cost")
    check_bound(mean_bound, float(costs.mean()), "the chosen design's mean cost")
    return replace(state, lower_bound=bound, expected_cost_bound=mean_bound), True


# Each does one round of a phase, and says whether that was its last.
_STEPS: dict[str, Callable[[State, Results], tuple[State, bool]]] = {
    "plants": _plants,
    **dict.fromkeys(("pilot", "bound", "exact"), cut),
    "climb": climb,
    "check": _check,
}


def _described(order: Order, space: DesignSpace) -> dict[str, Any]:
    if isinstance(order, Menus):
        return {"plants": space.groups, "designs": [order.base]}
    if isinstance(order, Years):
        designs = [space.nearest(design) for design in order.designs]
        return order.method._asdict() | {"years": len(order.years), "designs": designs}
    designs = [space.nearest(task.design) for task in order.tasks]
    return next(iter(order.tasks)).method._asdict() | {"subset": order.subset, "designs": designs}
