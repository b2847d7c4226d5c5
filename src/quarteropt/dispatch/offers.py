"""One store that buys from offers, solved exactly on a list of the offers that are still open.

The list is `amount[head:tail]` and `price[head:tail]`, in rising order of price. Each step adds its own
offers, the cheapest are taken, and those that no longer fit into the store are dropped. Forward in time that
gives what a kWh is `worth`. Backward, with the prices' signs turned, it gives the `fill_levels` for a price.

`amounts` and `prices` are by step and offer. The store has two layers, each with its `room` and `retention`;
the lower one loses less.
"""

import numpy as np

from quarteropt.dispatch.compiling import compiled, inlined

# The worth of what must be in store whatever it costs.
PRICELESS = 1e9


@inlined
def _insert(amount: np.ndarray, price: np.ndarray, head: int, tail: int, offered: float, asked: float) -> int:
    """Returns the new tail. Among equal prices the older offer comes first."""
    i = tail
    while i > head and price[i - 1] > asked:
        amount[i], price[i], i = amount[i - 1], price[i - 1], i - 1
    amount[i], price[i] = offered, asked
    return tail + 1


@inlined
def _take(
    amount: np.ndarray, end: int, stop: int, inward: int, wanted: float, total: float, slack: float
) -> tuple[int, int, float, float]:
    """Take from one end of the list. Returns the new end, the last offer touched or -1, what is still wanted,
    and what is left of `total`."""
    last = -1
    while wanted > slack and end != stop:
        taken, last = min(wanted, amount[end]), end
        wanted, total, amount[end] = wanted - taken, total - taken, amount[end] - taken
        end += inward * (amount[end] <= 0)
    return end, last, wanted, total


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
    """Fill `result` with each step's worth of a kWh. Any amount can be had at `ceiling`.

    `first` is the amount that can be in store at the start, and its price. `last` is what must be left at the
    end, and what more is worth.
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
                offered = amounts[t, k] / scale
                tail = _insert(amount, price, head, tail, offered, max(prices[t, k], 0.0) * scale)
                total += offered
        need = (demand[t] + (last[0] if t == steps - 1 else 0.0)) / scale
        head, dearest, need, total = _take(amount, head, tail, 1, need, total, 1e-11)
        low[t] = ceiling if need > 1e-11 else price[dearest] / scale if dearest >= 0 else 0.0
        excess = total - (room[0] + room[1]) / scale
        end, cheapest, _, total = _take(amount, tail - 1, head - 1, -1, excess, total, 1e-11)
        high[t], tail = price[cheapest] / scale if cheapest >= 0 else ceiling, end + 1
    later = last[1]
    for t in range(steps - 1, -1, -1):
        if t < steps - 1:
            later = min(max(kink[t], retention[1] * result[t + 1]), retention[0] * result[t + 1])
        result[t] = min(max(min(later, high[t]), low[t]), ceiling)


@compiled
def fill_levels(
    spare: np.ndarray,
    amounts: np.ndarray,
    prices: np.ndarray,
    room: tuple[float, float],
    retention: tuple[float, float],
    asked: np.ndarray,
    levels: np.ndarray,
) -> None:
    """Fill `levels`: for each price `asked`, the level at its step's end up to which paying it gains.

    `spare` is by how much a step's offers exceed its demand. `asked` may cover the first steps only. What is
    left at the end is worth nothing.
    """
    steps, count = amounts.shape
    amount, price, tail = np.empty((count + 1) * steps), np.empty((count + 1) * steps), 0
    for t in range(steps - 1, -1, -1):
        for j in range(asked.shape[1] if t < len(asked) else 0):
            i, level = 0, 0.0
            while i < tail and -price[i] > asked[t, j] + 1e-12:
                i, level = i + 1, level + amount[i]
            levels[t, j] = level
        for k in range(count):
            if amounts[t, k] > 0:
                tail = _insert(amount, price, 0, tail, amounts[t, k], -prices[t, k])
        if spare[t] < 0:
            tail = _insert(amount, price, 0, tail, -spare[t], -PRICELESS)
        # Even an empty store can do without the dearest offers, as far as there are some to spare.
        head = _take(amount, 0, tail, 1, spare[t], 0.0, 0.0)[0]
        upper, kept = room[1] * retention[1], 0
        left = room[0] * retention[0] + upper
        for i in range(head, tail):
            fits = min(amount[i], left)
            if fits > 1e-12:
                share = retention[0] if left - fits / 2 > upper else retention[1]
                amount[kept], price[kept] = fits / share, price[i] * share
                kept, left = kept + 1, left - fits
        tail = kept
