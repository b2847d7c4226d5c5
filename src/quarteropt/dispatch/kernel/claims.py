"""Backup heat that either of a group's tanks could have had, but not both, and that is not yet given away.

A claim's first two columns are what it would add to each tank's level by now. The others are the shares of it
that are still open, and that have gone to hot water.
"""

import numpy as np

from quarteropt.dispatch.compiling import lean, lean_inlined
from quarteropt.dispatch.kernel.store import Layers, kept_heat

ROOMS, WATER, OPEN, TO_WATER = range(4)
Bounds = tuple[float, float]


@lean_inlined
def _total(claims: np.ndarray, use: int) -> float:
    total = 0.0
    for i in range(len(claims)):
        total += claims[i, use]
    return total


@lean
def age_claims(layers: Layers, level: float, claims: np.ndarray, use: int) -> None:
    """Apply the standing loss that the claims would have on top of `level`."""
    total = _total(claims, use)
    kept = (kept_heat(layers, level + total) - kept_heat(layers, level)) / total if total > 1e-9 else 1.0
    for i in range(len(claims)):
        claims[i, use] *= kept


@lean
def settle(levels: np.ndarray, claims: np.ndarray, bounds: tuple[Bounds, Bounds]) -> None:
    """Give each tank what it lacks, and what the other has no room for."""
    # Where both lack heat, a claim goes to the tank that has more of it.
    _give(levels, claims, ROOMS, ROOMS, bounds[ROOMS][0] - levels[ROOMS], 1.0)
    for use in (WATER, ROOMS):
        _give(levels, claims, use, use, bounds[use][0] - levels[use], 0.0)
    for use in (ROOMS, WATER):
        _give(levels, claims, 1 - use, use, levels[use] + _total(claims, use) - bounds[use][1], 0.0)


@lean
def _give(
    levels: np.ndarray, claims: np.ndarray, to: int, counted: int, amount: float, least_rate: float
) -> None:
    """Give the tank `to` claims that are worth `amount` to the tank `counted`.

    Those come first that add most to it per kWh that the other forgoes, down to `least_rate`.
    """
    while amount > 1e-12:
        best, best_rate = -1, least_rate
        for i in range(len(claims)):
            if claims[i, counted] > 0 and claims[i, to] >= best_rate * claims[i, 1 - to]:
                best, best_rate = i, claims[i, to] / max(claims[i, 1 - to], 1e-12)
        if best < 0:
            return
        share = min(amount / claims[best, counted], 1.0)
        amount -= share * claims[best, counted]
        levels[to] += share * claims[best, to]
        if to == WATER:
            claims[best, TO_WATER] += share * claims[best, OPEN]
        for column in (ROOMS, WATER, OPEN):
            claims[best, column] *= 1 - share
