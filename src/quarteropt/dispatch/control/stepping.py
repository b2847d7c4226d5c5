"""Run the plant on a controller's set points, one step after another."""

from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.compiling import compiled, inlined
from quarteropt.dispatch.control.equipment import (
    BACKUP,
    ELEMENT_SURPLUS,
    FROM_GRID,
    FROM_SURPLUS,
    KEEP,
    OFF,
    ON,
    PUMP_SURPLUS,
    ROOMS,
    WATER,
    Accumulator,
    Circuits,
    Reserves,
    SetPoints,
)

TOLERANCE = 1e-9
# Scarce pumps fill the two reserves in turns, a part at a time.
RESERVE_PARTS = 4


class Course(NamedTuple):
    """By group, use and time. `tank` counts from the minimum; it and `mass` come with their first values."""

    load: np.ndarray
    element: np.ndarray
    unmet: np.ndarray
    tank: np.ndarray
    mass: np.ndarray


class Call(NamedTuple):
    """A circuit in one step. `idle` is its level after the step if nothing runs.

    `least` is the heat without which some goes missing, and `guarded` that which keeps the reserve too.
    """

    heat: float
    ramp_loss: float
    previous: float
    limit: float
    element: float
    idle: float
    least: float
    guarded: float


@inlined
def _heat_of(call: Call, load: float) -> float:
    return call.heat * (load - call.ramp_loss * max(load - call.previous, 0.0))


@inlined
def _load_for(call: Call, heat: float) -> float:
    """The inverse of `_heat_of`, within the circuit's limit."""
    if heat <= 0 or call.limit == 0:
        return 0.0
    load = heat / call.heat
    if load > call.previous:
        load = call.previous + (load - call.previous) / (1 - call.ramp_loss)
    return min(load, call.limit)


@inlined
def _up(load: float, stepwise: bool) -> float:
    return abs(np.ceil(load - TOLERANCE)) if stepwise else load


@inlined
def _down(load: float, stepwise: bool) -> float:
    return np.floor(load + TOLERANCE) if stepwise else load


@inlined
def _wish(call: Call, on: float, off: float, size: float, element_cop: float, stepwise: bool) -> float:
    """The load stays as it was while that keeps the level between `on` and `off`.

    `element_cop` is how many times dearer the elements' heat is than the pumps'.
    """
    load = min(call.previous, _down(_load_for(call, off - call.idle), stepwise)) if call.previous else 0.0
    load = max(load, _up(_load_for(call, max(on - call.idle, call.guarded)), stepwise))
    spilt = call.idle + _heat_of(call, load) - size
    if stepwise and load > 0 and spilt > TOLERANCE:
        # The last load step would overflow, so the elements may be the cheaper way to the reserve.
        lacking = max(call.guarded - _heat_of(call, load - 1), 0.0)
        if lacking <= call.element and lacking * (element_cop - 1) < spilt:
            return load - 1
    return load


@inlined
def _urgent(call: Call, rank: int) -> float:
    if rank > RESERVE_PARTS:
        return _load_for(call, call.guarded)
    return _load_for(call, call.least + rank / RESERVE_PARTS * (call.guarded - call.least) - call.element)


@compiled
def _share(
    rooms: Call, water: Call, rooms_wish: float, water_wish: float, total: float, stepwise: bool
) -> tuple[float, float]:
    """Too few pumps for both. They go to hot water first within each rank of urgency.

    The ranks are: what the elements cannot give of the demand, and of each further part of the reserve;
    then sparing the elements; then the set points.
    """
    to_rooms, to_water = 0.0, 0.0
    for rank in range(RESERVE_PARTS + 3):
        for_rooms, for_water = rooms_wish, water_wish
        if rank < RESERVE_PARTS + 2:
            for_rooms, for_water = min(_urgent(rooms, rank), for_rooms), min(_urgent(water, rank), for_water)
        load = min(_up(for_water, stepwise), total - to_rooms)
        # A load step that cannot be split goes to the circuit that lacks more.
        if stepwise and for_water - (load - 1) < min(for_rooms - (total - load), 1.0):
            load -= 1
        to_water = max(to_water, load)
        to_rooms = max(to_rooms, min(_up(for_rooms, stepwise), total - to_water))
    return to_rooms, to_water


@inlined
def _backup(call: Call, load: float) -> float:
    lacking = call.guarded - _heat_of(call, load)
    return min(lacking, call.element) if lacking > 10 * TOLERANCE else 0.0


@inlined
def _call(calls: np.ndarray, g: int, u: int) -> Call:
    return Call(
        calls[g, u, 0],
        calls[g, u, 1],
        calls[g, u, 2],
        calls[g, u, 3],
        calls[g, u, 4],
        calls[g, u, 5],
        calls[g, u, 6],
        calls[g, u, 7],
    )


@inlined
def _exchange(
    battery: Accumulator, level: float, net: float, keep: float, sunny: float, bought: float
) -> tuple[float, float]:
    """The battery's charge and discharge, for its three set points."""
    charge = max(min(-net, (sunny - level) / battery.into), (bought - level) / battery.into)
    if charge > 0:
        return min(charge, battery.limit), 0.0
    return 0.0, max(min(net, (level - keep) * battery.out_of, battery.limit), 0.0)


@compiled
def run_plant(
    c: Circuits,
    battery: Accumulator,
    net_demand: np.ndarray,
    points: SetPoints,
    reserves: Reserves,
    cover: float,
    stepwise: bool,
    course: Course,
    stored: np.ndarray,
) -> None:
    """Fill `course`, and `stored` with the battery's charge, discharge and level. Step t reads only step t.

    It is one function because numba counts references to the arrays that it hands on, which is slow.
    """
    loads, elements, unmet, tanks, masses = course
    groups, levels = len(c.top), points.heat
    calls = np.empty((groups, 2, 8))
    for t in range(len(net_demand)):
        p, net = points.period[t], net_demand[t]
        # What the set points and reserves ask for, whatever the PV gives.
        for g in range(groups):
            for u in range(2):
                top, heat = c.top[g, u], c.step_heat[g, u, t]
                tank = c.retention[g, u] * tanks[g, u, t] - c.upkeep[g, u]
                idle = tank + c.mass_retention[g, u] * masses[g, u, t] - c.demand[g, u, t]
                # Warm rooms give no heat back to a tank at its minimum.
                least = -min(idle, tank)
                reserve = max(reserves.elements[g, u, t], levels[p, g, u, BACKUP])
                previous, limit = loads[g, u, t - 1] if t else 0.0, c.limit[g, u] if heat > 0 else 0.0
                call = Call(
                    heat,
                    c.ramp_loss[g, u],
                    previous,
                    limit,
                    c.element[g, u],
                    idle,
                    least,
                    max(reserve - idle, least),
                )
                for i in range(len(call)):
                    calls[g, u, i] = call[i]
                on = max(levels[p, g, u, ON], reserves.pumps[g, u, t], reserve)
                # A reserve above the lower set point lifts the upper one too, as far as the tank goes.
                off = min(on + levels[p, g, u, OFF] - levels[p, g, u, ON], max(on, top, levels[p, g, u, OFF]))
                element_cop = c.cop[g, u, t] / c.element_efficiency[g, u]
                loads[g, u, t] = _wish(call, on, off, top + c.mass[g, u], element_cop, stepwise)
            if loads[g, ROOMS, t] + loads[g, WATER, t] > c.limit[g, ROOMS]:
                rooms, water = _call(calls, g, ROOMS), _call(calls, g, WATER)
                loads[g, ROOMS, t], loads[g, WATER, t] = _share(
                    rooms, water, loads[g, ROOMS, t], loads[g, WATER, t], c.limit[g, ROOMS], stepwise
                )
            for u in range(2):
                elements[g, u, t] = _backup(_call(calls, g, u), loads[g, u, t])
                net += loads[g, u, t] * c.step_heat[g, u, t] / c.cop[g, u, t]
                net += elements[g, u, t] / c.element_efficiency[g, u]

        # Surplus goes to the pumps that are free, for all hot water first.
        for u in range(WATER, ROOMS - 1, -1):
            for g in range(groups):
                if net < 0 and c.step_heat[g, u, t] > 0:
                    call, load = _call(calls, g, u), loads[g, u, t]
                    power = call.heat / c.cop[g, u, t]
                    covered = load - net / power + (1 - cover if stepwise else 0.0)
                    room = _load_for(call, levels[p, g, u, PUMP_SURPLUS] - call.idle)
                    more = _down(min(covered, room, c.limit[g, ROOMS] - loads[g, 1 - u, t]), stepwise)
                    if more > load:
                        element = _backup(call, more)
                        net += (more - load) * power + (element - elements[g, u, t]) / c.element_efficiency[
                            g, u
                        ]
                        loads[g, u, t], elements[g, u, t] = more, element

        # Then to the elements. The heat fills the tank first, and then the mass.
        for g in range(groups):
            for u in range(2):
                call, element = _call(calls, g, u), elements[g, u, t]
                supply = _heat_of(call, loads[g, u, t]) + element
                room = levels[p, g, u, ELEMENT_SURPLUS] - call.idle - supply
                extra = min(room, call.element - element, -net * c.element_efficiency[g, u])
                if extra > 10 * TOLERANCE:
                    elements[g, u, t], supply = element + extra, supply + extra
                    net += extra / c.element_efficiency[g, u]
                unmet[g, u, t] = call.least - supply if call.least - supply > 100 * TOLERANCE else 0.0
                supply = max(supply, call.least)
                reached = c.retention[g, u] * tanks[g, u, t] - c.upkeep[g, u] + supply
                tanks[g, u, t + 1] = tank = min(call.idle + supply, reached, c.top[g, u])
                masses[g, u, t + 1] = min(call.idle + supply - tank, c.mass[g, u])

        if battery.size > 0:
            level, at = battery.retention * stored[2, t], points.battery
            charge, discharge = _exchange(
                battery, level, net, at[p, KEEP], at[p, FROM_SURPLUS], at[p, FROM_GRID]
            )
            stored[0, t], stored[1, t] = charge, discharge
            stored[2, t + 1] = max(level + battery.into * charge - discharge / battery.out_of, 0.0)
