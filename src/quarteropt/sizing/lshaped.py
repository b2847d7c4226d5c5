"""The integer L-shaped method on the inverter LP, with a trust region."""

from dataclasses import dataclass

import numpy as np

from quarteropt.sizing.ledger import Ledger
from quarteropt.sizing.master import Master
from quarteropt.sizing.problem import Problem, cells_of
from quarteropt.sizing.space import Units

# A design that promises this share of the cost is tried. Asking for more would favour far ones, whose LPs
# are slow and whose cuts say little about the optimum's neighbourhood.
SMALL_GAIN = 2e-5


@dataclass(frozen=True)
class Cutting:
    """`candidates` are the designs to solve next; none are left when the method has ended."""

    candidates: tuple[Units, ...]
    radius: int
    rounds: int = 0
    best: Units | None = None
    cost: float | None = None
    bound: float | None = None


def cut_on(
    state: Cutting, problem: Problem, ledger: Ledger, subset: np.ndarray, tolerance: float, most_rounds: int
) -> Cutting:
    """The next state, once the ledger holds the state's candidates on `subset`.

    It ends when no design can be cheaper than the best by the share `tolerance`.
    """
    space, cells = problem.space, cells_of(subset)
    costs = {
        units: problem.objective(ledger, "inverter", sizes, subset)
        for sizes in ledger.designs("inverter")
        if (units := space.units(sizes)) is not None and not ledger.unsolved("inverter", sizes, cells).any()
    }
    best = min(costs, key=lambda units: (costs[units], units))
    enough, worthwhile = (
        costs[best] - share * abs(costs[best]) for share in (tolerance, min(tolerance, SMALL_GAIN))
    )
    radius = state.radius
    if state.best is not None:
        # A move to the region's edge means that the optimum may be far off.
        moved = int(np.abs(np.subtract(best, state.best)).max())
        radius = 2 * radius if moved >= radius else max(radius // 2, 2)

    master = Master(problem, ledger, subset, problem.config.risk)
    # Only the master without a trust region proves anything.
    anywhere = master.solve()
    candidates: list[Units] = []
    if anywhere.bound < enough and state.rounds + 1 < most_rounds:
        # The nearest open design cuts off most of what lies behind it, and its LPs start from a close basis.
        reaches, farthest = sorted({1, radius}), np.abs(np.subtract(anywhere.units, best)).max()
        while not candidates and reaches:
            proposals = [master.solve(best, reach) if reach < farthest else anywhere for reach in reaches]
            candidates = [p.units for p in proposals if p.estimate < worthwhile and p.units not in costs]
            reaches = [2 * reaches[-1]] if reaches[-1] < farthest else []
    bound = min(anywhere.bound, costs[best])
    return Cutting(tuple(dict.fromkeys(candidates)), radius, state.rounds + 1, best, costs[best], bound)
