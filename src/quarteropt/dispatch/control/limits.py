"""What a group's shared limits leave to each source in one step, for all designs at once."""

from typing import Any

import numpy as np

from quarteropt.dispatch.compiling import internal
from quarteropt.dispatch.control.equipment import ROOMS, WATER, Equipment, PumpSize
from quarteropt.dispatch.lanes import floor, get, get_record, put, spread, where

TOLERANCE = 1e-9


@internal
def up(load: Any, stepwise: bool) -> Any:
    return -floor(TOLERANCE - load) if stepwise else load


@internal
def down(load: Any, stepwise: bool) -> Any:
    return floor(load + TOLERANCE) if stepwise else load


@internal
def open_limits(e: Equipment, g: int, t: int, free: np.ndarray) -> None:
    """Set `free`, by limit and group, to what each limit allows in all."""
    rating = get_record(e.sizes.pumps, (g,), PumpSize).rating
    for row in range(len(free)):
        put(free, (row, g), e.sources.per_pump_kw[row, g] * rating + e.sources.constant[row, g, t])


@internal
def most_load(e: Equipment, g: int, u: int, t: int, free: np.ndarray, other_load: Any) -> Any:
    """The load that a circuit may take of what is `free`, beside the other circuit's."""
    steps_per_kw, weights = get_record(e.sizes.pumps, (g,), PumpSize).steps_per_kw, e.sources.load_weight
    load = spread(e.circuits.load_limit[g, u] if e.circuits.pump_capacity[g, u, t] > 0 else 0.0)
    load = min(load, e.circuits.load_limit[g, ROOMS] - other_load)
    for row in range(len(free)):
        if weights[row, g, u, t] > 0:
            left = get(free, (row, g)) * steps_per_kw - weights[row, g, 1 - u, t] * other_load
            load = min(load, left * (1 / weights[row, g, u, t]))
    return max(load, 0.0)


@internal
def left_by_pumps(e: Equipment, g: int, t: int, free: np.ndarray, row: int, rooms: Any, water: Any) -> Any:
    """What is left of one limit beside these loads."""
    weights, step_kw = e.sources.load_weight, get_record(e.sizes.pumps, (g,), PumpSize).step_kw
    used = weights[row, g, ROOMS, t] * rooms + weights[row, g, WATER, t] * water
    return max(get(free, (row, g)) - used * step_kw, 0.0)


@internal
def firm_share(e: Equipment, g: int, t: int, free: np.ndarray) -> Any:
    """The share of the limited backups that can run whatever the pumps do, since those come first."""
    share, most = spread(1.0), e.circuits.load_limit
    for row in range(len(free)):
        use, water = get(e.sizes.backup_use, (row, g)), most[g, WATER]
        left = min(
            left_by_pumps(e, g, t, free, row, most[g, ROOMS], 0.0),
            left_by_pumps(e, g, t, free, row, most[g, ROOMS] - water, water),
        )
        share = min(share, where(use > left, left / use, 1.0))
    return share


@internal
def firm_heat(e: Equipment, b: int, g: int, u: int, share: Any) -> Any:
    heat = get(e.sizes.backup_heat, (b, g, u))
    return heat * share if e.sources.limited[b] else heat


@internal
def all_firm_heat(e: Equipment, g: int, u: int, share: Any) -> Any:
    heat = spread(0.0)
    for b in range(len(e.sources.limited)):
        heat = heat + firm_heat(e, b, g, u, share)
    return heat
