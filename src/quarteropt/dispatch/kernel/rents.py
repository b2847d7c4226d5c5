"""Settle which tank gets how much of a scarce limit, by a rent on it (Lagrangian relaxation).

Rooms that plan first take what saves them a little, though hot water may then pay much more. So each tank
plans as if it had the limits to itself, but pays a rent, which rises where the two together want too much.
Either wish, with the other tank in what it leaves, is a feasible plan. The cheapest of these is kept.
"""

import numpy as np

from quarteropt.dispatch.kernel.group import GroupPlan, beside, cost_of, within
from quarteropt.dispatch.kernel.inputs import FULL_STEPS
from quarteropt.dispatch.kernel.limits import left_by
from quarteropt.dispatch.kernel.sharing import Plant
from quarteropt.dispatch.kernel.store import TOLERANCE, Market, Plan, Store
from quarteropt.dispatch.kernel.tank import plan_tank

FEWEST_ROUNDS, MOST_ROUNDS = 3, 8
# The first change of a rent, per kWh of heat and as a share of the grid price, for twice the limit.
FIRST_STRIDE = 0.5


def bargain(
    group: Plant, market: Market, best: GroupPlan, unmet_price: float, values: np.ndarray
) -> GroupPlan:
    """`best`, or a cheaper plan."""
    tanks, totals = (group.rooms, group.water), group.totals
    least, rent = cost_of(best, market, unmet_price), np.zeros_like(totals)
    stride = FIRST_STRIDE * market.buy.mean() * _heat_per_unit(group)[:, None]
    for n in range(np.clip(FULL_STEPS // (4 * totals.shape[1]), FEWEST_ROUNDS, MOST_ROUNDS)):
        wishes = [
            _wish(tanks[use], beside(market, best[1 - use].power), totals, rent, values) for use in (0, 1)
        ]
        for use, wish in enumerate(wishes):
            plan = _granting(group, market, use, wish, values)
            if (cost := cost_of(plan, market, unmet_price)) < least:
                best, least = plan, cost
        excess = -left_by(tanks[1], wishes[1], left_by(tanks[0], wishes[0], totals))
        if n == 0 and excess.max() <= TOLERANCE:
            break
        rent = np.maximum(rent + stride / np.sqrt(n + 1) * excess / np.maximum(totals, TOLERANCE), 0.0)
    return best


def _heat_per_unit(group: Plant) -> np.ndarray:
    """The heat that a unit of each limit yields in the pumps, or one if there are none."""
    weight = (group.rooms.step_weight + group.water.step_weight).sum(axis=1)
    heat = (group.rooms.step_heat + group.water.step_heat).sum()
    return np.divide(heat, weight, out=np.ones_like(weight), where=weight > 0)


def _wish(tank: Store, market: Market, totals: np.ndarray, rent: np.ndarray, values: np.ndarray) -> Plan:
    backups = tank.backups._replace(fuel_cost=tank.backups.fuel_cost + tank.backups.weight.T @ rent)
    access = within(tank, totals)
    access = access._replace(free=0 * access.free, toll=(tank.step_weight * rent).sum(axis=0))
    return plan_tank(tank._replace(backups=backups), market, access, values)


def _granting(group: Plant, market: Market, use: int, wish: Plan, values: np.ndarray) -> GroupPlan:
    """The other tank plans around this `use`'s wish. Then that plans again, free of rent."""
    tanks, plans = (group.rooms, group.water), [wish, wish]
    for own in (1 - use, use):
        other = plans[1 - own]
        left = within(tanks[own], left_by(tanks[1 - own], other, group.totals))
        plans[own] = plan_tank(tanks[own], beside(market, other.power), left, values)
    return GroupPlan(*plans)
