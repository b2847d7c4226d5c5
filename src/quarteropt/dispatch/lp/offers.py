"""One store that buys from offers, solved exactly: what a kWh is worth to it in each step.

The offers not yet taken are kept in rising order of price. Each step adds its own, the demand takes the
cheapest, and the dearest that no longer fit into the store are dropped.
"""

import numpy as np

from quarteropt.dispatch.compiling import compiled


@compiled
def worth(
    demand: np.ndarray,
    amounts: np.ndarray,
    prices: np.ndarray,
    room: tuple[float, float],
    retention: tuple[float, float],
    first: tuple[float, float],
    last: tuple[float, float],
    ceiling: float,
    result: np.ndarray,
) -> None:
    """Fill `result`. `amounts` and `prices` are by step and offer, and any amount can be had at `ceiling`.

    The store has two layers, each with its `room` and `retention`; the lower one loses less. `first` is the
    amount that can be in it at the start, and its price. `last` is what must be left at the end, and what
    more is worth.
    """
    steps, count = amounts.shape
    amount, price = np.empty((count + 1) * steps + 2), np.empty((count + 1) * steps + 2)
    low, high, kink = np.empty(steps), np.empty(steps), np.full(steps, np.inf)
    amount[0], price[0] = first
    # The lower layer's loss is not applied to each offer, but gathered in `scale`.
    head, tail, total, scale, upper = 0, 1, first[0], 1.0, retention[1] / retention[0]
    for t in range(steps):
        if room[1] > 0 and total * scale > room[0]:
            i, below = head, room[0] / scale
            while i < tail - 1 and amount[i] <= below:
                below, i = below - amount[i], i + 1
            if t:
                kink[t - 1] = price[i] / scale
            total = room[0] / scale
            for j in range(tail, i, -1):
                above = max(amount[j - 1] - below, 0.0) if j == i + 1 else amount[j - 1]
                amount[j], price[j] = above * upper, price[j - 1] / upper
                total += amount[j]
            amount[i], tail = below, tail + 1
        scale *= retention[0]
        if scale < 1e-3:
            amount[head:tail] *= scale
            price[head:tail] /= scale
            total, scale = amount[head:tail].sum(), 1.0
        for k in range(count):
            if amounts[t, k] > 0 and prices[t, k] < ceiling:
                i, asked = tail, max(prices[t, k], 0.0) * scale
                while i > head and price[i - 1] > asked:
                    amount[i], price[i], i = amount[i - 1], price[i - 1], i - 1
                amount[i], price[i], tail = amounts[t, k] / scale, asked, tail + 1
                total += amount[i]
        need, low[t], high[t] = (demand[t] + (last[0] if t == steps - 1 else 0.0)) / scale, 0.0, ceiling
        while need > 1e-11 and head < tail:
            taken, low[t] = min(need, amount[head]), price[head] / scale
            need, total, amount[head] = need - taken, total - taken, amount[head] - taken
            head += amount[head] <= 0
        if need > 1e-11:
            low[t] = ceiling
        excess = total - (room[0] + room[1]) / scale
        while excess > 1e-11 and head < tail:
            taken, high[t] = min(excess, amount[tail - 1]), price[tail - 1] / scale
            excess, total, amount[tail - 1] = excess - taken, total - taken, amount[tail - 1] - taken
            tail -= amount[tail - 1] <= 0
    later = last[1]
    for t in range(steps - 1, -1, -1):
        if t < steps - 1:
            later = min(max(kink[t], retention[1] * result[t + 1]), retention[0] * result[t + 1])
        result[t] = min(max(min(later, high[t]), low[t]), ceiling)
