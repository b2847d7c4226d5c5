"""The lowest level from which no avoidable heat goes missing, after each step and by its load step.

The floors are exact, and no action may end below them. So unmet heat stays out of the value function, whose
grid would smear its huge price.
"""

import numpy as np

from quarteropt.dispatch.balance import kept_before
from quarteropt.dispatch.compiling import lean
from quarteropt.dispatch.kernel.store import Store, level_keeping


@lean
def fill_floors(tank: Store, limit: np.ndarray, capacity: np.ndarray, floors: np.ndarray) -> None:
    """`capacity` is the backups' most heat, by time and load step."""
    steps, states = floors.shape
    for k in range(states):
        floors[steps - 1, k] = tank.boundary
    for t in range(steps - 1, 0, -1):
        most = limit[t]
        flat_out = floors[t, most], tank.demand[t], capacity[t, most], tank.step_heat[t], tank.ramp_loss, most
        # What even a full tank with running pumps cannot cover is lost whatever we do.
        unavoidable = max(level_keeping(tank.layers, kept_before(*flat_out, limit[t - 1])) - tank.top, 0.0)
        for k in range(states):
            floors[t - 1, k] = max(level_keeping(tank.layers, kept_before(*flat_out, k)) - unavoidable, 0.0)


@lean
def fill_own_floors(tank: Store, limit: np.ndarray, capacity: np.ndarray, floors: np.ndarray) -> None:
    """The mass gives no heat back, so the tank alone must hold its minimum and reach its boundary level."""
    steps, states = floors.shape
    for k in range(states):
        floors[steps - 1, k] = tank.boundary
    for t in range(steps - 1, 0, -1):
        most = limit[t]
        flat_out = floors[t, most], tank.upkeep, capacity[t, most], tank.step_heat[t], tank.ramp_loss, most
        for k in range(states):
            floors[t - 1, k] = min(max(kept_before(*flat_out, k) / tank.retention, 0.0), tank.parts.tank)
