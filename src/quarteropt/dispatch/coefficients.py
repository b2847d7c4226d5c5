"""The numbers that the model takes. None depends on the design, and pump load counts in kW of rating."""

import numpy as np

from quarteropt.dispatch.plant import UNLIMITED_KWH
from quarteropt.dispatch.window import BATTERY_SHARE, HEAT_SHARE, TANK, TANK_SERIES, Window

# A level is taken at a `point`: before each step, and after the last.
TANK_LEVELS = ("group", "use", "point")
Coefficients = dict[str, tuple[tuple[str, ...], np.ndarray]]


def coefficients(window: Window) -> Coefficients:
    """Dimensions and values by name. Those of a power limit, mass or battery only where there is one."""
    (start, end), heat, points = window.ends, window.heat_per_kw, window.steps + 1
    lowest = np.repeat(window.minimum_fill[..., None], points, axis=-1)
    highest, open_point, price = np.ones_like(lowest), np.ones(points), np.zeros(points)
    for at, worth, sign in ((0, start, 1), (-1, end, -1)):
        if worth is None:
            lowest[..., at] = highest[..., at] = window.boundary_fill
            open_point[at] = 0
        else:
            price[at] = sign * worth
    found: Coefficients = {
        "heat_demand": (TANK_SERIES, window.heat_demand),
        "electricity_demand": (("time",), window.electricity_demand),
        "pv_yield": (("time",), window.pv_yield),
        "lowest_fill": (TANK_LEVELS, lowest),
        "highest_fill": (TANK_LEVELS, highest),
        "stored_heat_price": (("point",), HEAT_SHARE * price),
        "retention": (TANK, 1 - window.standing_loss),
        "heat_per_load": (TANK_SERIES, heat),
        "loss_per_rise": (TANK_SERIES, window.ramp_loss[..., None] * heat),
        "rise_counts": (("time",), np.append(float(start is None), np.ones(window.steps - 1))),
        "power_per_load": (TANK_SERIES, heat / window.cop),
        "step_hours": ((), window.step_hours),
        "usable_pumps": (TANK_SERIES, window.load_limit),
        "group_pumps": (("group",), window.pumps.sum(axis=1)),
        "pump_steps": (("group",), window.pump_steps),
        "buy_price": (("time",), window.buy_price),
        "sell_price": (("time",), window.sell_price),
        "unmet_price": ((), window.unmet_price),
    }
    for name, electricity, fuel_cost in zip(*window.backups, strict=True):
        found[f"power_per_{name}_heat"] = TANK, electricity
        found[f"fuel_cost_per_{name}_heat"] = TANK_SERIES, fuel_cost
    if window.has_power_limit:
        found["power_limit"] = ("group", "time"), np.minimum(window.power_limit, UNLIMITED_KWH)
    if window.has_mass:
        found |= {
            "mass_capacity": (("group", "point"), window.mass_capacity[:, None] * open_point),
            "mass_retention": (("group",), 1 - window.mass_loss),
            "heats_rooms": (("use",), np.array([1.0, 0.0])),
        }
    if battery := window.battery:
        found |= {
            "battery_fill": (("point",), open_point),
            "stored_power_price": (("point",), BATTERY_SHARE * price),
            "battery_power": ((), np.array(battery.power)),
            "battery_retention": ((), np.array(1 - battery.standing_loss)),
            "stored_per_charge": ((), np.array(battery.charge_efficiency)),
            "drawn_per_discharge": ((), np.array(1 / battery.discharge_efficiency)),
        }
    return found
