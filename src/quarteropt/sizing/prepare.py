"""Compile the kernel and build the LP's matrix once, so that no job has to."""

from pathlib import Path

import numpy as np

from quarteropt.config.schema import Config
from quarteropt.dispatch.coefficients import coefficients
from quarteropt.dispatch.template import shapes_of, template_for
from quarteropt.dispatch.window import DIMENSIONS, BatterySpec, Design, Window
from quarteropt.sizing.years import window_slices


def prepare_solvers(config: Config, template_folder: Path) -> None:
    if config.solver.name != "highs":
        from quarteropt.dispatch.general import require_solver

        require_solver(config.solver.name)
    for steps in {window.stop - window.start for window in window_slices(config.time)}:
        window, design = _blank(len(config.groups), steps, config.battery.enabled)
        template_for(shapes_of(coefficients(window, design)), template_folder)
    if config.heat_pump.operation == "stepwise" and config.solver.stepwise == "kernel":
        compile_kernel(config.battery.enabled)


def compile_kernel(battery: bool = True) -> None:
    """Fill numba's cache, which lasts until the code or the processor changes."""
    from quarteropt.dispatch.kernel.sweep import solve_stepwise

    solve_stepwise(*_blank(1, 4, battery))


def _blank(groups: int, steps: int, battery: bool) -> tuple[Window, Design]:
    """A window with the right shapes."""
    sizes = {"group": groups, "use": 2, "time": steps}
    arrays = {name: np.ones([sizes[dim] for dim in dims]) for name, dims in DIMENSIONS.items()}
    arrays["standing_loss"] *= 0
    window = Window(**arrays, battery=BatterySpec(1.0, 1.0, 1.0, 0.0) if battery else None)
    return window, Design(np.ones((groups, 2)), 1.0, float(battery))
