"""What each load step of a tank costs, and the backups' offers beside it in rising order of price.

A backup that draws electricity makes two offers: one on the PV surplus that the pumps leave, one on the grid.
"""

from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.compiling import compiled, lean, lean_inlined
from quarteropt.dispatch.kernel.limits import after_pumps, claim_for_backups
from quarteropt.dispatch.kernel.store import Access, Backups, Market, Plan, Store


class Supply(NamedTuple):
    """The first three are by time and offer, and `pump_cost` and `capacity` by time and load step.

    `reach`, by all three, is the heat of an offer and all cheaper ones. The last offer has no end, so that
    heat beyond the backups' `capacity` has a price too.
    """

    price: np.ndarray
    backup: np.ndarray
    on_surplus: np.ndarray
    reach: np.ndarray
    pump_cost: np.ndarray
    capacity: np.ndarray


@compiled
def supply_of(tank: Store, market: Market, access: Access, states: int) -> Supply:
    steps, count = len(tank.demand), len(tank.backups.capacity)
    offers = count
    for b in range(count):
        offers += tank.backups.efficiency[b] < np.inf
    supply = Supply(
        np.empty((steps, offers)),
        np.empty((steps, offers), np.int64),
        np.empty((steps, offers), np.bool_),
        np.empty((steps, states, offers)),
        np.empty((steps, states)),
        np.empty((steps, states)),
    )
    _fill(tank, market, access, supply, np.empty(len(access.spare)), np.empty(count))
    return supply


@lean
def _fill(
    tank: Store, market: Market, access: Access, supply: Supply, spare: np.ndarray, heat: np.ndarray
) -> None:
    width = market.rounding
    for t in range(len(tank.demand)):
        _sort_offers(tank.backups, market, t, supply)
        idle_cost = 0.0
        for k in range(access.limit[t] + 1):
            power = k * tank.step_power[t]
            net = market.residual[t] + power
            bought = (net + width) ** 2 / (4 * width) if abs(net) < width else max(net, 0.0)
            cost = market.sell[t] * power + (market.buy[t] - market.sell[t]) * bought
            if k == 0:
                idle_cost = cost
            supply.pump_cost[t, k] = cost - idle_cost + access.toll[t] * max(k - access.free[t], 0)
            after_pumps(tank, t, k, access.spare[:, t], spare)
            supply.capacity[t, k] = claim_for_backups(tank.backups, spare, heat)
            _stack_offers(tank.backups, supply, t, k, max(-net, 0.0), heat)


@lean_inlined
def _sort_offers(backups: Backups, market: Market, t: int, supply: Supply) -> None:
    count = 0
    for b in range(len(backups.capacity)):
        efficiency, fuel = backups.efficiency[b], backups.fuel_cost[b, t]
        if efficiency < np.inf:
            count = _add_offer(supply, t, count, market.sell[t] / efficiency + fuel, b, True)
        count = _add_offer(supply, t, count, market.buy[t] / efficiency + fuel, b, False)


@lean_inlined
def _add_offer(supply: Supply, t: int, count: int, price: float, backup: int, on_surplus: bool) -> int:
    j = count
    while j > 0 and supply.price[t, j - 1] > price:
        supply.price[t, j], supply.backup[t, j] = supply.price[t, j - 1], supply.backup[t, j - 1]
        supply.on_surplus[t, j] = supply.on_surplus[t, j - 1]
        j -= 1
    supply.price[t, j], supply.backup[t, j], supply.on_surplus[t, j] = price, backup, on_surplus
    return count + 1


@lean_inlined
def _stack_offers(backups: Backups, supply: Supply, t: int, k: int, surplus: float, heat: np.ndarray) -> None:
    """Hand out each backup's `heat`, and the `surplus`, to the cheapest offers first."""
    last, total = supply.price.shape[1] - 1, 0.0
    for j in range(last):
        b = supply.backup[t, j]
        amount = heat[b]
        if supply.on_surplus[t, j]:
            covered = surplus * backups.efficiency[b]
            # Where only the same backup's other offer follows, its capacity ends both.
            amount = covered if j == last - 1 else min(amount, covered)
            surplus = max(surplus - amount / backups.efficiency[b], 0.0)
        heat[b], total = heat[b] - amount, total + amount
        supply.reach[t, k, j] = total
    supply.reach[t, k, last] = np.inf


@lean_inlined
def backup_cost(supply: Supply, t: int, k: int, heat: float) -> float:
    cost = supply.price[t, 0] * heat
    for j in range(1, supply.price.shape[1]):
        cost += (supply.price[t, j] - supply.price[t, j - 1]) * max(heat - supply.reach[t, k, j - 1], 0.0)
    return cost


@lean_inlined
def book(tank: Store, supply: Supply, t: int, k: int, heat: float, plan: Plan) -> float:
    """Enter a load step and the backups' `heat` in the plan. Returns the dearest one's price on the grid."""
    backups, count = tank.backups, len(tank.backups.capacity)
    for b in range(count):
        plan.backup[b, t] = 0.0
    j, reached = 0, 0.0
    while supply.reach[t, k, j] < heat:
        plan.backup[supply.backup[t, j], t] += supply.reach[t, k, j] - reached
        j, reached = j + 1, supply.reach[t, k, j]
    dearest = supply.backup[t, j]
    plan.backup[dearest, t] = heat - (reached - plan.backup[dearest, t])
    plan.step[t], plan.power[t], plan.fuel_cost[t] = k, k * tank.step_power[t], 0.0
    for b in range(count):
        plan.power[t] += plan.backup[b, t] / backups.efficiency[b]
        plan.fuel_cost[t] += plan.backup[b, t] * backups.fuel_cost[b, t]
    while supply.on_surplus[t, j] or supply.backup[t, j] != dearest:
        j += 1
    return supply.price[t, j]
