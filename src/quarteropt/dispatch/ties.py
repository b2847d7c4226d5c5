"""At a price of zero, waste costs nothing. Of equally cheap schedules, take the one that uses least.

An LP is solved a second time among its optima, for the least `free_use`. Whatever is not exact anyway plans
on the `planning` window. Either way the bill is at the true prices, and no bound sees any others.
"""

from dataclasses import replace

import numpy as np

from quarteropt.dispatch.window import Window

# In EUR/kWh. The best plan at this token is dearer than the best without by at most this much for each free
# kWh that it spares. At a tenth of it, the kernel's plans under unpaid feed-in used 0.5 % more and cost more.
TOKEN_PRICE = 1e-3


def planning(window: Window) -> Window:
    """With a token in place of each price of zero. Without such a price, the window itself."""
    prices = {"grid_price": window.buy_price, "feed_in_price": window.sell_price}
    if window.has_boiler:
        prices["fuel_price"] = window.fuel_price
    tokens = {name: np.where(own == 0, TOKEN_PRICE, own) for name, own in prices.items() if not own.all()}
    return replace(window, **tokens) if tokens else window  # type: ignore[arg-type]


def free_use(window: Window) -> dict[str, np.ndarray]:
    """The free kWh that a unit of the model's variables takes, by their names. Empty if nothing is free."""
    if (planned := planning(window)) is window:
        return {}
    fuel = planned.backups.fuel_cost - window.backups.fuel_cost
    tokens = {
        "grid_import": planned.buy_price - window.buy_price,
        "feed_in": window.sell_price - planned.sell_price,
        **{f"{name}_heat": own for name, own in zip(window.backups.names, fuel, strict=True)},
    }
    return {name: eur / TOKEN_PRICE for name, eur in tokens.items() if eur.any()}
