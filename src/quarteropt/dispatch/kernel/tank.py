"""One tank as a dynamic programme over (level, previous load step), with all else held fixed.

The backward pass works on a grid. The forward pass here follows the exact levels of tank and mass, so that
the plan is feasible and the grid's errors cost only optimality.
"""

from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.balance import level_after, pump_supply
from quarteropt.dispatch.compiling import compiled, inlined, lean, lean_inlined
from quarteropt.dispatch.kernel.backward import ACTION, fill_values
from quarteropt.dispatch.kernel.floors import fill_floors, fill_own_floors
from quarteropt.dispatch.kernel.store import TOLERANCE, Access, Layers, Market, Parts, Plan, Store, empty_plan
from quarteropt.dispatch.kernel.supply import Supply, backup_cost, book_backups, supply_of
from quarteropt.dispatch.kernel.top_ups import PER_OFFER, TopUps
from quarteropt.dispatch.kernel.values import row_of, value_at


class Outlook(NamedTuple):
    """What the backward pass found. `own_floors` are the tank's without its mass, or empty without one."""

    floors: np.ndarray
    own_floors: np.ndarray
    top_ups: TopUps
    values: np.ndarray


@compiled
def plan_tank(tank: Store, market: Market, access: Access, values: np.ndarray) -> Plan:
    """A feasible, nearly cheapest operation. `values` is a `value_table`, as scratch space."""
    steps, states = len(tank.demand), int(access.limit.max()) + 1
    supply = supply_of(tank, market, access, states)
    floors, own_floors = np.empty((steps, states)), np.empty((steps * (tank.parts.mass > 0), states))
    fill_floors(tank, access.limit, supply.capacity, floors)
    if len(own_floors):
        fill_own_floors(tank, access.limit, supply.capacity, own_floors)
    shape = steps, states, PER_OFFER * supply.price.shape[1] if tank.thorough else 1
    top_ups = TopUps(np.zeros(shape[:2], np.int32), np.empty(shape), np.empty(shape, np.int32))
    fill_values(tank, supply, access.limit, floors, top_ups, np.empty(states, ACTION), values)
    plan = empty_plan(len(tank.backups.capacity), steps)
    _forward(tank, supply, access.limit, Outlook(floors, own_floors, top_ups, values), plan)
    return plan


@lean
def _forward(tank: Store, supply: Supply, limit: np.ndarray, outlook: Outlook, plan: Plan) -> None:
    steps, states = outlook.floors.shape
    parts, scale, values = tank.parts, (tank.points - 1) / tank.top, outlook.values
    own, mass, previous = tank.boundary, 0.0, 0
    plan.level[0] = own
    for t in range(steps):
        idle = level_after(tank.retention * own + parts.mass_retention * mass, 0.0, tank.demand[t])
        own_idle = level_after(tank.retention * own, 0.0, tank.upkeep)
        step, heat = _choose(tank, supply, outlook, t, limit[t], previous, idle, own_idle)
        pumped = pump_supply(tank.step_heat[t], tank.ramp_loss, step, previous)
        level, in_reach = idle + pumped + heat, own_idle + pumped + heat
        lowest, highest = (tank.boundary, tank.boundary) if t == steps - 1 else (0.0, tank.top)
        lacking = max(lowest - (min(level, in_reach) if parts.mass > 0 else level), 0.0)
        plan.unmet[t] = lacking if lacking > 10 * TOLERANCE else 0.0
        if parts.mass > 0 and t < steps - 1:
            level = min(level + lacking, tank.top)
            own = _tank_part(parts, level, in_reach + lacking, outlook.own_floors[t, step])
            plan.mass[t + 1] = mass = min(max(level - own, 0.0), parts.mass)
        else:
            own = level = min(max(level, lowest), highest)
        plan.step[t], plan.power[t], plan.level[t + 1], previous = step, step * tank.step_power[t], own, step
        if heat > 0:
            plan.heat_value[t] = book_backups(tank, supply, t, step, heat, plan)
        else:
            at = row_of(t + 1, step, states, tank.points) + min(int(level * scale), tank.points - 2)
            plan.heat_value[t] = min((values[at] - values[at + 1]) * scale, supply.price[t, -1])


@lean_inlined
def _choose(
    tank: Store,
    supply: Supply,
    outlook: Outlook,
    t: int,
    most: int,
    previous: int,
    idle: float,
    own_idle: float,
) -> tuple[int, float]:
    """The cheapest load step and backup heat that reach the floor, or else all there is.

    Without any supply the level would be `idle`, and the tank's own `own_idle`.
    """
    top_ups, points, scale = outlook.top_ups, tank.points, (tank.points - 1) / tank.top
    best, choice = np.inf, (most, supply.capacity[t, most])
    for k in range(most + 1):
        heat = pump_supply(tank.step_heat[t], tank.ramp_loss, k, previous)
        pumped, floor, capacity = idle + heat, outlook.floors[t, k], supply.capacity[t, k]
        needed = floor - pumped
        if tank.parts.mass > 0:
            flat_out = most * tank.step_heat[t] + supply.capacity[t, most]
            needed += _misplacement_loss(tank.layers, tank.parts, pumped, own_idle + heat, flat_out)
            needed = max(needed, outlook.own_floors[t, k] - own_idle - heat)
        if floor > tank.top + TOLERANCE or needed > capacity + TOLERANCE:
            continue
        least, row = min(max(needed, 0.0), capacity), row_of(t + 1, k, outlook.floors.shape[1], points)
        backup, tried = least, 0
        while True:
            total = supply.pump_cost[t, k] + backup_cost(supply, t, k, backup)
            total += value_at(outlook.values, row, max(pumped + backup, 0.0) * scale, points)
            if total < best:
                best, choice = total, (k, backup)
            if tried == top_ups.number[t, k]:
                break
            goal = tank.top * (top_ups.cell[t, k, tried] / (points - 1))
            backup, tried = max(min(top_ups.heat[t, k, tried], goal - pumped), least), tried + 1
    return choice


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
