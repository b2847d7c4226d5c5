"""Compile the solvers once for all jobs. numba's cache lasts until the code or the processor changes."""

import hashlib
from dataclasses import replace
from pathlib import Path
from typing import get_args

from quarteropt.config.control import Control
from quarteropt.config.equipment import Controller
from quarteropt.dispatch.lp.conformity import leave_mark, marks_folder, model_is_standard
from quarteropt.dispatch.probe import running_probe


def is_warm() -> bool:
    """Whether a warm-up has ended with this code on this kind of processor."""
    return _mark().exists()


def _mark() -> Path:
    from quarteropt.dispatch.compiling import build_of

    builds = [build_of(path) for path in sorted(Path(__file__).parent.rglob("*.py"))]
    return marks_folder() / f"warm-{hashlib.sha256(repr(builds).encode()).hexdigest()[:16]}"


def warm_up() -> None:
    from quarteropt.dispatch.control.plant import run_controller, run_designs
    from quarteropt.dispatch.kernel.sweep import warm_up as warm_up_kernel
    from quarteropt.dispatch.lp.bound import CertifiedWindow

    model_is_standard()
    whole, design = running_probe()
    plain = replace(
        whole,
        battery=None,
        boiler_efficiency=0 * whole.boiler_efficiency,
        mass_capacity=0 * whole.mass_capacity,
        power_limit=whole.power_limit + float("inf"),
    )
    for window in (whole, plain):
        CertifiedWindow(window, 1.0).evaluate(design)
        warm_up_kernel(window, design)
        for controller in (name for name in get_args(Controller) if name != "foresight"):
            run_controller(window, design, "stepwise", controller, Control())
            run_designs(window, [design], "stepwise", controller, Control(), [window.steps])
    leave_mark(_mark())
