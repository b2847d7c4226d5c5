"""One design's plans: what stored heat will be worth, and the set points that follow.

Each store is planned alone. Its worth is concave in its level, and so a list of segments in falling order.
A source's set point is the level up to which stored energy is worth more than that source costs now.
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
    Battery,
    Circuits,
)
from quarteropt.dispatch.control.outlook import (
    BUY,
    HOUSEHOLDS,
    PV,
    SELL,
    Outlook,
    circuit_row,
    expect,
    learn_day,
)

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
    segments: np.ndarray
    levels: np.ndarray


@compiled
def plan_all(
    c: Circuits,
    stores: Stores,
    battery: Battery,
    series: np.ndarray,
    plans: np.ndarray,
    priced: np.ndarray,
    outlook: Outlook,
    heat_points: np.ndarray,
    battery_points: np.ndarray,
) -> None:
    """Plan `i` is made as period `plans[i]` starts, and knows the prices before period `priced[i]`."""
    ahead, kinds, groups = outlook.ahead, heat_points.shape[-1], len(stores.top)
    usual, expected = np.empty((len(series), outlook.per_day)), np.empty((len(series), ahead))
    offers, segments = np.zeros((ahead, kinds - 1, 2)), np.empty((2, kinds * ahead))
    draft = Draft(np.empty(ahead), offers, np.zeros((ahead, kinds)), segments, np.empty((ahead, kinds)))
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
    c: Circuits, stores: Stores, i: int, g: int, u: int, outlook: Outlook, draft: Draft, points: np.ndarray
) -> None:
    need, offers, prices, segments, levels = draft
    for h in range(len(points)):
        bought = offers[h, BOUGHT, PRICE]
        prices[h, ON], prices[h, OFF] = (1 + outlook.band) * bought, (1 - outlook.band) * bought
        prices[h, PUMP_SURPLUS] = SURE_SURPLUS * offers[h, SUNNY, PRICE]
        for k in range(0, 2 * len(stores.backup_heat), 2):
            prices[h, BACKUP + k] = offers[h, BACKUP_OFFERS + k + BOUGHT, PRICE]
            prices[h, BACKUP + k + 1] = offers[h, BACKUP_OFFERS + k + SUNNY, PRICE]
    kept = c.retention[g, u] ** outlook.steps
    mass_kept = min(c.mass_retention[g, u] ** outlook.steps, kept)
    # The plan uses only what lies above the reserve.
    reserve = stores.reserves[i, g, u]
    tank = stores.top[g, u] - reserve
    _worthwhile_levels(
        need, offers, tank + c.mass[g, u], tank, kept, mass_kept, prices[: len(points)], segments, levels
    )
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
    outlook: Outlook,
    draft: Draft,
) -> None:
    """The pumps' and the backups' offers, after the other circuits' expected use."""
    row, other, offers, limit = circuit_row(g, u), circuit_row(g, 1 - u), draft.offers, c.load_limit
    share = (stores.top[g, u] + c.mass[g, u]) / max(stores.top.sum() + c.mass.sum(), 1e-9)
    for h in range(len(offers)):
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
                    least = (1 + outlook.band) * offers[h, BOUGHT, PRICE]
            sunny, at = min(surplus / electricity, most) if electricity > 0 else 0.0, BACKUP_OFFERS + 2 * b
            surplus = max(surplus - most * electricity, 0.0)
            offers[h, at + SUNNY, AMOUNT] = outlook.steps * sunny
            offers[h, at + SUNNY, PRICE] = expected[SELL, h] * electricity + fuel
            offers[h, at + BOUGHT, AMOUNT] = outlook.steps * (most - sunny)
            offers[h, at + BOUGHT, PRICE] = max(expected[BUY, h] * electricity + fuel, least)


@compiled
def _plan_battery(
    battery: Battery,
    size: float,
    expected: np.ndarray,
    heating: np.ndarray,
    outlook: Outlook,
    draft: Draft,
    points: np.ndarray,
) -> None:
    """Its offers are: not supplying the quarter, charging from surplus, and charging from the grid."""
    need, offers, prices, segments, levels = draft
    limit, steps, dearest = battery.power * size, outlook.steps, 0.0
    offers[:] = 0.0
    for h in range(len(need)):
        net = expected[HOUSEHOLDS, h] + heating[h] - expected[PV, h]
        surplus = min(max(-net, 0.0), limit)
        need[h] = offers[h, KEEP, AMOUNT] = steps * min(max(net, 0.0), limit) / battery.out_of
        offers[h, FROM_SURPLUS, AMOUNT] = steps * surplus * battery.into
        offers[h, FROM_GRID, AMOUNT] = steps * (limit - surplus) * battery.into
        offers[h, KEEP, PRICE] = prices[h, KEEP] = expected[BUY, h] * battery.out_of
        offers[h, FROM_SURPLUS, PRICE] = expected[SELL, h] / battery.into
        offers[h, FROM_GRID, PRICE] = prices[h, FROM_GRID] = expected[BUY, h] / battery.into
        dearest = max(dearest, prices[h, KEEP])
    kept = battery.retention**steps
    _worthwhile_levels(need, offers, size, size, kept, kept, prices[: len(points)], segments, levels)
    for h in range(len(points)):
        points[h, KEEP], points[h, FROM_GRID] = levels[h, KEEP], levels[h, FROM_GRID]
        # Surplus that may pay is stored, since tomorrow's is not sure to come.
        points[h, FROM_SURPLUS] = size * (offers[h, FROM_SURPLUS, PRICE] < dearest)


@compiled
def _worthwhile_levels(
    need: np.ndarray,
    offers: np.ndarray,
    size: float,
    lower: float,
    lower_kept: float,
    upper_kept: float,
    prices: np.ndarray,
    segments: np.ndarray,
    levels: np.ndarray,
) -> None:
    """For each of the first periods' `prices`, the level at the period's end up to which paying it gains.

    The store keeps the share `lower_kept` of its first `lower` kWh, and `upper_kept` of the rest.
    """
    n = 0
    for h in range(len(need) - 1, -1, -1):
        if h < len(prices):
            for j in range(prices.shape[1]):
                level = 0.0
                for i in range(n):
                    if segments[PRICE, i] <= prices[h, j] + 1e-12:
                        break
                    level += segments[AMOUNT, i]
                levels[h, j] = level
        # What the offers cannot cover must be in store, whatever it costs.
        skip = -need[h]
        for j in range(offers.shape[1] + 1):
            amount, price = (
                (offers[h, j, AMOUNT], offers[h, j, PRICE]) if j < offers.shape[1] else (-skip, 1e9)
            )
            if amount > 0:
                i = n
                while i and segments[PRICE, i - 1] < price:
                    segments[AMOUNT, i], segments[PRICE, i] = segments[AMOUNT, i - 1], segments[PRICE, i - 1]
                    i -= 1
                segments[AMOUNT, i], segments[PRICE, i] = amount, price
                n, skip = n + 1, skip + amount
        # An empty store saves the dearest offers that the need leaves over, so they drop out.
        level, kept, lower_growth, upper_growth = 0.0, 0, 1 / lower_kept, 1 / upper_kept
        for i in range(n):
            amount = segments[AMOUNT, i] - skip
            skip = max(-amount, 0.0)
            if amount > 1e-12:
                low = level + amount / 2 < lower
                amount = min(amount * (lower_growth if low else upper_growth), size - level)
                segments[AMOUNT, kept] = amount
                segments[PRICE, kept] = segments[PRICE, i] * (lower_kept if low else upper_kept)
                level, kept = level + amount, kept + 1
                if level >= size - 1e-12:
                    break
        n = kept
