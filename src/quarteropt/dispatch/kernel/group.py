"""Plan a building group's two tanks, which share its limits, against the rest of the quarter."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.compiling import compiled
from quarteropt.dispatch.kernel.limits import left_by, steps_within
from quarteropt.dispatch.kernel.sharing import Plant, least_unmet, reserved_for_water, share_steps
from quarteropt.dispatch.kernel.store import Access, Market, Plan, Store
from quarteropt.dispatch.kernel.tank import plan_tank

# Before hot water has a plan, rooms pay this share of its backups' extra cost for borrowing its pumps.
FIRST_TOLL = 0.15
NO_PLAN = Plan(*np.empty((len(Plan._fields), 0)))


class GroupPlan(NamedTuple):
    rooms: Plan
    water: Plan


def guess(group: Plant) -> GroupPlan:
    """No plan yet, only the power of pumps that follow the demand."""
    powers = (tank.demand * tank.step_power / np.maximum(tank.step_heat, 1e-9) for tank in group[:2])
    return GroupPlan(*(NO_PLAN._replace(power=power) for power in powers))


def within(tank: Store, spare: np.ndarray) -> Access:
    steps = steps_within(tank, spare)
    return Access(steps, steps, np.zeros(len(steps)), spare)


def beside(market: Market, power: np.ndarray) -> Market:
    return Market(market.residual + power, market.buy, market.sell, market.rounding)


def plan_both(
    group: Plant, market: Market, water_power: np.ndarray, access: Access, values: np.ndarray
) -> GroupPlan:
    """Rooms first, with the given access; hot water gets what they leave."""
    rooms = plan_tank(group.rooms, beside(market, water_power), access, values)
    left = within(group.water, left_by(group.rooms, rooms, group.totals))
    return GroupPlan(rooms, plan_tank(group.water, beside(market, rooms.power), left, values))


def _reserving(group: Plant, water: Plan) -> Access:
    return within(group.rooms, left_by(group.water, water, group.totals))


@compiled
def cost_of(plan: GroupPlan, market: Market, unmet_price: float) -> float:
    rooms, water = plan
    cost = unmet_price * (rooms.unmet.sum() + water.unmet.sum())
    for t in range(len(market.residual)):
        net = market.residual[t] + rooms.power[t] + water.power[t]
        cost += net * (market.buy[t] if net > 0 else market.sell[t]) + rooms.fuel_cost[t] + water.fuel_cost[t]
    return cost


def first_plan(group: Plant, market: Market, old: GroupPlan, values: np.ndarray) -> GroupPlan:
    """A plan with the least unmet heat that we can find. `market.residual` leaves out this group."""
    rooms, water, totals = group
    free = steps_within(rooms, totals - water.step_weight * steps_within(water, totals))
    access = Access(steps_within(rooms, totals), free, FIRST_TOLL * _step_saving(water, market.buy), totals)
    plan = plan_both(group, market, old.water.power, access, values)
    lacking = plan.water.unmet.sum()
    if lacking == 0 or lacking <= least_unmet(water, totals) + 1e-7:
        return plan
    access = within(rooms, totals - reserved_for_water(group, _fair_share(group, plan)))
    plan = plan_both(group, market, plan.water.power, access, values)
    return plan_both(group, market, plan.water.power, _reserving(group, plan.water), values)


def _step_saving(tank: Store, price: np.ndarray) -> np.ndarray:
    """What a load step saves against the cheapest backup that the tank has, or else the first."""
    capacity, efficiency, fuel_cost = tank.backups[:3]
    present = [b for b, most in enumerate(capacity) if most > 0] or [0]
    cheapest = reduce(np.minimum, (price / efficiency[b] + fuel_cost[b] for b in present))
    return np.maximum(cheapest * tank.step_heat - price * tank.step_power, 0.0)


def _fair_share(group: Plant, plan: GroupPlan) -> np.ndarray:
    """Load steps for the least unmet heat, with hot water's changed from `plan` only near its shortages."""
    most = steps_within(group.water, group.totals)
    least, share = share_steps(group, 0 * most, most)
    left = steps_within(group.water, left_by(group.rooms, plan.rooms, group.totals))
    shortages = np.append(0, np.cumsum(plan.water.unmet + plan.rooms.unmet > 0))
    time, reach = np.arange(len(most)), 8
    while reach < len(most):
        near = shortages.take(time + reach + 1, mode="clip") > shortages.take(
            time - reach // 2 + 1, mode="clip"
        )
        unmet, nearby = share_steps(group, np.where(near, 0, left), np.where(near, most, left))
        if unmet <= least + 1e-7:
            return nearby
        reach *= 4
    return share


def better_plan(
    group: Plant, market: Market, old: GroupPlan, unmet_price: float, values: np.ndarray
) -> GroupPlan:
    """Plan again, and keep the old plan if that gains nothing.

    Rooms may take load steps from hot water if they pay what its heat is worth.
    """
    water, net = group.water, market.residual + old.rooms.power + old.water.power
    price = np.where(net > 0, market.buy, market.sell)
    toll = np.maximum(old.water.heat_value * water.step_heat - price * water.step_power, 0.0)
    reserving = _reserving(group, old.water)
    access = reserving._replace(
        limit=steps_within(group.rooms, group.totals), toll=toll + 0.02 * price * water.step_heat
    )
    plan = plan_both(group, market, old.water.power, access, values)
    cost = cost_of(old, market, unmet_price)
    if cost_of(plan, market, unmet_price) < cost:
        return plan
    if (plan.rooms.step > access.free).any():
        plan = plan_both(group, market, old.water.power, reserving, values)
        if cost_of(plan, market, unmet_price) < cost:
            return plan
    return old
