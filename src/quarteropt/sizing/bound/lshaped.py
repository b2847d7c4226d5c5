"""The integer L-shaped method on the inverter LP, with a trust region."""

from collections.abc import Container
from dataclasses import dataclass, replace

import numpy as np

from quarteropt.config.study import Risk
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lp.cuts import empty_cut, parts
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.errors import ProofError
from quarteropt.sizing.bound.master import Master, Pass, Proposal
from quarteropt.sizing.bound.shortage_cuts import PROMISE, Guards, ShortageCut
from quarteropt.sizing.ledger import Ledger, Method, Task
from quarteropt.sizing.pool.promise import BROKEN_EUR
from quarteropt.sizing.problem import Problem, Subset, risk_weights
from quarteropt.sizing.space import Units
from quarteropt.sizing.subproblems import Cell, marked
from quarteropt.sizing.years import year_weight

# Sums of the same optima differ by this share through rounding and the solvers' tolerances.
ROUNDING = 1e-6
# Beside `search.step_units`, a size may change by this factor in one round.
TRUST = 2.5
MOST_LESSONS = 60
# With more open sizes, only an exact proof is worth the master's branching.
MOST_BRANCHED = 24


@dataclass(frozen=True)
class Cutting:
    """`candidate` is the design to solve next, or None when the method has ended.

    `tried` has each pass's operation and design, and `guarded` further cells that lacked heat.
    """

    candidate: Units | None
    tried: tuple[tuple[str, Units], ...] = ()
    guarded: tuple[Cell, ...] = ()
    shortages: tuple[ShortageCut, ...] = ()
    best: Units | None = None
    cost: float | None = None
    bound: float | None = None
    lacks_heat: bool = False


def cut_on(
    state: Cutting,
    problem: Problem,
    ledger: Ledger,
    method: Method,
    subset: Subset,
    tolerance: float,
    rounds: int,
) -> Cutting:
    """The next state, once the ledger holds the state's candidate on `subset`.

    It ends when no design can be cheaper than the best by the share `tolerance`, or after so many rounds.
    """
    assert state.candidate is not None
    space, exact = problem.space, method.operation != "certificate"
    newest = Task(method, space.design(state.candidate))
    state = replace(
        state,
        tried=tuple(dict.fromkeys([*state.tried, (method.operation, state.candidate)])),
        guarded=tuple(dict.fromkeys([*state.guarded, *_short_cells(problem, ledger[newest].unmet)])),
    )
    guards = _guards(state, problem)
    guards.learn(newest.design, most=None)
    gap_eur = max(0.2 * tolerance * space.capital(newest.design), 1e-4)
    master = _master(state, problem, ledger, subset, guards, problem.config.risk, gap_eur, exact)

    def estimate(units: Units) -> float:
        return master.estimate(space.design(units), guards.known(space.design(units)))

    def solved(units: Units) -> float:
        missed = sum(kwh for (cell, _), kwh in guards.known(space.design(units)).items() if cell == PROMISE)
        return problem.objective(ledger, Task(method, space.design(units)), subset) + BROKEN_EUR * missed

    # A certificate gives no cost, so there the master's own estimates are compared.
    costs = {u: solved(u) if exact else estimate(u) for own, u in state.tried if own == method.operation}
    best = min(costs, key=lambda units: (costs[units], units))
    enough = costs[best] - tolerance * problem.scale(costs[best])
    candidate = None
    for box in (_trust_region(problem, best), _everywhere(problem)) if len(costs) < rounds else ():
        units = _rounded(problem, guards, _learned(master, guards, *box).design)
        if units not in costs and estimate(units) < enough:
            candidate = units if exact else _halfway(problem, guards, best, units, costs)
            break
    # Only the master without a trust region proves anything.
    bound = master.solve(*_everywhere(problem), candidate is None).bound
    if exact:
        check_bound(bound, costs[best], "the cost of a design that the search has solved")
    unmet = 0 if problem.cells.promised else np.nansum(ledger[Task(method, space.design(best))].unmet)
    lacking = bool(unmet + sum(guards.known(space.design(best)).values()) > UNMET_TOLERANCE_KWH)
    state = replace(state, candidate=candidate, shortages=tuple(guards.cuts), lacks_heat=lacking)
    return replace(state, best=best, cost=costs[best], bound=bound)


def _halfway(
    problem: Problem, guards: Guards, best: Units, proposed: Units, tried: Container[Units]
) -> Units:
    """Prices from one design overrate a move away from it, so proposals swing about the optimum."""
    space = problem.space
    ends = [space.design(units) for units in (best, proposed)]
    middle = _rounded(problem, guards, Design(space.groups, tuple(np.mean([d.sizes for d in ends], axis=0))))
    guards.learn(space.design(middle))
    lacking = [sum(guards.known(space.design(units)).values()) for units in (middle, proposed)]
    return middle if middle not in tried and lacking[0] <= lacking[1] + UNMET_TOLERANCE_KWH else proposed


def other_bound(state: Cutting, problem: Problem, ledger: Ledger, subset: Subset, risk: Risk) -> float:
    """What the same passes prove for another attitude to risk, or with other cuts on shortages."""
    master = _master(state, problem, ledger, subset, _guards(state, problem), risk, 1e-4, exact=False)
    return master.solve(*_everywhere(problem), whole=True).bound


def check_bound(bound: float, cost: float, what: str) -> None:
    if not bound <= cost + ROUNDING * (1 + abs(cost)):
        raise ProofError(f"A lower bound of {bound:,.4f} EUR lies above {what}, {cost:,.4f} EUR.")


def _short_cells(problem: Problem, unmet: np.ndarray, most: int = 4) -> list[Cell]:
    unmet = np.nan_to_num(unmet) * ~problem.reduction.critical
    worst = np.argsort(-unmet, axis=None, kind="stable")[:most]
    return [divmod(at, unmet.shape[1]) for at in worst.tolist() if unmet.flat[at] > UNMET_TOLERANCE_KWH]


def _guards(state: Cutting, problem: Problem) -> Guards:
    """Only certificates leave the penalty to the guards, and a promise has none."""
    guarded = problem.bounding.operation == "certificate" and not problem.cells.promised
    cells = {*marked(problem.reduction.critical), *state.guarded} if guarded else ()
    return Guards(problem, cells, state.shortages)


def _master(
    state: Cutting,
    problem: Problem,
    ledger: Ledger,
    subset: Subset,
    guards: Guards,
    risk: Risk,
    gap_eur: float,
    exact: bool,
) -> Master:
    passes, groups = [], problem.space.groups
    for operation, units in state.tried:
        task = Task(problem.relaxation._replace(operation=operation), problem.space.design(units))
        # Cells enter with the probability of all that they stand for.
        by_year = year_weight(problem.config.time) * risk_weights(
            problem.annual_costs(ledger, task, subset), risk
        )
        weight, total, prices = np.zeros(subset.stand_ins.shape), empty_cut(groups), {}
        np.add.at(weight, (subset.stand_ins, np.arange(problem.cells.shape[1])), by_year[:, None])
        for cell in marked(weight):
            cut = weight[cell] * ledger[task].cuts[cell]
            if operation == "certificate" and cell in guards.windows:
                parts(cut, groups).shortage[:] = 0
                prices[cell] = weight[cell] * max(
                    float(guards.windows[cell].unmet_price) - problem.cells.ceiling, 0
                )
            total += cut
        by_pv = None if problem.surcharges is None else np.einsum("sw,swk", weight, problem.surcharges)
        passes.append(Pass(parts(total, groups), prices, by_pv))
    master = Master(problem.space, passes, gap_eur, exact or len(problem.space.free) <= MOST_BRANCHED)
    master.add_shortages(guards.cuts)
    return master


def _learned(master: Master, guards: Guards, lower: Design, upper: Design) -> Proposal:
    """The master's optimum, once the guards find no shortage there that it does not know of."""
    for integer in dict.fromkeys((False, master.branches)):
        for _ in range(MOST_LESSONS):
            proposal, known = master.solve(lower, upper, integer), len(guards.cuts)
            if not guards.learn(proposal.design):
                break
            master.add_shortages(guards.cuts[known:])
    return proposal


def _rounded(problem: Problem, guards: Guards, design: Design) -> Units:
    """The nearest choices; in a group that would then lack heat, the next larger ones."""
    space = problem.space
    units = space.nearest(design)
    before, after = guards.known(design), guards.known(space.design(units))
    short = {g for (cell, g), kwh in after.items() if kwh > before[cell, g] + 1e-4}
    up = [
        a.group in short and c[k] < size - 1e-6
        for a, c, k, size in zip(space.axes, space.choices, units, design.sizes, strict=True)
    ]
    return space.clip(np.add(units, up))


def _trust_region(problem: Problem, centre: Units) -> tuple[Design, Design]:
    space, reach, sizes = (
        problem.space,
        problem.config.search.step_units,
        np.array(problem.space.design(centre).sizes),
    )
    lower, upper = (
        space.nearest(Design(space.groups, tuple(factor * sizes))) for factor in (1 / TRUST, TRUST)
    )
    return space.design(space.clip(np.subtract(lower, reach))), space.design(space.clip(np.add(upper, reach)))


def _everywhere(problem: Problem) -> tuple[Design, Design]:
    return problem.space.design(0 * problem.space.upper), problem.space.design(problem.space.upper)
