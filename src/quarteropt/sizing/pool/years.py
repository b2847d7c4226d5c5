"""The pool's years as windows. Only their weather is kept, which depends on no building and no price."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from quarteropt.config.schema import Config
from quarteropt.dispatch.window import Window

if TYPE_CHECKING:
    import xarray as xr

    from quarteropt.profiles.years import ProfileMaker, WeatherYear


@dataclass
class PoolYears(Sequence[Window]):
    """Each is made when it is asked for. `model` gives the weather model."""

    config: Config
    weather: Sequence[WeatherYear]
    model: Callable[[], xr.Dataset]

    def __len__(self) -> int:
        return len(self.weather)

    def __getitem__(self, index: int) -> Window:  # type: ignore[override]
        return Window.from_arrays(self._maker.variables(self.weather[index]))

    def numbers(self) -> list[int]:
        """The scenarios'. Files know them without reading the years."""
        return getattr(self.weather, "numbers", lambda: [year.number for year in self.weather])()

    def daily(self, index: int) -> tuple[np.ndarray, float]:
        """A quick look: by group and day the heat, then `ProfileMaker.daily_pumps`; and the PV yield."""
        year = self.weather[index]
        days = np.array([self._maker.daily_heat(year).sum(axis=1), *self._maker.daily_pumps(year)])
        return days, float(year.pv_yield.sum(dtype=float))

    def of_group(self, g: int) -> PoolYears:
        """Only the group's demands for heat, its pumps and the PV yield are then as in the quarter."""
        return replace(self, config=self.config.only(g))

    def building_heat(self, index: int) -> np.ndarray:
        return self._maker.totals(self.weather[index])[0]

    @cached_property
    def climate(self) -> xr.Dataset:
        from quarteropt.weather.ensemble import reference_days

        return reference_days(self.model())

    @cached_property
    def _maker(self) -> ProfileMaker:
        from quarteropt.profiles.years import ProfileMaker

        return ProfileMaker(self.config, self.climate)
