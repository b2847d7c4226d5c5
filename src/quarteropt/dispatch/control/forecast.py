"""The `forecast` controller's set points: series by the hour, and for each design a plan every few hours.

The plant then acts on these levels with the true demand and surplus.
"""

import numpy as np

from quarteropt.config.control import Control
from quarteropt.dispatch.control.equipment import Equipment, PumpSize, SetPoints, plain
from quarteropt.dispatch.control.outlook import PV, TANKS, Horizon, period_means
from quarteropt.dispatch.control.planning import Stores, plan_all
from quarteropt.dispatch.control.reserve import defended_levels, first_learning
from quarteropt.dispatch.control.rules import pv_surplus
from quarteropt.dispatch.ties import planning
from quarteropt.dispatch.window import Window


def forecast(window: Window, e: Equipment, designs: int, settings: Control) -> SetPoints:
    """For the first so many designs. The first period, which has no past, follows `pv_surplus`."""
    e = _at_planning_prices(window, e)
    step, hours = float(window.step_hours), max(float(window.step_hours), 1.0)
    # The offset keeps a step that starts on the hour from being rounded into the hour before.
    clock = window.hour[0] + 1e-6 + step * np.arange(window.steps)
    period = (clock / hours).astype(np.int64) - int(clock[0] / hours)
    first = np.searchsorted(period, np.arange(period[-1] + 1))
    since_prices = clock[first] - settings.prices_published_hour
    round_of_day = since_prices // 24 * 24 + since_prices % 24 // settings.replan_hours
    plans = np.union1d(1, 1 + np.flatnonzero(np.diff(round_of_day)))
    plans = plans[plans < len(first)]
    priced = np.searchsorted(clock[first], (since_prices[plans] // 24 + 2) * 24)
    outlook = Horizon(
        steps=hours / step,
        per_day=max(round(24 / hours), 1),
        ahead=int(np.ceil((settings.replan_hours + settings.horizon_hours) / hours)) + 1,
        weight=1 / settings.forecast_memory_days,
        skill=float(settings.forecast_skill),
        band=float(settings.forecast_price_band),
    )
    reserves = defended_levels(e, first_learning(e, settings, step), first[plans])
    fuel_cost = plain(np.moveaxis(e.sources.fuel_cost[..., first[plans]], -1, 0))
    start = pv_surplus(
        e._replace(circuits=e.circuits._replace(demand=e.circuits.demand[..., :1])), settings, step
    )
    heat, battery = (points.repeat(len(first), axis=0) for points in (start.heat, start.battery))
    series, ends = _shared_series(e, first), np.append(plans, len(first))
    for d in range(designs):
        top, upkeep, backup_heat = (
            plain(size[..., d]) for size in (e.sizes.top, e.sizes.upkeep, e.sizes.backup_heat)
        )
        stores = Stores(
            top, upkeep, backup_heat, e.sources.electricity, fuel_cost, plain(reserves[..., d]),
            float(e.sizes.battery[0, d]), settings.boiler_mode == "cheapest",
        )  # fmt: skip
        own, points = _own_series(window, e, d, first, series), (heat[..., d].copy(), battery[..., d].copy())
        plan_all(e.circuits, stores, e.battery, own, ends, priced, outlook, *points)
        heat[..., d], battery[..., d] = points
    return SetPoints(period, heat, battery, np.zeros((window.groups, window.steps)))


def _at_planning_prices(window: Window, e: Equipment) -> Equipment:
    """Where energy is free, a plan could not tell a pump from an element. The bill stays the true one."""
    if (planned := planning(window)) is window:
        return e
    return e._replace(
        quarter=e.quarter._replace(buy=plain(planned.buy_price), sell=plain(planned.sell_price)),
        sources=e.sources._replace(fuel_cost=planned.backups.fuel_cost),
    )


def _shared_series(e: Equipment, first: np.ndarray) -> np.ndarray:
    c, q = e.circuits, e.quarter
    circuits = (own[at] for at in np.ndindex(c.mass.shape) for own in (c.demand, c.pump_capacity, c.cop))
    series = np.empty((TANKS + 3 * c.mass.size, len(first)))
    for row, values in zip(series, (q.buy, q.sell, q.households, q.pv_yield, *circuits), strict=True):
        period_means(values, first, row)
    return series


def _own_series(window: Window, e: Equipment, d: int, first: np.ndarray, shared: np.ndarray) -> np.ndarray:
    """With a design's PV and pumps. A plan sees a limit on the pumps as that much less heat from them."""
    series, pump = shared.copy(), PumpSize(*e.sizes.pumps[..., d].T)
    if len(window.limits.names) > 1:
        full = window.limits.load_weight * (e.circuits.load_limit * pump.step_kw[:, None])[..., None]
        allowed = (window.limits.totals(pump.rating)[:, :, None] / np.maximum(full, 1e-9)).min(axis=0)
        heat = window.pump_capacity * np.minimum(allowed, 1)
        for row, values in zip(series[TANKS + 1 :: 3], heat.reshape(-1, window.steps), strict=True):
            period_means(plain(values), first, row)
    series[PV] *= e.sizes.pv[0, d]
    series[TANKS + 1 :: 3] *= pump.share.repeat(2)[:, None]
    return series
