"""A window built and solved in linopy: the stepwise MILP, other solvers than HiGHS, and edited models."""

import linopy
import numpy as np
import xarray as xr

from quarteropt.config.study import Solver
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lp.certificate import DualPrices, certify
from quarteropt.dispatch.lp.conformity import model_is_standard
from quarteropt.dispatch.lp.cuts import empty_cut, parts
from quarteropt.dispatch.lp.matrix import window_matrix
from quarteropt.dispatch.lp.solving import Point, solve_model
from quarteropt.dispatch.model import CONSTANT, window_model
from quarteropt.dispatch.schedule import VARIABLES, Outcome, Schedule, from_variables
from quarteropt.dispatch.ties import free_use, planning
from quarteropt.dispatch.window import Window
from quarteropt.errors import InputError, ProofError

# A cut from a solver's duals must meet its optimum within this share of the terms of the cost.
TIGHT = 1e-6
# Two sums of the same costs differ by less than this share.
ROUNDING = 1e-9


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
        if model.type != "LP":
            raise InputError(
                "dispatch/model.py has whole-number variables or products of them in its inverter model, "
                "so that gives no bound. Keep it linear, and add whole numbers only under `if stepwise:`."
            )
        for solver in (self.solver, Solver()):
            point = solve_model(model, solver, limited=False)
            if point.y is None:
                continue
            cut = self._certified(point, point.y, design) if standard else _dual_cut(point, point.y, design)
            error = parts(cut, design.groups).at(design) - point.cost
            if abs(error) <= TIGHT * (1 + np.abs(point.matrices.c * point.x).sum()):
                cost = point.cost + float(self.window.household_surcharge(design["pv_size"]).sum())
                cost += float(self.window.forgone_premium(design, point.value("feed_in")).sum())
                return Outcome(cost, float(point.value("unmet_heat").sum()), cut)
        raise ProofError(
            f"A window's duals miss its optimum of {point.cost:,.4f} EUR, so they prove nothing."
        )

    def _certified(self, point: Point, duals: np.ndarray, design: Design) -> np.ndarray:
        return certify(
            self.window, design, DualPrices.of_duals(self.window, lambda name: duals[point.rows(name)])
        )

    def schedule(self, design: Design) -> Schedule:
        window, point = self.window, self._point(design)
        standard = model_is_standard()

        def value(name: str) -> np.ndarray:
            if name == "load" and self.stepwise and standard:
                return np.rint(point.value("step")) * (design["pump_size"] / window.pump_steps)[:, None, None]
            return point.value(name)

        return from_variables(window, design, value) if standard else _edited_schedule(window, design, point)

    def _point(self, design: Design) -> Point:
        """Of the cheapest points one that uses least, in the model at the true prices."""
        model, use = window_model(self.window, design, self.stepwise), free_use(self.window)
        if use and self.stepwise:
            planned = window_model(planning(self.window), design, stepwise=True)
            return Point(model, solve_model(planned, self.solver, limited=True).x)
        point = solve_model(model, self.solver, limited=self.stepwise)
        if not use:
            return point
        try:
            return _thriftiest(point, window_model(self.window, design), use, self.solver)
        except InputError:
            # A solver that reports few digits, as GLPK does, may state a cost that no point reaches.
            point = solve_model(window_model(self.window, design), Solver(), limited=False)
            return _thriftiest(point, window_model(self.window, design), use, Solver())


def _thriftiest(optimum: Point, model: linopy.Model, use: dict[str, np.ndarray], solver: Solver) -> Point:
    """`model` is a fresh copy of the optimum's."""
    slack = ROUNDING * (1 + np.abs(optimum.matrices.c * optimum.x).sum())
    model.add_constraints(model.objective.expression <= optimum.cost + slack, name="as_cheap")
    kwh = [(model.variables[n] * model.variables[n].labels.copy(data=own)).sum() for n, own in use.items()]
    model.add_objective(sum(kwh[1:], kwh[0]), overwrite=True)
    return Point(optimum.model, solve_model(model, solver, limited=False).x)


def _edited_schedule(window: Window, design: Design, point: Point) -> Schedule:
    """An edited model may draw more than a schedule knows of, pay for more, and have more variables."""
    known = from_variables(window, design, point.value, point.value("grid_import") - point.value("feed_in"))
    flows, added, paid = dict(known.flows), {}, window.household_surcharge(design["pv_size"])
    paid = paid + window.forgone_premium(design, flows["feed_in"])
    standard = {*window_matrix(window, design).columns, "step", CONSTANT}
    for name in point.model.variables:
        labels, values = point.model.variables[name].labels, point.value(name)
        exists, dims = labels.values >= 0, tuple(map(str, labels.dims))
        cost = np.where(exists, point.matrices.c[point.columns(name)] * values, 0.0)
        paid = paid + _cost_by_step(labels.copy(data=cost), window.steps)
        if name not in standard:
            own = f"added_{name}" if name in VARIABLES or name.endswith("cost") else name
            added[own] = (*(dim for dim in dims if dim not in ("time", "point")), "time")
            flows[own] = _by_step(labels.copy(data=np.where(exists, values, np.nan)), window.steps)
    other = paid - sum(known.costs.values())
    other[np.abs(other) <= ROUNDING * (1 + np.abs(paid))] = 0
    return Schedule(flows, {**known.costs, "other": other}, added)


def _by_step(values: xr.DataArray, steps: int) -> np.ndarray:
    """A level counts at its step's start, and a value for the whole window is repeated in each step."""
    if "point" in values.dims:
        values = values.rename(point="time")
    if "time" not in values.dims:
        values = values.expand_dims(time=np.arange(steps))
    return values.reindex(time=np.arange(steps)).transpose(..., "time").values


def _cost_by_step(cost: xr.DataArray, steps: int) -> np.ndarray:
    """What belongs to no step is spread evenly."""
    timed = [dim for dim in cost.dims if dim in ("time", "point")][:1]
    by_step = np.nan_to_num(_by_step(cost.sum([dim for dim in cost.dims if dim not in timed]), steps))
    return by_step + (float(cost.sum()) - by_step.sum()) / steps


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
