"""The backward pass: fill the table of values, a block of lanes at a time. Levels are in cells."""

from typing import Any, NamedTuple

import numpy as np

from quarteropt.dispatch.balance import level_after, pump_supply
from quarteropt.dispatch.compiling import lean, lean_inlined
from quarteropt.dispatch.kernel.store import TOLERANCE, Store
from quarteropt.dispatch.kernel.supply import Supply
from quarteropt.dispatch.kernel.top_ups import TopUps, find_all, find_to_the_top
from quarteropt.dispatch.kernel.values import row_of, value_at, values_at
from quarteropt.dispatch.lanes import WIDTH, greater, lane_numbers, lesser, load, store, where_above

FORBIDDEN = np.float32(1e30)
# Up to this standing loss the lanes of a block land in neighbouring cells.
SHIFT_LOSS = 0.012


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


class Action(NamedTuple):
    """Load step `k` at time `t`, which leads to the table's `row`. Backups can add up to `lift`.

    The first offer's price and reach, and the rise to the second's price, are at hand for speed.
    """

    t: int
    k: int
    row: int
    cost: float
    floor: float
    at_floor: float
    lift: float
    top_ups: int
    first_price: np.float32
    first_reach: np.float32
    first_rise: np.float32


@lean
def fill_values(
    tank: Store, supply: Supply, limit: np.ndarray, floors: np.ndarray, top_ups: TopUps, values: np.ndarray
) -> None:
    """Also fills `top_ups`."""
    steps, states = floors.shape
    points, layers = tank.points, tank.layers
    spacing = tank.top / (points - 1)
    scale, shift = 1 / spacing, 1 - layers.retention + max(layers.extra_loss, 0.0) <= SHIFT_LOSS
    grid = Grid(
        points, states, spacing, scale, shift, layers.retention, layers.knee * scale, layers.extra_loss
    )
    for at in range(row_of(steps, 0, states, points) - 1, row_of(steps, states, states, points)):
        values[at] = 0
    for t in range(steps - 1, -1 if tank.thorough else 0, -1):
        most, before = limit[t], limit[t - 1] if t else 0
        # Values stay small, and so precise in float32, when each step sheds a constant.
        offset = values[row_of(t + 1, most, states, points) + points - 1]
        for k in range(most, -1, -1):
            floor, row = floors[t, k], row_of(t + 1, k, states, points)
            if floor > tank.top + TOLERANCE and k < most:
                continue
            if tank.thorough:
                find_all(tank, supply, t, k, floor, values, row, top_ups)
            elif k == 0 or k == most:
                find_to_the_top(tank, supply, t, k, floor, values, row, top_ups)
            action = Action(
                t=t,
                k=k,
                row=row,
                cost=supply.pump_cost[t, k] - offset,
                floor=floor * scale,
                at_floor=value_at(values, row, floor * scale, points),
                # Full load is always allowed, which extends the values below the floor at the dearest price.
                lift=FORBIDDEN if k == most else (supply.capacity[t, k] + TOLERANCE) * scale + 1e-4,
                top_ups=top_ups.count[t, k],
                first_price=np.float32(supply.price[t, 0]),
                first_reach=np.float32(supply.reach[t, k, 0]),
                first_rise=np.float32(supply.price[t, 1] - supply.price[t, 0]),
            )
            _enter(tank, grid, supply, top_ups, action, before, k == most, values)
        for previous in range(before + 1):
            row = row_of(t, previous, states, points)
            values[row - 1], values[row + points] = values[row], values[row + points - 1]


@lean_inlined
def _enter(
    tank: Store,
    grid: Grid,
    supply: Supply,
    top_ups: TopUps,
    action: Action,
    before: int,
    is_first: bool,
    values: np.ndarray,
) -> None:
    """Lower the values of each previous load step up to `before` to what this action costs from there."""
    t, k = action.t, action.k
    heat, demand = tank.step_heat[t], tank.demand[t]
    for block in range(0, grid.points, WIDTH):
        kept, middle = _kept_lanes(grid, block), _kept(grid, block + WIDTH // 2)
        # A move beyond this lifts the whole block above the floor, with room for float32's rounding.
        ample = action.floor - _kept(grid, block) + 1e-3
        total = kept
        for previous in range(before + 1):
            # From a load step at or above k there is no ramp loss, so the result repeats.
            if previous <= k:
                move = level_after(0.0, pump_supply(heat, tank.ramp_loss, k, previous), demand) * grid.scale
                pumped = kept + move
                total = _value_up_to(grid, action.row, pumped, middle + move, grid.points - 1, values)
                if move > ample and not action.top_ups:
                    total = total + action.cost
                else:
                    total = _with_backups(grid, supply, top_ups, action, pumped, middle + move, total, values)
            target = row_of(t, previous, grid.states, grid.points) + block
            store(values, target, total if is_first else lesser(total, load(values, target)))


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
    action: Action,
    pumped: Any,
    middle: float,
    value: Any,
    values: np.ndarray,
) -> Any:
    """The least cost where the pumps reach `pumped`, worth `value`: backups to the floor, or a top-up."""
    t, k, gap = action.t, action.k, action.floor - pumped
    value = where_above(gap, 0.0, action.at_floor, value)
    total = _plus_cost(value, supply, action, greater(gap, 0.0) * grid.spacing)
    for i in range(action.top_ups):
        most, cell = top_ups.heat[t, k, i] * grid.scale, top_ups.cell[t, k, i]
        value = _value_up_to(grid, action.row, pumped + most, middle + most, cell, values)
        value = _plus_cost(value, supply, action, greater(lesser(cell - pumped, most), 0.0) * grid.spacing)
        total = where_above(gap, most, total, lesser(total, value))
    return where_above(gap, action.lift, FORBIDDEN, total + action.cost)


@lean_inlined
def _plus_cost(value: Any, supply: Supply, action: Action, heat: Any) -> Any:
    """`value + backup_cost(...)` in lanes."""
    price, reach, t, k = supply.price, supply.reach, action.t, action.k
    value = value + heat * action.first_price + greater(heat - action.first_reach, 0.0) * action.first_rise
    for j in range(2, price.shape[1]):
        value = value + greater(heat - reach[t, k, j - 1], 0.0) * (price[t, j] - price[t, j - 1])
    return value
