"""One tank as a dynamic programme over (level, previous load step), with all else held fixed.

Levels count from the tank's minimum. Unmet heat stays out of the value function, whose grid would smear
its huge price. Instead an exact *floor* gives, for each step and load step, the lowest level from which
no avoidable heat goes missing, and no action may end below it.

The building's mass is a second layer of the same level. The forward pass follows both layers exactly.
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


class Layers(NamedTuple):
    """A step keeps the share `retention` of the level, less `extra_loss` of what lies above `knee`."""

    retention: float
    knee: float
    extra_loss: float


class Parts(NamedTuple):
    """The sizes of tank and mass, what a step keeps in the mass, and which is the lower layer."""

    tank: float
    mass: float
    mass_retention: float
    tank_first: bool


class Store(NamedTuple):
    """Energies are kWh per step. `demand` includes `upkeep`, the standing loss of the minimum level.

    `top` counts tank and mass together, and `retention` is the tank's own.
    """

    demand: np.ndarray
    step_heat: np.ndarray
    step_power: np.ndarray
    top: float
    boundary: float
    retention: float
    upkeep: float
    layers: Layers
    parts: Parts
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
    """`level` is the tank's own. `heat_value` is what one more kWh in store would save."""

    step: np.ndarray
    element: np.ndarray
    unmet: np.ndarray
    level: np.ndarray
    mass: np.ndarray
    heat_value: np.ndarray


# What a load step offers at one time step, as columns of one table.
FLOOR, PUMP_COST, ROOM, EXTRA = range(4)


@inlined
def kept_heat(layers: Layers, level: float) -> float:
    return layers.retention * level - layers.extra_loss * max(level - layers.knee, 0.0)


@inlined
def _level_keeping(layers: Layers, heat: float) -> float:
    """The inverse of `kept_heat`."""
    level = heat / layers.retention
    if layers.extra_loss == 0 or level <= layers.knee:
        return level
    return level + (level - layers.knee) * layers.extra_loss / (layers.retention - layers.extra_loss)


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
        unavoidable = max(
            _level_keeping(tank.layers, need + ramp * max(most - limit[t - 1], 0)) - tank.top, 0.0
        )
        for k in range(states):
            floor = _level_keeping(tank.layers, need + ramp * max(most - k, 0)) - unavoidable
            offers[t - 1, k, FLOOR] = max(floor, 0.0)


@compiled
def _tank_floors(tank: Store, limit: np.ndarray, states: int) -> np.ndarray:
    """The mass gives no heat back, so the tank alone must hold its minimum and reach its boundary level."""
    steps, parts = len(limit) if tank.parts.mass > 0 else 1, tank.parts
    floors = np.empty((steps, states))
    for k in range(states):
        floors[steps - 1, k] = tank.boundary
    for t in range(steps - 1, 0, -1):
        heat, most = tank.step_heat[t], limit[t]
        need = floors[t, most] + tank.upkeep - tank.element - most * heat
        for k in range(states):
            floor = (need + tank.ramp_loss * heat * max(most - k, 0)) / tank.retention
            floors[t - 1, k] = min(max(floor, 0.0), parts.tank)
    return floors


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
    retention, knee, extra_loss = tank.layers.retention, tank.layers.knee * scale, tank.layers.extra_loss
    shift = 1 - retention + max(extra_loss, 0.0) <= SHIFT_LOSS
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
                kept = (lane_numbers() + block) * retention
                middle = (block + WIDTH // 2) * retention
                if extra_loss != 0:
                    kept = kept - greater(lane_numbers() + (block - knee), 0.0) * extra_loss
                    middle -= max(block + WIDTH // 2 - knee, 0.0) * extra_loss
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


@inlined
def _misplacement_loss(layers: Layers, parts: Parts, level: float, in_reach: float, supply: float) -> float:
    """The mass cannot top up the tank, so it may hold heat that the floors assume in the tank.

    This is at least what that loses until `supply` a step has put it right.
    """
    misplaced = min(level, parts.tank) - in_reach
    if misplaced <= 0 or layers.extra_loss <= 0 or not parts.tank_first:
        return 0.0
    return min(2 * layers.extra_loss * misplaced * (1 + misplaced / (supply + TOLERANCE)), misplaced)


@inlined
def _tank_part(parts: Parts, level: float, in_reach: float, floor: float) -> float:
    """The tank's part of `level`. It holds at most `in_reach`, where the mass covers all demand."""
    wanted = level if parts.tank_first else max(level - parts.mass, min(floor, level))
    return max(min(wanted, in_reach, parts.tank), 0.0)


@compiled
def _forward(
    tank: Store, market: Market, limit: np.ndarray, offers: np.ndarray, values: np.ndarray, plan: Plan
) -> None:
    """Follow the exact level, so that the plan is feasible and the grid's errors cost only optimality."""
    steps, states = offers.shape[:2]
    points, top = tank.points, tank.top
    scale = (points - 1) / top
    parts, tank_floors = tank.parts, _tank_floors(tank, limit, states)
    own, mass, previous = tank.boundary, 0.0, 0
    plan.level[0] = own
    for t in range(steps):
        cheap, dear = market.sell[t] / tank.element_efficiency, market.buy[t] / tank.element_efficiency
        idle = tank.retention * own + parts.mass_retention * mass - tank.demand[t]
        own_idle = tank.retention * own - tank.upkeep
        best, step, element = np.inf, limit[t], tank.element
        for k in range(limit[t] + 1):
            supply = tank.step_heat[t] * (k - tank.ramp_loss * max(k - previous, 0))
            pumped, floor = idle + supply, offers[t, k, FLOOR]
            needed = floor - pumped
            if parts.mass > 0:
                most = limit[t] * tank.step_heat[t] + tank.element
                needed += _misplacement_loss(tank.layers, parts, pumped, own_idle + supply, most)
                needed = max(needed, tank_floors[t, k] - own_idle - supply)
            if floor > top + TOLERANCE or needed > tank.element + TOLERANCE:
                continue
            heat = min(max(needed, 0.0), tank.element)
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
        supply = tank.step_heat[t] * (step - tank.ramp_loss * max(step - previous, 0))
        level, in_reach = idle + supply + element, own_idle + supply + element
        lowest, highest = (tank.boundary, tank.boundary) if t == steps - 1 else (0.0, top)
        lacking = lowest - (min(level, in_reach) if parts.mass > 0 else level)
        plan.unmet[t] = lacking if lacking > 10 * TOLERANCE else 0.0
        if parts.mass > 0 and t < steps - 1:
            level = min(level + max(lacking, 0.0), top)
            own = _tank_part(parts, level, in_reach + max(lacking, 0.0), tank_floors[t, step])
            plan.mass[t + 1] = mass = min(max(level - own, 0.0), parts.mass)
        else:
            own = level = min(max(level, lowest), highest)
        plan.step[t], plan.element[t], plan.level[t + 1], previous = step, element, own, step
        row, cell = _row(t + 1, step, states, points), min(int(level * scale), points - 2)
        plan.heat_value[t] = (
            dear if element > 0 else min((values[row + cell] - values[row + cell + 1]) * scale, dear)
        )
