"""Backup heat beyond the floor that may pay. A *top-up* gives at most some heat, and stops at some level."""

from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.compiling import lean_inlined
from quarteropt.dispatch.kernel.store import Store
from quarteropt.dispatch.kernel.supply import Supply, backup_cost
from quarteropt.dispatch.kernel.values import value_at

# A smaller gain, in EUR, may be the rounding of float32.
LEAST_GAIN = 1e-4
PER_OFFER = 4


class TopUps(NamedTuple):
    """By time and load step: the `number` of top-ups, and the most `heat` and last `cell` of each."""

    number: np.ndarray
    heat: np.ndarray
    cell: np.ndarray


@lean_inlined
def find_to_the_top(
    tank: Store, supply: Supply, t: int, k: int, floor: float, values: np.ndarray, row: int, found: TopUps
) -> None:
    """The one amount that would pay most in a tank at its floor, if any.

    That is enough for heat that is always dearer than the pumps' and always to be had.
    """
    scale = (tank.points - 1) / tank.top
    best = value_at(values, row, floor * scale, tank.points) - LEAST_GAIN
    for j in range(supply.price.shape[1]):
        heat = min(supply.reach[t, k, j], supply.capacity[t, k])
        if heat <= 0:
            continue
        taken = min(heat, tank.top - floor)
        total = backup_cost(supply, t, k, taken) + value_at(values, row, (floor + taken) * scale, tank.points)
        if total < best:
            best = total - LEAST_GAIN
            found.number[t, k], found.heat[t, k, 0], found.cell[t, k, 0] = 1, heat, tank.points - 1


@lean_inlined
def find_all(
    tank: Store, supply: Supply, t: int, k: int, floor: float, values: np.ndarray, row: int, found: TopUps
) -> None:
    """For each offer, the levels at which its cost plus the value has a local minimum."""
    spacing, reached = tank.top / (tank.points - 1), 0.0
    start = min(floor / spacing, tank.points - 1.0)
    at_floor = value_at(values, row, start, tank.points)
    for j in range(supply.price.shape[1]):
        heat = min(supply.reach[t, k, j], supply.capacity[t, k])
        if heat <= reached:
            continue
        reached, slope = heat, supply.price[t, j] * spacing
        slot, last_slot = found.number[t, k] - 1, found.number[t, k] + PER_OFFER - 1
        # The highest total since the last minimum, or while `falling` the lowest since the last maximum.
        extreme, falling = at_floor + slope * start, False
        for cell in range(int(start) + 1, tank.points):
            total = values[np.uint64(row + cell)] + slope * cell
            if not falling and total < extreme - LEAST_GAIN:
                slot, falling = min(slot + 1, last_slot), True
            if not falling:
                extreme = max(extreme, total)
            elif total < extreme:
                extreme, found.heat[t, k, slot], found.cell[t, k, slot] = total, heat, cell
            elif total > extreme + LEAST_GAIN:
                extreme, falling = total, False
        found.number[t, k] = slot + 1
