"""The inverter LP of one window in HiGHS, kept loaded so that the next design starts from the last basis."""

from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lp.certificate import DualPrices, certify
from quarteropt.dispatch.lp.cuts import TRIALS
from quarteropt.dispatch.lp.matrix import window_matrix
from quarteropt.dispatch.lp.starts import BASIC, LOWER, UPPER, crash_basis, plain_basis
from quarteropt.dispatch.schedule import Outcome, Schedule, from_variables
from quarteropt.dispatch.ties import free_use
from quarteropt.dispatch.window import Window
from quarteropt.errors import InputError

# The matrix is well scaled and we always bring a basis. These halve the time of HiGHS's defaults.
FAST_OPTIONS = {
    "presolve": "off",
    "simplex_dual_edge_weight_strategy": 1,
    "simplex_scale_strategy": 0,
    "dual_simplex_cost_perturbation_multiplier": 0.0,
}
_STATUS = np.array([highspy.HighsBasisStatus(code) for code in (LOWER, BASIC, UPPER)], dtype=object)
_BOUNDS = ("col_lower", "col_upper", "row_lower", "row_upper")
# A crash basis spares a third of the time at 28,000 rows. Small LPs, such as those of shortages, go without.
CRASH_FROM_ROWS = 10_000
# A smaller dual, in EUR/kWh, is rounding.
NO_DUAL = 1e-9


class InverterLp:
    """`basis`, from an earlier `basis()` of the same window, speeds up the first solve."""

    def __init__(
        self, window: Window, basis: np.ndarray | None = None, options: Mapping[str, Any] | None = None
    ) -> None:
        self.window, self._options = window, options or {}
        self._basis = basis if basis is not None and len(basis) else None
        self._highs: highspy.Highs | None = None
        self._wants_simplex = self._options.get("solver", "simplex") in ("simplex", "choose")

    def evaluate(self, design: Design, trials: np.ndarray = TRIALS) -> Outcome:
        cut = certify(self.window, design, self.prices(design), trials)
        unmet = np.maximum(self._values[self._matrix.columns["unmet_heat"]], 0.0).sum()
        cost = (
            self._matrix.part("cost") @ self._values
            + self.window.household_surcharge(design["pv_size"]).sum()
            + self.window.forgone_premium(design, self._values[self._matrix.columns["feed_in"]]).sum()
        )
        return Outcome(float(cost), float(unmet), cut)

    def prices(self, design: Design) -> DualPrices:
        duals = np.array(self._solve(design).row_dual)
        return DualPrices.of_duals(self.window, lambda name: duals[self._matrix.rows[name]])

    def schedule(self, design: Design) -> Schedule:
        optimum, use = self._solve(design), free_use(self.window)
        values = self._thriftiest(design, optimum, use) if use else self._values
        values = np.clip(values, self._bounds["col_lower"], self._bounds["col_upper"])
        return from_variables(self.window, design, lambda name: values[self._matrix.columns[name]])

    def basis(self) -> np.ndarray:
        """The status of each column and then each row after the last solve. Empty if there is no basis."""
        assert self._highs is not None
        # HiGHS crashes if it is asked for the basic variables of any other solve.
        if not self._by_simplex:
            return np.zeros(0, np.int8)
        bounds = self._bounds
        at_upper = (self._values >= bounds["col_upper"]) & (self._values > bounds["col_lower"])
        status = np.concatenate([at_upper, np.isinf(bounds["row_lower"])]).astype(np.int8) * UPPER
        basic = self._highs.getBasicVariables()[1]  # type: ignore[attr-defined]
        status[np.where(basic >= 0, basic, len(at_upper) - 1 - basic)] = BASIC
        return status

    def _solve(self, design: Design) -> highspy.HighsSolution:
        self._matrix = window_matrix(self.window, design)
        bounds = {name: self._matrix.part(name) for name in _BOUNDS}
        if self._highs is None and (crashed := self._from_crash_basis(design, bounds)):
            self._highs, self._by_simplex = crashed, True
        else:
            if self._highs is None:
                self._highs = self._load(design, bounds, self._matrix.part("cost"), self._basis)
            else:
                self._resize(self._highs, bounds)
            self._by_simplex = self._run(self._highs)
        self._bounds, solution = bounds, self._highs.getSolution()
        self._values = np.array(solution.col_value)
        return solution

    def _from_crash_basis(self, design: Design, bounds: Mapping[str, np.ndarray]) -> highspy.Highs | None:
        """The solved LP. None if a guess is of no use, or proves too ill-conditioned to start from."""
        if self._basis is not None or self._matrix.shape[0] < CRASH_FROM_ROWS or not self._wants_simplex:
            return None
        guess = crash_basis(self.window, design, self._matrix)
        highs = self._load(design, bounds, self._matrix.part("cost"), guess, guessed=True)
        highs.run()
        return highs if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None

    def _thriftiest(
        self, design: Design, optimum: highspy.HighsSolution, use: Mapping[str, np.ndarray]
    ) -> np.ndarray:
        """The optima are the points that leave each column and row with a dual where it is."""
        bounds, cost = {}, np.zeros(len(self._values))
        for name, bound in self._bounds.items():
            duals, values = (np.array(getattr(optimum, f"{name[:3]}_{part}")) for part in ("dual", "value"))
            bounds[name] = np.where(np.abs(duals) > NO_DUAL, values, bound)
        for name, kwh in use.items():
            cost[self._matrix.columns[name]] = kwh
        basis = self.basis()
        highs = self._load(design, bounds, cost, basis if len(basis) else None)
        self._run(highs)
        return np.array(highs.getSolution().col_value)

    def _run(self, highs: highspy.Highs) -> bool:
        """Solve, and say whether that left a basis."""
        highs.run()
        by_simplex = self._wants_simplex
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            # Without perturbation and scaling the simplex method can stall; the defaults are slower but safe.
            highs.clearSolver()
            highs.resetOptions()
            self._set_options(highs, {})
            highs.run()
            by_simplex = False
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            status = highs.modelStatusToString(highs.getModelStatus())
            raise InputError(f"HiGHS found no solution for a window ({status}). Check solver.options.")
        return by_simplex

    def _set_options(self, highs: highspy.Highs, options: Mapping[str, Any]) -> None:
        allow_thread_change(self._options)
        for name, value in {"output_flag": False, **options, **self._options}.items():
            if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
                raise InputError(f"solver.options.{name}: HiGHS refuses {value!r}; see its list of options.")

    def _load(
        self,
        design: Design,
        bounds: Mapping[str, np.ndarray],
        cost: np.ndarray,
        status: np.ndarray | None,
        guessed: bool = False,
    ) -> highspy.Highs:
        columns, rows = len(bounds["col_lower"]), len(bounds["row_lower"])
        row, column, value = (self._matrix.part(name) for name in ("row", "column", "value"))
        order = np.flatnonzero(value)
        order = order[np.argsort(column[order], kind="stable")]
        highs = highspy.Highs()
        self._set_options(highs, FAST_OPTIONS | {"simplex_iteration_limit": 1000 + 10 * rows})
        highs.passModel(
            columns, rows, len(order), 1, 1, 0.0, cost, *bounds.values(),
            np.searchsorted(column[order], np.arange(columns)).astype(np.int32), row[order].astype(np.int32),
            value[order], np.zeros(columns, np.int32),
        )  # type: ignore[call-overload]  # fmt: skip
        status = plain_basis(self.window, design, self._matrix) if status is None else status
        basis = highspy.HighsBasis()
        basis.col_status = _STATUS[status[:columns]].tolist()
        basis.row_status = _STATUS[status[columns:]].tolist()
        basis.valid, basis.alien = True, guessed
        highs.setBasis(basis)
        return highs

    def _resize(self, highs: highspy.Highs, bounds: Mapping[str, np.ndarray]) -> None:
        for kind, change in (("col", highs.changeColsBounds), ("row", highs.changeRowsBounds)):  # type: ignore[attr-defined]
            lower, upper = f"{kind}_lower", f"{kind}_upper"
            moved = (bounds[lower] != self._bounds[lower]) | (bounds[upper] != self._bounds[upper])
            if len(at := np.flatnonzero(moved).astype(np.int32)):
                change(len(at), at, bounds[lower][at], bounds[upper][at])


def allow_thread_change(options: Mapping[str, Any]) -> None:
    """HiGHS keeps one pool of threads per process, and fails if a later solve asks for another size."""
    if "threads" in options:
        highspy.Highs.resetGlobalScheduler(True)
