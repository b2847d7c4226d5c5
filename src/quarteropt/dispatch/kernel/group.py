"""Plan a building group's two tanks, which share its pumps, against the rest of the quarter."""

from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.compiling import compiled
from quarteropt.dispatch.kernel.sharing import least_unmet, share_pumps
from quarteropt.dispatch.kernel.tank import Access, Market, Plan, Store, plan_tank

# Before hot water has a plan, rooms pay this share of the elements' extra cost for borrowing its pumps.
FIRST_TOLL = 0.15


class Plant(NamedTuple):
    """`steps` is the number of load steps of all pumps together; the limits are each use's own."""

    heating: Store
    water: Store
    steps: int
    heating_limit: np.ndarray
    water_limit: np.ndarray


class GroupPlan(NamedTuple):
    heating: Plan
    water: Plan
    heating_power: np.ndarray
    water_power: np.ndarray


@compiled
def _empty_plan(steps: int) -> Plan:
    return Plan(
        np.zeros(steps, np.int64),
        np.zeros(steps),
        np.zeros(steps),
        np.zeros(steps + 1),
        np.zeros(steps + 1),
        np.zeros(steps),
    )


@compiled
def guess(group: Plant) -> GroupPlan:
    """No plan yet, only the power of pumps that follow the demand."""
    rooms, water, steps = group.heating, group.water, len(group.water_limit)
    heating_power = rooms.demand * rooms.step_power / np.maximum(rooms.step_heat, 1e-9)
    water_power = water.demand * water.step_power / np.maximum(water.step_heat, 1e-9)
    return GroupPlan(_empty_plan(steps), _empty_plan(steps), heating_power, water_power)


@compiled
def _plan_both(
    group: Plant, market: Market, water_power: np.ndarray, access: Access, values: np.ndarray
) -> GroupPlan:
    """Rooms first, with the given access to the pumps; hot water gets what they leave."""
    steps = len(water_power)
    heating, water = _empty_plan(steps), _empty_plan(steps)
    others = Market(market.residual + water_power, market.buy, market.sell, market.rounding)
    plan_tank(group.heating, others, access, values, heating)
    heating_power = (
        heating.step * group.heating.step_power + heating.element / group.heating.element_efficiency
    )
    left = np.minimum(group.water_limit, group.steps - heating.step)
    others = Market(market.residual + heating_power, market.buy, market.sell, market.rounding)
    plan_tank(group.water, others, Access(left, left, access.toll), values, water)
    power = water.step * group.water.step_power + water.element / group.water.element_efficiency
    return GroupPlan(heating, water, heating_power, power)


@compiled
def _reserving(group: Plant, water_steps: np.ndarray) -> Access:
    left = np.minimum(group.heating_limit, group.steps - water_steps)
    return Access(left, left, np.zeros(len(left)))


@compiled
def _unmet(plan: GroupPlan) -> float:
    return plan.heating.unmet.sum() + plan.water.unmet.sum()


@compiled
def _cost(plan: GroupPlan, market: Market, unmet_price: float) -> float:
    cost = unmet_price * _unmet(plan)
    for t in range(len(market.residual)):
        net = market.residual[t] + plan.heating_power[t] + plan.water_power[t]
        cost += net * (market.buy[t] if net > 0 else market.sell[t])
    return cost


@compiled
def first_plan(group: Plant, market: Market, old: GroupPlan, values: np.ndarray) -> GroupPlan:
    """A plan with the least unmet heat that we can find. `market.residual` leaves out this group."""
    water = group.water
    toll = (
        FIRST_TOLL
        * market.buy
        * np.maximum(water.step_heat / water.element_efficiency - water.step_power, 0.0)
    )
    access = Access(group.heating_limit, group.steps - group.water_limit, toll)
    plan = _plan_both(group, market, old.water_power, access, values)
    if plan.water.unmet.sum() <= least_unmet(water, group.water_limit) + 1e-7:
        return plan
    plan = _plan_both(group, market, plan.water_power, _reserving(group, _fair_share(group, plan)), values)
    return _plan_both(group, market, plan.water_power, _reserving(group, plan.water.step), values)


@compiled
def _fair_share(group: Plant, plan: GroupPlan) -> np.ndarray:
    """Hot water's load steps for the least unmet heat, changed from `plan` only near its shortages."""
    rooms, water, limit = group.heating, group.water, group.heating_limit
    least, share = share_pumps(rooms, water, group.steps, limit, 0 * group.water_limit, group.water_limit)
    left = np.minimum(group.water_limit, group.steps - plan.heating.step)
    reach = 8
    while reach < len(left):
        lowest, highest = left.copy(), left.copy()
        for t in np.flatnonzero(plan.water.unmet + plan.heating.unmet):
            near = slice(max(t - reach, 0), t + reach // 2)
            lowest[near], highest[near] = 0, group.water_limit[near]
        unmet, nearby = share_pumps(rooms, water, group.steps, limit, lowest, highest)
        if unmet <= least + 1e-7:
            return nearby
        reach *= 4
    return share


@compiled
def better_plan(
    group: Plant, market: Market, old: GroupPlan, unmet_price: float, values: np.ndarray
) -> GroupPlan:
    """Plan again, and keep the old plan if that gains nothing.

    Rooms may take load steps from hot water if they pay what its heat is worth.
    """
    water, net = group.water, market.residual + old.heating_power + old.water_power
    price = np.where(net > 0, market.buy, market.sell)
    toll = np.maximum(old.water.heat_value * water.step_heat - price * water.step_power, 0.0)
    access = Access(group.heating_limit, group.steps - old.water.step, toll + 0.02 * price * water.step_heat)
    plan = _plan_both(group, market, old.water_power, access, values)
    cost = _cost(old, market, unmet_price)
    if _cost(plan, market, unmet_price) < cost:
        return plan
    if (plan.heating.step > access.free).any():
        plan = _plan_both(group, market, old.water_power, _reserving(group, old.water.step), values)
        if _cost(plan, market, unmet_price) < cost:
            return plan
    return old
