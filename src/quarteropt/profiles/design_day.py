"""The climate's design day, by which `check`, the planners' rules and the rule of thumb judge a plant."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from quarteropt import axes
from quarteropt.config.rules import DesignDay
from quarteropt.config.schema import Config
from quarteropt.profiles import heat_pump
from quarteropt.profiles.calendar import STEPS_PER_DAY
from quarteropt.profiles.demand import DemandModel
from quarteropt.profiles.design_load import FEWEST_YEARS, cold_days, load_kw, mean_load_kw
from quarteropt.profiles.power_limits import power_limits_kw
from quarteropt.profiles.years import reference_climate


@dataclass(frozen=True)
class ColdGroup:
    """One group on a year of design days.

    `kw` is the heat load by use, day and step. `limit_kw` is the power limit by step, on the day of the cold
    season that has the lowest. By use, a pump gives `pump_share` of its rating at `cop`.
    """

    kw: np.ndarray
    limit_kw: np.ndarray
    pump_share: np.ndarray
    cop: np.ndarray

    @property
    def mean_kw(self) -> np.ndarray:
        return mean_load_kw(self.kw)

    @property
    def day(self) -> DesignDay:
        rooms, water = self.mean_kw.tolist()
        return DesignDay(rooms, water, float(self.pump_share[0]))


@dataclass(frozen=True)
class Cold:
    """The design day's mean air temperature. It comes once in `years`, or is the given years' lowest."""

    air_c: float
    years: int | None
    groups: list[ColdGroup]


def design_day(config: Config, reference: xr.Dataset, notes: list[str]) -> Cold:
    """`reference` holds the climate's days."""
    climate, scenarios = reference_climate(reference, config.site.state), config.scenarios
    once_in = scenarios.cover_one_in if scenarios.pool else max(config.scenario_count, FEWEST_YEARS)
    air_c, years, days = cold_days(config, climate, once_in)
    minima, months = climate.temperature.min(axis=1), axes.day_axis().astype("datetime64[M]")
    season = np.isin(months, months[climate.temperature[minima <= np.median(minima)].argmin(axis=1)])
    demand = DemandModel(config, climate, notes)
    limits = power_limits_kw(config, climate, demand).reshape(len(config.groups), -1, STEPS_PER_DAY)
    groups = [
        _group(config, g, load_kw(group, demand, days), limits[g, season], air_c)
        for g, group in enumerate(config.groups)
    ]
    return Cold(air_c, years, groups)


def _group(config: Config, g: int, kw: np.ndarray, limits: np.ndarray, air_c: float) -> ColdGroup:
    lowest = np.minimum(limits, limits[np.isfinite(limits)].max(initial=0) + 1e4).sum(axis=1).argmin()
    pump, air = config.groups[g].pump, np.array([air_c])
    pumps = heat_pump.PumpMap(pump).at(air, *(heat_pump.flow_c(config, g, use, air) for use in axes.USES))
    heat_kw, cop = np.array(pumps)[..., 0].T
    return ColdGroup(kw, limits[lowest], heat_kw / pump.rated_kw, cop)
