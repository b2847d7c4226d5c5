"""Turn any prices into a valid lower bound on a window's cost, for every design at once.

The bound is the Lagrangian dual function, which holds for any duals of the right sign. With electricity, the
shared limits and the ramps priced, each tank is alone, and `offers` finds the best prices of its heat. An
error there or in the given prices costs only tightness.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.compiling import compiled
from quarteropt.dispatch.design import Design, as_vector
from quarteropt.dispatch.lp.cuts import TANK_KINDS, TRIALS, empty_cut, parts, tank_terms
from quarteropt.dispatch.offers import worth
from quarteropt.dispatch.window import BATTERY_SHARE, HEAT_SHARE, Window

# The price of a shared limit that leaves nothing under any design. Any price is valid, and higher is tighter.
BLOCKED = 1e9


class DualPrices(NamedTuple):
    """Duals of eq. 15, of each row of `window.limits`, and of eq. 23.

    A simplex solver also knows those of eq. 16 and of the building's mass.
    """

    electricity: np.ndarray
    shared: np.ndarray
    ramp: np.ndarray
    heat: np.ndarray | None = None
    mass: np.ndarray | None = None

    @classmethod
    def of_duals(cls, window: Window, dual: Callable[[str], np.ndarray]) -> "DualPrices":
        electricity, ramp, heat = map(dual, ("eq15_electricity_balance", "eq23_ramp", "eq16_heat_balance"))
        shared = np.array([dual(name) for name in window.limits.names])
        return cls(electricity, -shared, ramp, heat, dual("mass_balance") if window.has_mass else heat[:, 0])


class PricedTank(NamedTuple):
    """A tank's problem once its neighbours are priced. Loads are in kW of rating; a closed end is NaN.

    Its sizes, and so its slopes, are those of the tank, of one pump, and of each of the window's backups.
    """

    demand: np.ndarray
    pumps: np.ndarray
    heat: np.ndarray
    load_price: np.ndarray
    rise_price: np.ndarray
    backup_prices: np.ndarray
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


class Certificate:
    """The bound from these prices, which is tightest near `design`."""

    def __init__(self, window: Window, design: Design, prices: DualPrices) -> None:
        groups, limits = window.groups, window.limits
        electricity = np.clip(_finite(prices.electricity), window.sell_price, window.buy_price)
        shared, ramp = (np.maximum(_finite(own), 0) for own in (prices.shared, prices.ramp))
        shared[(limits.constant == 0) & (limits.per_pump_kw == 0)[..., None]] = BLOCKED
        if window.ends.start is not None:
            ramp[..., 0] = 0
        slopes = {
            "pv_size": -electricity @ window.pv_yield,
            "pump_size": -(limits.per_pump_kw * shared.sum(axis=-1)).sum(axis=0),
            "battery_size": _battery_slope(window, electricity) if window.battery else 0.0,
        }
        constant = electricity @ window.electricity_demand - (shared * limits.constant).sum()
        self._linear = np.append(constant, as_vector(groups, slopes))
        self._window, self._prices = window, prices
        self._tanks = list(_priced_tanks(window, electricity, shared, ramp))
        # A backup that the window lacks gets no trial and no slope.
        self._kinds = np.array([0, 1, *(TANK_KINDS.index(f"{name}_size") for name in window.backups.names)])
        sizes = np.array([1.0, *design.sizes])
        self._sizes = sizes[tank_terms(groups)[:, 1 + self._kinds]]
        self._touching = self._tangents_at(self._sizes[:, None])
        own = self._touching[:, 0, 0].sum() + (self._touching[:, 0, 1:] * self._sizes).sum()
        self.value = float(self._linear @ sizes + own)

    def cut(self, trials: np.ndarray = TRIALS) -> np.ndarray:
        """With a tangent at the design, and one at each of these changes of a tank's sizes."""
        window, prices, changes = self._window, self._prices, trials[:, self._kinds]
        changes = changes[changes.any(axis=1)] * _spread(window, self._sizes)[:, None]
        vector = empty_cut(window.groups)
        cut = parts(vector, window.groups)
        found = np.repeat(self._touching, cut.tangents.shape[1], axis=1)
        found[:, 1 : 1 + changes.shape[1]] = self._tangents_at(np.maximum(self._sizes[:, None] + changes, 0))
        for g, tank in enumerate(self._tanks[::2]):
            if tank.mass and prices.heat is not None and prices.mass is not None:
                # `worth` lets the mass give heat back, so only the solver's own duals are exact.
                own = np.clip(_finite(prices.heat[g, 0]), 0, tank.ceiling)
                _tangent(tank, own, np.clip(_finite(prices.mass[g]), 0, own), found[2 * g, -1])
        cut.linear[:], cut.tangents[..., [0, *(1 + self._kinds)]] = self._linear, found
        return vector

    def _tangents_at(self, sizes: np.ndarray) -> np.ndarray:
        """Both are by tank and trial."""
        found = np.empty((*sizes.shape[:2], 1 + sizes.shape[2]))
        for tank, own, result in zip(self._tanks, np.ascontiguousarray(sizes), found, strict=True):
            _tangents(tank, own, result)
        return found


def certify(window: Window, design: Design, prices: DualPrices, trials: np.ndarray = TRIALS) -> np.ndarray:
    return Certificate(window, design, prices).cut(trials)


def _finite(prices: np.ndarray) -> np.ndarray:
    return np.where(np.isfinite(prices), prices, 0).astype(float, order="C")


def _priced_tanks(
    window: Window, electricity: np.ndarray, shared: np.ndarray, ramp: np.ndarray
) -> Iterator[PricedTank]:
    heat, pumps, limits = window.heat_per_kw, window.load_limit, window.limits
    load_price = electricity * heat / window.cop + (shared[:, :, None] * limits.load_weight).sum(axis=0)
    load_price -= np.diff(ramp, append=0)
    backup_prices = window.backups.prices(electricity)
    if limits.backup_weight.any():
        backup_prices += np.einsum("rbgu,rgt->bgut", limits.backup_weight, shared)
    start, end = _end_prices(window, HEAT_SHARE)
    for g, use in np.ndindex(window.groups, 2):
        at, mass = (g, use), float(window.mass_capacity[g]) * (use == 0)
        series = (
            window.heat_demand[at],
            pumps[at],
            heat[at],
            load_price[at],
            ramp[at],
            backup_prices[:, g, use],
        )
        yield PricedTank(
            *(np.array(own, order="C") for own in series),  # type: ignore[arg-type]
            float(window.ramp_loss[at]), float(window.step_hours), float(1 - window.standing_loss[at]),
            float(window.minimum_fill[at]), float(window.boundary_fill[at]), mass,
            float(1 - window.mass_loss[g]), start, end, float(window.unmet_price),
        )  # type: ignore[call-arg]  # fmt: skip


def _end_prices(window: Window, share: float) -> list[float]:
    return [np.nan if price is None else share * price for price in window.ends]


def _spread(window: Window, sizes: np.ndarray) -> np.ndarray:
    """Small sizes are varied by a share of what would be usual, so that a size of zero gets tangents too."""
    mean_kw = window.heat_demand.mean(axis=-1).ravel() / window.step_hours
    pump = np.where(sizes[:, 1] > 0, sizes[:, 1], mean_kw)
    usual = 0.1 * pump + 0.1 * mean_kw, pump, *(0.2 * pump for _ in window.backups.names)
    return np.maximum(sizes, np.column_stack(usual))


@compiled
def _tangents(tank: PricedTank, trials: np.ndarray, result: np.ndarray) -> None:
    backups, steps = tank.backup_prices.shape
    amounts, prices = np.zeros((steps, 2 + backups)), np.zeros((steps, 2 + backups))
    demand, value = np.empty(steps), np.empty(steps)
    for t in range(steps):
        if tank.heat[t] > 0:
            prices[t, 0] = tank.load_price[t] / tank.heat[t]
            prices[t, 1] = tank.rise_price[t] / (tank.ramp_loss * tank.heat[t]) if tank.ramp_loss else 0.0
        for b in range(backups):
            prices[t, 2 + b] = tank.backup_prices[b, t]
    for k in range(len(trials)):
        size, pump = trials[k, 0], trials[k, 1]
        floor = tank.minimum * size
        for t in range(steps):
            # The greatest ramp loss counts as demand, and sparing it is an offer.
            amounts[t, 0] = tank.pumps[t] * pump * tank.heat[t]
            amounts[t, 1] = tank.ramp_loss * amounts[t, 0]
            for b in range(backups):
                amounts[t, 2 + b] = trials[k, 2 + b] * tank.step_hours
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
    constant = pump = 0.0
    for t in range(len(value)):
        constant += mass_value[t] * tank.demand[t]
        running = min(tank.load_price[t] - value[t] * tank.heat[t], 0.0)
        # No rise needs to exceed the load's own limit.
        rising = min(value[t] * tank.ramp_loss * tank.heat[t] - tank.rise_price[t], 0.0)
        pump += tank.pumps[t] * (running + rising)
    for b in range(len(tank.backup_prices)):
        slope = 0.0
        for t in range(len(value)):
            slope += min(tank.backup_prices[b, t] - value[t], 0.0)
        result[3 + b] = tank.step_hours * slope
    mass = _level_slope(mass_value, tank.mass_retention, 0.0, 0.0, tank.start, tank.end) if tank.mass else 0.0
    result[0], result[2] = constant + tank.mass * mass, pump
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


def _battery_slope(window: Window, electricity: np.ndarray) -> float:
    """A full discharge counts as demand; not discharging and charging are the offers."""
    assert window.battery is not None
    power, into, out_of = (
        window.battery.power,
        window.battery.charge_efficiency,
        window.battery.discharge_efficiency,
    )
    retention, value = 1 - window.battery.standing_loss, np.empty(window.steps)
    start, end = _end_prices(window, BATTERY_SHARE)
    worth(
        np.full(window.steps, power / out_of),
        np.tile([power / out_of, power * into], (window.steps, 1)),
        np.column_stack([electricity * out_of, electricity / into]),
        (1.0, 0.0), (retention, retention), (0.0, 0.0) if np.isnan(start) else (1.0, start),
        (0.0, float(np.nan_to_num(end))), float(electricity.max() / into + 1), value,
    )  # fmt: skip
    flows = np.minimum(electricity - into * value, 0) + np.minimum(value / out_of - electricity, 0)
    return power * float(flows.sum()) + _level_slope(value, retention, 0.0, 0.0, start, end)
