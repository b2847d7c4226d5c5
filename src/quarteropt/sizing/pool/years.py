"""The pool's years as windows. Only their weather is kept, which depends on no building and no price."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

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

    @cached_property
    def _maker(self) -> ProfileMaker:
        from quarteropt.profiles.years import ProfileMaker
        from quarteropt.weather.ensemble import reference_days

        return ProfileMaker(self.config, reference_days(self.model()))
