"""Choose what solves a window. Each solver is imported only when it is needed."""

from typing import Protocol

import numpy as np

from quarteropt.config.schema import Config
from quarteropt.config.study import Solver
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lp.conformity import model_is_standard, require_standard_model
from quarteropt.dispatch.schedule import Outcome, Schedule
from quarteropt.dispatch.window import Window


class WindowSolver(Protocol):
    def evaluate(self, design: Design) -> Outcome: ...

    def schedule(self, design: Design) -> Schedule: ...


class KernelWindow:
    """A `rough` solve is the kernel's first sweep alone, whose cost is smoother in the design."""

    def __init__(self, window: Window, rough: bool = False) -> None:
        self.window, self.rough = window, rough

    def evaluate(self, design: Design) -> Outcome:
        schedule = self.schedule(design)
        return Outcome(schedule.cost, schedule.unmet_kwh)

    def schedule(self, design: Design) -> Schedule:
        from quarteropt.dispatch.kernel.sweep import solve_stepwise

        return solve_stepwise(self.window, design, self.rough)


def require_solvable(config: Config) -> None:
    """Refuse what an edited model cannot serve."""
    if config.heat_pump.controller != "foresight":
        require_standard_model("a real controller", "Set heat_pump.controller to foresight.")
    if config.scenarios.pool:
        require_standard_model("the pool's search for shortages", "Set scenarios.pool to null.")
    if config.heat_pump.operation == "stepwise" and config.solver.stepwise == "kernel":
        require_standard_model(
            "the kernel", "Set solver.stepwise to milp, or heat_pump.operation to inverter."
        )


def all_in_linopy(solver: Solver) -> bool:
    """Whether the compiled code must keep off the LPs."""
    return solver.lp == "linopy" or not model_is_standard()


def route(operation: str, solver: Solver) -> str:
    if operation == "stepwise":
        return "kernel" if solver.stepwise == "kernel" and model_is_standard() else "linopy MILP"
    return "linopy LP" if solver.name != "highs" or all_in_linopy(solver) else "LP"


def solver_name(operation: str, solver: Solver, controller: str = "foresight") -> str:
    if operation == "certificate":
        return operation
    if controller not in ("foresight", "any"):
        return f"{controller} controller"
    way = route(operation, solver)
    return way if way == "kernel" else f"{way}, {solver.name}"


def open_window(
    window: Window, operation: str, solver: Solver, basis: np.ndarray | None = None, rough: bool = False
) -> WindowSolver:
    way = route(operation, solver)
    if way == "kernel":
        return KernelWindow(window, rough)
    if way == "LP":
        from quarteropt.dispatch.lp.simplex import InverterLp

        return InverterLp(window, basis, solver.options)
    from quarteropt.dispatch.lp.general import LinopyWindow

    return LinopyWindow(window, operation == "stepwise", solver)
