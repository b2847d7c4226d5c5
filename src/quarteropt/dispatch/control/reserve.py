"""How much heat to keep in store, learnt from the peaks so far.

An imagined copy of the plant runs flat out whenever its stores are not full. How far they fall all the same
is what a peak draws, and the reserve is the fading maximum of that.
"""

import numpy as np

from quarteropt.dispatch.compiling import compiled
from quarteropt.dispatch.control.equipment import ROOMS, WATER, Circuits


@compiled
def learnt_reserve(c: Circuits, stress: float, elements: float, fading: float) -> np.ndarray:
    """By group, use and time, for `stress` times the demand and the share `elements` of their power.

    Nothing is known of the peaks at first, so the reserve starts as the whole tank.
    """
    reserve = np.empty(c.demand.shape)
    for g in range(len(reserve)):
        rooms_size, water_size = c.top[g, ROOMS] + c.mass[g, ROOMS], c.top[g, WATER]
        water_share = water_size / max(rooms_size + water_size, 1e-9)
        rooms_base = c.upkeep[g, ROOMS] - elements * c.element[g, ROOMS]
        water_base = c.upkeep[g, WATER] - elements * c.element[g, WATER]
        rooms, water, rooms_most, water_most = 0.0, 0.0, c.top[g, ROOMS], water_size
        for t in range(reserve.shape[2]):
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
            reserve[g, ROOMS, t], reserve[g, WATER, t] = rooms_most, water_most
            # Subnormal numbers, which a long fading would reach, are slow.
            rooms_most, water_most = max(fading * rooms_most, 1e-30), max(fading * water_most, 1e-30)
    return reserve
