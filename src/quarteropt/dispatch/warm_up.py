"""Compile solvers before the jobs that call them, which would else each compile for themselves.

numba's cache lasts until the code or the processor changes, and a warm-up only loads what it finds there.
The Snakefile asks what a config needs, so nothing heavy is imported at the top.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, get_args

from quarteropt.config.control import Control
from quarteropt.config.equipment import Controller

if TYPE_CHECKING:
    from quarteropt.config.schema import Config
    from quarteropt.dispatch.design import Design
    from quarteropt.dispatch.window import Window


def _kernel(window: Window, design: Design) -> None:
    import numpy as np

    from quarteropt.dispatch.kernel.inputs import FULL_STEPS
    from quarteropt.dispatch.kernel.sweep import warm_up as warm_up_kernel

    # A short window is planned so thoroughly that it would take seconds.
    one = replace(window.only(slice(1)), battery=window.battery)
    warm_up_kernel(one.cut(np.arange(FULL_STEPS) % window.steps), design.only(0))


def _controller(window: Window, design: Design) -> None:
    from quarteropt.dispatch.control.plant import run_controller, run_designs

    for controller in (name for name in get_args(Controller) if name != "foresight"):
        run_controller(window, design, "stepwise", controller, Control())
        run_designs(window, [design], "stepwise", controller, Control())


def _bound(window: Window, design: Design) -> None:
    from quarteropt.dispatch.lp.bound import CertifiedWindow

    CertifiedWindow(window, 1.0).evaluate(design)


# The slowest to compile comes first.
SOLVERS = {"kernel": _kernel, "controller": _controller, "bound": _bound}


def needed(config: Config) -> list[str]:
    """The solvers of the search and the standing analyses. Any other is compiled when it is first called."""
    search, pool = config.search, config.has_promise
    stepwise, real = config.heat_pump.operation == "stepwise", config.heat_pump.controller != "foresight"
    uses = {
        # A report compares the controllers with foresight, unless all is to be solved in linopy.
        "kernel": (stepwise or (pool and not real)) and config.solver.stepwise == "kernel",
        "controller": real or pool or config.solver.lp != "linopy",
        # Every LP's duals go through the certificate, also linopy's.
        "bound": search.bound or search.method == "guided" or pool or not stepwise,
    }
    return [name for name in SOLVERS if uses[name]]


def warm_up(solver: str) -> None:
    from quarteropt.dispatch.probe import running_probe

    whole, design = running_probe()
    plain = replace(
        whole,
        battery=None,
        boiler_efficiency=0 * whole.boiler_efficiency,
        mass_capacity=0 * whole.mass_capacity,
        power_limit=whole.power_limit + float("inf"),
    )
    for window in (whole, plain):
        SOLVERS[solver](window, design)


if __name__ == "__main__":
    from concurrent.futures import ProcessPoolExecutor

    from quarteropt.dispatch.lp.conformity import model_is_standard

    with ProcessPoolExecutor(len(SOLVERS)) as processes:
        list(processes.map(warm_up, SOLVERS))
    model_is_standard()
