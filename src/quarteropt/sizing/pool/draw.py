"""Draw years from the weather model, in memory."""

from collections.abc import Iterator, Sequence
from tempfile import TemporaryFile

import numpy as np
import xarray as xr

from quarteropt.config.schema import Config
from quarteropt.dispatch.window import Window
from quarteropt.profiles.years import ProfileMaker, WeatherYear, weather_years
from quarteropt.sizing.pool.sample import pool_numbers
from quarteropt.sizing.pool.years import PoolYears
from quarteropt.weather.ensemble import reference_days, simulate

YEARS_AT_ONCE = 100


def drawn_weather(config: Config, model: xr.Dataset, numbers: Sequence[int]) -> Iterator[WeatherYear]:
    """The scenarios with these numbers, a few at a time."""
    for first in range(0, len(numbers), YEARS_AT_ONCE):
        ensemble = simulate(model, config.scenarios.seed, numbers[first : first + YEARS_AT_ONCE])
        yield from weather_years(config, ensemble)


def drawn_years(config: Config, model: xr.Dataset, numbers: Sequence[int]) -> Iterator[Window]:
    maker = ProfileMaker(config, reference_days(model))
    return (Window.from_arrays(maker.variables(year)) for year in drawn_weather(config, model, numbers))


def pool_weather(config: Config, model: xr.Dataset, places: Sequence[int]) -> Iterator[WeatherYear]:
    """The years in these places of the pool, with the long series in the files' single precision."""
    for year in drawn_weather(config, model, pool_numbers(config, model, places)):
        yield year._replace(
            temperature=year.temperature.astype(np.float32), pv_yield=year.pv_yield.astype(np.float32)
        )


def drawn_pool(config: Config, model: xr.Dataset) -> PoolYears:
    """The long series lie in a nameless file, since a large pool's would fill the memory."""
    count, years, series = config.scenarios.pool or 0, [], None
    for k, year in enumerate(pool_weather(config, model, range(1, count + 1))):
        if series is None:
            with TemporaryFile() as file:
                series = np.memmap(file, np.float32, "w+", shape=(count, 2, len(year.temperature)))
        series[k] = year.temperature, year.pv_yield
        years.append(year._replace(temperature=series[k, 0], pv_yield=series[k, 1]))
    return PoolYears(config, years, lambda: model)
