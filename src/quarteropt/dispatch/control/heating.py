"""One step of a group's heaters, for all designs at once. A design's result never depends on the others'."""

from typing import Any, NamedTuple

import numpy as np

from quarteropt.dispatch.balance import level_after
from quarteropt.dispatch.compiling import internal
from quarteropt.dispatch.control.calls import (
    Call,
    heat_of,
    load_for,
    shared_loads,
    switched_load,
    without_overflow,
)
from quarteropt.dispatch.control.equipment import (
    BACKUP,
    OFF,
    ON,
    PUMP_SURPLUS,
    ROOMS,
    WATER,
    Equipment,
    PumpSize,
    SetPoints,
)
from quarteropt.dispatch.control.limits import (
    TOLERANCE,
    all_firm_heat,
    down,
    firm_heat,
    firm_share,
    left_by_pumps,
    most_load,
    open_limits,
    up,
)
from quarteropt.dispatch.control.reserve import BACKUPS_DEFEND, PUMPS_HOLD, Learning, learn
from quarteropt.dispatch.lanes import DESIGNS, anywhere, get, get_record, put, spread, where


class Policy(NamedTuple):
    """`cover` is `control.surplus_cover`. With `cheapest`, a backup that is cheaper goes before the pumps.

    Only a controller that `plans` has set points for the backups.
    """

    points: SetPoints
    learning: Learning
    stepwise: bool
    cheapest: bool
    plans: bool
    cover: float


class Running(NamedTuple):
    """Each has the designs last. By group and use: the levels, `load`, `unmet` heat and the step's `Call`.

    `given` is each backup's heat, and `power` each group's electricity. By limit and group, `free` is what
    the backups leave to the pumps, and `left` what nobody takes.
    """

    tank: np.ndarray
    mass: np.ndarray
    load: np.ndarray
    unmet: np.ndarray
    calls: np.ndarray
    given: np.ndarray
    power: np.ndarray
    free: np.ndarray
    left: np.ndarray


def first_state(e: Equipment) -> Running:
    by_tank, by_limit = e.sizes.top.shape, e.sizes.backup_use.shape
    shapes = *[by_tank] * 3, (*by_tank[:2], len(Call._fields), DESIGNS), e.sizes.backup_heat.shape
    return Running(e.sizes.first_level.copy(), *map(np.zeros, (*shapes, by_tank[::2], by_limit, by_limit)))


@internal
def answer_calls(e: Equipment, policy: Policy, s: Running, g: int, t: int) -> None:
    """Run what the set points and reserves ask for, whatever the PV gives."""
    open_limits(e, g, t, s.free)
    share = firm_share(e, g, t, s.free)
    firm = all_firm_heat(e, g, ROOMS, share), all_firm_heat(e, g, WATER, share)
    defended = learn(e, policy.learning, BACKUPS_DEFEND, g, t, s.free, firm)
    held = learn(e, policy.learning, PUMPS_HOLD, g, t, s.free, firm)
    rooms, to_rooms = _call(e, policy, s, g, ROOMS, t, share, firm[ROOMS], defended[ROOMS], held[ROOMS])
    water, to_water = _call(e, policy, s, g, WATER, t, share, firm[WATER], defended[WATER], held[WATER])
    scarce = to_water > most_load(e, g, WATER, t, s.free, to_rooms) + TOLERANCE
    if anywhere(scarce):
        shared = shared_loads(e, g, t, s.free, (rooms, water), (to_rooms, to_water), policy.stepwise)
        to_rooms, to_water = where(scarce, shared[ROOMS], to_rooms), where(scarce, shared[WATER], to_water)
    put(s.load, (g,), (to_rooms, to_water))


@internal
def _call(
    e: Equipment,
    policy: Policy,
    s: Running,
    g: int,
    u: int,
    t: int,
    share: Any,
    firm: Any,
    reserve: Any,
    held: Any,
) -> tuple[Call, Any]:
    """A circuit's call, and the load that it wishes for."""
    c, pump, points = e.circuits, get_record(e.sizes.pumps, (g,), PumpSize), policy.points.heat
    p, top, capacity = policy.points.period[t], get(e.sizes.top, (g, u)), c.pump_capacity[g, u, t]
    tank = c.retention[g, u] * get(s.tank, (g, u)) - get(e.sizes.upkeep, (g, u))
    idle = level_after(tank, c.mass_retention[g, u] * get(s.mass, (g, u)), c.demand[g, u, t])
    # Warm rooms give no heat back to a tank at its minimum.
    least, planned = -min(idle, tank), spread(np.inf)
    for b in range(len(s.given) if policy.plans else 0):
        planned = min(planned, get(points, (p, g, u, BACKUP + 2 * b)))
    reserve = max(reserve, planned) if policy.plans else reserve
    limit = down(most_load(e, g, u, t, s.free, spread(0.0)), policy.stepwise)
    call = Call(
        heat=capacity * pump.share,
        load_per_heat=pump.steps_per_capacity * (1 / capacity if capacity > 0 else 0.0),
        ramp_loss=spread(c.ramp_loss[g, u]),
        ramp_load=spread(c.ramp_loss[g, u] / (1 - c.ramp_loss[g, u])),
        previous=get(s.load, (g, u)),
        limit=limit,
        firm=firm,
        idle=idle,
        least=least,
        guarded=max(reserve - idle, least),
    )
    put(s.calls, (g, u), call)
    lower, upper = get(points, (p, g, u, ON)), get(points, (p, g, u, OFF))
    on = max(max(lower, held), reserve)
    # A reserve above the lower set point lifts the upper one too, as far as the tank goes.
    load = switched_load(call, on, min(on + upper - lower, max(max(on, top), upper)), policy.stepwise)
    if policy.cheapest:
        cheaper = _heat_below(e, g, u, t, share, 1 / c.cop[g, u, t])
        load = where(cheaper > 0, up(load_for(call, call.guarded - cheaper), policy.stepwise), load)
    if policy.stepwise and anywhere(idle + heat_of(call, load) > top + c.mass[g, u]):
        heat, dearness = _cheapest_backup(e, g, u, t, share)
        load = without_overflow(call, load, top + c.mass[g, u], heat, dearness * c.cop[g, u, t])
    return call, load


@internal
def _priced(e: Equipment, t: int) -> int:
    return min(t, len(e.sources.order) - 1)


@internal
def _heat_below(e: Equipment, g: int, u: int, t: int, share: Any, dearness: float) -> Any:
    """What those backups can give whose heat is cheaper than so many kWh from the grid."""
    heat = spread(0.0)
    for b in range(len(e.sources.limited)):
        if e.sources.dearness[_priced(e, t), g, u, b] < dearness:
            heat = heat + firm_heat(e, b, g, u, share)
    return heat


@internal
def _cheapest_backup(e: Equipment, g: int, u: int, t: int, share: Any) -> tuple[Any, Any]:
    """The heat and the dearness of the cheapest backup that a design has."""
    heat, dearness, at = spread(0.0), spread(0.0), _priced(e, t)
    for k in range(len(e.sources.limited) - 1, -1, -1):
        b = e.sources.order[at, g, u, k]
        own = firm_heat(e, b, g, u, share)
        heat, dearness = where(own > 0, own, heat), where(own > 0, e.sources.dearness[at, g, u, b], dearness)
    return heat, dearness


@internal
def back_up(e: Equipment, policy: Policy, s: Running, g: int, t: int) -> None:
    """The backups give what the pumps' loads lack, the cheapest first.

    Where they share a limit, both circuits' demand comes before either's reserve.
    """
    open_limits(e, g, t, s.free)
    rooms, water, limited = get(s.load, (g, ROOMS)), get(s.load, (g, WATER)), len(s.free) > 0
    for row in range(len(s.free)):
        put(s.left, (row, g), left_by_pumps(e, g, t, s.free, row, rooms, water))
    for b in range(len(s.given)):
        put(s.given, (b, g), (0.0, 0.0))
    step_heat = get_record(s.calls, (g, ROOMS), Call).heat, get_record(s.calls, (g, WATER), Call).heat
    power = rooms * step_heat[ROOMS] * (1 / e.circuits.cop[g, ROOMS, t])
    put(s.power, (g,), power + water * step_heat[WATER] * (1 / e.circuits.cop[g, WATER, t]))
    for turn in range(0 if limited else 2, 4):
        u, urgent = 1 - turn % 2, turn < 2
        call = get_record(s.calls, (g, u), Call)
        supply = _supply(s, call, g, u)
        if not (policy.plans or anywhere(call.guarded - supply > 10 * TOLERANCE)):
            continue
        for k in range(len(s.given)):
            b = e.sources.order[_priced(e, t), g, u, k]
            planned = get(policy.points.heat, (policy.points.period[t], g, u, BACKUP + 2 * b)) - call.idle
            lacking = (call.least if urgent else max(call.guarded, planned)) - supply
            if anywhere(lacking > 10 * TOLERANCE):
                supply = supply + _raise_backup(e, s, b, g, u, lacking)


@internal
def _supply(s: Running, call: Call, g: int, u: int) -> Any:
    supply = heat_of(call, get(s.load, (g, u)))
    for b in range(len(s.given)):
        supply = supply + get(s.given, (b, g, u))
    return supply


@internal
def _raise_backup(e: Equipment, s: Running, b: int, g: int, u: int, wanted: Any) -> Any:
    """Give up to `wanted` more from a backup, and return how much that is."""
    given, weights = get(s.given, (b, g, u)), e.sources.backup_weight
    more = min(wanted, get(e.sizes.backup_heat, (b, g, u)) - given)
    for row in range(len(s.free)):
        if weights[row, b, g, u] > 0:
            more = min(more, get(s.left, (row, g)) * (1 / weights[row, b, g, u]))
    more = where(wanted > 10 * TOLERANCE, max(more, 0.0), 0.0)
    for row in range(len(s.free)):
        put(s.left, (row, g), get(s.left, (row, g)) - weights[row, b, g, u] * more)
        put(s.free, (row, g), get(s.free, (row, g)) - weights[row, b, g, u] * more)
    put(s.given, (b, g, u), given + more)
    put(s.power, (g,), get(s.power, (g,)) + e.sources.electricity[b, g, u] * more)
    return more


@internal
def pump_surplus(e: Equipment, policy: Policy, s: Running, g: int, u: int, t: int, net: Any) -> bool:
    """Raise a circuit's load where the quarter's `net` demand is negative. Returns whether any design did."""
    call, load, cop = get_record(s.calls, (g, u), Call), get(s.load, (g, u)), e.circuits.cop[g, u, t]
    level = get(policy.points.heat, (policy.points.period[t], g, u, PUMP_SURPLUS))
    room = load_for(call, level + (policy.points.preheat[g, t] if u == ROOMS else 0.0) - call.idle)
    if not anywhere(down(room, policy.stepwise) > load):
        return False
    covered = load - net * (call.load_per_heat * cop) + (1 - policy.cover if policy.stepwise else 0.0)
    more = down(
        min(min(covered, room), most_load(e, g, u, t, s.free, get(s.load, (g, 1 - u)))), policy.stepwise
    )
    raised = (net < 0) & (more > load)
    if policy.cheapest:
        forgone = e.quarter.sell[t] / max(e.quarter.buy[t], 1e-9) / cop
        raised = raised & (_heat_below(e, g, u, t, spread(1.0), forgone) <= 0)
    put(s.load, (g, u), where(raised, more, load))
    return anywhere(raised)


@internal
def backup_surplus(e: Equipment, policy: Policy, s: Running, g: int, u: int, t: int, net: Any) -> Any:
    """Let a circuit's electric backups take surplus. Returns the new `net` demand."""
    call, p = get_record(s.calls, (g, u), Call), policy.points.period[t]
    for b in range(len(s.given)):
        if e.sources.electricity[b, g, u] > 0:
            room = get(policy.points.heat, (p, g, u, BACKUP + 2 * b + 1)) - call.idle - _supply(s, call, g, u)
            wanted = min(room, -net * (1 / e.sources.electricity[b, g, u]))
            if anywhere(wanted > 10 * TOLERANCE):
                net = net + e.sources.electricity[b, g, u] * _raise_backup(e, s, b, g, u, wanted)
    return net


@internal
def store_heat(e: Equipment, s: Running, g: int, u: int) -> None:
    """The step's heat fills the tank first, and then the mass."""
    c, call = e.circuits, get_record(s.calls, (g, u), Call)
    supply = _supply(s, call, g, u)
    put(s.unmet, (g, u), where(call.least - supply > 100 * TOLERANCE, call.least - supply, 0.0))
    supply = max(supply, call.least)
    reached = level_after(c.retention[g, u] * get(s.tank, (g, u)), supply, get(e.sizes.upkeep, (g, u)))
    tank = min(min(call.idle + supply, reached), get(e.sizes.top, (g, u)))
    put(s.tank, (g, u), tank)
    put(s.mass, (g, u), min(call.idle + supply - tank, c.mass[g, u]))
