"""The subproblems' windows, on one grid. A *cell* is one window of one scenario.

With a pool, its spells fill further rows below the scenarios'.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from quarteropt.config.schema import Config
from quarteropt.dispatch.window import Ends, Window
from quarteropt.sizing.pool.years import Pool
from quarteropt.sizing.prices import levelled
from quarteropt.sizing.years import window_slices

Cell = tuple[int, int]
# A real controller starts a spell with the boundary levels, and gets this long to fill its tanks.
WARM_UP_HOURS = 12


def marked(grid: np.ndarray) -> list[Cell]:
    return [(s, w) for s, w in np.argwhere(grid).tolist()]


@dataclass
class Cells:
    config: Config
    years: Sequence[Window]
    pool: Pool | None = None
    _last: tuple[int, Window] | None = field(default=None, init=False)

    @cached_property
    def slices(self) -> list[slice]:
        return window_slices(self.config.time)

    @property
    def scenarios(self) -> int:
        return len(self.years)

    @property
    def shape(self) -> tuple[int, int]:
        spells = len(self.pool.spells) if self.pool else 0
        return self.scenarios - (-spells // len(self.slices)), len(self.slices)

    def spell_cell(self, spell: int) -> Cell:
        return self.scenarios + spell // len(self.slices), spell % len(self.slices)

    @cached_property
    def excused(self) -> np.ndarray:
        """Whether heat may go missing in each year of the pool, whose first years are the scenarios."""
        if self.pool is None:
            return np.zeros(self.scenarios, bool)
        return self.pool.excused(self.config.scenarios.cover_one_in)

    @cached_property
    def ceiling(self) -> float:
        """A price of unmet heat at which the backups still run first, even to charge a tank ahead."""
        year = levelled(self.years[0], self.config)
        return max(2 * float(year.backups.prices(year.buy_price).max()), 0.1)

    @cached_property
    def unmet_prices(self) -> np.ndarray:
        """By scenario. In an excused year, missing heat costs only the `ceiling`."""
        price = float(self.years[0].unmet_price)
        return np.where(self.excused[: self.scenarios], min(price, self.ceiling), price)

    def year(self, s: int) -> Window:
        if self._last is None or self._last[0] != s:
            year = levelled(self.years[s], self.config)
            if self.excused[s]:
                year = replace(year, unmet_price=np.array(self.unmet_prices[s]))
            self._last = s, year
        return self._last[1]

    def window(self, cell: Cell, open_ends: bool = False) -> Window:
        """With `open_ends`, a relaxation that every controller's run through the year satisfies.

        What one window sells at its end, the next buys at the same price, so the prices cancel.
        """
        s, w = cell
        if s >= self.scenarios:
            assert self.pool is not None
            spell = self.pool.spells[(s - self.scenarios) * len(self.slices) + w]
            return replace(spell.cut(self.warm(spell)), ends=Ends(0.0, 0.0)) if open_ends else spell
        year = self.year(s)
        window = year.cut(self.slices[w])
        if not open_ends:
            return window
        start, end = (float(year.buy_price[at - 1]) for at in (self.slices[w].start, self.slices[w].stop))
        return replace(window, ends=Ends(start if w else None, end if w + 1 < len(self.slices) else 0.0))

    @staticmethod
    def warm(spell: Window) -> slice:
        return slice(round(WARM_UP_HOURS / float(spell.step_hours)), None)
