"""What each load step of a tank costs, and the backups' offers beside it in rising order of price.

A backup that draws electricity makes two offers: one on the PV surplus that the pumps leave, one on the grid.
"""

from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.compiling import compiled, lean, lean_inlined
from quarteropt.dispatch.kernel.limits import after_pumps, claim_for_backups
from quarteropt.dispatch.kernel.store import Access, CircuitBackups, Market, Plan, Store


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
    surplus, heat = np.empty((steps, states)), np.empty((steps, states, count))
    _price_pumps(tank, market, access, supply.pump_cost, surplus)
    _fit_backups(tank, access, heat, supply.capacity, np.empty(len(access.spare)))
    _sort_offers(tank.backups, market, supply)
    _stack_offers(tank.backups, access.limit, supply, surplus, heat)
    return supply


@lean
def _price_pumps(tank: Store, market: Market, access: Access, cost: np.ndarray, surplus: np.ndarray) -> None:
    width = market.rounding
    for t in range(len(cost)):
        buy, sell, idle_bill = market.buy[t], market.sell[t], 0.0
        for k in range(access.limit[t] + 1):
            power = k * tank.step_power[t]
            net = market.residual[t] + power
            bought = (net + width) ** 2 / (4 * width) if abs(net) < width else max(net, 0.0)
            bill = sell * power + (buy - sell) * bought
            if k == 0:
                idle_bill = bill
            cost[t, k] = bill - idle_bill + access.toll[t] * max(k - access.free[t], 0)
            surplus[t, k] = max(-net, 0.0)


@lean
def _fit_backups(tank: Store, access: Access, heat: np.ndarray, total: np.ndarray, spare: np.ndarray) -> None:
    """Each backup's most `heat` beside each load step, and their `total`."""
    backups = tank.backups
    if not backups.limited:
        _repeat(heat, total, backups.capacity)
        return
    for t in range(len(total)):
        for k in range(access.limit[t] + 1):
            after_pumps(tank, t, k, access.spare[:, t], spare)
            total[t, k] = claim_for_backups(backups, spare, heat[t, k])


@lean_inlined
def _repeat(heat: np.ndarray, total: np.ndarray, capacity: np.ndarray) -> None:
    together = 0.0
    for b in range(len(capacity)):
        own, together = capacity[b], together + capacity[b]
        for at in range(total.size):
            heat.flat[at * len(capacity) + b], total.flat[at] = own, together


@lean
def _sort_offers(backups: CircuitBackups, market: Market, supply: Supply) -> None:
    count = 0
    for b in range(len(backups.capacity)):
        efficiency = backups.efficiency[b]
        for on_surplus in range(int(efficiency < np.inf), -1, -1):
            price = market.sell if on_surplus else market.buy
            for t in range(len(price)):
                _add_offer(
                    supply, t, count, price[t] / efficiency + backups.fuel_cost[b, t], b, on_surplus > 0
                )
            count += 1


@lean_inlined
def _add_offer(supply: Supply, t: int, count: int, price: float, backup: int, on_surplus: bool) -> None:
    j = count
    while j > 0 and supply.price[t, j - 1] > price:
        supply.price[t, j], supply.backup[t, j] = supply.price[t, j - 1], supply.backup[t, j - 1]
        supply.on_surplus[t, j] = supply.on_surplus[t, j - 1]
        j -= 1
    supply.price[t, j], supply.backup[t, j], supply.on_surplus[t, j] = price, backup, on_surplus


@lean
def _stack_offers(
    backups: CircuitBackups, limit: np.ndarray, supply: Supply, surplus: np.ndarray, heat: np.ndarray
) -> None:
    """Hand out each backup's `heat`, and the `surplus`, to the cheapest offers first."""
    reach, last = supply.reach, supply.price.shape[1] - 1
    for t in range(len(limit)):
        for j in range(last):
            b, on_surplus = supply.backup[t, j], supply.on_surplus[t, j]
            efficiency = backups.efficiency[b]
            for k in range(limit[t] + 1):
                if j == last - 1:
                    # If only the same backup's other offer follows, its capacity ends both.
                    amount = surplus[t, k] * efficiency if on_surplus else heat[t, k, b]
                elif on_surplus:
                    amount = min(heat[t, k, b], surplus[t, k] * efficiency)
                    heat[t, k, b] -= amount
                    surplus[t, k] = max(surplus[t, k] - amount / efficiency, 0.0)
                else:
                    amount = heat[t, k, b]
                reach[t, k, j], reach[t, k, last] = reach[t, k, j - 1] + amount if j else amount, np.inf


@lean_inlined
def backup_cost(supply: Supply, t: int, k: int, heat: float) -> float:
    price, reach = supply.price[t], supply.reach[t, k]
    cost = price[0] * heat + (price[1] - price[0]) * max(heat - reach[0], 0.0)
    for j in range(2, len(price)):
        cost += (price[j] - price[j - 1]) * max(heat - reach[j - 1], 0.0)
    return cost


@lean_inlined
def book_backups(tank: Store, supply: Supply, t: int, k: int, heat: float, plan: Plan) -> float:
    """Add the backups' `heat` to the plan. Returns the price on the grid of the dearest one that runs."""
    backups, j, reached = tank.backups, 0, 0.0
    while supply.reach[t, k, j] < heat:
        plan.backup[supply.backup[t, j], t] += supply.reach[t, k, j] - reached
        j, reached = j + 1, supply.reach[t, k, j]
    dearest = supply.backup[t, j]
    plan.backup[dearest, t] = heat - (reached - plan.backup[dearest, t])
    for b in range(len(backups.capacity)):
        plan.power[t] += plan.backup[b, t] / backups.efficiency[b]
        plan.fuel_cost[t] += plan.backup[b, t] * backups.fuel_cost[b, t]
    while supply.on_surplus[t, j] or supply.backup[t, j] != dearest:
        j += 1
    return supply.price[t, j]
