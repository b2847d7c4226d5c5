"""The heat that each plant must deliver on the climate's design day."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from quarteropt import axes
from quarteropt.config.schema import FEWEST_YEARS, Config
from quarteropt.profiles.calendar import STEP_HOURS
from quarteropt.profiles.demand import Days, DemandModel, felt_c
from quarteropt.profiles.loads import quarter_hour_kwh


class ColdDays(NamedTuple):
    """A year of design days, whose mean `air_c` comes once in `years`, or is the given years' lowest."""

    air_c: float
    years: int | None
    days: Days


def cold_days(config: Config, climate: Days, once_in: int = FEWEST_YEARS) -> ColdDays:
    years = None if config.weather.source == "years" else min(once_in, len(climate.temperature))
    # The heat follows the felt or the lagged temperature, whose lowest is as rare as the air's.
    air_c, felt, lagged = (
        float(np.quantile(daily.min(axis=1), 1 / years if years else 0))
        for daily in (climate.temperature, felt_c(config.demand, climate), climate.lagged_c)
    )
    # A year of such days, clear and cloudy by turns, holds every day type that the cold can meet.
    cloudiness = 8 * (np.arange(axes.DAYS_PER_YEAR)[None] % 2)
    days = Days.classify(np.full(cloudiness.shape, felt), cloudiness, config.site.state)
    return ColdDays(air_c, years, replace(days, lagged=np.full(cloudiness.shape, lagged)))


def load_kw(config: Config, g: int, demand: DemandModel, days: Days) -> np.ndarray:
    """By use, day and step."""
    return quarter_hour_kwh(config, g, demand, days) / STEP_HOURS


def mean_load_kw(kw: np.ndarray) -> np.ndarray:
    """By use, on the type of day that needs most."""
    return kw.mean(axis=2).max(axis=1)
