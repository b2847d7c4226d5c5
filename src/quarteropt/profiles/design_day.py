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
from quarteropt.profiles.design_load import cold_days, load_kw, mean_load_kw
from quarteropt.profiles.ground.field import SizedField, borefields
from quarteropt.profiles.network import with_pumping
from quarteropt.profiles.power_limits import power_limits_kw
from quarteropt.profiles.years import reference_climate


@dataclass(frozen=True)
class ColdGroup:
    """One plant on a year of design days.

    `kw` is the heat load by use, day and step. `limit_kw` is the power limit by step, on the day of the cold
    season that has the lowest. By use, a pump gives `pump_share` of its rating at `cop`. `tap_kwh` is
    the hot water at the taps on a mean day of any weather.
    """

    kw: np.ndarray
    limit_kw: np.ndarray
    pump_share: np.ndarray
    cop: np.ndarray
    tap_kwh: float = 0.0
    borefield: SizedField | None = None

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
    climate = reference_climate(reference, config.site.state)
    air_c, years, days = cold_days(config, climate, config.once_in_years)
    minima, months = climate.temperature.min(axis=1), axes.day_axis().astype("datetime64[M]")
    season = np.isin(months, months[climate.temperature[minima <= np.median(minima)].argmin(axis=1)])
    demand = DemandModel(config, climate, notes)
    limits = power_limits_kw(config, climate, demand).reshape(len(config.plants), -1, STEPS_PER_DAY)
    fields, groups = borefields(config, climate, demand, notes), []
    for g, own in enumerate(limits[:, season]):
        lowest = np.minimum(own, own[np.isfinite(own)].max(initial=0) + 1e4).sum(axis=1).argmin()
        kw, field = load_kw(config, g, demand, days), fields.get(g)
        taps = sum(demand.annual_kwh(group, "hot_water") for group in config.members(g)) / axes.DAYS_PER_YEAR
        groups.append(ColdGroup(kw, own[lowest], *_pumps(config, g, air_c, field), taps, field))
    return Cold(air_c, years, groups)


def _pumps(config: Config, g: int, air_c: float, field: SizedField | None) -> tuple[np.ndarray, np.ndarray]:
    pump, source = config.plants[g].pump, np.array([field.design_c if field else air_c])
    flows = (heat_pump.flow_c(config, g, use, np.array([air_c])) for use in axes.USES)
    heat_kw, cop = np.array(heat_pump.PumpMap(pump).at(source, *flows))[..., 0].T
    return heat_kw / pump.rated_kw, with_pumping(config, g, cop)
