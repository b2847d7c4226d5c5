"""Draw years from the weather model, in memory."""

from collections.abc import Iterator, Sequence

import xarray as xr

from quarteropt.config.schema import Config
from quarteropt.dispatch.window import Window
from quarteropt.profiles.build import profile_sets
from quarteropt.sizing.peak_load import reference_design
from quarteropt.sizing.pool.sample import pool_numbers
from quarteropt.sizing.pool.years import Pool
from quarteropt.sizing.space import DesignSpace
from quarteropt.sizing.years import windows_of
from quarteropt.weather.ensemble import reference_days, simulate

GROUP_YEARS_AT_ONCE = 25


def drawn_years(config: Config, model: xr.Dataset, numbers: Sequence[int]) -> Iterator[Window]:
    """The scenarios with these numbers, a few at a time."""
    reference, size = reference_days(model), max(GROUP_YEARS_AT_ONCE // len(config.groups), 1)
    for first in range(0, len(numbers), size):
        ensemble = simulate(model, config.scenarios.seed, numbers[first : first + size])
        yield from windows_of(profile_sets(config, ensemble, reference))


def drawn_pool(
    config: Config, model: xr.Dataset, first_year: Window, numbers: Sequence[int] | None = None
) -> Pool:
    """The config's pool, or the part of it with these scenario numbers."""
    numbers = numbers or pool_numbers(config, model, range(1, (config.scenarios.pool or 0) + 1))
    return Pool.of(
        config, drawn_years(config, model, numbers), reference_design(DesignSpace(config), first_year)
    )
