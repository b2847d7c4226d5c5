"""The L-shaped method's master problem: a small MILP over the design, below the true cost."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import highspy
import numpy as np

from quarteropt.dispatch.design import Design, group_places
from quarteropt.dispatch.lp.cuts import Cut, tank_terms
from quarteropt.sizing.bound.pieces import pieces_below, price_corners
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

    The households' `surcharges` are by choice of PV.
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
    """The operating cost lies above every pass. Unless it `branches`, sizes may lie between their choices."""

    def __init__(self, space: DesignSpace, passes: Sequence[Pass], gap_eur: float, branches: bool) -> None:
        self.space, self.passes, self.branches = space, passes, branches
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
        self._sizes, self._whole = self._columns(np.zeros(len(steps)), 0, np.inf), list[int]()
        for k, column, is_even in zip(space.free, self._sizes, even, strict=True) if branches else ():
            whole = [int(column)] if is_even else self._mix([k], space.choices[k], adjacent=False)
            self._whole += whole
        for tank, pump, ratio in space.ties:
            self._above(np.bincount([1 + pump, 1 + tank], [ratio, -1], 1 + len(self._least)), [], [])
        self._offset = self._add_prices()
        self._cost, self._shortages = (
            self._columns(np.ones(1), -np.inf, np.inf)[0],
            dict[tuple[Cell, int], int](),
        )
        self._pv, below = list[int](), np.empty((len(passes), 0))
        if tables := [own.surcharges for own in passes if own.surcharges is not None]:
            corners, below = pieces_below(space.choices[space.pv_axis], np.array(tables))
            # A mix of two sizes undercuts the one between them only where the surcharge bends downward.
            concave = (np.diff(np.diff(tables) / np.diff(space.choices[space.pv_axis])) < -1e-9).any()
            self._pv = self._mix([space.pv_axis], corners, adjacent=bool(concave))
        self._pass_rows = [self._add_pass(own.cut, row) for own, row in zip(passes, below, strict=True)]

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
        """Between two designs. Unless `whole`, it is an LP."""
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
        value = self._offset + info.objective_function_value
        design = space.design(space.nearest(design)) if whole and self.branches else design
        return Proposal(design, value, self._offset + info.mip_dual_bound if whole else value)

    def _add_prices(self) -> float:
        """Each part's yearly cost, and the subsidy. Returns what no column holds."""
        space, prices = self.space, self.space.catalogue
        # The yearly cost and the eligible investment, as a constant and slopes.
        linear, mixed, eligible = np.zeros((2, 1 + len(self._least))), list[int](), list[float]()
        for p, part in enumerate(prices.parts):
            table = prices.table(p, corners := price_corners(space, p))
            if len(corners) > 2:
                mixed += (own := self._mix(part.axes, corners, adjacent=True))
                self._highs.changeColsCost(len(own), np.array(own, np.int32), table[0])
                eligible += table[1].tolist()
                continue
            slopes = (table[:, -1] - table[:, 0]) / (np.ptp(corners) or 1)
            linear[:, 0] += table[:, 0] - slopes * corners[0]
            linear[:, 1 + np.array(part.axes)] += slopes[:, None]
        self._highs.changeColsCost(len(self._sizes), self._sizes, linear[0, 1:][space.free] * self._step)
        if prices.relief:
            granted = self._columns(np.array([-prices.relief]), 0, prices.cap)
            self._above(-linear[1], [*granted, *mixed], [-1.0, *eligible])
        return space.meters_eur + float(linear[0] @ (1, *self._least))

    def _mix(self, axes: Sequence[int], corners: np.ndarray, adjacent: bool) -> list[int]:
        """Columns that mix the sum of these axes' sizes from the corners, or from two `adjacent` ones."""
        shares, free = (
            self._columns(np.zeros(len(corners)), 0, 1),
            np.flatnonzero(np.isin(self.space.free, axes)),
        )
        self._row(1, shares, np.ones(len(shares)), upper=1)
        if len(free):
            self._row(
                0, [*self._sizes[free], *shares], [*-self._step[free], *(corners - corners[0])], upper=0
            )
        if adjacent and len(corners) > 2:
            pieces = self._columns(np.zeros(len(corners) - 1), 0, 1)
            self._row(1, pieces, np.ones(len(pieces)), upper=1)
            for at, share in enumerate(shares):
                beside = pieces[max(at - 1, 0) : at + 1]
                self._row(0, [*beside, share], [*np.ones(len(beside)), -1.0])
            self._whole += pieces.tolist()
        return shares.tolist()

    def _add_pass(self, cut: Cut, surcharges: np.ndarray) -> int:
        """Each tank is a column above its tangents. It counts from their first, to keep numbers small."""
        linear, terms, tanks = cut.linear + cut.shortage, tank_terms(self.space.groups), []
        for own, tangents in zip(terms, cut.tangents, strict=True):
            linear[own] += tangents[0]
            tanks.append(self._columns(np.zeros(1), 0, np.inf)[0])
            for tangent in np.unique(tangents - tangents[0], axis=0):
                if tangent.any():
                    self._above(np.bincount(own, tangent, len(linear)), tanks[-1:], [1.0])
        self._above(linear, [self._cost, *tanks, *self._pv], [1.0, *(-1.0 for _ in tanks), *-surcharges])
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
