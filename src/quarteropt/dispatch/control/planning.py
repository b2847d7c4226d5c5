"""One design's plans: what stored heat will be worth, and the set points that follow.

Each store is planned alone. A source's set point is the level up to which stored energy is worth more than
that source costs now.
"""

from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.compiling import compiled
from quarteropt.dispatch.control.equipment import (
    BACKUP,
    FROM_GRID,
    FROM_SURPLUS,
    KEEP,
    OFF,
    ON,
    PUMP_SURPLUS,
    ROOMS,
    WATER,
    BatteryRates,
    Circuits,
)
from quarteropt.dispatch.control.outlook import (
    BUY,
    HOUSEHOLDS,
    PV,
    SELL,
    Horizon,
    circuit_row,
    expect,
    learn_day,
)
from quarteropt.dispatch.offers import fill_levels

# Surplus now is surer than the expected one, and missing that costs the grid price. So it counts as cheaper.
SURE_SURPLUS = 0.9
AMOUNT, PRICE = range(2)
# The pumps' offers, on surplus and on the grid. Each backup's two follow.
SUNNY, BOUGHT, BACKUP_OFFERS = range(3)


class Stores(NamedTuple):
    """One design's part of `Sizes`. By plan: the reserves, and the backups' `fuel_cost` as it then is.

    Unless `cheapest`, no backup's heat counts as cheaper than the pumps'.
    """

    top: np.ndarray
    upkeep: np.ndarray
    backup_heat: np.ndarray
    electricity: np.ndarray
    fuel_cost: np.ndarray
    reserves: np.ndarray
    battery_size: float
    cheapest: bool


class Draft(NamedTuple):
    """One store's plan, by period ahead. It finds the `levels` up to which each of the `prices` pays."""

    need: np.ndarray
    offers: np.ndarray
    prices: np.ndarray
    levels: np.ndarray


@compiled
def plan_all(
    c: Circuits,
    stores: Stores,
    battery: BatteryRates,
    series: np.ndarray,
    plans: np.ndarray,
    priced: np.ndarray,
    outlook: Horizon,
    heat_points: np.ndarray,
    battery_points: np.ndarray,
) -> None:
    """Plan `i` is made as period `plans[i]` starts, and knows the prices before period `priced[i]`."""
    ahead, kinds, groups = outlook.ahead, heat_points.shape[-1], len(stores.top)
    usual, expected = np.empty((len(series), outlook.per_day)), np.empty((len(series), ahead))
    offers = np.zeros((2, ahead, kinds - 1))
    draft = Draft(np.empty(ahead), offers, np.zeros((ahead, kinds)), np.empty((ahead, kinds)))
    power, total = np.empty((groups, 2, ahead)), np.empty(ahead)
    for i in range(len(priced)):
        now, end = plans[i], min(plans[i + 1], plans[i] + ahead)
        for p in range(plans[i - 1] if i else 0, now):
            learn_day(usual, series, p, outlook.weight)
        expect(usual, series, now, priced[i], outlook, expected)
        _following_power(c, expected, power, total)
        for g, u in np.ndindex(groups, 2):
            _heat_offers(c, stores, i, g, u, expected, power, total, outlook, draft)
            _plan_heat(c, stores, i, g, u, outlook, draft, heat_points[now:end])
        if stores.battery_size > 0:
            _plan_battery(
                battery, stores.battery_size, expected, total, outlook, draft, battery_points[now:end]
            )


@compiled
def _plan_heat(
    c: Circuits, stores: Stores, i: int, g: int, u: int, outlook: Horizon, draft: Draft, points: np.ndarray
) -> None:
    _, offers, prices, levels = draft
    for h in range(len(points)):
        bought = offers[PRICE, h, BOUGHT]
        prices[h, ON], prices[h, OFF] = (1 + outlook.band) * bought, (1 - outlook.band) * bought
        prices[h, PUMP_SURPLUS] = SURE_SURPLUS * offers[PRICE, h, SUNNY]
        for k in range(0, 2 * len(stores.backup_heat), 2):
            prices[h, BACKUP + k] = offers[PRICE, h, BACKUP_OFFERS + k + BOUGHT]
            prices[h, BACKUP + k + 1] = offers[PRICE, h, BACKUP_OFFERS + k + SUNNY]
    kept = c.retention[g, u] ** outlook.steps
    mass_kept = min(c.mass_retention[g, u] ** outlook.steps, kept)
    # The plan uses only what lies above the reserve.
    reserve = stores.reserves[i, g, u]
    tank = stores.top[g, u] - reserve
    _fill(draft, len(points), (tank, c.mass[g, u]), (kept, mass_kept))
    for h, kind in np.ndindex(len(points), levels.shape[1]):
        points[h, g, u, kind] = reserve + levels[h, kind]


@compiled
def _following_power(c: Circuits, expected: np.ndarray, power: np.ndarray, total: np.ndarray) -> None:
    """The power of pumps that follow the expected demand: each circuit's, and all together."""
    for h in range(len(total)):
        total[h] = 0.0
        for g in range(len(power)):
            for u in range(2):
                row = circuit_row(g, u)
                heat = min(expected[row, h], c.load_limit[g, u] * expected[row + 1, h])
                power[g, u, h] = heat / expected[row + 2, h]
                total[h] += power[g, u, h]


@compiled
def _heat_offers(
    c: Circuits,
    stores: Stores,
    i: int,
    g: int,
    u: int,
    expected: np.ndarray,
    power: np.ndarray,
    total: np.ndarray,
    outlook: Horizon,
    draft: Draft,
) -> None:
    """The pumps' and the backups' offers, after the other circuits' expected use."""
    row, other, offers, limit = circuit_row(g, u), circuit_row(g, 1 - u), draft.offers, c.load_limit
    share = (stores.top[g, u] + c.mass[g, u]) / max(stores.top.sum() + c.mass.sum(), 1e-9)
    for h in range(len(total)):
        demand, heat, cop = expected[row, h], expected[row + 1, h], expected[row + 2, h]
        taken = min(expected[other, h] / max(expected[other + 1, h], 1e-9), limit[g, 1 - u])
        most = heat * min(limit[g, u], limit[g, ROOMS] - taken * (expected[other + 1, h] > 0))
        if u == WATER:
            most = max(most, min(demand, heat * limit[g, u]))
        surplus = max(expected[PV, h] - expected[HOUSEHOLDS, h], 0.0)
        if surplus < total[h]:
            surplus *= power[g, u, h] / total[h]
        else:
            surplus = power[g, u, h] + share * (surplus - total[h])
        draft.need[h] = outlook.steps * (demand + stores.upkeep[g, u])
        electricity, fuel, least = 1 / cop, 0.0, 0.0
        for b in range(-1, len(stores.backup_heat)):
            if b >= 0:
                most, electricity = stores.backup_heat[b, g, u], stores.electricity[b, g, u]
                fuel = stores.fuel_cost[i, b, g, u]
                if not stores.cheapest and heat * limit[g, u] > 0:
                    least = (1 + outlook.band) * offers[PRICE, h, BOUGHT]
            sunny, at = min(surplus / electricity, most) if electricity > 0 else 0.0, BACKUP_OFFERS + 2 * b
            surplus = max(surplus - most * electricity, 0.0)
            offers[AMOUNT, h, at + SUNNY] = outlook.steps * sunny
            offers[PRICE, h, at + SUNNY] = expected[SELL, h] * electricity + fuel
            offers[AMOUNT, h, at + BOUGHT] = outlook.steps * (most - sunny)
            offers[PRICE, h, at + BOUGHT] = max(expected[BUY, h] * electricity + fuel, least)


@compiled
def _plan_battery(
    battery: BatteryRates,
    size: float,
    expected: np.ndarray,
    heating: np.ndarray,
    outlook: Horizon,
    draft: Draft,
    points: np.ndarray,
) -> None:
    """Its offers are: not supplying the quarter, charging from surplus, and charging from the grid."""
    need, offers, prices, levels = draft
    limit, steps, dearest = battery.power * size, outlook.steps, 0.0
    offers[:] = 0.0
    for h in range(len(need)):
        net = expected[HOUSEHOLDS, h] + heating[h] - expected[PV, h]
        surplus = min(max(-net, 0.0), limit)
        need[h] = offers[AMOUNT, h, KEEP] = steps * min(max(net, 0.0), limit) / battery.out_of
        offers[AMOUNT, h, FROM_SURPLUS] = steps * surplus * battery.into
        offers[AMOUNT, h, FROM_GRID] = steps * (limit - surplus) * battery.into
        offers[PRICE, h, KEEP] = prices[h, KEEP] = expected[BUY, h] * battery.out_of
        offers[PRICE, h, FROM_SURPLUS] = expected[SELL, h] / battery.into
        offers[PRICE, h, FROM_GRID] = prices[h, FROM_GRID] = expected[BUY, h] / battery.into
        dearest = max(dearest, prices[h, KEEP])
    kept = battery.retention**steps
    _fill(draft, len(points), (size, 0.0), (kept, kept))
    for h in range(len(points)):
        points[h, KEEP], points[h, FROM_GRID] = levels[h, KEEP], levels[h, FROM_GRID]
        # Surplus that may pay is stored, since tomorrow's is not sure to come.
        points[h, FROM_SURPLUS] = size * (offers[PRICE, h, FROM_SURPLUS] < dearest)


@compiled
def _fill(draft: Draft, steps: int, room: tuple[float, float], retention: tuple[float, float]) -> None:
    amounts, spare = draft.offers[AMOUNT], -draft.need
    for h, k in np.ndindex(amounts.shape):
        spare[h] += amounts[h, k]
    fill_levels(spare, amounts, draft.offers[PRICE], room, retention, draft.prices[:steps], draft.levels)
