"""Set points of the controllers that follow fixed rules."""

import numpy as np

from quarteropt.config.control import Control
from quarteropt.dispatch.control.equipment import (
    FROM_SURPLUS,
    KINDS,
    OFF,
    ON,
    PUMP_SURPLUS,
    ROOMS,
    Accumulator,
    Circuits,
    SetPoints,
)


def thermostat(c: Circuits, battery: Accumulator, settings: Control) -> SetPoints:
    return _hysteresis(c, battery, settings.thermostat_on_fill, settings.thermostat_off_fill)


def pv_surplus(c: Circuits, battery: Accumulator, settings: Control, step_hours: float) -> SetPoints:
    """Surplus fills the tanks, and then the mass with as much as the rooms have lately been using."""
    points = _hysteresis(c, battery, settings.pv_surplus_on_fill, settings.pv_surplus_off_fill)
    points.heat[..., PUMP_SURPLUS] = c.top
    if not c.mass.any():
        return points
    steps, per_period = c.demand.shape[2], max(round(1 / step_hours), 1)
    first = np.arange(0, steps, per_period)
    day_before = np.maximum(first - max(round(24 / step_hours), 1), 0)
    used = np.pad(c.demand[:, ROOMS].cumsum(axis=-1), [(0, 0), (1, 0)])
    kw = (used[:, first] - used[:, day_before]) / (np.maximum(first - day_before, 1) * step_hours)
    heat = points.heat.repeat(len(first), axis=0)
    heat[:, :, ROOMS, PUMP_SURPLUS] += np.minimum(settings.preheat_hours * kw.T, c.mass[:, ROOMS])
    return SetPoints(np.arange(steps) // per_period, heat, points.battery.repeat(len(first), axis=0))


def _hysteresis(c: Circuits, battery: Accumulator, on: float, off: float) -> SetPoints:
    """The battery takes all surplus that is left, and covers any deficit."""
    points = SetPoints(
        np.zeros(c.demand.shape[2], np.int64), np.zeros((1, *c.top.shape, KINDS)), np.zeros((1, 3))
    )
    points.heat[..., ON], points.heat[..., OFF] = on * c.top, off * c.top
    points.battery[:, FROM_SURPLUS] = battery.size
    return points
