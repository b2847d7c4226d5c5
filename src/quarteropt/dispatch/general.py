"""A window through linopy's own solver interface: the stepwise MILP, and solvers other than HiGHS."""

import logging
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import linopy
import numpy as np

from quarteropt.config.study import Solver
from quarteropt.dispatch.coefficients import coefficients, design_slope
from quarteropt.dispatch.model import window_model
from quarteropt.dispatch.schedule import Outcome, Schedule, from_variables
from quarteropt.dispatch.simplex import allow_thread_change
from quarteropt.dispatch.template import shapes_of, template_for, unflatten
from quarteropt.dispatch.window import Design, Window
from quarteropt.errors import InputError

# What each solver calls the relative gap and the time limit.
LIMIT_OPTIONS = {
    "highs": ("mip_rel_gap", "time_limit"),
    "gurobi": ("MIPGap", "TimeLimit"),
    "cplex": ("mip.tolerances.mipgap", "timelimit"),
    "scip": ("limits/gap", "limits/time"),
    "cbc": ("ratioGap", "seconds"),
    "glpk": ("mipgap", "tmlim"),
}


class LinopyWindow:
    def __init__(self, window: Window, stepwise: bool, solver: Solver) -> None:
        self.window, self.stepwise, self.solver = window, stepwise, solver

    def evaluate(self, design: Design) -> Outcome:
        if self.stepwise:
            schedule = self.schedule(design)
            return Outcome(schedule.cost, schedule.unmet_kwh)
        values = coefficients(self.window, design)
        model = self._solved(values)
        matrices, shapes = model.matrices, shapes_of(values)
        assert matrices.A is not None
        reduced_costs = matrices.c - matrices.A.T @ matrices.dual
        duals = template_for(shapes).coefficient_duals(reduced_costs, matrices.dual)
        slope = design_slope(self.window, unflatten(duals, shapes))
        return Outcome(float(matrices.c @ matrices.sol), float(model.solution["unmet_heat"].sum()), slope)

    def schedule(self, design: Design) -> Schedule:
        model = self._solved(coefficients(self.window, design))

        def value(name: str) -> np.ndarray:
            if name == "load" and self.stepwise:
                return np.rint(value("step")) / self.window.pump_steps[:, None, None]
            return np.maximum(model.variables[name].solution.values, 0.0)

        return from_variables(self.window, design, value)

    def _solved(self, values: Mapping[str, np.ndarray]) -> linopy.Model:
        model = window_model(values, self.stepwise)
        solve_model(model, self.solver, limited=self.stepwise)
        return model


def solve_model(model: linopy.Model, solver: Solver, limited: bool) -> None:
    """Solve, within the solver's gap and time limit if `limited`, or say why there is no solution."""
    require_solver(solver.name)
    options: dict[str, Any] = {}
    if limited and solver.name in LIMIT_OPTIONS:
        seconds = (
            int(np.ceil(solver.time_limit_seconds)) if solver.name == "glpk" else solver.time_limit_seconds
        )
        options = dict(zip(LIMIT_OPTIONS[solver.name], (solver.mip_gap, seconds), strict=True))
    if solver.name == "highs":
        options = {"io_api": "direct", "output_flag": False, **options}
        allow_thread_change(solver.options)
    logging.getLogger("linopy").setLevel(logging.ERROR)
    options |= solver.options
    with nullcontext() if options.get("output_flag", True) else _no_banner():
        status, condition = model.solve(solver.name, progress=False, **options)
    # At a time limit linopy reports "ok" and all zeros even if the solver has found nothing.
    cost = model.objective.value
    if status != "ok" or cost is None or not np.isfinite(cost) or (condition != "optimal" and not limited):
        raise InputError(
            f"{solver.name} found no solution ({condition}). Raise solver.time_limit_seconds, "
            "shorten time.window_days, or set solver.stepwise to kernel."
        )


@contextmanager
def _no_banner() -> Iterator[None]:
    """HiGHS greets from C as linopy hands it a model, before any option is set."""
    sys.stdout.flush()
    stdout = os.dup(1)
    try:
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(stdout, 1)
        os.close(stdout)


def require_solver(name: str) -> None:
    if name not in linopy.available_solvers:
        found = ", ".join(linopy.available_solvers)
        raise InputError(f'solver.name: "{name}" is not installed; install it or choose one of: {found}.')
