"""The model of record: one window in linopy, with the paper's equation numbers.

Edit it freely. The compiled solvers are used only while it is the model that they solve.
"""

from types import SimpleNamespace
from typing import Any

import linopy
import numpy as np
import xarray as xr

from quarteropt.config.decisions import KINDS
from quarteropt.dispatch.coefficients import coefficients
from quarteropt.dispatch.design import Design, places
from quarteropt.dispatch.window import Window

# linopy's objective takes no constant, so a cost of the sizes alone is put on a variable fixed at one.
CONSTANT = "constant"


def add_operation(
    model: linopy.Model, window: Window, size: SimpleNamespace, stepwise: bool, suffix: str = ""
) -> linopy.LinearExpression:
    """Add a window's variables and constraints, and return its cost (eq. 27).

    `size` has each kind of decision, as numbers or as linopy expressions. `load` is in kW of rating.
    `suffix` tells the windows of one model apart.
    """
    c = _labelled({name: (dims, np.array(values)) for name, (dims, values) in coefficients(window).items()})
    group, use, time, point = (c.indexes[dim] for dim in ("group", "use", "time", "point"))
    tanks = [group, use, time]

    def constraint(name: str, relation: Any) -> None:
        model.add_constraints(relation, name=name + suffix)

    def variable(name: str, coords: list, lower: Any = 0.0, upper: Any = np.inf, **kind: Any) -> Any:
        """A limit that depends on an open size becomes a constraint."""
        open_lower, open_upper = (isinstance(limit, linopy.LinearExpression) for limit in (lower, upper))
        bounds = 0.0 if open_lower else lower, np.inf if open_upper else upper
        added = model.add_variables(*bounds, coords=coords, name=name + suffix, **kind)
        if open_lower:
            constraint(f"{name}_lower", added - lower >= 0)
        if open_upper:
            constraint(f"{name}_upper", added - upper <= 0)
        return added

    def before_and_after(level: linopy.Variable) -> list[Any]:
        ends = (slice(None, -1), slice(1, None))
        return [level.isel(point=end).rename(point="time").assign_coords(time=time) for end in ends]

    load = variable("load", tanks, upper=c.usable_pumps * size.pump_size)  # eq. 21
    rise = variable("rise", tanks)
    unmet_heat = variable("unmet_heat", tanks)
    lowest, highest = c.lowest_fill * size.storage_size, c.highest_fill * size.storage_size
    level = variable("level", [group, use, point], lowest, highest)  # eq. 18, 24
    grid_import = variable("grid_import", [time])
    feed_in = variable("feed_in", [time])
    cost = (c.buy_price * grid_import - c.sell_price * feed_in).sum() + (c.unmet_price * unmet_heat).sum()
    cost = cost + (c.stored_heat_price * level).sum()

    supply, power = c.heat_per_load * load + unmet_heat - c.loss_per_rise * rise, c.power_per_load * load
    for name in window.backups.names:  # The elements, and a boiler if there is one.
        heat = variable(f"{name}_heat", tanks, upper=c.step_hours * getattr(size, f"{name}_size"))  # eq. 19
        supply, power = supply + heat, power + c[f"power_per_{name}_heat"] * heat
        cost = cost + (c[f"fuel_cost_per_{name}_heat"] * heat).sum()
    if "mass_capacity" in c:
        # Warm rooms can go without heat, but give none back.
        preheat = variable("preheat", [group, time], lower=-(c.heats_rooms * c.heat_demand).sum("use"))
        mass_level = variable("mass_level", [group, point], upper=c.mass_capacity)
        before, after = before_and_after(mass_level)
        constraint("mass_balance", c.mass_retention * before + preheat - after >= 0)
        supply, cost = supply - c.heats_rooms * preheat, cost + (c.stored_heat_price * mass_level).sum()
    before, after = before_and_after(level)
    constraint("eq16_heat_balance", c.retention * before + supply - after >= c.heat_demand)
    constraint("eq22_shared_pumps", load.sum("use") <= c.group_pumps * size.pump_size)
    if "power_limit" in c:
        constraint("power_limit", power.sum("use") <= c.power_limit)
    # Before the first step the shifted load is absent, so the pumps start idle.
    constraint("eq23_ramp", rise - c.rise_counts * load + load.to_linexpr().shift(time=1).fillna(0) >= 0)
    if stepwise:
        step = variable("step", tanks, integer=True)
        constraint("eq20_load_steps", c.pump_steps * load - size.pump_size * step == 0)

    electricity = grid_import - feed_in - power.sum(["group", "use"]) + c.pv_yield * size.pv_size
    if "battery_power" in c:
        charge = variable("battery_charge", [time], upper=c.battery_power * size.battery_size)
        discharge = variable("battery_discharge", [time], upper=c.battery_power * size.battery_size)
        stored = variable("battery_level", [point], upper=c.battery_fill * size.battery_size)
        before, after = before_and_after(stored)
        change = c.stored_per_charge * charge - c.drawn_per_discharge * discharge
        constraint("battery_balance", c.battery_retention * before + change - after == 0)
        electricity, cost = electricity + discharge - charge, cost + (c.stored_power_price * stored).sum()
    constraint("eq15_electricity_balance", electricity == c.electricity_demand)
    return cost


def window_model(
    window: Window, design: Design, stepwise: bool = False, slopes: bool = False
) -> linopy.Model:
    """The subproblem. With `slopes`, the design is a fixed variable `sizes`, whose duals give them."""
    model = linopy.Model()
    sizes: Any = xr.DataArray(np.array(design.sizes), {"size": np.arange(len(design.sizes))})
    if slopes:
        sizes = model.add_variables(sizes, sizes, name="sizes").to_linexpr()
    cost = add_operation(model, window, by_kind(sizes, design.groups), stepwise)
    if constant := float(cost.const):
        cost = cost - constant + constant * model.add_variables(1, 1, name=CONSTANT)
    model.add_objective(cost)
    return model


def by_kind(sizes: Any, groups: int) -> SimpleNamespace:
    """A vector of numbers or expressions along `size`, as one labelled array for each kind of decision."""
    at = _labelled({name: (KINDS[name].dims, place) for name, place in places(groups).items()})
    return SimpleNamespace(**{name: sizes.isel(size=at[name]).drop_vars("size") for name in KINDS})


def _labelled(variables: dict[str, Any]) -> xr.Dataset:
    data = xr.Dataset(variables)
    return data.assign_coords({dim: np.arange(size) for dim, size in data.sizes.items()})
