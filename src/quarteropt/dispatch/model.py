"""The model of record: one window in linopy, with the paper's equation numbers."""

from collections.abc import Mapping
from typing import Any

import linopy
import numpy as np
import xarray as xr

from quarteropt.dispatch.coefficients import DIMENSIONS


def window_model(values: Mapping[str, np.ndarray], stepwise: bool = False) -> linopy.Model:
    """The subproblem (eq. 27) for the given `coefficients`."""
    model = linopy.Model()
    model.add_objective(add_operation(model, values, stepwise))
    return model


def labelled(values: Mapping[str, np.ndarray]) -> xr.Dataset:
    data = xr.Dataset({name: (DIMENSIONS[name], np.array(array)) for name, array in values.items()})
    return data.assign_coords({dim: np.arange(size) for dim, size in data.sizes.items()})


def add_operation(
    model: linopy.Model,
    values: Mapping[str, np.ndarray],
    stepwise: bool,
    suffix: str = "",
    extra_supply: Any = None,
) -> linopy.LinearExpression:
    """Add a window's variables and constraints, and return its cost.

    `suffix` tells the windows of one model apart, and `extra_supply` enters the electricity balance.
    """
    c = labelled(values)
    tanks = [c.indexes[dim] for dim in ("group", "use", "time")]
    time, point = c.indexes["time"], c.indexes["point"]

    def variable(name: str, coords: list, lower: Any = 0.0, upper: Any = np.inf, **kind: Any) -> Any:
        return model.add_variables(lower, upper, coords=coords, name=name + suffix, **kind)

    def constraint(name: str, relation: Any) -> None:
        model.add_constraints(relation, name=name + suffix)

    def before_and_after(level: linopy.Variable) -> list[Any]:
        ends = (slice(None, -1), slice(1, None))
        return [level.isel(point=end).rename(point="time").assign_coords(time=time) for end in ends]

    load = variable("load", tanks, upper=c.load_limit)  # eq. 21
    rise = variable("rise", tanks)
    element_heat = variable("element_heat", tanks, upper=c.element_capacity)  # eq. 19
    unmet_heat = variable("unmet_heat", tanks)
    level = variable("level", [*tanks[:2], point], c.level_lower, c.level_upper)  # eq. 18, 24
    grid_import = variable("grid_import", [time])
    feed_in = variable("feed_in", [time])

    before, after = before_and_after(level)
    supply = c.heat_per_load * load + element_heat + unmet_heat - c.loss_per_rise * rise
    constraint("eq16_heat_balance", c.retention * before + supply - after >= c.heat_demand)
    constraint("eq22_shared_pumps", load.sum("use") <= c.group_pumps)
    # Before the first step the shifted load is absent, so the pumps start idle.
    constraint("eq23_ramp", rise - load + load.to_linexpr().shift(time=1).fillna(0) >= 0)
    if stepwise:
        step = variable("step", tanks, integer=True)
        constraint("eq20_load_steps", c.pump_steps * load - step == 0)

    heating = (c.power_per_load * load + c.power_per_element_heat * element_heat).sum(["group", "use"])
    electricity = grid_import - feed_in - heating
    if "battery_limit" in c:
        charge = variable("battery_charge", [time], upper=c.battery_limit)
        discharge = variable("battery_discharge", [time], upper=c.battery_limit)
        before, after = before_and_after(variable("battery_level", [point], upper=c.battery_upper))
        change = c.stored_per_charge * charge - c.drawn_per_discharge * discharge
        constraint("battery_balance", c.battery_retention * before + change - after == 0)
        electricity = electricity + discharge - charge
    if extra_supply is not None:
        electricity = electricity + extra_supply
    constraint("eq15_electricity_balance", electricity == c.net_demand)

    return (c.buy_price * grid_import - c.sell_price * feed_in).sum() + (c.unmet_price * unmet_heat).sum()
