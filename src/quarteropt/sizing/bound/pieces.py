"""Costs that are no straight line in a size, as a few straight pieces. So the master's work does not grow
with the number of choices."""

import numpy as np

from quarteropt.dispatch.window import Window
from quarteropt.sizing.space import DesignSpace

# So many pieces follow a surcharge to within cents.
MOST_PIECES = 64


def price_corners(space: DesignSpace, p: int) -> np.ndarray:
    """Sizes of a part between which its price is straight on all its choices. Two of them mean one line."""
    part = space.catalogue.parts[p]
    choices = [space.choices[k] for k in part.axes]
    least, most = (sum(own[end] for own in choices) for end in (0, -1))
    # None at all, and the one that exists, are the least choice.
    second = least + min((own[1] - own[0] for own in choices if len(own) > 1), default=0)
    sizes = np.unique(
        np.clip([least, second, *(s for s in part.sizes if s > second), most], least, most).round(9)
    )
    if len(sizes) < 3:
        return sizes
    slopes = np.diff(space.catalogue.table(p, sizes)) / np.diff(sizes)
    return sizes[np.r_[True, ~np.isclose(slopes[:, 1:], slopes[:, :-1], rtol=1e-7).all(axis=0), True]]


def pieces_below(sizes: np.ndarray, tables: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Some of the sizes, and values there between which straight lines lie nowhere above their row of
    `tables`.
    """
    kept = [0, len(sizes) - 1] if len(sizes) > MOST_PIECES else list(range(len(sizes)))

    def excess() -> np.ndarray:
        return np.array([np.interp(sizes, sizes[kept], row[kept]) - row for row in tables])

    while len(kept) <= MOST_PIECES and (error := np.abs(excess()).max(axis=0)).max() > 1e-9:
        kept = sorted([*kept, int(error.argmax())])
    above = np.pad(np.maximum.reduceat(np.maximum(excess(), 0), kept, axis=1), [(0, 0), (1, 0)])
    return sizes[kept], tables[:, kept] - np.maximum(above[:, 1:], above[:, :-1])


def surcharges(window: Window, pv_sizes: np.ndarray) -> np.ndarray:
    """The sum of `Window.household_surcharge` for each of these rising sizes, in one pass over the steps."""
    demand, pv_yield, premium = window.electricity_demand, window.pv_yield, window.premium_price
    covering = np.where(pv_yield > 0, demand / np.where(pv_yield > 0, pv_yield, 1), np.inf)
    # A step buys at the sizes before this one.
    first_free, price = np.searchsorted(pv_sizes, covering) * (demand > 0), window.surcharge_price - premium
    constant, slope = (
        np.bincount(first_free, price * kwh, len(pv_sizes) + 1)[:0:-1].cumsum()[::-1] + premium @ kwh
        for kwh in (demand, pv_yield)
    )
    return constant - slope * pv_sizes
