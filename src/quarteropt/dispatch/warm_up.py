"""Compile the solvers once for all jobs. numba's cache lasts until the code or the processor changes."""

from dataclasses import replace

import numpy as np

from quarteropt.config.control import Control
from quarteropt.dispatch.design import Design, as_vector
from quarteropt.dispatch.lp.conformity import model_is_standard
from quarteropt.dispatch.window import DIMENSIONS, BatterySpec, Window


def warm_up() -> None:
    from quarteropt.dispatch.control.plant import run_controller
    from quarteropt.dispatch.kernel.sweep import warm_up as warm_up_kernel
    from quarteropt.dispatch.lp.bound import CertifiedWindow

    model_is_standard()
    sizes = {"group": 1, "use": 2, "time": 4}
    arrays = {name: np.ones([sizes[dim] for dim in dims]) for name, dims in DIMENSIONS.items()}
    arrays |= {
        name: 0.01 * arrays[name] for name in ("standing_loss", "mass_loss", "ramp_loss", "minimum_fill")
    }
    del arrays["boiler_efficiency"], arrays["power_limit"]
    window = Window.from_arrays({name: (DIMENSIONS[name], values) for name, values in arrays.items()})
    window = replace(window, battery=BatterySpec(1.0, 1.0, 1.0, 0.0))
    design = Design(1, tuple(3 + as_vector(1, {})))
    CertifiedWindow(window, 1.0).evaluate(design)
    warm_up_kernel(window, design)
    run_controller(window, design, "stepwise", "forecast", Control())
