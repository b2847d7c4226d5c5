"""A window built and solved in linopy: the stepwise MILP, other solvers than HiGHS, and edited models."""

import numpy as np

from quarteropt.config.study import Solver
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lp.certificate import Prices, certify
from quarteropt.dispatch.lp.conformity import model_is_standard
from quarteropt.dispatch.lp.cuts import empty_cut, parts
from quarteropt.dispatch.lp.solving import Point, solve_model
from quarteropt.dispatch.model import window_model
from quarteropt.dispatch.schedule import Outcome, Schedule, from_variables
from quarteropt.dispatch.window import Window
from quarteropt.errors import ProofError

# A cut from a solver's duals must meet its optimum within this share of the terms of the cost.
TIGHT = 1e-6


class LinopyWindow:
    def __init__(self, window: Window, stepwise: bool, solver: Solver) -> None:
        self.window, self.stepwise, self.solver = window, stepwise, solver

    def evaluate(self, design: Design) -> Outcome:
        """A cut is valid whatever the duals are. If the user's solver's make it loose, HiGHS's serve."""
        if self.stepwise:
            schedule = self.schedule(design)
            return Outcome(schedule.cost, schedule.unmet_kwh)
        standard = model_is_standard()
        model = window_model(self.window, design, slopes=not standard)
        for solver in (self.solver, Solver()):
            point = solve_model(model, solver, limited=False)
            if point.y is None:
                continue
            cut = self._certified(point, point.y, design) if standard else _dual_cut(point, point.y, design)
            error = parts(cut, design.groups).at(design) - point.cost
            if abs(error) <= TIGHT * (1 + np.abs(point.matrices.c * point.x).sum()):
                cost = point.cost + float(self.window.household_surcharge(design["pv_size"]).sum())
                return Outcome(cost, float(point.value("unmet_heat").sum()), cut)
        raise ProofError(
            f"A window's duals miss its optimum of {point.cost:,.4f} EUR, so they prove nothing."
        )

    def _certified(self, point: Point, duals: np.ndarray, design: Design) -> np.ndarray:
        return certify(
            self.window, design, Prices.of_duals(self.window, lambda name: duals[point.rows(name)])
        )

    def schedule(self, design: Design) -> Schedule:
        window = self.window
        point = solve_model(window_model(window, design, self.stepwise), self.solver, limited=self.stepwise)
        standard = model_is_standard()

        def value(name: str) -> np.ndarray:
            if name == "load" and self.stepwise and standard:
                return np.rint(point.value("step")) * (design["pump_size"] / window.pump_steps)[:, None, None]
            return point.value(name)

        if standard:
            return from_variables(window, design, value)
        # An edited model may draw and pay for more than `from_variables` knows of.
        schedule = from_variables(window, design, value, value("grid_import") - value("feed_in"))
        other = point.cost + window.household_surcharge(design["pv_size"]).sum() - schedule.cost
        return Schedule(
            schedule.flows, {**schedule.costs, "other": np.full(window.steps, other / window.steps)}
        )


def _dual_cut(point: Point, duals: np.ndarray, design: Design) -> np.ndarray:
    """The Lagrangian dual function of any LP whose variable `sizes` is the design."""
    m, sizes, vector = point.matrices, point.columns("sizes"), empty_cut(design.groups)
    lowest, highest = np.where(m.sense == ">", 0, -np.inf), np.where(m.sense == "<", 0, np.inf)
    y = np.clip(np.nan_to_num(duals), lowest, highest)
    reduced = m.c - m.A.T @ y
    slopes, reduced[sizes] = reduced[sizes], 0
    at = np.where(reduced > 0, m.lb, m.ub)
    # Rounding leaves traces of a reduced cost on variables without a bound.
    counts = (reduced != 0) & (np.isfinite(at) | (np.abs(reduced) > 1e-7 * (1 + np.abs(m.c))))
    parts(vector, design.groups).linear[:] = m.b @ y + reduced[counts] @ at[counts], *slopes
    return vector
