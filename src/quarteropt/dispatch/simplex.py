"""The inverter LP of one window in HiGHS, kept loaded so that the next design starts from the last basis."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from quarteropt.dispatch.coefficients import coefficients, design_slope, sized_coefficients
from quarteropt.dispatch.schedule import Outcome, Schedule, from_variables
from quarteropt.dispatch.template import PARTS, flatten, shapes_of, template_for, unflatten
from quarteropt.dispatch.window import Design, Window
from quarteropt.errors import InputError

# The matrix is well scaled and we always bring a basis. These halve the time of HiGHS's defaults.
FAST_OPTIONS = {
    "presolve": "off",
    "simplex_dual_edge_weight_strategy": 1,
    "simplex_scale_strategy": 0,
    "dual_simplex_cost_perturbation_multiplier": 0.0,
}
LOWER, BASIC, UPPER = range(3)
_STATUS = np.array([highspy.HighsBasisStatus(code) for code in (LOWER, BASIC, UPPER)], dtype=object)
# A tank that the demand would empty more often than this per step is a buffer rather than a store.
BUFFER_TURNOVER = 0.04


class InverterLp:
    """`basis`, from an earlier `basis()` of the same window, speeds up the first solve."""

    def __init__(
        self,
        window: Window,
        basis: np.ndarray | None = None,
        template_folder: Path | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self.window, self._basis, self._folder, self._options = window, basis, template_folder, options or {}
        self._highs: highspy.Highs | None = None

    def evaluate(self, design: Design) -> Outcome:
        solution = self._solve(design).getSolution()
        self._values = np.array(solution.col_value)
        duals = self._template.coefficient_duals(np.array(solution.col_dual), np.array(solution.row_dual))
        slope = design_slope(self.window, unflatten(duals, self._shapes))
        unmet = np.maximum(self._values[self._template.columns("unmet_heat")], 0.0).sum()
        return Outcome(float(self._parts["cost"] @ self._values), float(unmet), slope)

    def schedule(self, design: Design) -> Schedule:
        self.evaluate(design)
        values = np.clip(self._values, self._parts["col_lower"], self._parts["col_upper"])
        return from_variables(self.window, design, lambda name: values[self._template.columns(name)])

    def basis(self) -> np.ndarray:
        """The status of each column and then each row after the last solve."""
        assert self._highs is not None
        parts = self._parts
        at_upper = (self._values >= parts["col_upper"]) & (self._values > parts["col_lower"])
        status = np.concatenate([at_upper, np.isinf(parts["row_lower"])]).astype(np.int8) * UPPER
        basic = self._highs.getBasicVariables()[1]  # type: ignore[attr-defined]
        status[np.where(basic >= 0, basic, len(at_upper) - 1 - basic)] = BASIC
        return status

    def _solve(self, design: Design) -> highspy.Highs:
        if self._highs is None:
            self._highs = self._load(design)
        else:
            self._resize(self._highs, design)
        highs = self._highs
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            # Without perturbation and scaling the simplex method can stall; the defaults are slower but safe.
            highs.clearSolver()
            highs.resetOptions()
            self._set_options(highs, {})
            highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            status = highs.modelStatusToString(highs.getModelStatus())
            raise InputError(f"HiGHS found no solution for a window ({status}). Check solver.options.")
        return highs

    def _set_options(self, highs: highspy.Highs, options: Mapping[str, Any]) -> None:
        allow_thread_change(self._options)
        for name, value in {"output_flag": False, **options, **self._options}.items():
            if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
                raise InputError(f"solver.options.{name}: HiGHS refuses {value!r}; see its list of options.")

    def _load(self, design: Design) -> highspy.Highs:
        values = coefficients(self.window, design)
        self._shapes = shapes_of(values)
        self._template = template = template_for(self._shapes, self._folder)
        self._numbers = flatten(values)
        self._parts = parts = {part: template.fill(part, self._numbers) for part in PARTS}
        columns, rows = len(parts["cost"]), len(parts["row_lower"])
        highs = highspy.Highs()
        self._set_options(highs, FAST_OPTIONS | {"simplex_iteration_limit": 1000 + 10 * rows})
        highs.passModel(
            columns, rows, len(parts["entry"]), 1, 1, 0.0,
            parts["cost"], parts["col_lower"], parts["col_upper"], parts["row_lower"], parts["row_upper"],
            template.arrays["start"][:-1], template.arrays["index"], parts["entry"],
            np.zeros(columns, np.int32),
        )  # fmt: skip
        status = self._first_basis(design, values["net_demand"]) if self._basis is None else self._basis
        basis = highspy.HighsBasis()
        basis.col_status, basis.row_status = (
            _STATUS[status[:columns]].tolist(),
            _STATUS[status[columns:]].tolist(),
        )
        basis.valid, basis.alien = True, False
        highs.setBasis(basis)
        return highs

    def _first_basis(self, design: Design, net_demand: np.ndarray) -> np.ndarray:
        """Pumps follow the demand where the tank is only a buffer, and stores follow their balance."""
        window, template = self.window, self._template
        columns = np.full(len(self._parts["cost"]), LOWER, np.int8)
        rows = np.full(len(self._parts["row_lower"]), BASIC, np.int8)
        buffer = window.heat_demand.mean(axis=-1) > BUFFER_TURNOVER * design.storage_size
        buffer &= (window.pump_capacity > 0).all(axis=-1)
        columns[template.columns("load")[buffer]] = BASIC
        columns[template.columns("level")[~buffer][:, 1:]] = BASIC
        buying = net_demand + (window.heat_demand / window.cop).sum(axis=(0, 1)) > 0
        columns[np.where(buying, template.columns("grid_import"), template.columns("feed_in"))] = BASIC
        rows[template.rows("eq16_heat_balance")] = rows[template.rows("eq15_electricity_balance")] = LOWER
        return np.concatenate([columns, rows])

    def _resize(self, highs: highspy.Highs, design: Design) -> None:
        sized = flatten(sized_coefficients(self.window, design))
        self._numbers[: len(sized)] = sized
        for kind in ("col", "row"):
            change = getattr(highs, f"change{kind.title()}sBounds")
            old = self._parts[f"{kind}_lower"], self._parts[f"{kind}_upper"]
            lower, upper = (
                self._template.fill(f"{kind}_{side}", self._numbers) for side in ("lower", "upper")
            )
            moved = np.flatnonzero((lower != old[0]) | (upper != old[1])).astype(np.int32)
            if len(moved):
                change(len(moved), moved, lower[moved], upper[moved])
            self._parts[f"{kind}_lower"], self._parts[f"{kind}_upper"] = lower, upper


def allow_thread_change(options: Mapping[str, Any]) -> None:
    """HiGHS keeps one pool of threads per process, and fails if a later solve asks for another size."""
    if "threads" in options:
        highspy.Highs.resetGlobalScheduler(True)
