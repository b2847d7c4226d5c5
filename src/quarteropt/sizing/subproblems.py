"""A study's years, and their windows. A *cell* is one window of one scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from quarteropt.config.schema import Config
from quarteropt.dispatch.window import Ends, Window
from quarteropt.sizing.prices import levelled
from quarteropt.sizing.years import window_slices

Cell = tuple[int, int]
# So much stays in memory: 50 years of one group at 15 minutes, or about 250 MB.
KEPT_GROUP_STEPS = 50 * 35_040


def marked(grid: np.ndarray) -> list[Cell]:
    return [(s, w) for s, w in np.argwhere(grid).tolist()]


@dataclass
class Cells:
    config: Config
    years: Sequence[Window]
    pool: Sequence[Window] | None = None
    _kept: dict[int, Window] = field(default_factory=dict, init=False)

    @cached_property
    def slices(self) -> list[slice]:
        return window_slices(self.config.time)

    @property
    def scenarios(self) -> int:
        return len(self.years)

    @property
    def count(self) -> int:
        """The years that judge a plant: the pool's, the first of which are the scenarios, or else these."""
        return len(self.pool or self.years)

    @property
    def shape(self) -> tuple[int, int]:
        return self.scenarios, len(self.slices)

    @property
    def promised(self) -> bool:
        """Whether missing heat is limited by a number of short years, in place of a penalty."""
        return bool(self.pool) or any(group.comfort_drop_k for group in self.config.groups)

    @cached_property
    def ceiling(self) -> float:
        """A price of unmet heat at which the backups still run first, even to charge a tank ahead."""
        year = levelled(self.years[0], self.config)
        return max(2 * float(year.backups.prices(year.buy_price).max()), 0.1)

    @cached_property
    def unmet_price(self) -> float:
        """The promise limits missing heat, and the penalty would size the plant beyond it."""
        price = float(self.years[0].unmet_price)
        return min(price, self.ceiling) if self.promised else price

    def year(self, s: int) -> Window:
        """At the search's prices. Beyond the scenarios, `s` counts on through the pool."""
        if s not in self._kept:
            year = levelled(self.first_year_prices(s), self.config)
            # The first years that a search asks for are those that it asks for again and again.
            if self._kept and len(self._kept) * year.groups * year.steps > KEPT_GROUP_STEPS:
                self._kept.popitem()
            self._kept[s] = replace(year, unmet_price=np.array(self.unmet_price)) if self.promised else year
        return self._kept[s]

    def first_year_prices(self, s: int) -> Window:
        return (self.pool if self.pool and s >= self.scenarios else self.years)[s]

    def window(self, cell: Cell, open_ends: bool = False) -> Window:
        """With `open_ends`, a relaxation that every controller's run through the year satisfies.

        What one window sells at its end, the next buys at the same price, so the prices cancel.
        """
        s, w = cell
        year = self.year(s)
        window = year.cut(self.slices[w])
        if not open_ends:
            return window
        start, end = (float(year.buy_price[at - 1]) for at in (self.slices[w].start, self.slices[w].stop))
        return replace(window, ends=Ends(start if w else None, end if w + 1 < len(self.slices) else 0.0))
