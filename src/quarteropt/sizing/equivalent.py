"""The deterministic equivalent: eq. 25 as one linopy model, with the search's windows and boundary levels."""

from collections.abc import Sequence
from typing import Any

import linopy
import numpy as np
import xarray as xr

from quarteropt.config.schema import Config
from quarteropt.dispatch.coefficients import battery_fill_limit, coefficients, fill_limits
from quarteropt.dispatch.general import solve_model
from quarteropt.dispatch.model import add_operation, labelled
from quarteropt.dispatch.window import Design, Window
from quarteropt.sizing.space import DesignSpace, Units, design_space
from quarteropt.sizing.years import window_slices, year_weight


def solve_equivalent(config: Config, years: Sequence[Window]) -> tuple[Units, float]:
    """The optimal design for inverter pumps, and its objective. For small studies only."""
    space, risk = design_space(config), config.risk
    model = linopy.Model()
    sizes = _add_sizes(model, space)
    costs = [
        year_weight(config.time)
        * sum(
            _add_window(model, year.cut(steps), sizes, f"_{s}_{w}")
            for w, steps in enumerate(window_slices(config.time))
        )
        for s, year in enumerate(years)
    ]
    capital = (xr.DataArray(space.price, sizes.coords, "size") * sizes).sum()
    objective = capital + (1 - risk.weight) / len(costs) * sum(costs)
    if risk.weight > 0:
        threshold = model.add_variables(name="value_at_risk")
        objective += risk.weight * threshold
        for s, cost in enumerate(costs):
            excess = model.add_variables(0, name=f"excess_{s}")
            model.add_constraints(excess + threshold - cost >= 0, name=f"cvar_{s}")
            objective += risk.weight / (1 - risk.level) / len(costs) * excess
    model.add_objective(objective)
    exact = config.solver.model_copy(update={"name": "highs", "options": {"mip_rel_gap": 0.0}})
    solve_model(model, exact, limited=False)
    assert model.objective.value is not None
    return space.clip(np.rint(model.solution["units"].values)), model.objective.value + space.fixed_cost


def _add_sizes(model: linopy.Model, space: DesignSpace) -> linopy.Variable:
    lower, upper, unit = (
        xr.DataArray(values, {"size": np.arange(len(values))})
        for values in (space.lower, space.upper, space.unit)
    )
    units = model.add_variables(lower, upper, name="units", integer=True)
    sizes = model.add_variables(0 * unit, name="sizes")
    model.add_constraints(sizes - unit * units == 0, name="whole_units")
    return sizes


def _add_window(model: linopy.Model, window: Window, sizes: linopy.Variable, suffix: str) -> Any:
    """The window's model, with constraints on the sizes in place of the bounds that a fixed design gives."""
    values = coefficients(window, Design(np.zeros((window.groups, 2)), 0.0))
    for name in values.keys() & {"level_upper", "battery_upper", "battery_limit"}:
        values[name] = np.full(values[name].shape, np.inf)
    lower, upper = fill_limits(window)
    shares = labelled(
        {
            "level_lower": lower,
            "level_upper": upper,
            "net_demand": window.pv_yield,
            "battery_upper": battery_fill_limit(window),
        }
    )
    position = xr.DataArray(
        np.arange(2 * window.groups).reshape(-1, 2), [shares.indexes["group"], shares.indexes["use"]]
    )
    tanks, pv, battery = (sizes.to_linexpr().isel(size=at, drop=True) for at in (position, -2, -1))
    cost = add_operation(model, values, stepwise=False, suffix=suffix, extra_supply=shares.net_demand * pv)

    level = model.variables["level" + suffix]
    model.add_constraints(level - shares.level_lower * tanks >= 0, name="eq18_lowest_level" + suffix)
    model.add_constraints(level - shares.level_upper * tanks <= 0, name="eq18_highest_level" + suffix)
    if window.battery:
        power = window.battery.power
        for name, share in (("level", shares.battery_upper), ("charge", power), ("discharge", power)):
            variable = model.variables[f"battery_{name}{suffix}"]
            model.add_constraints(variable - share * battery <= 0, name=f"battery_{name}_limit{suffix}")
    return cost
