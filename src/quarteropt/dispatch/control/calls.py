"""A circuit's call for heat in one step, and the load with which the pumps answer it."""

from typing import Any, NamedTuple

import numpy as np

from quarteropt.dispatch.balance import pump_supply
from quarteropt.dispatch.compiling import internal
from quarteropt.dispatch.control.equipment import ROOMS, WATER, Equipment
from quarteropt.dispatch.control.limits import TOLERANCE, down, most_load, up
from quarteropt.dispatch.lanes import spread, where

# Scarce pumps fill the two reserves in turns, a part at a time.
RESERVE_PARTS = 4


class Call(NamedTuple):
    """Each field has a value for each design. `heat` is a load step's, and `firm` what the backups can give.

    `idle` is the level after the step if nothing runs. `least` is the heat without which some goes missing,
    and `guarded` that which keeps the reserve too.
    """

    heat: Any
    load_per_heat: Any
    ramp_loss: Any
    ramp_load: Any
    previous: Any
    limit: Any
    firm: Any
    idle: Any
    least: Any
    guarded: Any


@internal
def heat_of(call: Call, load: Any) -> Any:
    return pump_supply(call.heat, call.ramp_loss, load, call.previous)


@internal
def load_for(call: Call, heat: Any) -> Any:
    """The inverse of `heat_of`, within the circuit's limit."""
    load = heat * call.load_per_heat
    return min(max(load + max(load - call.previous, 0.0) * call.ramp_load, 0.0), call.limit)


@internal
def switched_load(call: Call, on: Any, off: Any, stepwise: bool) -> Any:
    """The load stays as it was while that keeps the level between `on` and `off`."""
    kept = min(call.previous, down(load_for(call, off - call.idle), stepwise))
    return max(kept, up(load_for(call, max(on - call.idle, call.guarded)), stepwise))


@internal
def without_overflow(call: Call, load: Any, size: Any, backup_heat: Any, times_dearer: Any) -> Any:
    """Where the last whole load step would overflow, a backup may be the cheaper way to the reserve."""
    spilt = call.idle + heat_of(call, load) - size
    lacking = max(call.guarded - heat_of(call, load - 1), 0.0)
    pays = (lacking <= backup_heat) & (lacking * (times_dearer - 1) < spilt)
    return where((load > 0) & (spilt > TOLERANCE) & pays, load - 1, load)


@internal
def _urgent(call: Call, wish: Any, rank: int) -> Any:
    if rank > RESERVE_PARTS + 1:
        return wish
    heat = call.least + rank / RESERVE_PARTS * (call.guarded - call.least) - call.firm
    return min(load_for(call, call.guarded if rank > RESERVE_PARTS else heat), wish)


@internal
def shared_loads(
    e: Equipment, g: int, t: int, free: np.ndarray, calls: tuple, wishes: tuple, stepwise: bool
) -> tuple[Any, Any]:
    """Too few pumps or too little power for both. Hot water comes first within each rank of urgency.

    The ranks are: what the backups cannot give of the demand, and of each further part of the reserve; then
    sparing the backups; then the set points.
    """
    rooms, water = spread(0.0), spread(0.0)
    for rank in range(RESERVE_PARTS + 3):
        for_rooms = _urgent(calls[ROOMS], wishes[ROOMS], rank)
        for_water = _urgent(calls[WATER], wishes[WATER], rank)
        load = min(up(for_water, stepwise), down(most_load(e, g, WATER, t, free, rooms), stepwise))
        if stepwise:
            # A load step that cannot be split goes to the circuit that lacks more.
            left = down(most_load(e, g, ROOMS, t, free, load), stepwise)
            load = where(for_water - (load - 1) < min(for_rooms - left, 1.0), load - 1, load)
        water = max(water, load)
        left = down(most_load(e, g, ROOMS, t, free, water), stepwise)
        rooms = max(rooms, min(up(for_rooms, stepwise), left))
    return rooms, water
