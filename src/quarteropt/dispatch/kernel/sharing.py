"""Share a group's pumps between its two tanks so that the least heat goes missing.

With all pumps and elements at full power, only the hot-water load step is left to choose. We carry forward
the states (both levels, unmet heat so far) that no other state beats.
"""

import numpy as np

from quarteropt.dispatch.compiling import compiled, inlined
from quarteropt.dispatch.kernel.tank import Store, kept_heat

# States kept for each load step. More are rarely undominated; beyond this the result may not be the least.
BEAM = 48
HEATING, WATER, UNMET = range(3)


@inlined
def _advance(tank: Store, t: int, level: float, step: int, previous: int) -> tuple[float, float]:
    """The next level and the unmet heat, with the elements at full power."""
    level = kept_heat(tank.layers, level) - tank.demand[t] + tank.element
    level += tank.step_heat[t] * (step - tank.ramp_loss * max(step - previous, 0))
    lowest, highest = (tank.boundary, tank.boundary) if t == len(tank.demand) - 1 else (0.0, tank.top)
    return min(max(level, lowest), highest), max(lowest - level, 0.0)


@compiled
def least_unmet(tank: Store, limit: np.ndarray) -> float:
    """The heat that a tank lacks even if it always runs `limit` load steps."""
    level, previous, total = tank.boundary, 0, 0.0
    for t in range(len(limit)):
        level, unmet = _advance(tank, t, level, limit[t], previous)
        previous, total = limit[t], total + unmet
    return total


@compiled
def share_pumps(
    heating: Store,
    water: Store,
    total: int,
    heating_limit: np.ndarray,
    lowest: np.ndarray,
    highest: np.ndarray,
) -> tuple[float, np.ndarray]:
    """The least unmet heat, and the hot-water load steps between `lowest` and `highest` that give it."""
    steps, choices = len(lowest), int(highest.max()) + 1
    states, following = np.zeros((choices, BEAM, 3)), np.zeros((choices, BEAM, 3))
    count, following_count = np.zeros(choices, np.int64), np.zeros(choices, np.int64)
    parent = np.zeros((steps, choices, BEAM), np.int32)
    found, origin = np.zeros((choices * BEAM, 3)), np.zeros(choices * BEAM, np.int32)
    states[0, 0, HEATING], states[0, 0, WATER], count[0] = heating.boundary, water.boundary, 1
    for t in range(steps):
        following_count[:] = 0
        for k in range(lowest[t], highest[t] + 1):
            n = 0
            for previous in range(choices):
                rooms_before = min(total - previous, heating_limit[t - 1]) if t else 0
                rooms = min(total - k, heating_limit[t])
                for i in range(count[previous]):
                    found[n, HEATING], cold = _advance(
                        heating, t, states[previous, i, HEATING], rooms, rooms_before
                    )
                    found[n, WATER], tepid = _advance(water, t, states[previous, i, WATER], k, previous)
                    found[n, UNMET], origin[n] = (
                        states[previous, i, UNMET] + cold + tepid,
                        previous * BEAM + i,
                    )
                    n += 1
            following_count[k] = _keep_undominated(found[:n], origin, following[k], parent[t, k])
        states, following, count, following_count = following, states, following_count, count
    best, state = np.inf, 0
    for k in range(choices):
        if count[k] and states[k, 0, UNMET] < best:
            best, state = states[k, 0, UNMET], k * BEAM
    chosen = np.zeros(steps, np.int64)
    for t in range(steps - 1, -1, -1):
        chosen[t] = state // BEAM
        state = parent[t, state // BEAM, state % BEAM]
    return best, chosen


@compiled
def _keep_undominated(found: np.ndarray, origin: np.ndarray, kept: np.ndarray, parent: np.ndarray) -> int:
    """A state beats another if it could buy the other's levels as unmet heat and still lack no more."""
    # In this order a state can only be beaten by an earlier one.
    order = np.argsort(2 * found[:, UNMET] - found[:, HEATING] - found[:, WATER], kind="mergesort")
    slack = 1e-9
    while True:
        n = 0
        for i in order:
            for j in range(min(n, BEAM)):
                behind = max(found[i, HEATING] - kept[j, HEATING], 0.0) + max(
                    found[i, WATER] - kept[j, WATER], 0.0
                )
                if kept[j, UNMET] + behind <= found[i, UNMET] + slack:
                    break
            else:
                if n < BEAM:
                    kept[n, HEATING], kept[n, WATER], kept[n, UNMET] = (
                        found[i, HEATING],
                        found[i, WATER],
                        found[i, UNMET],
                    )
                    parent[n] = origin[i]
                n += 1
        if n <= BEAM:
            return n
        slack = max(4 * slack, 1e-4)
