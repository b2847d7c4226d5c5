"""Where the simplex method starts without an earlier basis: the status of each column and then each row."""

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lp.first_order.method import FirstOrder
from quarteropt.dispatch.lp.matrix import Matrix
from quarteropt.dispatch.window import Window

LOWER, BASIC, UPPER = range(3)
# A tank that the demand would empty more often than this per step is a buffer rather than a store.
BUFFER_TURNOVER = 0.04
# Of the first-order method. They spare three in four pivots, and more of them cost what they spare.
CRASH_ROUNDS = 20
# A variable is basic if it lies further from its bounds than its reduced cost is from 0, at so many kWh for
# each EUR/kWh. Where both are next to nothing, it is basic too.
KWH_PER_PRICE, NEXT_TO_NOTHING = 100, 1e-3


def plain_basis(window: Window, design: Design, matrix: Matrix) -> np.ndarray:
    """Pumps follow the demand where the tank is only a buffer, and stores follow their balance."""
    column, row = matrix.columns, matrix.rows
    columns, rows = np.full(matrix.shape[1], LOWER, np.int8), np.full(matrix.shape[0], BASIC, np.int8)
    buffer = window.heat_demand.mean(axis=-1) > BUFFER_TURNOVER * design["storage_size"]
    buffer &= (window.pump_capacity > 0).all(axis=-1)
    columns[column["load"][buffer]] = columns[column["level"][~buffer][:, 1:]] = BASIC
    buying = window.net_demand(design) + (window.heat_demand / window.cop).sum(axis=(0, 1)) > 0
    columns[np.where(buying, column["grid_import"], column["feed_in"])] = BASIC
    rows[row["eq16_heat_balance"]] = rows[row["eq15_electricity_balance"]] = LOWER
    if window.has_mass:
        columns[column["preheat"]], rows[row["mass_balance"]] = BASIC, LOWER
    return np.concatenate([columns, rows])


def crash_basis(window: Window, design: Design, matrix: Matrix) -> np.ndarray:
    """A guess from a first-order point. It has only about the right number of basic variables."""
    row, column, value = (matrix.part(name) for name in ("row", "column", "value"))
    lower, upper = (
        np.append(matrix.part(f"col_{end}"), matrix.part(f"row_{end}")) for end in ("lower", "upper")
    )
    x, y = matrix.part("col_lower"), np.zeros(matrix.shape[0])
    method = FirstOrder(window, design)
    method.iterate(CRASH_ROUNDS)
    for name, values in method.point(window).items():
        if name in matrix.rows:
            y[matrix.rows[name]] = values
        else:
            x[matrix.columns[name][..., -window.steps :]] = values

    def activity() -> np.ndarray:
        return np.bincount(row, value * x[column], len(y))

    # The method leaves out the variables that follow from a balance.
    if window.has_mass:
        x[matrix.columns["preheat"]] -= activity()[matrix.rows["mass_balance"]]
    bought = window.net_demand(design) - activity()[matrix.rows["eq15_electricity_balance"]]
    x[matrix.columns["grid_import"]], x[matrix.columns["feed_in"]] = np.maximum([bought, -bought], 0)

    values = np.append(x, activity())
    reduced_cost = np.append(matrix.part("cost") - np.bincount(column, value * y[row], len(x)), y)
    room = np.maximum(np.minimum(values - lower, upper - values), 0)
    basic = (room + NEXT_TO_NOTHING > KWH_PER_PRICE * np.abs(reduced_cost)) & (upper > lower)
    return np.where(basic, BASIC, np.where(upper - values < values - lower, UPPER, LOWER)).astype(np.int8)
