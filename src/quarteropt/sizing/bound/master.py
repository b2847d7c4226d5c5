"""The L-shaped method's master problem: a small MILP over the design, below the true cost."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import highspy
import numpy as np

from quarteropt.dispatch.design import Design, group_places
from quarteropt.dispatch.lp.cuts import Cut, tank_terms
from quarteropt.sizing.bound.shortage_cuts import PROMISE, ShortageCut
from quarteropt.sizing.pool.promise import BROKEN_EUR
from quarteropt.sizing.space import DesignSpace
from quarteropt.sizing.subproblems import Cell

# A limit on nodes, unlike one on time, gives the same answer on every machine. The bound stays valid.
MOST_NODES = 2000
# Penalties of billions beside tanks of a few euros can defeat a tight tolerance. A looser one only relaxes.
FEASIBILITY_TOLERANCES = (1e-7, 1e-6, 1e-5, 1e-4, 1e-3)
_OPTIONS = {"output_flag": False, "mip_rel_gap": 0.0, "mip_max_nodes": MOST_NODES, "mip_allow_restart": False}
_OPTIONS |= {"mip_heuristic_effort": 0.0, "mip_pscost_minreliable": 0}
_OPTIONS |= {
    f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}


@dataclass(frozen=True)
class Pass:
    """One design's cuts, summed over the cells. Of the guarded cells' shortage it has only the price.

    A cascade adds its `surcharges`, by choice of PV.
    """

    cut: Cut
    shortage_prices: dict[Cell, float]
    surcharges: np.ndarray | None = None


@dataclass(frozen=True)
class Proposal:
    """The master's best design, its cost there, and a proven lower bound within the box searched."""

    design: Design
    estimate: float
    bound: float


class Master:
    """The operating cost lies above every pass."""

    def __init__(self, space: DesignSpace, passes: Sequence[Pass], gap_eur: float) -> None:
        self.space, self.passes = space, passes
        self._highs = highspy.Highs()
        for name, value in (_OPTIONS | {"mip_abs_gap": gap_eur}).items():
            self._highs.setOptionValue(name, value)
        # Columns count sizes in steps where those are even, so that they can be whole numbers.
        steps = [np.diff(space.choices[k]) for k in space.free]
        even = [np.ptp(step) < 1e-6 for step in steps]
        self._least = np.array([sizes[0] for sizes in space.choices])
        self._step = np.array(
            [step.mean() if is_even else 1.0 for step, is_even in zip(steps, even, strict=True)]
        )
        self._sizes = self._columns(space.price[space.free] * self._step, 0, np.inf)
        self._whole = [int(column) for column, is_even in zip(self._sizes, even, strict=True) if is_even]
        for k, is_even in zip(space.free, even, strict=True):
            if not is_even:
                self._whole += self._shares(k)
        for tank, pump, ratio in space.ties:
            self._above(np.bincount([1 + pump, 1 + tank], [ratio, -1], 1 + len(self._least)), [], [])
        tables = [own.surcharges for own in passes if own.surcharges is not None]
        self._pv_shares = self._shares(space.pv_axis) if tables else []
        # A mix of two sizes undercuts the one between them only where the heaters pay more than the homes.
        if any((np.diff(table, 2) < -1e-9).any() for table in tables):
            self._whole += self._pv_shares
        if space.relief:
            granted = self._columns(np.array([-space.relief]), 0, space.subsidy_cap)
            self._above(-space.subsidised, granted.tolist(), [-1.0])
        self._cost, self._shortages = (
            self._columns(np.ones(1), -np.inf, np.inf)[0],
            dict[tuple[Cell, int], int](),
        )
        self._pass_rows = [self._add_pass(own.cut, own.surcharges) for own in passes]

    def add_shortages(self, cuts: Iterable[ShortageCut]) -> None:
        for cell, g, terms in cuts:
            if (cell, g) not in self._shortages:
                cost = np.array([BROKEN_EUR * (cell == PROMISE)])
                self._shortages[cell, g] = column = int(self._columns(cost, 0, np.inf)[0])
                for row, own in zip(self._pass_rows, self.passes, strict=True):
                    if price := own.shortage_prices.get(cell):
                        self._highs.changeCoeff(row, column, -price)  # type: ignore[attr-defined]
            linear = np.zeros(1 + len(self._least))
            linear[[0, *(1 + group_places(self.space.groups, g))]] = terms
            self._above(linear, [self._shortages[cell, g]], [1.0])

    def estimate(self, design: Design, shortages: dict[tuple[Cell, int], float]) -> float:
        """The objective at a design, given its guarded cells' shortages."""

        def priced(prices: dict[Cell, float]) -> float:
            return sum(prices.get(cell, 0.0) * kwh for (cell, _), kwh in shortages.items())

        def surcharge(table: np.ndarray | None) -> float:
            sizes = self.space.choices[self.space.pv_axis]
            return 0.0 if table is None else float(np.interp(design["pv_size"], sizes, table))

        cost = max(
            own.cut.at(design) + priced(own.shortage_prices) + surcharge(own.surcharges)
            for own in self.passes
        )
        return self.space.yearly(design) + cost + priced({PROMISE: BROKEN_EUR})

    def solve(self, lower: Design, upper: Design, whole: bool) -> Proposal:
        """Between two designs. Unless `whole`, sizes may lie between their choices."""
        space, highs, free = self.space, self._highs, self.space.free
        limits = (np.round((np.array(d.sizes) - self._least)[free] / self._step, 6) for d in (lower, upper))
        highs.changeColsBounds(len(free), self._sizes, *limits)
        whole &= bool(self._whole)
        columns = np.array(self._whole, np.int32)
        highs.changeColsIntegrality(len(columns), columns, np.full(len(columns), whole, np.uint8))
        for tolerance in FEASIBILITY_TOLERANCES:
            highs.setOptionValue("mip_feasibility_tolerance", tolerance)
            highs.setOptionValue("primal_feasibility_tolerance", tolerance)
            highs.run()
            info, status = highs.getInfo(), highs.getModelStatus()
            found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
            if status == highspy.HighsModelStatus.kOptimal or (whole and found):
                break
            highs.clearSolver()
        else:
            raise RuntimeError(f"The master problem ended as {highs.modelStatusToString(status)}")
        sizes = self._least.copy()
        sizes[free] += self._step * np.maximum(highs.getSolution().col_value[: len(free)], 0)
        design = Design(space.groups, tuple(sizes.tolist()))
        offset = space.fixed_cost + space.standing + float(space.price @ self._least)
        value = info.objective_function_value
        if whole:
            return Proposal(space.design(space.nearest(design)), offset + value, offset + info.mip_dual_bound)
        return Proposal(design, offset + value, offset + value)

    def _shares(self, k: int) -> list[int]:
        """Columns that mix an axis's size from its choices."""
        sizes = self.space.choices[k]
        shares = self._columns(np.zeros(len(sizes)), 0, 1)
        self._row(1, shares, np.ones(len(shares)), upper=1)
        if k in self.space.free:
            at = self.space.free.index(k)
            self._row(0, [self._sizes[at], *shares], [-self._step[at], *(sizes - sizes[0])], upper=0)
        return shares.tolist()

    def _add_pass(self, cut: Cut, surcharges: np.ndarray | None) -> int:
        """Each tank is a column above its tangents. It counts from their first, to keep numbers small."""
        linear, terms, tanks = cut.linear + cut.shortage, tank_terms(self.space.groups), []
        for own, tangents in zip(terms, cut.tangents, strict=True):
            linear[own] += tangents[0]
            tanks.append(self._columns(np.zeros(1), 0, np.inf)[0])
            for tangent in np.unique(tangents - tangents[0], axis=0):
                if tangent.any():
                    self._above(np.bincount(own, tangent, len(linear)), tanks[-1:], [1.0])
        by_pv = () if surcharges is None else -surcharges
        self._above(linear, [self._cost, *tanks, *self._pv_shares], [1.0, *(-1.0 for _ in tanks), *by_pv])
        return self._highs.getNumRow() - 1

    def _above(self, linear: np.ndarray, columns: list, values: list) -> None:
        """Those columns' sum lies above a linear function of the design."""
        slopes = linear[1:][self.space.free] * self._step
        used = np.flatnonzero(slopes)
        self._row(
            linear[0] + linear[1:] @ self._least, [*columns, *self._sizes[used]], [*values, *-slopes[used]]
        )

    def _columns(self, cost: np.ndarray, lower: float, upper: float) -> np.ndarray:
        columns = np.arange(len(cost), dtype=np.int32) + self._highs.getNumCol()
        self._highs.addVars(len(cost), np.full(len(cost), float(lower)), np.full(len(cost), float(upper)))
        self._highs.changeColsCost(len(cost), columns, cost)
        return columns

    def _row(self, lower: float, columns: Iterable, values: Iterable, upper: float = np.inf) -> None:
        at = np.array(list(columns), np.int32)
        self._highs.addRow(lower, upper, len(at), at, np.array(list(values), float))
