"""Set points from a plan: forecast each series by the hour, and find what stored heat will be worth.

Each store is planned alone. Its worth is concave in its level, and so a list of segments in falling order.
A source's set point is the level up to which stored energy is worth more than that source costs now. The
plant then acts on these levels with the true demand and surplus.
"""

from typing import NamedTuple

import numpy as np

from quarteropt.config.control import Control
from quarteropt.dispatch.compiling import compiled, inlined
from quarteropt.dispatch.control.equipment import (
    BACKUP,
    ELEMENT_SURPLUS,
    FROM_GRID,
    FROM_SURPLUS,
    KEEP,
    KINDS,
    OFF,
    ON,
    PUMP_SURPLUS,
    ROOMS,
    WATER,
    Accumulator,
    Circuits,
    Reserves,
    SetPoints,
    plain,
)
from quarteropt.dispatch.control.rules import pv_surplus
from quarteropt.dispatch.window import Window

# Rows of a table of series. From TANKS on, each circuit has three: its demand, step heat and COP.
BUY, SELL, HOUSEHOLDS, PV, TANKS = range(5)
SOURCES = 4
# Surplus now is surer than the expected one, and missing that costs the grid price. So it counts as cheaper.
SURE_SURPLUS = 0.9
AMOUNT, PRICE = range(2)


class Outlook(NamedTuple):
    """Times count periods, which are clock hours or longer steps. `steps` is a period's length."""

    steps: float
    per_day: int
    ahead: int
    weight: float
    skill: float
    band: float


def forecast(
    window: Window, pv_size: float, c: Circuits, battery: Accumulator, reserves: Reserves, settings: Control
) -> SetPoints:
    """The first period, of which there is no past, follows the rules of `pv_surplus`."""
    step, hours = float(window.step_hours), max(float(window.step_hours), 1.0)
    # The offset keeps a step that starts on the hour from being rounded into the hour before.
    clock = window.hour[0] + 1e-6 + step * np.arange(window.steps)
    period = (clock / hours).astype(np.int64) - int(clock[0] / hours)
    first = np.searchsorted(period, np.arange(period[-1] + 1))
    quarter = window.buy_price, window.sell_price, window.electricity_demand, pv_size * window.pv_yield
    series = np.empty((TANKS + 3 * c.top.size, len(first)))
    circuits = (values[at] for at in np.ndindex(c.top.shape) for values in (c.demand, c.step_heat, c.cop))
    for row, values in zip(series, (*quarter, *circuits), strict=True):
        _period_means(plain(values), first, row)

    since_prices = clock[first] - settings.prices_published_hour
    round_of_day = since_prices // 24 * 24 + since_prices % 24 // settings.replan_hours
    plans = np.union1d(1, 1 + np.flatnonzero(np.diff(round_of_day)))
    plans = plans[plans < len(first)]
    priced = np.searchsorted(clock[first], (since_prices[plans] // 24 + 2) * 24)
    outlook = Outlook(
        steps=hours / step,
        per_day=max(round(24 / hours), 1),
        ahead=int(np.ceil((settings.replan_hours + settings.horizon_hours) / hours)) + 1,
        weight=1 / settings.forecast_memory_days,
        skill=float(settings.forecast_skill),
        band=float(settings.forecast_price_band),
    )
    points = SetPoints(period, np.empty((len(first), *c.top.shape, KINDS)), np.zeros((len(first), 3)))
    floors = plain(reserves.elements[..., first[plans]])
    _plan_all(c, battery, series, np.append(plans, len(first)), priced, floors, outlook, points)
    start = pv_surplus(c._replace(demand=c.demand[..., :1]), battery, settings, step)
    points.heat[0], points.battery[0] = start.heat[0], start.battery[0]
    return points


@compiled
def _period_means(values: np.ndarray, first: np.ndarray, means: np.ndarray) -> None:
    """A constant comes out exactly, however many steps a period has."""
    for p in range(len(first)):
        end, excess = first[p + 1] if p + 1 < len(first) else len(values), 0.0
        for t in range(first[p], end):
            excess += values[t] - values[first[p]]
        means[p] = values[first[p]] + excess / (end - first[p])


@compiled
def _plan_all(
    c: Circuits,
    battery: Accumulator,
    series: np.ndarray,
    plans: np.ndarray,
    priced: np.ndarray,
    floors: np.ndarray,
    outlook: Outlook,
    points: SetPoints,
) -> None:
    """Plan `i` is made as period `plans[i]` starts, and knows the prices before period `priced[i]`."""
    rows, ahead, per_day = len(series), outlook.ahead, outlook.per_day
    usual, expected = np.empty((rows, per_day)), np.empty((rows, ahead))
    need, offers = np.empty(ahead), np.zeros((ahead, SOURCES, 2))
    segments, levels = np.empty((2, (SOURCES + 1) * ahead)), np.empty((ahead, KINDS))
    prices = np.zeros((ahead, KINDS))
    power, total = np.empty((len(c.top), 2, ahead)), np.empty(ahead)
    seen = 0
    for i in range(len(priced)):
        now, count = plans[i], min(plans[i + 1] - plans[i], ahead)
        for p in range(seen, now):
            _learn(usual, series, p, outlook.weight)
        seen = now
        _expect(usual, series, now, priced[i], outlook, expected)
        _following_power(c, expected, power, total)
        for g in range(len(c.top)):
            for u in range(2):
                _heat_offers(c, g, u, expected, power, total, outlook.steps, need, offers)
                kept = c.retention[g, u] ** outlook.steps
                mass_kept = min(c.mass_retention[g, u] ** outlook.steps, kept)
                for h in range(count):
                    sunny, bought = offers[h, 0, PRICE], offers[h, 1, PRICE]
                    prices[h, ON], prices[h, OFF] = (1 + outlook.band) * bought, (1 - outlook.band) * bought
                    prices[h, PUMP_SURPLUS] = SURE_SURPLUS * sunny
                    prices[h, ELEMENT_SURPLUS], prices[h, BACKUP] = offers[h, 2, PRICE], offers[h, 3, PRICE]
                # The plan uses only what lies above the reserve.
                floor = floors[g, u, i]
                lower = c.top[g, u] - floor
                _worthwhile_levels(
                    need,
                    offers,
                    lower + c.mass[g, u],
                    lower,
                    kept,
                    mass_kept,
                    prices[:count],
                    segments,
                    levels,
                )
                for h in range(count):
                    for kind in range(KINDS):
                        points.heat[now + h, g, u, kind] = floor + levels[h, kind]
        if battery.size > 0:
            dearest = _battery_offers(battery, expected, total, outlook.steps, need, offers)
            kept = battery.retention**outlook.steps
            for h in range(count):
                prices[h, KEEP], prices[h, FROM_GRID] = offers[h, 0, PRICE], offers[h, 2, PRICE]
            _worthwhile_levels(
                need, offers, battery.size, battery.size, kept, kept, prices[:count], segments, levels
            )
            for h in range(count):
                # Surplus that may pay is stored, since tomorrow's is not sure to come.
                points.battery[now + h, FROM_SURPLUS] = battery.size * (offers[h, 1, PRICE] < dearest)
                points.battery[now + h, KEEP], points.battery[now + h, FROM_GRID] = (
                    levels[h, KEEP],
                    levels[h, FROM_GRID],
                )


@compiled
def _learn(usual: np.ndarray, series: np.ndarray, p: int, weight: float) -> None:
    """Move the usual day towards period `p`. On the first day, the latest value stands for the rest."""
    per_day = usual.shape[1]
    slot = p % per_day
    for row in range(len(usual)):
        if p < per_day:
            for later in range(p, per_day):
                usual[row, later] = series[row, p]
        else:
            usual[row, slot] += weight * (series[row, p] - usual[row, slot])


@compiled
def _expect(
    usual: np.ndarray, series: np.ndarray, now: int, priced: int, outlook: Outlook, expected: np.ndarray
) -> None:
    """The only place where a later period is read: published prices, and any series if there is skill."""
    for h in range(outlook.ahead):
        p = now + h
        slot = p % outlook.per_day
        for row in range(len(usual)):
            value = usual[row, slot]
            if row <= SELL and p < priced:
                value = series[row, p]
            elif outlook.skill > 0 and p < series.shape[1]:
                value += outlook.skill * (series[row, p] - value)
            expected[row, h] = value


@inlined
def _row(g: int, u: int) -> int:
    return TANKS + 3 * (2 * g + u)


@compiled
def _following_power(c: Circuits, expected: np.ndarray, power: np.ndarray, total: np.ndarray) -> None:
    """The power of pumps that follow the expected demand: each circuit's, and all together."""
    for h in range(len(total)):
        total[h] = 0.0
        for g in range(len(power)):
            for u in range(2):
                row = _row(g, u)
                heat = min(expected[row, h], c.limit[g, u] * expected[row + 1, h])
                power[g, u, h] = heat / expected[row + 2, h]
                total[h] += power[g, u, h]


@compiled
def _heat_offers(
    c: Circuits,
    g: int,
    u: int,
    expected: np.ndarray,
    power: np.ndarray,
    total: np.ndarray,
    steps: float,
    need: np.ndarray,
    offers: np.ndarray,
) -> None:
    """Pumps on surplus and on the grid, then elements likewise, after the other circuits' expected use."""
    row, other = _row(g, u), _row(g, 1 - u)
    share = (c.top[g, u] + c.mass[g, u]) / max(c.top.sum() + c.mass.sum(), 1e-9)
    element, efficiency = c.element[g, u], c.element_efficiency[g, u]
    for h in range(len(need)):
        demand, heat, cop = expected[row, h], expected[row + 1, h], expected[row + 2, h]
        taken = min(expected[other, h] / max(expected[other + 1, h], 1e-9), c.limit[g, 1 - u])
        pump = heat * min(c.limit[g, u], c.limit[g, ROOMS] - taken)
        if u == WATER:
            pump = max(pump, min(demand, heat * c.limit[g, u]))
        surplus = max(expected[PV, h] - expected[HOUSEHOLDS, h], 0.0)
        if surplus < total[h]:
            surplus *= power[g, u, h] / total[h]
        else:
            surplus = power[g, u, h] + share * (surplus - total[h])
        sunny_pump = min(surplus * cop, pump)
        sunny_element = min(max(surplus - pump / cop, 0.0) * efficiency, element)
        need[h] = steps * (demand + c.upkeep[g, u])
        for j, amount in enumerate((sunny_pump, pump - sunny_pump, sunny_element, element - sunny_element)):
            offers[h, j, AMOUNT] = steps * amount
            offers[h, j, PRICE] = expected[BUY if j % 2 else SELL, h] / (cop if j < 2 else efficiency)


@compiled
def _battery_offers(
    battery: Accumulator,
    expected: np.ndarray,
    heating: np.ndarray,
    steps: float,
    need: np.ndarray,
    offers: np.ndarray,
) -> float:
    """Not supplying the quarter, charging from surplus and from the grid. Returns a kWh's highest worth."""
    dearest = 0.0
    for h in range(len(need)):
        net = expected[HOUSEHOLDS, h] + heating[h] - expected[PV, h]
        surplus = min(max(-net, 0.0), battery.limit)
        need[h] = steps * min(max(net, 0.0), battery.limit) / battery.out_of
        offers[h, 0, AMOUNT], offers[h, 0, PRICE] = need[h], expected[BUY, h] * battery.out_of
        offers[h, 1, AMOUNT], offers[h, 1, PRICE] = (
            steps * surplus * battery.into,
            expected[SELL, h] / battery.into,
        )
        offers[h, 2, AMOUNT] = steps * (battery.limit - surplus) * battery.into
        offers[h, 2, PRICE], offers[h, 3, AMOUNT] = expected[BUY, h] / battery.into, 0.0
        dearest = max(dearest, offers[h, 0, PRICE])
    return dearest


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
            for j in range(KINDS):
                level = 0.0
                for i in range(n):
                    if segments[PRICE, i] <= prices[h, j] + 1e-12:
                        break
                    level += segments[AMOUNT, i]
                levels[h, j] = level
        # What the offers cannot cover must be in store, whatever it costs.
        skip = -need[h]
        for j in range(SOURCES + 1):
            amount, price = (offers[h, j, AMOUNT], offers[h, j, PRICE]) if j < SOURCES else (-skip, 1e9)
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
