"""The L-shaped method's master problem: a small MILP over the design, below the LPs' true cost."""

from dataclasses import dataclass

import highspy
import numpy as np

from quarteropt.config.study import Risk
from quarteropt.sizing.ledger import Ledger
from quarteropt.sizing.problem import Problem, cells_of
from quarteropt.sizing.space import Units
from quarteropt.sizing.years import year_weight

# More cost variables give tighter cuts but a slower master.
MOST_BLOCKS = 120
# A limit on nodes, unlike one on time, gives the same answer on every machine. The bound stays valid.
MOST_NODES = 2000
# Penalties of billions beside tanks of a few euros can defeat a tight tolerance. A looser one only relaxes.
FEASIBILITY_TOLERANCES = (1e-7, 1e-6, 1e-5, 1e-4, 1e-3)


@dataclass(frozen=True)
class Proposal:
    """The master's best design, its cost there, and a proven lower bound within the box searched."""

    units: Units
    estimate: float
    bound: float


class Master:
    """Cells are pooled into blocks. Each block has a cost variable, and a cut for each design solved on it.

    A cut is `cost >= cost at the design + slope * (size - the design's size)`. It holds everywhere because an
    LP's optimum is convex in its bounds.
    """

    def __init__(self, problem: Problem, ledger: Ledger, subset: np.ndarray, risk: Risk) -> None:
        self.space = space = problem.space
        self._highs = highs = highspy.Highs()
        options = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 1e-4, "mip_max_nodes": MOST_NODES}
        options |= {"mip_heuristic_effort": 0.0, "mip_allow_restart": False}
        options |= {
            f"mip_heuristic_run_{name}": False
            for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
        }
        for name, value in options.items():
            highs.setOptionValue(name, value)

        cells = cells_of(subset)
        block = _blocks(cells, problem.reduction.critical, by_scenario=risk.weight > 0)
        count, sizes = int(block.max()) + 1, len(space.unit)
        # Cells enter their block with the probability of all that they stand for.
        weight = np.zeros(cells.shape)
        np.add.at(weight, (subset, np.arange(cells.shape[1])), year_weight(problem.config.time) / len(cells))
        self._add_columns(space.price * space.unit, space.lower, space.upper)
        self._add_columns(np.full(count, 1 - risk.weight), -np.inf, np.inf)
        self._sizes = np.arange(sizes, dtype=np.int32)
        highs.changeColsIntegrality(sizes, self._sizes, np.ones(sizes, np.uint8))

        for design, entry in ledger.designs("inverter").items():
            assert entry.slope is not None
            terms = np.column_stack(
                [entry.cost[cells] - entry.slope[cells] @ design, entry.slope[cells] * space.unit]
            )
            cuts = np.zeros((count, 1 + sizes))
            np.add.at(cuts, block[cells], weight[cells][:, None] * terms)
            for b in np.flatnonzero(~np.isnan(cuts[:, 0])):
                self._add_row(cuts[b, 0], [*self._sizes, sizes + b], [*-cuts[b, 1:], 1.0])
        if risk.weight > 0:
            self._add_cvar(
                risk, subset, sizes + block, year_weight(problem.config.time) / np.where(cells, weight, 1)
            )

    def _add_columns(self, cost: np.ndarray, lower: np.ndarray | float, upper: np.ndarray | float) -> int:
        first, count = self._highs.getNumCol(), len(cost)
        self._highs.addVars(count, np.zeros(count) + lower, np.zeros(count) + upper)
        self._highs.changeColsCost(count, np.arange(first, first + count, dtype=np.int32), cost)
        return first

    def _add_row(self, lower: float, columns: list, values: list) -> None:
        self._highs.addRow(lower, np.inf, len(columns), np.array(columns, np.int32), np.array(values, float))

    def _add_cvar(self, risk: Risk, subset: np.ndarray, column: np.ndarray, factor: np.ndarray) -> None:
        """Rockafellar and Uryasev: CVaR is the least `threshold + mean excess over it / (1 - level)`."""
        scenarios, windows = len(subset), np.arange(subset.shape[1])
        threshold = self._add_columns(np.array([risk.weight]), -np.inf, np.inf)
        excess = self._add_columns(np.full(scenarios, risk.weight / (1 - risk.level) / scenarios), 0, np.inf)
        for s, stand_ins in enumerate(subset):
            columns, first = np.unique(column[stand_ins, windows], return_index=True)
            self._add_row(0, [threshold, excess + s, *columns], [1, 1, *-factor[stand_ins, windows][first]])

    def solve(self, centre: Units | None = None, radius: int = 0) -> Proposal:
        """Over all designs, or those within `radius` units of `centre`."""
        space, highs = self.space, self._highs
        lower, upper = space.lower, space.upper
        if centre is not None:
            lower, upper = (
                np.maximum(lower, np.subtract(centre, radius)),
                np.minimum(upper, np.add(centre, radius)),
            )
        highs.changeColsBounds(len(self._sizes), self._sizes, lower.astype(float), upper.astype(float))
        for tolerance in FEASIBILITY_TOLERANCES:
            highs.setOptionValue("mip_feasibility_tolerance", tolerance)
            highs.run()
            info = highs.getInfo()
            if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
                break
            status = highs.modelStatusToString(highs.getModelStatus())
            highs.clearSolver()
        else:
            raise RuntimeError(f"The master problem ended as {status}")
        units = space.clip(np.rint(highs.getSolution().col_value[: len(self._sizes)]))
        return Proposal(
            units, info.objective_function_value + space.fixed_cost, info.mip_dual_bound + space.fixed_cost
        )


def _blocks(cells: np.ndarray, critical: np.ndarray, by_scenario: bool) -> np.ndarray:
    """Number each cell's block.

    Critical cells stay apart, so that the pilot's cuts on unmet heat also serve the full set. For the risk
    measure a block must not mix scenarios.
    """
    scenario, window = np.indices(cells.shape)
    label = np.arange(cells.size).reshape(cells.shape)
    if cells.all() and cells.size > MOST_BLOCKS:
        pools = max(MOST_BLOCKS // cells.shape[1], 1)
        label = np.where(
            critical, label, -1 - (scenario if by_scenario else window * pools + scenario % pools)
        )
    block = np.zeros(cells.shape, int)
    block[cells] = np.unique(label[cells], return_inverse=True)[1]
    return block
