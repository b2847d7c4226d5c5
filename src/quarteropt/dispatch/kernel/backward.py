"""The backward pass: fill the table of values, a block of lanes at a time. Levels are in cells."""

from typing import Any, NamedTuple

import numpy as np

from quarteropt.dispatch.balance import level_after, pump_supply
from quarteropt.dispatch.compiling import lean, lean_inlined
from quarteropt.dispatch.kernel.store import TOLERANCE, Store
from quarteropt.dispatch.kernel.supply import Supply
from quarteropt.dispatch.kernel.top_ups import TopUps, find_all, find_to_the_top
from quarteropt.dispatch.kernel.values import row_of, value_at, values_at
from quarteropt.dispatch.lanes import WIDTH, greater, lane_numbers, lesser, store, where_above

FORBIDDEN = np.float32(1e30)
# Up to this standing loss the lanes of a block land in neighbouring cells.
SHIFT_LOSS = 0.012
# A load step at one time. It leads to the table's `row`, and the backups can `lift` the level so far. For
# speed it holds the first offer's `price` and `reach`, and the `rise` to the second's price.
ACTION = np.dtype(
    [(name, np.float32) for name in ("cost", "floor", "at_floor", "lift", "price", "reach", "rise")]
    + [("row", np.int64), ("top_ups", np.int32), ("allowed", np.bool_)],
    align=True,
)


class Grid(NamedTuple):
    """A cell is `spacing` kWh, and a kWh `scale` cells. The last three are the `Layers`."""

    points: int
    states: int
    spacing: float
    scale: float
    shift: bool
    retention: float
    knee: float
    extra_loss: float


@lean
def fill_values(
    tank: Store,
    supply: Supply,
    limit: np.ndarray,
    floors: np.ndarray,
    top_ups: TopUps,
    actions: np.ndarray,
    values: np.ndarray,
) -> None:
    """Also fills `top_ups`. `actions` is scratch space, an `ACTION` for each load step."""
    steps, states = floors.shape
    points, (retention, knee, extra_loss) = tank.points, tank.layers
    spacing, shift = tank.top / (points - 1), 1 - retention + max(extra_loss, 0.0) <= SHIFT_LOSS
    scale = 1 / spacing
    grid = Grid(points, states, spacing, scale, shift, retention, knee * scale, extra_loss)
    for at in range(row_of(steps, 0, states, points) - 1, row_of(steps, states, states, points)):
        values[at] = 0
    for t in range(steps - 1, -1 if tank.thorough else 0, -1):
        most, before = limit[t], limit[t - 1] if t else 0
        # Values stay small, and so precise in float32, when each step sheds a constant.
        offset = values[row_of(t + 1, most, states, points) + points - 1]
        for k in range(most + 1):
            _describe(tank, grid, supply, t, k, most, floors[t, k], offset, values, top_ups, actions[k])
        for block in range(0, points, WIDTH):
            _fill_block(tank, grid, supply, top_ups, actions, t, most, before, block, values)
        for previous in range(before + 1):
            row = row_of(t, previous, states, points)
            values[np.uint64(row - 1)] = values[np.uint64(row)]
            values[np.uint64(row + points)] = values[np.uint64(row + points - 1)]


@lean_inlined
def _describe(
    tank: Store,
    grid: Grid,
    supply: Supply,
    t: int,
    k: int,
    most: int,
    floor: float,
    offset: float,
    values: np.ndarray,
    top_ups: TopUps,
    action: Any,
) -> None:
    # Full load is always allowed, which extends the values below the floor at the dearest price.
    action.allowed = k == most or floor <= tank.top + TOLERANCE
    if not action.allowed:
        return
    row = row_of(t + 1, k, grid.states, grid.points)
    if tank.thorough:
        find_all(tank, supply, t, k, floor, values, row, top_ups)
    elif k == 0 or k == most:
        find_to_the_top(tank, supply, t, k, floor, values, row, top_ups)
    at = np.uint64(t), np.uint64(k)
    action.row, action.top_ups, action.cost = row, top_ups.number[at], supply.pump_cost[at] - offset
    action.floor, action.at_floor = floor * grid.scale, value_at(values, row, floor * grid.scale, grid.points)
    action.lift = FORBIDDEN if k == most else (supply.capacity[at] + TOLERANCE) * grid.scale + 1e-4
    action.price, action.rise = supply.price[at[0], 0], supply.price[at[0], 1] - supply.price[at[0], 0]
    action.reach = supply.reach[at[0], at[1], 0]


@lean_inlined
def _fill_block(
    tank: Store,
    grid: Grid,
    supply: Supply,
    top_ups: TopUps,
    actions: np.ndarray,
    t: int,
    most: int,
    before: int,
    block: int,
    values: np.ndarray,
) -> None:
    """For each previous load step up to `before`, the least cost of the actions up to `most`."""
    heat, demand = tank.step_heat[t], tank.demand[t]
    kept, lowest, middle = _kept_lanes(grid, block), _kept(grid, block), _kept(grid, block + WIDTH // 2)
    # A load step below the previous one has no ramp loss, so its cost is known from an earlier round.
    without_ramp = kept + FORBIDDEN
    for previous in range(before + 1):
        best = without_ramp
        for k in range(previous, most + 1):
            action = actions[np.uint64(k)]
            if not action.allowed:
                continue
            move = level_after(0.0, pump_supply(heat, tank.ramp_loss, k, previous), demand) * grid.scale
            pumped = kept + move
            cost = _value_up_to(grid, action.row, pumped, middle + move, grid.points - 1, values)
            # The margin is for float32's rounding.
            if lowest + move > action.floor + 1e-3 and not action.top_ups:
                cost = cost + action.cost
            else:
                cost = _with_backups(grid, supply, top_ups, t, k, action, pumped, middle + move, cost, values)
            best = lesser(cost, best)
            if k == previous:
                without_ramp = best
        store(values, row_of(t, previous, grid.states, grid.points) + block, best)


@lean_inlined
def _kept(grid: Grid, cell: int) -> float:
    """What the standing loss leaves of a level."""
    return cell * grid.retention - max(cell - grid.knee, 0.0) * grid.extra_loss


@lean_inlined
def _kept_lanes(grid: Grid, block: int) -> Any:
    kept = (lane_numbers() + block) * grid.retention
    if grid.extra_loss != 0:
        kept = kept - greater(lane_numbers() + (block - grid.knee), 0.0) * grid.extra_loss
    return kept


@lean_inlined
def _value_up_to(grid: Grid, row: int, level: Any, middle: float, cell: int, values: np.ndarray) -> Any:
    """The row's values, where no level rises above `cell`."""
    value = values_at(values, row, level, middle, grid.points, grid.shift)
    return where_above(level, cell, values[np.uint64(row + cell)], value)


@lean_inlined
def _with_backups(
    grid: Grid,
    supply: Supply,
    top_ups: TopUps,
    t: int,
    k: int,
    action: Any,
    pumped: Any,
    middle: float,
    value: Any,
    values: np.ndarray,
) -> Any:
    """The least cost where the pumps reach `pumped`, worth `value`: backups to the floor, or a top-up."""
    gap = action.floor - pumped
    value = where_above(gap, 0.0, action.at_floor, value)
    total = _plus_cost(value, supply, t, k, action, greater(gap, 0.0) * grid.spacing)
    for i in range(action.top_ups):
        most, cell = top_ups.heat[t, k, i] * grid.scale, top_ups.cell[t, k, i]
        value = _value_up_to(grid, action.row, pumped + most, middle + most, cell, values)
        value = _plus_cost(
            value, supply, t, k, action, greater(lesser(cell - pumped, most), 0.0) * grid.spacing
        )
        total = where_above(gap, most, total, lesser(total, value))
    return where_above(gap, action.lift, FORBIDDEN, total + action.cost)


@lean_inlined
def _plus_cost(value: Any, supply: Supply, t: int, k: int, action: Any, heat: Any) -> Any:
    """`value + backup_cost(...)` in lanes."""
    price, reach = supply.price, supply.reach
    value = value + heat * action.price + greater(heat - action.reach, 0.0) * action.rise
    for j in range(2, price.shape[1]):
        value = value + greater(heat - reach[t, k, j - 1], 0.0) * (price[t, j] - price[t, j - 1])
    return value
