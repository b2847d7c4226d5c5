"""Turn years of weather into the arrays of profile sets, quickly enough for a pool of thousands."""

from dataclasses import replace
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from quarteropt import axes
from quarteropt.config.schema import Config
from quarteropt.profiles import heat_pump, loads, network
from quarteropt.profiles.calendar import STEPS_PER_DAY, STEPS_PER_YEAR, by_step
from quarteropt.profiles.demand import Days, DemandModel
from quarteropt.profiles.fixed import Variables, borefield_variables, fixed_variables
from quarteropt.profiles.ground.field import borefields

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
    once a year has been made. `borefields` are by the number of their plant.
    """

    def __init__(self, config: Config, reference: "xr.Dataset") -> None:
        self._config, self.notes = config, list[str]()
        self._climate = climate = reference_climate(reference, config.site.state)
        self._demand = DemandModel(config, climate, self.notes)
        self._pumps = [heat_pump.PumpMap(plant.pump) for plant in config.plants]
        self.notes += [*heat_pump.flow_notes(config), *network.network_notes(config)]
        self.borefields = borefields(config, climate, self._demand, self.notes)
        self.fixed = fixed_variables(config, climate, self._demand, self.notes)
        self.fixed |= borefield_variables(config, self.borefields)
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
        if self.borefields:
            self.dims["source_temperature"] = ("group", "time")
        if config.networks:
            self.dims |= {"building_heat": ("building",), "network_loss": ("group",)}

    def series(self, year: WeatherYear) -> dict[str, np.ndarray]:
        """A profile set's arrays, on the configured horizon and step. Only read them: years share some."""
        config, time, days = self._config, self._config.time, self._days(year)
        air = self._summed(year.temperature) / (time.step_minutes // axes.WEATHER_STEP_MINUTES)
        daily_air = self._horizon(days.temperature[0])[:, None]
        heat, cop, capacity = (np.empty((len(self._pumps), len(axes.USES), len(air))) for _ in range(3))
        electricity, sources = np.zeros(len(air)), [air] * len(self._pumps)
        for group in config.groups if config.tariff.metering != "heating_only" else ():
            electricity += self._summed(self._demand.steps(group, "electricity", days)[0])
        read: dict[tuple, list[heat_pump.Performance]] = {}
        for g, pump in enumerate(self._pumps):
            if g in self.borefields:
                sources[g] = self._brine_c(g, days).repeat(len(air) // time.horizon_days)
            flows = [heat_pump.flow_c(config, g, use, daily_air) for use in axes.USES]
            quarters = loads.quarter_hour_kwh(config, g, self._demand, days)
            # Buildings often have the same pumps and curves.
            same = (
                pump.digest,
                g if g in self.borefields else None,
                *(np.asarray(flow).tobytes() for flow in flows),
            )
            if same not in read:
                read[same] = pump.at(sources[g].reshape(time.horizon_days, -1), *flows)
            for u, performance in enumerate(read[same]):
                heat[g, u] = self._summed(quarters[u].ravel())
                cop[g, u] = network.with_pumping(config, g, performance.cop.ravel())
                np.multiply(performance.heat_kw.ravel(), time.step_minutes / 60, out=capacity[g, u])
        found = {
            "heat_demand": heat,
            "electricity_demand": electricity,
            "pv_yield": self._summed(year.pv_yield),
            "cop": cop,
            "pump_capacity": capacity if "use" in self.dims["pump_capacity"] else capacity[:, 0],
            "temperature": air,
            **{name: values for name, (_, values) in self.fixed.items()},
        }
        if self.borefields:
            found["source_temperature"] = np.array(sources)
        if config.networks:
            found["building_heat"], found["network_loss"] = self._totals(days)
        return found

    def variables(self, year: WeatherYear) -> Variables:
        """`series` with each array's dimensions, as `Window.from_arrays` takes it."""
        return {name: (self.dims[name], values) for name, values in self.series(year).items()}

    def totals(self, year: WeatherYear) -> tuple[np.ndarray, np.ndarray]:
        """kWh over the horizon: the heat of each of the config's groups, and each plant's network loss."""
        return self._totals(self._days(year))

    def mean_totals(self) -> tuple[np.ndarray, np.ndarray]:
        """Likewise, in the climate's mean year."""
        return self._totals(self._climate)

    def daily_heat(self, year: WeatherYear) -> np.ndarray:
        """kWh by plant, use and day of the horizon, with the circulation's and the network's loss."""
        days, plants = self._days(year), range(len(self._pumps))
        return self._horizon(
            np.array([loads.daily_kwh(self._config, g, self._demand, days)[:, 0] for g in plants])
        )

    def daily_pumps(self, year: WeatherYear) -> np.ndarray:
        """At each day's mean temperature, by plant: the rooms' kWh from a kW of rating, and their COP."""
        config, air, found = self._config, self._horizon(_by_day(year.temperature)), []
        for g, (plant, pump) in enumerate(zip(config.plants, self._pumps, strict=True)):
            source = self._brine_c(g, self._days(year)) if g in self.borefields else air
            ((heat_kw, cop),) = pump.at(source, heat_pump.flow_c(config, g, axes.USES[0], air))
            found.append((heat_kw * (24 / plant.pump.rated_kw), network.with_pumping(config, g, cop)))
        return np.array(found).swapaxes(0, 1)

    def _totals(self, days: Days) -> tuple[np.ndarray, np.ndarray]:
        config = self._config
        heat = (loads.building_kwh(group, self._demand, days).sum(axis=0) for group in config.groups)
        loss = (24 * network.loss_kw(config, g, days.temperature) for g in range(len(self._pumps)))
        by_group, by_plant = ([self._horizon(kwh).sum(axis=-1).mean() for kwh in own] for own in (heat, loss))
        return np.array(by_group), np.array(by_plant)

    def _brine_c(self, g: int, days: Days) -> np.ndarray:
        """By day of the horizon. The days before it have cooled the ground too."""
        flows = [heat_pump.flow_c(self._config, g, use, days.temperature[0]) for use in axes.USES]
        demand = loads.daily_kwh(self._config, g, self._demand, days)[:, 0]
        return self._horizon(self.borefields[g].brine_c(demand, flows))

    def _horizon(self, daily: np.ndarray) -> np.ndarray:
        return daily[..., self._config.time.first_day - 1 :][..., : self._config.time.horizon_days]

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
