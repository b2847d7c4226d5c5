"""Set points of the controllers that follow fixed rules."""

import numpy as np

from quarteropt.config.control import Control
from quarteropt.dispatch.control.equipment import (
    BACKUP,
    FROM_SURPLUS,
    OFF,
    ON,
    PUMP_SURPLUS,
    ROOMS,
    Equipment,
    SetPoints,
)
from quarteropt.dispatch.lanes import DESIGNS


def thermostat(e: Equipment, settings: Control) -> SetPoints:
    return _hysteresis(e, settings.thermostat_on_fill, settings.thermostat_off_fill)


def pv_surplus(e: Equipment, settings: Control, step_hours: float) -> SetPoints:
    """Surplus fills the tanks, and then the mass with as much as the rooms have lately been using."""
    points, c = _hysteresis(e, settings.pv_surplus_on_fill, settings.pv_surplus_off_fill), e.circuits
    points.heat[0, :, :, PUMP_SURPLUS] = e.sizes.top
    if c.mass.any():
        steps, per_hour = c.demand.shape[2], max(round(1 / step_hours), 1)
        first = np.arange(0, steps, per_hour)
        day_before = np.maximum(first - max(round(24 / step_hours), 1), 0)
        used = np.pad(c.demand[:, ROOMS].cumsum(axis=-1), [(0, 0), (1, 0)])
        kw = (used[:, first] - used[:, day_before]) / (np.maximum(first - day_before, 1) * step_hours)
        preheat = np.minimum(settings.preheat_hours * kw, c.mass[:, ROOMS, None])
        points.preheat[:] = preheat.repeat(per_hour, axis=1)[:, :steps]
    return points


def _hysteresis(e: Equipment, on: float, off: float) -> SetPoints:
    """The battery takes all surplus that is left, and covers any deficit."""
    (groups, uses, steps), kinds = e.circuits.demand.shape, BACKUP + 2 * len(e.sources.limited)
    heat, battery = np.zeros((1, groups, uses, kinds, DESIGNS)), np.zeros((1, 3, DESIGNS))
    heat[0, :, :, ON], heat[0, :, :, OFF] = on * e.sizes.top, off * e.sizes.top
    battery[:, FROM_SURPLUS] = e.sizes.battery
    return SetPoints(np.zeros(steps, np.int64), heat, battery, np.zeros((groups, steps)))
