"""Made-up windows with every part of the plant, on which the solvers are compared and compiled."""

from dataclasses import replace
from typing import Any

import numpy as np

from quarteropt.dispatch.design import Design, as_vector
from quarteropt.dispatch.window import DIMENSIONS, BatterySpec, Window

_PROBE_STEPS, _RUN_STEPS = 200, 48


def probe() -> tuple[Window, Design]:
    """Random numbers in every place, so that any other use of them shows."""
    rng, sizes = np.random.default_rng(0), {"group": 3, "use": 2, "time": _PROBE_STEPS}
    arrays = {name: rng.uniform(0.1, 0.9, [sizes[dim] for dim in dims]) for name, dims in DIMENSIONS.items()}
    arrays["feed_in_paid_in_full"] *= 0
    window = Window(**arrays, battery=BatterySpec(*rng.uniform(0.1, 0.9, 4)))  # type: ignore[arg-type]
    return window, Design(3, tuple(rng.uniform(1, 9, len(as_vector(3, {}))).tolist()))


def running_probe() -> tuple[Window, Design]:
    """The probe as a plant that can run, with prices that make it use every part."""
    window, design = probe()
    w = window.cut(slice(_RUN_STEPS))
    changes: dict[str, Any] = {
        "heat_demand": 3 * w.heat_demand**2,
        "pump_capacity": w.pump_capacity / 10,
        "cop": 1.5 + 3 * w.cop,
        "pumps": np.ones_like(w.pumps),
        "pump_steps": np.full(w.groups, 2.0),
        "minimum_fill": w.minimum_fill * w.boundary_fill,
        "step_hours": np.array(0.25),
        "hour": np.arange(_RUN_STEPS) / 4,
        "unmet_price": np.array(10.0),
        "feed_in_price": w.feed_in_price * w.grid_price / 2,
        "fuel_price": w.fuel_price / 2,
        "battery": BatterySpec(0.2, 0.95, 0.9, 0.01),
        **{name: getattr(w, name) / 20 for name in ("standing_loss", "ramp_loss", "mass_loss")},
    }
    return replace(w, **changes), design
