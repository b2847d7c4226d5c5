"""The part of a profile set that is the same in every year: equipment, prices and limits."""

from typing import Any

import numpy as np

from quarteropt import axes
from quarteropt.config.groups import Group
from quarteropt.config.schema import Config, Time
from quarteropt.profiles import buildings
from quarteropt.profiles.calendar import by_step
from quarteropt.profiles.demand import Days, DemandModel
from quarteropt.profiles.ground.field import SizedField
from quarteropt.profiles.network import with_pumping
from quarteropt.profiles.power_limits import power_limits_kw
from quarteropt.profiles.prices import prices

Variables = dict[str, tuple[tuple[str, ...], Any]]


def fixed_variables(config: Config, climate: Days, demand: DemandModel, notes: list[str]) -> Variables:
    """Dimensions and values by name."""
    variables = _mass(config, demand) | _equipment(config) | _prices(config, notes)
    if config.has_power_limit:
        variables |= _power_limit(config, power_limits_kw(config, climate, demand))
    if config.battery.enabled:
        variables |= _battery(config)
    return {name: (dims, np.asarray(values)) for name, (dims, values) in variables.items()}


def borefield_variables(config: Config, fields: dict[int, SizedField]) -> Variables:
    """A plant without a field has no length, and NaN for the rest."""
    table = np.tile([[0], [np.nan], [np.nan]], len(config.plants))
    for g, field in fields.items():
        table[:, g] = field.length_m, field.base.share, field.settings.min_brine_c
    names = ("borefield_length", "borefield_heat_share", "brine_limit") if fields else ()
    return {name: (("group",), row) for name, row in zip(names, table, strict=False)}


def _mass(config: Config, demand: DemandModel) -> Variables:
    capacity = [buildings.mass_kwh(plant) for plant in config.plants]
    if not any(capacity):
        return {}
    losses = [_mass_loss_per_hour(config.members(g), demand) for g in range(len(capacity))]
    return {
        "mass_capacity": (("group",), capacity),
        "mass_loss": (("group",), [_loss_per_step(loss, config.time) for loss in losses]),
    }


def _mass_loss_per_hour(members: list[Group], demand: DemandModel) -> float:
    """Several buildings' rates of cooling count by the heat that each can store."""
    stored, losses = list(map(buildings.mass_kwh, members)), list(map(demand.mass_loss_per_hour, members))
    if len(members) == 1 or not any(stored):
        return losses[0]
    return float(1 - np.prod((1 - np.array(losses)) ** (np.array(stored) / sum(stored))))


def _loss_per_step(loss_per_hour: float, time: Time) -> float:
    return float(1 - (1 - loss_per_hour) ** (time.step_minutes / 60))


def _equipment(config: Config) -> Variables:
    hours = config.time.step_minutes / 60
    tanks = [getattr(config.tanks, use) for use in axes.USES]
    circuits = [[getattr(group, use) for use in axes.USES] for group in config.plants]
    elements = [[circuit.elements * circuit.element_kw * hours for circuit in row] for row in circuits]
    # A COP from the field has the losses of cycling in it.
    ramps = [
        (float(config.heat_pump.ramp_loss * (group.pump.model == "table")),) * 2 for group in config.plants
    ]
    return {
        "pumps": (("group", "use"), [[circuit.pumps for circuit in row] for row in circuits]),
        "pump_rated_kw": (("group",), [float(group.pump.rated_kw) for group in config.plants]),
        "step_hours": ((), hours),
        "pump_steps": (("group",), [group.pump.steps for group in config.plants]),
        "element_capacity": (("group", "use"), elements),
        "element_efficiency": _by_group(
            [with_pumping(config, g, float(config.element_efficiency)) for g in range(len(circuits))]
        ),
        "standing_loss": (("use",), [_loss_per_step(tank.loss_per_hour, config.time) for tank in tanks]),
        "ramp_loss": (("group", "use"), ramps) if len(set(ramps)) > 1 else (("use",), ramps[0]),
        "boundary_fill": (("use",), [float(tank.fills[1]) for tank in tanks]),
        "minimum_fill": (("use",), [float(tank.fills[0]) for tank in tanks]),
    }


def _prices(config: Config, notes: list[str]) -> Variables:
    variables: Variables = {"unmet_price": ((), float(config.tariff.unmet_heat_eur_per_kwh))}
    variables["feed_in_paid_in_full"] = ((), 1.0)
    found = prices(config.tariff, config.site.state, notes)
    series = {"grid_price": found.heating, "feed_in_price": found.feed_in}
    if config.tariff.metering == "cascade":
        series["household_price"] = found.grid
    for name, year in series.items():
        is_flat = (year == year[0]).all()
        variables[name] = ((), year[0]) if is_flat else (("time",), by_step(year, config.time).mean(axis=-1))
    if config.has_boiler:
        boilers = [config.boiler_of(g) for g in range(len(config.plants))]
        variables["fuel_price"] = _by_group([float(boiler.fuel_eur_per_kwh) for boiler in boilers])
        variables["boiler_efficiency"] = _by_group([float(boiler.efficiency) for boiler in boilers])
    return variables


def _by_group(values: list[float]) -> tuple[tuple[str, ...], Any]:
    """One figure where the groups agree."""
    return (("group",), values) if len(set(values)) > 1 else ((), values[0])


def _power_limit(config: Config, year: np.ndarray) -> Variables:
    """A step's heaters run evenly, so it takes the least limit of its quarter hours."""
    kwh = by_step(year, config.time).min(axis=-1) * config.time.step_minutes / 60
    is_flat = (year == year[:, :1]).all()
    return {"power_limit": (("group",), kwh[:, 0]) if is_flat else (("group", "time"), kwh)}


def _battery(config: Config) -> Variables:
    battery = config.battery
    return {
        "battery_power": ((), battery.module_kw / battery.module_kwh * config.time.step_minutes / 60),
        "battery_charge_efficiency": ((), float(battery.charge_efficiency)),
        "battery_discharge_efficiency": ((), float(battery.discharge_efficiency)),
        "battery_standing_loss": ((), _loss_per_step(battery.loss_per_hour, config.time)),
    }
