"""Choose what solves a window. Each solver is imported only when it is needed."""

from pathlib import Path
from typing import Protocol

import numpy as np

from quarteropt.config.study import Solver
from quarteropt.dispatch.schedule import Outcome, Schedule
from quarteropt.dispatch.window import Design, Window


class WindowSolver(Protocol):
    def evaluate(self, design: Design) -> Outcome: ...

    def schedule(self, design: Design) -> Schedule: ...


class KernelWindow:
    def __init__(self, window: Window) -> None:
        self.window = window

    def evaluate(self, design: Design) -> Outcome:
        schedule = self.schedule(design)
        return Outcome(schedule.cost, schedule.unmet_kwh)

    def schedule(self, design: Design) -> Schedule:
        from quarteropt.dispatch.kernel.sweep import solve_stepwise

        return solve_stepwise(self.window, design)


def solver_name(operation: str, solver: Solver) -> str:
    if operation == "inverter":
        return f"linopy LP, {solver.name}"
    return "kernel" if solver.stepwise == "kernel" else f"linopy MILP, {solver.name}"


def open_window(
    window: Window,
    operation: str,
    solver: Solver,
    basis: np.ndarray | None = None,
    template_folder: Path | None = None,
) -> WindowSolver:
    if operation == "stepwise" and solver.stepwise == "kernel":
        return KernelWindow(window)
    if operation == "inverter" and solver.name == "highs":
        from quarteropt.dispatch.simplex import InverterLp

        return InverterLp(window, basis, template_folder, solver.options)
    from quarteropt.dispatch.general import LinopyWindow

    return LinopyWindow(window, operation == "stepwise", solver)
