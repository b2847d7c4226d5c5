"""The numbers that the linopy model takes, one array for each place where they stand in it.

The model does no arithmetic on them. That lets `template` find where each one lands in the matrix.
"""

from collections.abc import Mapping

import numpy as np

from quarteropt.dispatch.window import TANK, TANK_SERIES, Design, Window

# A level is taken at a `point`: before each step, and after the last.
TANK_LEVELS = ("group", "use", "point")
DIMENSIONS: dict[str, tuple[str, ...]] = {
    "level_lower": TANK_LEVELS,
    "level_upper": TANK_LEVELS,
    "net_demand": ("time",),
    "battery_upper": ("point",),
    "battery_limit": (),
    "heat_demand": TANK_SERIES,
    "retention": TANK,
    "heat_per_load": TANK_SERIES,
    "loss_per_rise": TANK_SERIES,
    "power_per_load": TANK_SERIES,
    "power_per_element_heat": TANK,
    "element_capacity": TANK,
    "load_limit": TANK_SERIES,
    "group_pumps": ("group",),
    "pump_steps": ("group",),
    "buy_price": ("time",),
    "sell_price": ("time",),
    "unmet_price": (),
    "battery_retention": (),
    "stored_per_charge": (),
    "drawn_per_discharge": (),
}


def coefficients(window: Window, design: Design) -> dict[str, np.ndarray]:
    """All coefficients, those of `sized_coefficients` first."""
    values = {
        "heat_demand": window.heat_demand,
        "retention": 1 - window.standing_loss,
        "heat_per_load": window.pump_capacity,
        "loss_per_rise": window.ramp_loss[..., None] * window.pump_capacity,
        "power_per_load": window.pump_capacity / window.cop,
        "power_per_element_heat": 1 / window.element_efficiency,
        "element_capacity": window.element_capacity,
        "load_limit": window.load_limit,
        "group_pumps": window.pumps.sum(axis=1),
        "pump_steps": window.pump_steps,
        "buy_price": window.buy_price,
        "sell_price": window.sell_price,
        "unmet_price": window.unmet_price,
    }
    if window.battery:
        values["battery_retention"] = np.array(1 - window.battery.standing_loss)
        values["stored_per_charge"] = np.array(window.battery.charge_efficiency)
        values["drawn_per_discharge"] = np.array(1 / window.battery.discharge_efficiency)
    return sized_coefficients(window, design) | values


def sized_coefficients(window: Window, design: Design) -> dict[str, np.ndarray]:
    """The coefficients that depend on the design. All are bounds or right-hand sides, and linear in it."""
    lower, upper = fill_limits(window)
    size = design.storage_size[..., None]
    values = {
        "level_lower": lower * size,
        "level_upper": upper * size,
        "net_demand": window.electricity_demand - design.pv_size * window.pv_yield,
    }
    if window.battery:
        values["battery_upper"] = battery_fill_limit(window) * design.battery_size
        values["battery_limit"] = np.array(window.battery.power * design.battery_size)
    return values


def design_slope(window: Window, duals: Mapping[str, np.ndarray]) -> np.ndarray:
    """The cost's slope in each size, from its slope in each of the `sized_coefficients`."""
    lower, upper = fill_limits(window)
    tanks = (duals["level_lower"] * lower + duals["level_upper"] * upper).sum(axis=-1)
    pv = -(duals["net_demand"] * window.pv_yield).sum()
    battery = 0.0
    if window.battery:
        battery = (duals["battery_upper"] * battery_fill_limit(window)).sum()
        battery += duals["battery_limit"] * window.battery.power
    return np.concatenate([tanks.ravel(), [pv, battery]])


def fill_limits(window: Window) -> tuple[np.ndarray, np.ndarray]:
    """Eq. 18 and 24: the lowest and highest level at each point, as shares of the tank's size."""
    lower = np.repeat(window.minimum_fill[..., None], window.steps + 1, axis=-1)
    upper = np.ones_like(lower)
    lower[..., [0, -1]] = upper[..., [0, -1]] = window.boundary_fill[..., None]
    return lower, upper


def battery_fill_limit(window: Window) -> np.ndarray:
    """The battery is empty before and after a window."""
    return np.concatenate([[0.0], np.ones(window.steps - 1), [0.0]])
