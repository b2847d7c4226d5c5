"""The battery's cheapest operation for a given net demand, exactly."""

import numpy as np

from quarteropt.dispatch.compiling import compiled, inlined
from quarteropt.dispatch.offers import fill_levels


@inlined
def _options(net: float, buy: float, sell: float, limit: float, into: float, out_of: float) -> tuple:
    """Four ways to raise the level from full discharge, as (kWh in the battery, price per kWh), dearest last.

    They are: not feeding in, not supplying the quarter, charging from the surplus, charging from the grid.
    """
    deficit, surplus = min(max(net, 0.0), limit), min(max(-net, 0.0), limit)
    return (
        ((limit - deficit) / out_of, sell * out_of),
        (deficit / out_of, buy * out_of),
        (surplus * into, sell / into),
        ((limit - surplus) * into, buy / into),
    )


@compiled
def plan_battery(
    net: np.ndarray,
    buy: np.ndarray,
    sell: np.ndarray,
    size: float,
    limit: float,
    into: float,
    out_of: float,
    retention: float,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Charge, discharge, level, and the worth of a stored kWh. `into` and `out_of` are the efficiencies."""
    steps = len(net)
    amounts, prices, target = np.empty((steps, 4)), np.empty((steps, 4)), np.empty((steps, 4))
    for t in range(steps):
        for j, (amount, price) in enumerate(_options(net[t], buy[t], sell[t], limit, into, out_of)):
            amounts[t, j], prices[t, j] = amount, price
    # A full discharge counts as demand, so the offers exceed it by a full charge.
    spare = np.full(steps, limit * into)
    fill_levels(spare, amounts, prices, (size, 0.0), (retention, retention), prices, target)
    charge, discharge, level, value = np.zeros(steps), np.zeros(steps), np.zeros(steps + 1), np.zeros(steps)
    for t in range(steps):
        kept_level = retention * level[t]
        after = kept_level - limit / out_of
        for j in range(4):
            after += min(max(target[t, j] - after, 0.0), amounts[t, j])
        level[t + 1] = min(max(after, 0.0), size) if t < steps - 1 else 0.0
        charge[t] = min(max(level[t + 1] - kept_level, 0.0) / into, limit)
        discharge[t] = min(max(kept_level - level[t + 1], 0.0) * out_of, limit)
    _shadow_prices(
        net + charge - discharge, buy, sell, charge, discharge, level, size, limit, into, out_of, value
    )
    return charge, discharge, level, value


@compiled
def _shadow_prices(
    net: np.ndarray,
    buy: np.ndarray,
    sell: np.ndarray,
    charge: np.ndarray,
    discharge: np.ndarray,
    level: np.ndarray,
    size: float,
    limit: float,
    into: float,
    out_of: float,
    value: np.ndarray,
) -> None:
    """Between two times at which the battery is empty or full, a stored kWh has one worth.

    Each step's decision narrows down what that worth can be; we take the middle of what remains.
    """
    first, low, high = 0, 0.0, buy.max() / into
    for t in range(len(net)):
        if discharge[t] > 1e-9 or charge[t] < limit - 1e-9:
            price = buy[t] if net[t] > -1e-9 else sell[t]
            high = min(high, price * out_of if discharge[t] > 1e-9 else price / into)
        has_energy = level[t + 1] > 1e-9 or discharge[t] > 1e-9
        if has_energy and (charge[t] > 1e-9 or discharge[t] < limit - 1e-9):
            price = buy[t] if net[t] > 1e-9 else sell[t]
            low = max(low, price / into if charge[t] > 1e-9 else price * out_of)
        if level[t + 1] < 1e-9 or level[t + 1] > size - 1e-9:
            value[first : t + 1] = (low + high) / 2
            first, low, high = t + 1, 0.0, buy.max() / into
