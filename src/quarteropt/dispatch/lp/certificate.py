"""Turn any prices into a valid lower bound on a window's cost, for every design at once.

The bound is the Lagrangian dual function, which holds for any duals of the right sign. With electricity, the
shared pumps and the ramps priced, each tank is alone, and `offers` finds the best prices of its heat. An
error there or in the given prices costs only tightness.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.compiling import compiled
from quarteropt.dispatch.design import Design, as_vector
from quarteropt.dispatch.lp.cuts import TANGENTS, empty_cut, parts
from quarteropt.dispatch.lp.offers import worth
from quarteropt.dispatch.window import BATTERY_SHARE, HEAT_SHARE, Window

# Where each tank's tangents touch, as changes of its size, its pumps and its elements.
TRIALS = np.array(
    [(0, 0, 0)]
    + [(change, 0, 0) for change in (-0.6, -0.35, -0.18, -0.07, 0.07, 0.2, 0.5, 1.3)]
    + [(0, change, 0) for change in (-0.3, -0.1, 0.1, 0.35)]
    + [(0, 0, change) for change in (-0.7, 1.5)]
)
STORAGE_TRIALS = 9
assert len(TRIALS) + 1 == TANGENTS


class Prices(NamedTuple):
    """Duals of eq. 15, 22 and 23. A simplex solver also knows those of eq. 16 and of the building's mass."""

    electricity: np.ndarray
    shared: np.ndarray
    ramp: np.ndarray
    heat: np.ndarray | None = None
    mass: np.ndarray | None = None

    @classmethod
    def of_duals(cls, window: Window, dual: Callable[[str], np.ndarray]) -> "Prices":
        rows = ("eq15_electricity_balance", "eq22_shared_pumps", "eq23_ramp", "eq16_heat_balance")
        electricity, shared, ramp, heat = map(dual, rows)
        return cls(electricity, -shared, ramp, heat, dual("mass_balance") if window.has_mass else heat[:, 0])


class PricedTank(NamedTuple):
    """A tank's problem once its neighbours are priced. Loads are in kW of rating; a closed end is NaN."""

    demand: np.ndarray
    pumps: np.ndarray
    heat: np.ndarray
    load_price: np.ndarray
    rise_price: np.ndarray
    element_price: np.ndarray
    ramp_loss: float
    step_hours: float
    retention: float
    minimum: float
    boundary: float
    mass: float
    mass_retention: float
    start: float
    end: float
    ceiling: float


def certify(window: Window, design: Design, prices: Prices, trials: int = len(TRIALS)) -> np.ndarray:
    """The cut from these prices, which is tightest near `design`. It tries the first few of the `TRIALS`."""
    ceiling, groups = float(window.unmet_price), window.groups
    electricity = np.clip(np.nan_to_num(prices.electricity), window.sell_price, window.buy_price)
    shared, ramp = (np.maximum(np.nan_to_num(p, posinf=0).astype(float), 0) for p in prices[1:3])
    if window.ends.start is not None:
        ramp[..., 0] = 0
    heat, limit = np.ascontiguousarray(window.heat_per_kw), np.ascontiguousarray(window.load_limit)
    load_price = electricity * heat / window.cop + shared[:, None] - np.diff(ramp, append=0)
    start, end = (np.nan if price is None else price for price in window.ends)

    vector = empty_cut(groups)
    cut = parts(vector, groups)
    slopes = {
        "pv_size": -electricity @ window.pv_yield,
        "pump_size": -window.pumps.sum(axis=1) * shared.sum(axis=1),
        "battery_size": _battery_slope(window, electricity, start, end) if window.battery else 0.0,
    }
    cut.linear[:] = electricity @ window.electricity_demand, *as_vector(groups, slopes)
    storage, pump, element = design["storage_size"], design["pump_size"], design["element_size"]
    for g, use in np.ndindex(groups, 2):
        at, mass = (g, use), float(window.mass_capacity[g]) * (use == 0)
        tank = PricedTank(
            np.array(window.heat_demand[at]), limit[at], heat[at], np.ascontiguousarray(load_price[at]),
            np.ascontiguousarray(ramp[at]), electricity / window.element_efficiency[at],
            float(window.ramp_loss[at]), float(window.step_hours), float(1 - window.standing_loss[at]),
            float(window.minimum_fill[at]), float(window.boundary_fill[at]), mass,
            float(1 - window.mass_loss[g]), HEAT_SHARE * start, HEAT_SHARE * end, ceiling,
        )  # fmt: skip
        sizes, mean_kw = np.array([storage[at], pump[g], element[at]]), tank.demand.mean() / tank.step_hours
        # Small sizes are varied by a share of what would be usual, so that a size of zero gets tangents too.
        spread = np.maximum(sizes, [0.1 * pump[g] + 0.1 * mean_kw, 0, 0.2 * pump[g]])
        tangents = cut.tangents[2 * g + use]
        _tangents(tank, np.maximum(sizes + TRIALS[:trials] * spread, 0), tangents)
        tangents[trials:] = tangents[0]
        if mass and prices.heat is not None and prices.mass is not None:
            # `worth` lets the mass give heat back, so only the solver's own duals are exact.
            own = np.clip(np.nan_to_num(prices.heat[at]), 0, ceiling)
            _tangent(tank, own, np.clip(np.nan_to_num(prices.mass[g]), 0, own), tangents[-1])
    return vector


@compiled
def _tangents(tank: PricedTank, trials: np.ndarray, result: np.ndarray) -> None:
    steps = len(tank.demand)
    amounts, prices = np.zeros((steps, 3)), np.zeros((steps, 3))
    demand, value = np.empty(steps), np.empty(steps)
    for t in range(steps):
        if tank.heat[t] > 0:
            prices[t, 0] = tank.load_price[t] / tank.heat[t]
            prices[t, 1] = tank.rise_price[t] / (tank.ramp_loss * tank.heat[t]) if tank.ramp_loss else 0.0
        prices[t, 2] = tank.element_price[t]
    for k in range(len(trials)):
        size, pump, element = trials[k]
        floor = tank.minimum * size
        for t in range(steps):
            # The greatest ramp loss counts as demand, and sparing it is an offer.
            amounts[t, 0] = tank.pumps[t] * pump * tank.heat[t]
            amounts[t, 1], amounts[t, 2] = tank.ramp_loss * amounts[t, 0], element * tank.step_hours
            demand[t] = tank.demand[t] + (1 - tank.retention) * floor + amounts[t, 1]
        room, retention = (size - floor, tank.mass), (tank.retention, tank.mass_retention)
        if tank.mass == 0:
            retention = tank.retention, tank.retention
        elif tank.mass_retention > tank.retention:
            room, retention = (room[1], room[0]), (retention[1], retention[0])
        boundary = tank.boundary * size - floor
        first = (boundary, 0.0) if np.isnan(tank.start) else (room[0] + room[1], tank.start)
        last = (boundary, 0.0) if np.isnan(tank.end) else (0.0, tank.end)
        worth(demand, amounts, prices, room, retention, first, last, tank.ceiling, value)
        _tangent(tank, value, value, result[k])


@compiled
def _tangent(tank: PricedTank, value: np.ndarray, mass_value: np.ndarray, result: np.ndarray) -> None:
    """The dual function for these prices of heat, with `0 <= mass_value <= value <= ceiling`."""
    constant = pump = element = 0.0
    for t in range(len(value)):
        constant += mass_value[t] * tank.demand[t]
        running = min(tank.load_price[t] - value[t] * tank.heat[t], 0.0)
        # No rise needs to exceed the load's own limit.
        rising = min(value[t] * tank.ramp_loss * tank.heat[t] - tank.rise_price[t], 0.0)
        pump += tank.pumps[t] * (running + rising)
        element += min(tank.element_price[t] - value[t], 0.0)
    mass = _level_slope(mass_value, tank.mass_retention, 0.0, 0.0, tank.start, tank.end) if tank.mass else 0.0
    result[0], result[2], result[3] = constant + tank.mass * mass, pump, tank.step_hours * element
    result[1] = _level_slope(value, tank.retention, tank.minimum, tank.boundary, tank.start, tank.end)


@compiled
def _level_slope(
    value: np.ndarray, retention: float, minimum: float, boundary: float, start: float, end: float
) -> float:
    """The least that a store's levels add to the dual function, per kWh of its size."""
    slope = 0.0
    for t in range(1, len(value)):
        cost = value[t - 1] - retention * value[t]
        slope += min(cost, minimum * cost)
    for cost, price in ((-retention * value[0], start), (value[-1], -end)):
        slope += boundary * cost if np.isnan(price) else min(cost + price, minimum * (cost + price))
    return slope


def _battery_slope(window: Window, electricity: np.ndarray, start: float, end: float) -> float:
    """A full discharge counts as demand; not discharging and charging are the offers."""
    assert window.battery is not None
    power, into, out_of = (
        window.battery.power,
        window.battery.charge_efficiency,
        window.battery.discharge_efficiency,
    )
    retention, value = 1 - window.battery.standing_loss, np.empty(window.steps)
    start, end = BATTERY_SHARE * start, BATTERY_SHARE * end
    worth(
        np.full(window.steps, power / out_of),
        np.tile([power / out_of, power * into], (window.steps, 1)),
        np.column_stack([electricity * out_of, electricity / into]),
        (1.0, 0.0), (retention, retention), (0.0, 0.0) if np.isnan(start) else (1.0, start),
        (0.0, float(np.nan_to_num(end))), float(electricity.max() / into + 1), value,
    )  # fmt: skip
    flows = np.minimum(electricity - into * value, 0) + np.minimum(value / out_of - electricity, 0)
    return power * float(flows.sum()) + _level_slope(value, retention, 0.0, 0.0, start, end)
