"""What the `forecast` controller expects: each series' usual day, learnt from the days so far."""

from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.compiling import compiled, inlined

# Rows of a table of series. From TANKS on, each circuit has three: its demand, step heat and COP.
BUY, SELL, HOUSEHOLDS, PV, TANKS = range(5)


class Horizon(NamedTuple):
    """Times count periods, which are clock hours or longer steps. `steps` is a period's length."""

    steps: float
    per_day: int
    ahead: int
    weight: float
    skill: float
    band: float


@inlined
def circuit_row(g: int, u: int) -> int:
    return TANKS + 3 * (2 * g + u)


@compiled
def period_means(values: np.ndarray, first: np.ndarray, means: np.ndarray) -> None:
    """A constant comes out exactly, however many steps a period has."""
    for p in range(len(first)):
        end, excess = first[p + 1] if p + 1 < len(first) else len(values), 0.0
        for t in range(first[p], end):
            excess += values[t] - values[first[p]]
        means[p] = values[first[p]] + excess / (end - first[p])


@compiled
def learn_day(usual: np.ndarray, series: np.ndarray, p: int, weight: float) -> None:
    """Move the usual day towards period `p`. On the first day, the latest value stands for the rest."""
    per_day = usual.shape[1]
    slot = p % per_day
    for row in range(len(usual)):
        if p < per_day:
            for later in range(p, per_day):
                usual[row, later] = series[row, p]
        else:
            usual[row, slot] += weight * (series[row, p] - usual[row, slot])


@compiled
def expect(
    usual: np.ndarray, series: np.ndarray, now: int, priced: int, outlook: Horizon, expected: np.ndarray
) -> None:
    """The only place where a later period is read: published prices, and any series if there is skill."""
    for h in range(outlook.ahead):
        p = now + h
        slot = p % outlook.per_day
        for row in range(len(usual)):
            value = usual[row, slot]
            if row <= SELL and p < priced:
                value = series[row, p]
            elif outlook.skill > 0 and p < series.shape[1]:
                value += outlook.skill * (series[row, p] - value)
            expected[row, h] = value
