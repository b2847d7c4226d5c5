"""A lower bound on a window's cost with stepwise pumps and no battery, which is above the LP's.

With a price on electricity and a rent on each load step, the tanks no longer depend on each other (Lagrangian
relaxation). Any such prices give a bound. The kernel only helps to choose them.
"""

import numpy as np
import xarray as xr
from scipy.ndimage import minimum_filter1d

from quarteropt.dispatch.api import read_inputs
from quarteropt.dispatch.kernel.inputs import groups_of, needs_thorough_plans
from quarteropt.dispatch.kernel.sharing import Plant
from quarteropt.dispatch.kernel.store import Access, Market, Store
from quarteropt.dispatch.kernel.tank import plan_tank
from quarteropt.dispatch.kernel.values import value_table
from quarteropt.dispatch.window import Window

ROUNDS, POINTS = 800, 512
CELL_KWH = 2.5e-4


def stepwise_bound(data: xr.Dataset) -> float:
    window, design = read_inputs(data, data)
    if needs_thorough_plans(window):
        raise ValueError("This bound knows only pumps and elements, without a power limit.")
    groups, net = groups_of(window, design), window.net_demand(design)
    price, rents = _good_prices(window, groups, net)
    bound = price @ net
    for group, rent, steps in zip(groups, rents, _load_steps(window), strict=True):
        bound -= steps * rent.sum()
        for tank in (group.rooms, group.water):
            bound += _least_cost(tank, price, rent, float(window.unmet_price))
    return float(bound)


def _load_steps(window: Window) -> np.ndarray:
    return window.pumps.sum(axis=1) * window.pump_steps


def _good_prices(window: Window, groups: list[Plant], net: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Subgradient ascent with momentum: what the tanks overuse gets dearer."""
    price, rents = np.array(window.buy_price), np.zeros((len(groups), window.steps))
    values = value_table(window.steps, int(_load_steps(window).max()) + 1, POINTS)
    step_power = np.array([[group.rooms.step_power.mean()] for group in groups])
    bought, overused = np.zeros_like(price), np.zeros_like(rents)
    for length in np.geomspace(8e-3, 2e-5, ROUNDS):
        bought, overused = 0.6 * bought + net, 0.6 * overused - _load_steps(window)[:, None]
        market = Market(0 * price, price, price, 1e-6)
        for g, group in enumerate(groups):
            for tank in (group.rooms, group.water):
                access = Access(tank.most_steps, 0 * tank.most_steps, rents[g], group.totals)
                plan = plan_tank(tank._replace(points=POINTS), market, access, values)
                bought += plan.power
                overused[g] += plan.step
        price = np.clip(price + length * bought / step_power.sum(), window.sell_price, window.buy_price)
        rents = np.maximum(rents + length * step_power * overused, 0.0)
    return price, rents


def _least_cost(tank: Store, price: np.ndarray, rent: np.ndarray, unmet_price: float) -> float:
    """A dynamic programme that rounds every level up, so that no real operation can be cheaper.

    It gives each step one more cell of heat for free, which makes up for rounding the elements' heat down.
    """
    limit, element, efficiency = tank.most_steps, tank.backups.capacity[0], tank.backups.efficiency[0]
    levels = np.arange(int(np.ceil(tank.top / CELL_KWH)) + 1) * CELL_KWH
    below = int(np.ceil((tank.demand.max() + tank.ramp_loss * limit.max() * tank.step_heat.max()) / CELL_KWH))
    reached = np.arange(-below, len(levels)) * CELL_KWH
    reach = int(element / CELL_KWH) + 1
    values = np.tile(np.where(levels < tank.boundary - 1e-9, np.inf, 0.0), (limit.max() + 1, 1))
    for t in range(len(price) - 1, -1, -1):
        earlier = np.full_like(values, np.inf)
        kept = (tank.retention * levels - tank.demand[t]) / CELL_KWH + below + 1
        element_cost = reached * price[t] / efficiency
        for k in range(limit[t] + 1):
            after = np.concatenate([np.full(below, np.inf), values[k]])
            after = np.minimum.accumulate((after + unmet_price * reached)[::-1])[::-1] - unmet_price * reached
            after = minimum_filter1d(after + element_cost, reach, mode="nearest", origin=-(reach // 2))
            after += k * (price[t] * tank.step_power[t] + rent[t]) - element_cost
            for previous in range(len(values)):
                if previous <= k:
                    heat = tank.step_heat[t] * (k - tank.ramp_loss * (k - previous))
                    cost = after.take(np.ceil(kept + heat / CELL_KWH).astype(int), mode="clip")
                np.minimum(earlier[previous], cost, out=earlier[previous])
        values = earlier
    return float(values[0, int(np.ceil(tank.boundary / CELL_KWH))])
