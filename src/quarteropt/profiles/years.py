"""Turn years of weather into the arrays of profile sets, quickly enough for a pool of thousands."""

from dataclasses import replace
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from quarteropt import axes
from quarteropt.config.schema import Config
from quarteropt.profiles import buildings, heat_pump
from quarteropt.profiles.calendar import STEPS_PER_DAY, STEPS_PER_YEAR, by_step
from quarteropt.profiles.demand import Days, DemandModel
from quarteropt.profiles.fixed import Variables, fixed_variables

if TYPE_CHECKING:
    import xarray as xr


class WeatherYear(NamedTuple):
    """A whole year, which depends on no building and no price.

    `temperature` (C) and `pv_yield` (kWh/kWp) are by quarter hour, `cloudiness` (okta) and `daily_ghi` (W/m2)
    by day. `number` is the scenario's.
    """

    number: int
    temperature: np.ndarray
    pv_yield: np.ndarray
    cloudiness: np.ndarray
    daily_ghi: np.ndarray


def weather_years(config: Config, ensemble: "xr.Dataset") -> list[WeatherYear]:
    """Of the config, only the site's place and the PV count."""
    # pvlib takes longer to import than a few hundred years take to run.
    from quarteropt.profiles.pv import pv_yield, sun_path

    ghi, air = (
        _values(ensemble, name, "scenario", "time", STEPS_PER_YEAR) for name in ("ghi", "temperature")
    )
    cloudiness = _values(ensemble, "cloudiness", "scenario", "day", axes.DAYS_PER_YEAR)
    sun = sun_path(config.site.latitude, config.site.longitude)
    return [
        WeatherYear(
            int(number), air[s], pv_yield(ghi[s], air[s], sun, config.pv), cloudiness[s], _by_day(ghi[s])
        )
        for s, number in enumerate(ensemble["scenario"].to_numpy())
    ]


def reference_climate(reference: "xr.Dataset", state: str | None) -> Days:
    temperature, cloudiness = (
        _values(reference, name, "year", "day", axes.DAYS_PER_YEAR) for name in ("temperature", "cloudiness")
    )
    ghi = _values(reference, "ghi", "year", "day", axes.DAYS_PER_YEAR) if "ghi" in reference else None
    return replace(Days.classify(temperature, cloudiness, state), ghi=ghi)


class ProfileMaker:
    """What a config makes of any year. All that the years share is worked out once.

    `reference` holds the daily climate whose mean year has the configured annual demands. `dims` names the
    dimensions of each array, and `fixed` holds those that are the same in every year. `notes` is complete
    once a year has been made.
    """

    def __init__(self, config: Config, reference: "xr.Dataset") -> None:
        self._config, self.notes = config, list[str]()
        climate = reference_climate(reference, config.site.state)
        self._demand = DemandModel(config, climate, self.notes)
        self._pumps = [heat_pump.PumpMap(group.pump) for group in config.groups]
        self.notes += heat_pump.flow_notes(config)
        self.fixed = fixed_variables(config, climate, self._demand, self.notes)
        by_use = any(pump.heat_follows_flow for pump in self._pumps)
        self.dims: dict[str, tuple[str, ...]] = {
            "heat_demand": ("group", "use", "time"),
            "electricity_demand": ("time",),
            "pv_yield": ("time",),
            "cop": ("group", "use", "time"),
            "pump_capacity": ("group", "use", "time") if by_use else ("group", "time"),
            "temperature": ("time",),
            **{name: dims for name, (dims, _) in self.fixed.items()},
        }

    def series(self, year: WeatherYear) -> dict[str, np.ndarray]:
        """A profile set's arrays, on the configured horizon and step. Only read them: years share some."""
        config, time, days = self._config, self._config.time, self._days(year)
        air = self._summed(year.temperature) / (time.step_minutes // axes.WEATHER_STEP_MINUTES)
        horizon = days.temperature[0, time.first_day - 1 :][: time.horizon_days, None]
        heat, cop, capacity = (np.empty((len(config.groups), len(axes.USES), len(air))) for _ in range(3))
        electricity = np.zeros(len(air))
        for g, (group, pump) in enumerate(zip(config.groups, self._pumps, strict=True)):
            if config.tariff.metering != "heating_only":
                electricity += self._summed(self._demand.steps(group, "electricity", days)[0])
            flows = [heat_pump.flow_c(config, g, use, horizon) for use in axes.USES]
            for u, performance in enumerate(pump.at(air.reshape(time.horizon_days, -1), *flows)):
                heat[g, u] = self._summed(self._demand.steps(group, axes.USES[u], days)[0])
                cop[g, u] = performance.cop.ravel()
                np.multiply(performance.heat_kw.ravel(), time.step_minutes / 60, out=capacity[g, u])
            heat[g, 1] += buildings.circulation_kw(group) * time.step_minutes / 60
        return {
            "heat_demand": heat,
            "electricity_demand": electricity,
            "pv_yield": self._summed(year.pv_yield),
            "cop": cop,
            "pump_capacity": capacity if "use" in self.dims["pump_capacity"] else capacity[:, 0],
            "temperature": air,
            **{name: values for name, (_, values) in self.fixed.items()},
        }

    def variables(self, year: WeatherYear) -> Variables:
        """`series` with each array's dimensions, as `Window.from_arrays` takes it."""
        return {name: (self.dims[name], values) for name, values in self.series(year).items()}

    def daily_heat(self, year: WeatherYear) -> np.ndarray:
        """kWh by group, use and day of the horizon, with the circulation's loss."""
        time, groups, days = self._config.time, self._config.groups, self._days(year)
        heat = np.array([[self._demand.daily(group, use, days)[0] for use in axes.USES] for group in groups])
        heat[:, 1] += [[24 * buildings.circulation_kw(group)] for group in groups]
        return heat[..., time.first_day - 1 :][..., : time.horizon_days]

    def daily_pumps(self, year: WeatherYear) -> np.ndarray:
        """At each day's mean temperature, by group: the rooms' kWh from a kW of rating, and their COP."""
        config = self._config
        air = _by_day(year.temperature)[config.time.first_day - 1 :][: config.time.horizon_days]
        flows = [heat_pump.flow_c(config, g, axes.USES[0], air) for g in range(len(self._pumps))]
        found = np.array([pump.at(air, flow)[0] for pump, flow in zip(self._pumps, flows, strict=True)])
        found[:, 0] *= [[24 / group.pump.rated_kw] for group in config.groups]
        return found.swapaxes(0, 1)

    def _days(self, year: WeatherYear) -> Days:
        days = Days.classify(_by_day(year.temperature)[None], year.cloudiness[None], self._config.site.state)
        return replace(days, ghi=year.daily_ghi[None], scenarios=(year.number,))

    def _summed(self, quarters: np.ndarray) -> np.ndarray:
        """By step of the horizon. numpy is slow over an axis as short as a step's quarters."""
        first, *others = by_step(np.asarray(quarters, dtype=float), self._config.time).T
        return reduce(np.add, others, first)


def _by_day(quarters: np.ndarray) -> np.ndarray:
    return np.asarray(quarters, dtype=float).reshape(-1, STEPS_PER_DAY).mean(axis=-1)


def _values(dataset: "xr.Dataset", name: str, years: str, steps: str, length: int) -> np.ndarray:
    values = np.ascontiguousarray(dataset[name].transpose(years, steps), dtype=float)
    if values.shape[1] != length or not np.isfinite(values).all():
        raise ValueError(f"{name} must have {length} finite values along {steps} for each {years}")
    return values
