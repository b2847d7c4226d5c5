"""One tank as a dynamic programme over (level, previous load step), with all else held fixed.

Levels count from the tank's minimum. Unmet heat stays out of the value function, whose grid would smear
its huge price. Instead an exact *floor* gives, for each step and load step, the lowest level from which
no avoidable heat goes missing, and no action may end below it.
"""

from typing import Any, NamedTuple

import numpy as np

from quarteropt.dispatch.compiling import compiled, inlined
from quarteropt.dispatch.lanes import (
    WIDTH,
    gather,
    greater,
    lane_numbers,
    lesser,
    load,
    store,
    truncate,
    where_above,
)

TOLERANCE = 1e-9
FORBIDDEN = np.float32(1e30)
# Room between two rows of the value table, for one value beyond each end of the grid.
PAD = 16
# Up to this standing loss the lanes of a block land in neighbouring cells, so that a shift replaces a gather.
SHIFT_LOSS = 0.012


class Store(NamedTuple):
    """Energies are kWh per step. `demand` includes the standing loss of the minimum level."""

    demand: np.ndarray
    step_heat: np.ndarray
    step_power: np.ndarray
    top: float
    boundary: float
    retention: float
    ramp_loss: float
    element: float
    element_efficiency: float
    points: int


class Market(NamedTuple):
    """`residual` is the quarter's net demand without this tank; `rounding` softens its kink at zero."""

    residual: np.ndarray
    buy: np.ndarray
    sell: np.ndarray
    rounding: float


class Access(NamedTuple):
    """The tank may use `limit` load steps, and pays `toll` for each one above `free`."""

    limit: np.ndarray
    free: np.ndarray
    toll: np.ndarray


class Plan(NamedTuple):
    """`heat_value` is what one more kWh in the tank would save."""

    step: np.ndarray
    element: np.ndarray
    unmet: np.ndarray
    level: np.ndarray
    heat_value: np.ndarray


# What a load step offers at one time step, as columns of one table.
FLOOR, PUMP_COST, ROOM, EXTRA = range(4)


@compiled
def table_size(steps: int, states: int, points: int) -> int:
    return ((steps + 1) * states + 2) * (points + PAD) + 4 * WIDTH


@compiled
def plan_tank(tank: Store, market: Market, access: Access, values: np.ndarray, plan: Plan) -> None:
    """Fill `plan` with a feasible, nearly cheapest operation. `values` is scratch space of `table_size`."""
    states = int(access.limit.max()) + 1
    offers = np.zeros((len(tank.demand), states, 4))
    _floors(tank, access.limit, offers)
    _prices(tank, market, access, offers)
    _backward(tank, market, access.limit, offers, values)
    _forward(tank, market, access.limit, offers, values, plan)


@compiled
def _floors(tank: Store, limit: np.ndarray, offers: np.ndarray) -> None:
    steps, states = offers.shape[:2]
    offers[steps - 1, :, FLOOR] = tank.boundary
    for t in range(steps - 1, 0, -1):
        heat, most = tank.step_heat[t], limit[t]
        need = offers[t, most, FLOOR] + tank.demand[t] - tank.element - most * heat
        ramp = tank.ramp_loss * heat
        # What even a full tank with running pumps cannot cover is lost whatever we do.
        unavoidable = max((need + ramp * max(most - limit[t - 1], 0)) / tank.retention - tank.top, 0.0)
        for k in range(states):
            floor = (need + ramp * max(most - k, 0)) / tank.retention - unavoidable
            offers[t - 1, k, FLOOR] = max(floor, 0.0)


@compiled
def _prices(tank: Store, market: Market, access: Access, offers: np.ndarray) -> None:
    width = market.rounding
    for t in range(offers.shape[0]):
        base = 0.0
        for k in range(access.limit[t] + 1):
            power = k * tank.step_power[t]
            net = market.residual[t] + power
            bought = (net + width) ** 2 / (4 * width) if abs(net) < width else max(net, 0.0)
            cost = market.sell[t] * power + (market.buy[t] - market.sell[t]) * bought
            if k == 0:
                base = cost
            offers[t, k, PUMP_COST] = cost - base + access.toll[t] * max(k - access.free[t], 0)
            offers[t, k, ROOM] = max(-net, 0.0) * tank.element_efficiency


@inlined
def _row(t: int, k: int, states: int, points: int) -> int:
    return 2 * WIDTH + (t * states + k) * (points + PAD)


@inlined
def _value(values: np.ndarray, row: int, position: float, points: int) -> float:
    position = min(position, points - 1.0)
    cell = int(position)
    low = values[np.uint64(row + cell)]
    return low + (position - cell) * (values[np.uint64(row + cell + 1)] - low)


@inlined
def _element_cost(heat: float, room: float, cheap: float, dear: float) -> float:
    """Elements draw on the PV surplus first, which covers `room` kWh of heat."""
    return cheap * heat + (dear - cheap) * max(heat - room, 0.0)


@inlined
def _worthwhile_extra(
    tank: Store, values: np.ndarray, row: int, floor: float, room: float, cheap: float, dear: float
) -> float:
    """Element heat beyond the floor that would pay in a tank at its floor: all, the PV's, or none."""
    scale = (tank.points - 1) / tank.top
    best, extra = _value(values, row, floor * scale, tank.points) - 1e-4, 0.0
    for heat in (min(room, tank.element), tank.element):
        taken = min(heat, tank.top - floor)
        total = _element_cost(taken, room, cheap, dear) + _value(
            values, row, (floor + taken) * scale, tank.points
        )
        if total < best:
            best, extra = total - 1e-4, heat
    return extra


@inlined
def _shifted(values: np.ndarray, row: int, position: Any, centre: float, points: int, shift: bool) -> Any:
    """The row's values at `position`, whose middle lane is at `centre`. Lanes off the grid get any value."""
    if shift:
        first = int(np.floor(min(max(centre - WIDTH // 2, -WIDTH - 1.0), points + 1.0)))
        low = load(values, row + first)
        return low + (position - (lane_numbers() + first)) * (load(values, row + first + 1) - low)
    cell = truncate(lesser(greater(position, 0.0), points - 1.0))
    low = gather(values, row, cell)
    return low + (position - cell) * (gather(values, row + 1, cell) - low)


@compiled
def _backward(tank: Store, market: Market, limit: np.ndarray, offers: np.ndarray, values: np.ndarray) -> None:
    steps, states = offers.shape[:2]
    points = tank.points
    spacing = tank.top / (points - 1)
    scale = 1 / spacing
    shift = 1 - tank.retention <= SHIFT_LOSS
    values[_row(steps, 0, states, points) - 1 : _row(steps, states, states, points)] = 0
    for t in range(steps - 1, 0, -1):
        cheap, dear = market.sell[t] / tank.element_efficiency, market.buy[t] / tank.element_efficiency
        most, before = limit[t], limit[t - 1]
        ramp = tank.ramp_loss * tank.step_heat[t] * scale
        # Values stay small, and so precise in float32, when each step sheds a constant.
        offset = values[_row(t + 1, most, states, points) + points - 1]
        for k in range(most, -1, -1):
            floor, room = offers[t, k, FLOOR], offers[t, k, ROOM]
            if floor > tank.top + TOLERANCE and k < most:
                continue
            row = _row(t + 1, k, states, points)
            at_floor, at_top = _value(values, row, floor * scale, points), values[row + points - 1]
            if k == 0 or k == most:
                offers[t, k, EXTRA] = _worthwhile_extra(tank, values, row, floor, room, cheap, dear)
            extra = offers[t, k, EXTRA] * scale
            cost = offers[t, k, PUMP_COST] - offset
            # Full load is always allowed, which extends the values below the floor at the elements' price.
            reach = FORBIDDEN if k == most else (tank.element + TOLERANCE) * scale + 1e-4
            gain = (k * tank.step_heat[t] - tank.demand[t]) * scale
            for block in range(0, points, WIDTH):
                kept = (lane_numbers() + block) * tank.retention
                middle = (block + WIDTH // 2) * tank.retention
                total = kept
                for previous in range(before + 1):
                    # From a load step at or above k there is no ramp loss, so the result repeats.
                    if previous <= k:
                        move = gain - ramp * (k - previous)
                        position = kept + move
                        value = _shifted(values, row, position, middle + move, points, shift)
                        gap = floor * scale - position
                        value = where_above(
                            gap, 0.0, at_floor, where_above(position, points - 1, at_top, value)
                        )
                        heat = greater(gap, 0.0) * spacing
                        total = value + heat * cheap + greater(heat - room, 0.0) * (dear - cheap)
                        if extra > 0:
                            filled = position + extra
                            value = _shifted(values, row, filled, middle + move + extra, points, shift)
                            value = where_above(filled, points - 1, at_top, value)
                            heat = greater(lesser((points - 1) - position, extra), 0.0) * spacing
                            value = value + heat * cheap + greater(heat - room, 0.0) * (dear - cheap)
                            total = where_above(gap, extra, total, lesser(total, value))
                        total = where_above(gap, reach, FORBIDDEN, total + cost)
                    target = _row(t, previous, states, points) + block
                    store(values, target, total if k == most else lesser(total, load(values, target)))
        for previous in range(before + 1):
            row = _row(t, previous, states, points)
            values[row - 1] = values[row]
            values[row + points] = values[row + points - 1]


@compiled
def _forward(
    tank: Store, market: Market, limit: np.ndarray, offers: np.ndarray, values: np.ndarray, plan: Plan
) -> None:
    """Follow the exact level, so that the plan is feasible and the grid's errors cost only optimality."""
    steps, states = offers.shape[:2]
    points, top = tank.points, tank.top
    scale = (points - 1) / top
    level, previous = tank.boundary, 0
    plan.level[0] = level
    for t in range(steps):
        cheap, dear = market.sell[t] / tank.element_efficiency, market.buy[t] / tank.element_efficiency
        idle = tank.retention * level - tank.demand[t]
        best, step, element = np.inf, limit[t], tank.element
        for k in range(limit[t] + 1):
            pumped = idle + tank.step_heat[t] * (k - tank.ramp_loss * max(k - previous, 0))
            floor = offers[t, k, FLOOR]
            if floor > top + TOLERANCE or floor - pumped > tank.element + TOLERANCE:
                continue
            needed = min(max(floor - pumped, 0.0), tank.element)
            heat = needed
            while True:
                total = offers[t, k, PUMP_COST] + _element_cost(heat, offers[t, k, ROOM], cheap, dear)
                total += _value(
                    values, _row(t + 1, k, states, points), max(pumped + heat, 0.0) * scale, points
                )
                if total < best:
                    best, step, element = total, k, heat
                more = min(offers[t, k, EXTRA], top - pumped)
                if more <= heat:
                    break
                heat = more
        level = idle + tank.step_heat[t] * (step - tank.ramp_loss * max(step - previous, 0)) + element
        lowest, highest = (tank.boundary, tank.boundary) if t == steps - 1 else (0.0, top)
        plan.unmet[t] = lowest - level if lowest - level > 10 * TOLERANCE else 0.0
        level, previous = min(max(level, lowest), highest), step
        plan.step[t], plan.element[t], plan.level[t + 1] = step, element, level
        row, cell = _row(t + 1, step, states, points), min(int(level * scale), points - 2)
        plan.heat_value[t] = (
            dear if element > 0 else min((values[row + cell] - values[row + cell + 1]) * scale, dear)
        )
