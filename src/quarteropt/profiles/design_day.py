"""The climate's design day, by which `check`, the planners' rules and the rule of thumb judge a plant."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from quarteropt import axes
from quarteropt.config.groups import Group
from quarteropt.config.rules import DesignDay
from quarteropt.config.schema import Config
from quarteropt.profiles import buildings, heat_pump
from quarteropt.profiles.calendar import STEP_HOURS, STEPS_PER_DAY
from quarteropt.profiles.demand import Days, DemandModel, felt_c
from quarteropt.profiles.prices import power_limit_kw
from quarteropt.profiles.years import reference_climate

FEWEST_YEARS = 20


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
        """By use, on the type of day that needs most."""
        return self.kw.mean(axis=2).max(axis=1)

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
    climate = reference_climate(reference, config.site.state)
    minima, years = climate.temperature.min(axis=1), None
    if config.weather.source != "years":
        years = max(config.scenario_count, FEWEST_YEARS)
        years = min(config.scenarios.cover_one_in if config.scenarios.pool else years, len(minima))
    # The heat follows the felt temperature, whose lowest is as rare as the air's.
    air_c, felt = (
        float(np.quantile(lows, 1 / years if years else 0))
        for lows in (minima, felt_c(config.demand, climate).min(axis=1))
    )
    months = axes.day_axis().astype("datetime64[M]")
    season = np.isin(months, months[climate.temperature[minima <= np.median(minima)].argmin(axis=1)])
    # A year of such days, clear and cloudy by turns, holds every day type that the cold can meet.
    cloudiness = 8 * (np.arange(axes.DAYS_PER_YEAR)[None] % 2)
    days = Days.classify(np.full(cloudiness.shape, felt), cloudiness, config.site.state)
    demand = DemandModel(config, climate, notes)
    return Cold(air_c, years, [_group(config, group, demand, days, season, air_c) for group in config.groups])


def _group(
    config: Config, group: Group, demand: DemandModel, days: Days, season: np.ndarray, air_c: float
) -> ColdGroup:
    kw = np.array([demand.steps(group, use, days).reshape(-1, STEPS_PER_DAY) for use in axes.USES])
    kw /= STEP_HOURS
    kw[1] += buildings.circulation_kw(group)
    limits = power_limit_kw(group, config.site.state).reshape(-1, STEPS_PER_DAY)[season]
    lowest = np.minimum(limits, limits[np.isfinite(limits)].max(initial=0) + 1e4).sum(axis=1).argmin()
    air = np.array([air_c])
    pumps = heat_pump.PumpMap(group.pump).at(air, *(heat_pump.flow_c(config, use, air) for use in axes.USES))
    heat_kw, cop = np.array(pumps)[..., 0].T
    return ColdGroup(kw, limits[lowest], heat_kw / group.pump.rated_kw, cop)
