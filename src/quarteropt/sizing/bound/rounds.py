"""The bound's phases: a `pilot` on a few scenarios, the `bound` on all, and its `exact` end in HiGHS."""

from dataclasses import replace

from quarteropt.sizing.bound.lshaped import cut_on
from quarteropt.sizing.ledger import Method, Task
from quarteropt.sizing.problem import Problem, cells_of
from quarteropt.sizing.results import Results
from quarteropt.sizing.state import State
from quarteropt.sizing.years import year_weight

# Shares of the annual cost within which the L-shaped method ends.
EXACT, LARGE_STUDY_TOLERANCE, BOUND_TOLERANCE, PILOT_TOLERANCE = 1e-8, 1e-4, 4e-4, 8e-4
# Where rounds are dear or a wide gap remains in any case, the last tenths of a per cent are not worth them.
LOOSE_TOLERANCE, POOL_TOLERANCE = 4e-3, 8e-3
# An exact pass costs three passes of certificates, and the first one eight. So certificates first come this
# much closer than a large study must. In the paper's quarter, one exact pass then does the work of four.
CLOSER = {"pilot": 10, "bound": 5}
PILOT_ROUNDS = 20
# With more group-years, the last euros of an inverter study's proof are not worth their time.
EXACT_BOUND_UP_TO = 100
# With fewer windows of one group, a pass over all costs no more than starting a job.
PILOT_FROM = 600


def bound_phases(problem: Problem) -> list[str]:
    """Without a bound, a guided climb still starts from the pilot's optimum."""
    search, pilot = problem.config.search, cells_of(problem.reduction.pilot)
    if not search.bound:
        return ["pilot"] * (search.method == "guided" and not problem.by_plants)
    cheap = problem.bounding == Method("certificate") and pilot.size * problem.space.groups < PILOT_FROM
    exact = problem.bounding != problem.relaxation and _exact_tolerance(problem) is not None
    return [*["pilot"] * bool(not cheap and pilot.mean() <= 0.25), "bound", *["exact"] * exact]


def cut(state: State, known: Results) -> tuple[State, bool]:
    """One round of the L-shaped method, and whether it was the phase's last."""
    assert state.cutting.candidate is not None
    problem, phase = known.problem, state.phases[0]
    subset = problem.subset("pilot" if phase == "pilot" else "all")
    method = problem.relaxation if phase == "exact" else problem.bounding
    known.ledger.need(
        [Task(method, problem.space.design(state.cutting.candidate))], subset.cells, subset.name
    )
    rounds = PILOT_ROUNDS if phase == "pilot" else problem.config.search.max_bound_rounds
    tolerance = _tolerance(problem, phase, method)
    cutting = cut_on(state.cutting, problem, known.ledger, method, subset, tolerance, rounds)
    assert cutting.best is not None
    if problem.by_plants:
        state = replace(state, cost=None)
    else:
        state = replace(state, best=cutting.best, cost=cutting.cost, lacks_heat=cutting.lacks_heat)
    if ended := cutting.candidate is None:
        cutting = replace(cutting, candidate=cutting.best, tried=() if phase == "pilot" else cutting.tried)
    return replace(state, cutting=cutting, lower_bound=None if phase == "pilot" else cutting.bound), ended


def _tolerance(problem: Problem, phase: str, method: Method) -> float:
    exact, real = _exact_tolerance(problem), problem.method.is_real
    if exact is not None and method == Method("certificate"):
        return max(exact, LARGE_STUDY_TOLERANCE) / CLOSER[phase]
    if phase == "pilot":
        return LOOSE_TOLERANCE / 2 if real else PILOT_TOLERANCE
    if exact is not None:
        return max(BOUND_TOLERANCE, exact / 2) if method.operation == "certificate" else exact
    if real:
        return POOL_TOLERANCE if problem.cells.pool else LOOSE_TOLERANCE
    return LOOSE_TOLERANCE if _is_large(problem) and problem.space.sizes_heaters else BOUND_TOLERANCE


def _exact_tolerance(problem: Problem) -> float | None:
    """None where the certificates' bound will do."""
    config = problem.config
    if config.search.bound_tolerance is not None:
        return max(config.search.bound_tolerance, EXACT)
    if problem.method != problem.relaxation:
        return None
    return LARGE_STUDY_TOLERANCE if _is_large(problem) else EXACT


def _is_large(problem: Problem) -> bool:
    return (
        problem.space.groups * problem.cells.scenarios / year_weight(problem.config.time) > EXACT_BOUND_UP_TO
    )
