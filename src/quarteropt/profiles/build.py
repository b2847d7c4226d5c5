"""Assemble the profile sets: all that a subproblem needs, for each scenario."""

import numpy as np
import xarray as xr

from quarteropt import axes
from quarteropt.config.money import CONFIG_PRICES
from quarteropt.config.schema import Config
from quarteropt.profiles.calendar import by_step
from quarteropt.profiles.years import ProfileMaker, weather_years

__all__ = ["profile_sets"]

_LABELS = {
    "heat_demand": ("kWh", "Heat demand, with any network's loss"),
    "building_heat": ("kWh", "A building's own heat demand over the horizon"),
    "network_loss": ("kWh", "Heat that a network's pipes lose over the horizon"),
    "electricity_demand": ("kWh", "Household electricity of the quarter"),
    "pv_yield": ("kWh/kWp", "PV yield of all roofs together"),
    "cop": ("1", "Coefficient of performance, with any network's circulating pumps"),
    "pump_capacity": ("kWh", "Heat of one pump at full load"),
    "pump_rated_kw": ("kW", "Rating at A2/W35 or B0/W35 for which pump_capacity is given"),
    "step_hours": ("h", "Length of a step"),
    "mass_capacity": ("kWh", "Heat that the building's mass holds within the comfort band"),
    "mass_loss": ("1", "Share of that heat lost in a step"),
    "temperature": ("degC", "Air temperature"),
    "source_temperature": ("degC", "The air, or the day's mean of a borefield's brine in its last year"),
    "borefield_length": ("m", "Length of all boreholes"),
    "borefield_heat_share": ("1", "Share of a mean year's heat that the ground pumps are taken to give"),
    "brine_limit": ("degC", "Lowest allowed daily mean of the brine"),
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
    "feed_in_paid_in_full": ("1", "1 if the PV's feed-in earns its price even where the heaters pay less"),
    "unmet_price": ("EUR/kWh", "Penalty for unmet heat"),
    "battery_power": ("kWh/kWh", "Most energy in or out in a step, per kWh of battery size"),
    "battery_charge_efficiency": ("1", "Efficiency of charging the battery"),
    "battery_discharge_efficiency": ("1", "Efficiency of discharging the battery"),
    "battery_standing_loss": ("1", "Share of the battery's content lost in a step"),
}


def profile_sets(config: Config, ensemble: xr.Dataset, reference: xr.Dataset) -> xr.Dataset:
    """The profile sets of the ensemble's scenarios, on the configured horizon and step.

    `ensemble` holds whole years at 15 minutes. `reference` holds the daily climate whose mean year has the
    configured annual demands. The attribute `notes` lists what the user should know about the inputs.
    """
    weather, maker = weather_years(config, ensemble), ProfileMaker(config, reference)
    years = [maker.series(year) for year in weather]
    variables = maker.fixed | {
        name: (("scenario", *dims), np.array([year[name] for year in years]))
        for name, dims in maker.dims.items()
        if name not in maker.fixed
    }
    return xr.Dataset(
        {
            name: (dims, values, dict(zip(("units", "long_name"), _LABELS[name], strict=True)))
            for name, (dims, values) in variables.items()
        },
        coords={
            "scenario": ensemble["scenario"].to_numpy(),
            "group": [plant.name for plant in config.plants],
            **({"building": [group.name for group in config.groups]} if config.networks else {}),
            "use": list(axes.USES),
            "time": by_step(axes.time_axis(), config.time)[:, 0],
        },
        attrs={"notes": "\n".join(dict.fromkeys(maker.notes)), "prices": CONFIG_PRICES},
    )
