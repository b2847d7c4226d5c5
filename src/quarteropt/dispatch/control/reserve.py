"""How much heat to keep in store, learnt from the peaks so far.

An imagined copy of the plant runs flat out whenever its stores are not full. How far they fall all the same
is what a peak draws, and the reserve is the fading maximum of that.
"""

import numpy as np

from quarteropt.config.control import Control
from quarteropt.dispatch.compiling import compiled
from quarteropt.dispatch.control.equipment import ROOMS, WATER, Circuits, Reserves

# Nothing is known of the peaks at first, so the elements start by defending full tanks.
CAUTION_HALF_LIFE_DAYS = 3.0


def reserves_of(c: Circuits, settings: Control, step_hours: float) -> Reserves:
    half_lives = settings.reserve_half_life_days, settings.pump_reserve_half_life_days, CAUTION_HALF_LIFE_DAYS
    elements, pumps, caution = (0.5 ** (step_hours / 24 / days) for days in half_lives)
    return Reserves(
        _learnt(c, 1.0 + settings.reserve_margin, 1.0, elements, caution, float(settings.reserve_fill)),
        _learnt(c, 1.0, 0.0, pumps, caution, 0.0),
    )


@compiled
def _learnt(
    c: Circuits, stress: float, elements: float, fading: float, caution: float, least_fill: float
) -> np.ndarray:
    """By group, use and time, for `stress` times the demand and the share `elements` of their power."""
    reserve = np.empty(c.demand.shape)
    for g in range(len(reserve)):
        rooms_size, water_size = c.top[g, ROOMS] + c.mass[g, ROOMS], c.top[g, WATER]
        water_share = water_size / max(rooms_size + water_size, 1e-9)
        rooms_base = c.upkeep[g, ROOMS] - elements * c.element[g, ROOMS]
        water_base = c.upkeep[g, WATER] - elements * c.element[g, WATER]
        rooms, water, rooms_most, water_most, fill = 0.0, 0.0, 0.0, 0.0, 1.0
        for t in range(c.demand.shape[2]):
            rooms = max(rooms + stress * c.demand[g, ROOMS, t] + rooms_base, 0.0)
            water = max(water + stress * c.demand[g, WATER, t] + water_base, 0.0)
            rooms_heat, water_heat = c.step_heat[g, ROOMS, t], c.step_heat[g, WATER, t]
            # The pumps are shared so that both stores fall by the same share of their size.
            lacking = max(rooms + water - c.limit[g, ROOMS] * rooms_heat, 0.0)
            left = min(max(water_share * lacking, lacking - rooms), water)
            load = min((water - left) / max(water_heat, 1e-9), c.limit[g, WATER])
            water = min(water - load * water_heat, water_size)
            rooms = min(max(rooms - (c.limit[g, ROOMS] - load) * rooms_heat, 0.0), rooms_size)
            rooms_most, water_most = max(rooms_most, rooms), max(water_most, water)
            reserve[g, ROOMS, t] = max(rooms_most, fill * c.top[g, ROOMS])
            reserve[g, WATER, t] = max(water_most, fill * water_size)
            # Subnormal numbers, which a long fading would reach, are slow.
            rooms_most, water_most = max(fading * rooms_most, 1e-30), max(fading * water_most, 1e-30)
            fill = max(caution * fill, least_fill, 1e-30)
    return reserve
