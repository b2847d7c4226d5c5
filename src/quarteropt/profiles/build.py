"""Assemble the profile sets: all that a subproblem needs, for each scenario."""

from typing import Any

import numpy as np
import xarray as xr

from quarteropt import axes
from quarteropt.config.schema import Config, Time
from quarteropt.profiles import buildings, heat_pump
from quarteropt.profiles.calendar import STEPS_PER_DAY, STEPS_PER_YEAR
from quarteropt.profiles.demand import Days, DemandModel
from quarteropt.profiles.prices import power_limit_kw, prices
from quarteropt.profiles.pv import pv_yield, sun_path

__all__ = ["profile_sets"]

_LABELS = {
    "heat_demand": ("kWh", "Heat demand"),
    "electricity_demand": ("kWh", "Household electricity of the quarter"),
    "pv_yield": ("kWh/kWp", "PV yield of all roofs together"),
    "cop": ("1", "Coefficient of performance"),
    "pump_capacity": ("kWh", "Heat of one pump at full load"),
    "pump_rated_kw": ("kW", "Rating for which pump_capacity is given"),
    "step_hours": ("h", "Length of a step"),
    "mass_capacity": ("kWh", "Heat that the building's mass holds within the comfort band"),
    "mass_loss": ("1", "Share of that heat lost in a step"),
    "temperature": ("degC", "Air temperature"),
    "pumps": ("1", "Heat pumps"),
    "pump_steps": ("1", "Load steps of one pump above idle"),
    "element_capacity": ("kWh", "Heat of all heating elements at full load"),
    "element_efficiency": ("1", "Efficiency of the heating elements"),
    "standing_loss": ("1", "Share of a tank's content lost in a step"),
    "ramp_loss": ("1", "Share of a rise in pump heat that is lost"),
    "boundary_fill": ("1", "Level between windows as a share of the tank's size"),
    "minimum_fill": ("1", "Lowest level as a share of the tank's size"),
    "grid_price": ("EUR/kWh", "Price of the heaters' electricity from the grid"),
    "household_price": ("EUR/kWh", "Price of the households' electricity from the grid, in a cascade"),
    "fuel_price": ("EUR/kWh", "Price of a billed kWh of fuel"),
    "boiler_efficiency": ("1", "Heat of a boiler per billed kWh"),
    "power_limit": ("kWh", "Most electricity for a group's pumps and elements together"),
    "feed_in_price": ("EUR/kWh", "Payment for electricity fed in"),
    "unmet_price": ("EUR/kWh", "Penalty for unmet heat"),
    "battery_power": ("kWh/kWh", "Most energy in or out in a step, per kWh of battery size"),
    "battery_charge_efficiency": ("1", "Efficiency of charging the battery"),
    "battery_discharge_efficiency": ("1", "Efficiency of discharging the battery"),
    "battery_standing_loss": ("1", "Share of the battery's content lost in a step"),
}
_Variables = dict[str, tuple[tuple[str, ...], Any]]


def profile_sets(config: Config, ensemble: xr.Dataset, reference: xr.Dataset) -> xr.Dataset:
    """The profile sets of the ensemble's scenarios, on the configured horizon and step.

    `ensemble` holds whole years at 15 minutes. `reference` holds the daily climate whose mean year has the
    configured annual demands. The attribute `notes` lists what the user should know about the inputs.
    """
    notes: list[str] = []
    variables = (
        _weather_driven(config, ensemble, reference, notes) | _equipment(config) | _prices(config, notes)
    )
    variables |= _power_limit(config)
    if config.battery.enabled:
        variables |= _battery(config)
    return xr.Dataset(
        {
            name: (dims, values, dict(zip(("units", "long_name"), _LABELS[name], strict=True)))
            for name, (dims, values) in variables.items()
        },
        coords={
            "scenario": ensemble["scenario"].to_numpy(),
            "group": [group.name for group in config.groups],
            "use": list(axes.USES),
            "time": _by_step(axes.time_axis(), config.time)[:, 0],
        },
        attrs={"notes": "\n".join(dict.fromkeys(notes))},
    )


def reference_climate(reference: xr.Dataset, state: str | None) -> Days:
    temperature, cloudiness = (
        _values(reference, name, "year", "day", axes.DAYS_PER_YEAR) for name in ("temperature", "cloudiness")
    )
    return Days.classify(temperature, cloudiness, state)


def _values(dataset: xr.Dataset, name: str, years: str, steps: str, length: int) -> np.ndarray:
    values = np.ascontiguousarray(dataset[name].transpose(years, steps), dtype=float)
    if values.shape[1] != length or not np.isfinite(values).all():
        raise ValueError(f"{name} must have {length} finite values along {steps} for each {years}")
    return values


def _by_step(year: np.ndarray, time: Time) -> np.ndarray:
    """Cut (..., quarter hour) to the horizon, as (..., step, quarter hour within the step)."""
    start = (time.first_day - 1) * STEPS_PER_DAY
    horizon = year[..., start : start + time.horizon_days * STEPS_PER_DAY]
    return horizon.reshape(*year.shape[:-1], -1, time.step_minutes // axes.WEATHER_STEP_MINUTES)


def _weather_driven(
    config: Config, ensemble: xr.Dataset, reference: xr.Dataset, notes: list[str]
) -> _Variables:
    time, site, groups = config.time, config.site, config.groups
    ghi, air = (
        _values(ensemble, name, "scenario", "time", STEPS_PER_YEAR) for name in ("ghi", "temperature")
    )
    cloudiness = _values(ensemble, "cloudiness", "scenario", "day", axes.DAYS_PER_YEAR)
    days = Days.classify(air.reshape(len(air), -1, STEPS_PER_DAY).mean(axis=-1), cloudiness, site.state)
    climate = reference_climate(reference, site.state)
    demand = DemandModel(config, climate, notes)
    sun = sun_path(site.latitude, site.longitude)
    pv = np.array([pv_yield(*year, sun, config.pv) for year in zip(ghi, air, strict=True)])
    electricity = np.zeros_like(air)
    step_air = _by_step(air, time).mean(axis=-1)
    flows = [heat_pump.flow_c(config, use, days.temperature) for use in axes.USES]
    flows = [
        _by_step(np.repeat(f, STEPS_PER_DAY, axis=-1), time).mean(axis=-1) if np.ndim(f) else f for f in flows
    ]

    heat = np.empty((len(air), len(groups), len(axes.USES), step_air.shape[1]))
    cop = np.empty_like(heat)
    capacity = np.empty_like(heat[:, :, 0])
    for index, group in enumerate(groups):
        if config.tariff.metering != "heating_only":
            electricity += demand.steps(group, "electricity", days)
        capacity[:, index] = heat_pump.heat_kw(group.pump, step_air) * time.step_minutes / 60
        for at, use in enumerate(axes.USES):
            heat[:, index, at] = _by_step(demand.steps(group, use, days), time).sum(axis=-1)
            cop[:, index, at] = heat_pump.cop(group.pump.table, step_air, flows[at])
        heat[:, index, 1] += buildings.circulation_kw(group) * time.step_minutes / 60
    notes += heat_pump.flow_notes(config)
    return _mass(config, climate.temperature) | {
        "heat_demand": (("scenario", "group", "use", "time"), heat),
        "electricity_demand": (("scenario", "time"), _by_step(electricity, time).sum(axis=-1)),
        "pv_yield": (("scenario", "time"), _by_step(pv, time).sum(axis=-1)),
        "cop": (("scenario", "group", "use", "time"), cop),
        "pump_capacity": (("scenario", "group", "time"), capacity),
        "temperature": (("scenario", "time"), step_air),
    }


def _mass(config: Config, daily_air_c: np.ndarray) -> _Variables:
    capacity = [buildings.mass_kwh(group) for group in config.groups]
    if not any(capacity):
        return {}
    losses = [buildings.mass_loss_per_hour(group, daily_air_c, config.demand) for group in config.groups]
    return {
        "mass_capacity": (("group",), capacity),
        "mass_loss": (("group",), [_loss_per_step(loss, config.time) for loss in losses]),
    }


def _loss_per_step(loss_per_hour: float, time: Time) -> float:
    return float(1 - (1 - loss_per_hour) ** (time.step_minutes / 60))


def _equipment(config: Config) -> _Variables:
    hours = config.time.step_minutes / 60
    tanks = [getattr(config.tanks, use) for use in axes.USES]
    circuits = [[getattr(group, use) for use in axes.USES] for group in config.groups]
    elements = [[circuit.elements * circuit.element_kw * hours for circuit in row] for row in circuits]
    return {
        "pumps": (("group", "use"), [[circuit.pumps for circuit in row] for row in circuits]),
        "pump_rated_kw": (("group",), [float(group.pump.rated_kw) for group in config.groups]),
        "step_hours": ((), hours),
        "pump_steps": (("group",), [group.pump.steps for group in config.groups]),
        "element_capacity": (("group", "use"), elements),
        "element_efficiency": ((), float(config.element_efficiency)),
        "standing_loss": (("use",), [_loss_per_step(tank.loss_per_hour, config.time) for tank in tanks]),
        "ramp_loss": (("use",), [float(config.heat_pump.ramp_loss)] * len(tanks)),
        "boundary_fill": (("use",), [float(tank.boundary_fill) for tank in tanks]),
        "minimum_fill": (("use",), [float(tank.minimum_fill) for tank in tanks]),
    }


def _prices(config: Config, notes: list[str]) -> _Variables:
    variables: _Variables = {"unmet_price": ((), float(config.tariff.unmet_heat_eur_per_kwh))}
    found = prices(config.tariff, config.site.state, notes)
    series = {"grid_price": found.heating, "feed_in_price": found.feed_in}
    if config.tariff.metering == "cascade":
        series["household_price"] = found.grid
    for name, year in series.items():
        is_flat = (year == year[0]).all()
        variables[name] = ((), year[0]) if is_flat else (("time",), _by_step(year, config.time).mean(axis=-1))
    if config.has_boiler:
        variables["fuel_price"] = (), float(config.boiler.fuel_eur_per_kwh)
        variables["boiler_efficiency"] = (), float(config.boiler.efficiency)
    return variables


def _power_limit(config: Config) -> _Variables:
    """A step's heaters run evenly, so it takes the least limit of its quarter hours."""
    if not any(group.has_power_limit for group in config.groups):
        return {}
    year = np.array([power_limit_kw(group, config.site.state) for group in config.groups])
    kwh = _by_step(year, config.time).min(axis=-1) * config.time.step_minutes / 60
    is_flat = (year == year[:, :1]).all()
    return {"power_limit": (("group",), kwh[:, 0]) if is_flat else (("group", "time"), kwh)}


def _battery(config: Config) -> _Variables:
    battery = config.battery
    return {
        "battery_power": ((), battery.module_kw / battery.module_kwh * config.time.step_minutes / 60),
        "battery_charge_efficiency": ((), float(battery.charge_efficiency)),
        "battery_discharge_efficiency": ((), float(battery.discharge_efficiency)),
        "battery_standing_loss": ((), _loss_per_step(battery.loss_per_hour, config.time)),
    }
