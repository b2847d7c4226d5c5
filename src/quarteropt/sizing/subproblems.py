"""A study's years, and their windows. A *cell* is one window of one scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from quarteropt.accounts.futures import Prices, search_prices
from quarteropt.accounts.levelling import levelled
from quarteropt.config.schema import Config
from quarteropt.dispatch.window import Ends, Window
from quarteropt.sizing.pool.years import PoolYears
from quarteropt.sizing.years import window_slices

Cell = tuple[int, int]
# So much stays in memory: 50 years of one group at 15 minutes, or about 250 MB.
KEPT_GROUP_STEPS = 50 * 35_040


def marked(grid: np.ndarray) -> list[Cell]:
    return [(s, w) for s, w in np.argwhere(grid).tolist()]


@dataclass
class Cells:
    """They are operated `at` these prices, or by default at the search's."""

    config: Config
    years: Sequence[Window]
    pool: Sequence[Window] | None = None
    at: Prices | None = None
    _kept: dict[int, tuple[Window, Window]] = field(default_factory=dict, init=False)

    @cached_property
    def prices(self) -> Prices:
        return self.at or search_prices(self.config)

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
        year = levelled(self.years[0], self.config, self.prices)
        return max(2 * float(year.backups.prices(year.buy_price).max()), 0.1)

    @cached_property
    def unmet_price(self) -> float:
        """The promise limits missing heat, and the penalty would size the plant beyond it."""
        price = float(self.years[0].unmet_price)
        return min(price, self.ceiling) if self.promised else price

    def year(self, s: int) -> Window:
        """At the `prices`. Beyond the scenarios, `s` counts on through the pool."""
        return self.operated_and_billed(s)[0]

    def operated_and_billed(self, s: int) -> tuple[Window, Window]:
        """The year at the `prices`, and at the config's."""
        if s not in self._kept:
            given = self.first_year_prices(s)
            given = replace(given, unmet_price=np.array(self.unmet_price)) if self.promised else given
            # The first years that a search asks for are those that it asks for again and again.
            if self._kept and len(self._kept) * given.groups * given.steps > KEPT_GROUP_STEPS:
                self._kept.popitem()
            self._kept[s] = levelled(given, self.config, self.prices), given
        return self._kept[s]

    def building_heat(self, s: int) -> np.ndarray:
        """Each building's demand on the modelled days. Only a study with a network has it."""
        if s >= self.scenarios and isinstance(self.pool, PoolYears):
            return self.pool.building_heat(s)
        found = self.first_year_prices(s).building_heat
        if found is None:
            raise ValueError("profiles: lack building_heat, which those of a config with networks have")
        return found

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
