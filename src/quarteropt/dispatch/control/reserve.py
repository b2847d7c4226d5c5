"""How much heat to keep in store, learnt from the peaks so far.

An imagined copy of the plant runs flat out whenever its stores are not full. How far they fall all the same
is what a peak draws, and the reserve is the fading maximum of that. One copy gives the reserve that the
backups defend. Another, which has no backups, gives that which the pumps hold.
"""

from typing import Any, NamedTuple

import numpy as np

from quarteropt.config.control import Control
from quarteropt.dispatch.compiling import compiled, internal
from quarteropt.dispatch.control.equipment import ROOMS, WATER, Equipment, PumpSize
from quarteropt.dispatch.control.limits import all_firm_heat, firm_share, most_load, open_limits
from quarteropt.dispatch.lanes import DESIGNS, anywhere, borrowed, get, get_record, put, spread

# Nothing is known of the peaks at first, so the backups start by defending full tanks.
CAUTION_HALF_LIFE_DAYS = 3.0
BACKUPS_DEFEND, PUMPS_HOLD = range(2)
# Subnormal numbers, which a long fading would reach, are slow.
_TRACE = 1e-30


class Copy(NamedTuple):
    """How far each store has fallen, the deepest falls, and the least share of a tank to keep."""

    rooms: Any
    water: Any
    rooms_deepest: Any
    water_deepest: Any
    fill: Any


class Learning(NamedTuple):
    """By copy: the factor on the demand, the share of its backups, what a step keeps of the deepest fall, and
    the least fill. `copies` has a `Copy` by group and copy, and `water_share` hot water's part of the stores.
    """

    stress: np.ndarray
    backed_up: np.ndarray
    fading: np.ndarray
    least_fill: np.ndarray
    caution: float
    water_share: np.ndarray
    copies: np.ndarray


def first_learning(e: Equipment, settings: Control, step_hours: float) -> Learning:
    half_lives = settings.reserve_half_life_days, settings.pump_reserve_half_life_days, CAUTION_HALF_LIFE_DAYS
    *fading, caution = (0.5 ** (step_hours / 24 / days) for days in half_lives)
    stores = e.sizes.top + e.circuits.mass[..., None]
    copies = np.zeros((len(stores), 2, len(Copy._fields), DESIGNS))
    copies[:, :, Copy._fields.index("fill")] = 1
    return Learning(
        stress=np.array([1.0 + settings.reserve_margin, 1.0]),
        backed_up=np.array([1.0, 0.0]),
        fading=np.array(fading),
        least_fill=np.array([settings.reserve_fill, 0.0]),
        caution=caution,
        water_share=stores[:, WATER] / np.maximum(stores.sum(axis=1), 1e-9),
        copies=copies,
    )


@internal
def learn(e: Equipment, how: Learning, k: int, g: int, t: int, free: np.ndarray, firm: Any) -> Any:
    """Move copy `k` through step `t`, and return its reserves for the rooms and for hot water."""
    c, old = e.circuits, get_record(how.copies, (g, k), Copy)
    rooms_top, water_top = get(e.sizes.top, (g, ROOMS)), get(e.sizes.top, (g, WATER))
    rooms_base = get(e.sizes.upkeep, (g, ROOMS)) - how.backed_up[k] * firm[ROOMS]
    water_base = get(e.sizes.upkeep, (g, WATER)) - how.backed_up[k] * firm[WATER]
    rooms = max(old.rooms + (how.stress[k] * c.demand[g, ROOMS, t] + rooms_base), 0.0)
    water = max(old.water + (how.stress[k] * c.demand[g, WATER, t] + water_base), 0.0)
    if anywhere(rooms + water > 0):
        rooms, water = _pumped(e, get(how.water_share, (g,)), g, t, free, rooms, water)
        rooms, water = min(rooms, rooms_top + c.mass[g, ROOMS]), min(water, water_top)
    for_rooms, for_water = max(old.rooms_deepest, rooms), max(old.water_deepest, water)
    faded = max(how.fading[k] * for_rooms, _TRACE), max(how.fading[k] * for_water, _TRACE)
    fill = max(how.caution * old.fill, max(how.least_fill[k], _TRACE))
    put(how.copies, (g, k), Copy(rooms, water, faded[0], faded[1], fill))
    return max(for_rooms, old.fill * rooms_top), max(for_water, old.fill * water_top)


@internal
def _pumped(e: Equipment, water_share: Any, g: int, t: int, free: np.ndarray, rooms: Any, water: Any) -> Any:
    """What is left of the two falls. The pumps are shared so that both stores fall by the same share."""
    c, pump = e.circuits, get_record(e.sizes.pumps, (g,), PumpSize)
    rooms_heat, water_capacity = c.pump_capacity[g, ROOMS, t] * pump.share, c.pump_capacity[g, WATER, t]
    lacking = max(rooms + water - most_load(e, g, ROOMS, t, free, spread(0.0)) * rooms_heat, 0.0)
    left = min(max(water_share * lacking, lacking - rooms), water)
    if not c.pump_capacity[g, ROOMS, t] > 0:
        left = spread(0.0)
    load = (water - left) * (pump.steps_per_capacity * (1 / max(water_capacity, 1e-9)))
    load = min(load, most_load(e, g, WATER, t, free, spread(0.0)))
    rooms = max(rooms - most_load(e, g, ROOMS, t, free, load) * rooms_heat, 0.0)
    return rooms, water - load * (water_capacity * pump.share)


@compiled
def defended_levels(equipment: Equipment, learning: Learning, steps: np.ndarray) -> np.ndarray:
    """The backups' reserves in some rising steps, by step, group, use and design."""
    e, how, groups = borrowed(equipment), borrowed(learning), len(learning.copies)
    levels = np.empty((len(steps), groups, 2, DESIGNS))
    free = np.empty((len(e.sources.constant), groups, DESIGNS))
    for i in range(len(steps)):
        for t in range(steps[i - 1] + 1 if i else 0, steps[i] + 1):
            for g in range(groups):
                open_limits(e, g, t, free)
                share = firm_share(e, g, t, free)
                firm = all_firm_heat(e, g, ROOMS, share), all_firm_heat(e, g, WATER, share)
                put(levels, (i, g), learn(e, how, BACKUPS_DEFEND, g, t, free, firm))
    return levels
