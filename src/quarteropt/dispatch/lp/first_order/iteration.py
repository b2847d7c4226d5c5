"""The iterations, on `WIDTH` steps at a time. A group's part is done while its rows are in the core's cache.

Each variable moves by its gain at the current prices. Each price then moves by what its constraint lacks at
the reflected point, which lies as far beyond the new values as the old ones lie before them.
"""

from typing import Any, NamedTuple

import numpy as np

from quarteropt.dispatch.compiling import compiled, inlined
from quarteropt.dispatch.lanes import WIDTH, greater, lesser, load, store, where_above
from quarteropt.dispatch.lp.first_order.layout import Lp

RESTART = 100


class Mix(NamedTuple):
    """The shares of three points in the next one. A round's `first` iteration anchors the old one."""

    reflected: np.float32
    old: np.float32
    anchor: np.float32
    first: bool


@compiled
def run_round(memory: np.ndarray, lp: Lp, steps: int) -> None:
    grid, reflected = lp.grid[0], lp.reflected[0]
    for k in range(RESTART):
        # The last step of a round is a plain one, and the next round's anchor.
        shares = ((k + 1) / (k + 2), 0.0, 1 / (k + 2)) if k < RESTART - 1 else (0.5, 0.5, 0.0)
        mix = Mix(np.float32(shares[0]), np.float32(shares[1]), np.float32(shares[2]), k == 0)
        for t in range(0, steps, WIDTH):
            store(memory, reflected.drawn + t, load(memory, grid.net_demand + t))
        for g in range(len(lp.tanks)):
            _group(memory, lp, g, steps, mix)
        if lp.battery[0].cells.level.high > 0:
            _battery(memory, lp.battery[0], grid, reflected, steps, mix)
        for t in range(0, steps, WIDTH):
            low, high = load(memory, grid.sell + t), load(memory, grid.buy + t)
            _move_within(memory, grid.price, t, load(memory, reflected.drawn + t), low, high, mix)


@inlined
def _move_within(memory: np.ndarray, unknown: Any, t: int, gain: Any, low: Any, high: Any, mix: Mix) -> Any:
    """One projected step, mixed with the anchor. Returns the reflected point."""
    old = load(memory, unknown.now + t)
    if mix.first:
        store(memory, unknown.anchor + t, old)
    new = lesser(greater(old + gain * unknown.step, low), high)
    reflected, anchor = new + new - old, load(memory, unknown.anchor + t)
    store(memory, unknown.now + t, reflected * mix.reflected + old * mix.old + anchor * mix.anchor)
    return reflected


@inlined
def _move(memory: np.ndarray, unknown: Any, t: int, gain: Any, mix: Mix) -> Any:
    return _move_within(memory, unknown, t, gain, unknown.low, unknown.high, mix)


@inlined
def _add(memory: np.ndarray, at: int, values: Any) -> None:
    store(memory, at, load(memory, at) + values)


@inlined
def _group(memory: np.ndarray, lp: Lp, g: int, steps: int, mix: Mix) -> None:
    reflected = lp.reflected[0]
    for use in range(2):
        tank = lp.tanks[g, use]
        _pumps(memory, lp, g, use, steps, mix)
        for b in range(lp.backups.shape[2]):
            _backup(memory, lp, g, use, b, steps, mix)
        if tank.mass.level.high > 0:
            _levels(memory, tank.mass, tank.heat_price, reflected.level, steps, mix)
            for t in range(0, steps, WIDTH):
                taken = _stored(memory, tank.mass, reflected.level + t)
                store(memory, reflected.supply + t, load(memory, reflected.supply + t) - taken)
        _levels(memory, tank.water, tank.heat_price, reflected.level, steps, mix)
        _tank_prices(memory, tank, reflected, steps, mix)
    for r in range(lp.limits.shape[1]):
        limit = lp.limits[g, r]
        for t in range(0, steps, WIDTH):
            _move(memory, limit.price, t, load(memory, limit.used + t) - load(memory, limit.total + t), mix)


@inlined
def _pumps(memory: np.ndarray, lp: Lp, g: int, use: int, steps: int, mix: Mix) -> None:
    tank, grid, reflected = lp.tanks[g, use], lp.grid[0], lp.reflected[0]
    for t in range(0, steps, WIDTH):
        heat, power = load(memory, tank.heat + t), load(memory, tank.power + t)
        earned, ramp = load(memory, tank.heat_price.now + t) * heat, load(memory, tank.ramp_price.now + t)
        store(memory, reflected.rise + t, _move(memory, tank.rise, t, ramp - earned * tank.ramp_loss, mix))
        gain = earned - load(memory, grid.price.now + t) * power - ramp
        gain = gain + load(memory, tank.ramp_price.now + t + 1)
        for r in range(lp.limits.shape[1]):
            weight = load(memory, lp.load_weights[g, use, r] + t)
            gain = gain - load(memory, lp.limits[g, r].price.now + t) * weight
        running = _move_within(
            memory, tank.load, t, gain, 0.0, where_above(heat, 0.0, tank.load.high, 0.0), mix
        )
        store(memory, reflected.load + t, running)
        _add(memory, reflected.drawn + t, running * power)
        for r in range(lp.limits.shape[1]):
            used, own = lp.limits[g, r].used + t, running * load(memory, lp.load_weights[g, use, r] + t)
            store(memory, used, own + load(memory, used) if use else own)


@inlined
def _backup(memory: np.ndarray, lp: Lp, g: int, use: int, b: int, steps: int, mix: Mix) -> None:
    tank, backup, grid, reflected = lp.tanks[g, use], lp.backups[g, use, b], lp.grid[0], lp.reflected[0]
    for t in range(0, steps, WIDTH):
        cost = load(memory, grid.price.now + t) * backup.electricity + load(memory, backup.fuel_cost + t)
        for r in range(lp.limits.shape[1]):
            weight = lp.backup_weights[g, use, r, b]
            if weight > 0:
                cost = cost + load(memory, lp.limits[g, r].price.now + t) * weight
        heat = _move(memory, backup.heat, t, load(memory, tank.heat_price.now + t) - cost, mix)
        store(memory, reflected.supply + t, heat + load(memory, reflected.supply + t) if b else heat)
        _add(memory, reflected.drawn + t, heat * backup.electricity)
        for r in range(lp.limits.shape[1]):
            weight = lp.backup_weights[g, use, r, b]
            if weight > 0:
                _add(memory, lp.limits[g, r].used + t, heat * weight)


@inlined
def _levels(memory: np.ndarray, own: Any, price: Any, reflected: int, steps: int, mix: Mix) -> None:
    """Move a store's levels, of which those before and after the window are fixed."""
    for t in range(0, steps, WIDTH):
        gain = load(memory, price.now + t + 1) * own.retention - load(memory, price.now + t)
        store(memory, reflected + t, _move(memory, own.level, t, gain, mix))
    memory[own.level.now + steps - 1] = memory[reflected + steps - 1] = memory[reflected - 1] = own.boundary


@inlined
def _stored(memory: np.ndarray, own: Any, level: int) -> Any:
    """What a store takes in a step to reach its level."""
    return load(memory, level) - load(memory, level - 1) * own.retention


@inlined
def _tank_prices(memory: np.ndarray, tank: Any, reflected: Any, steps: int, mix: Mix) -> None:
    for t in range(0, steps, WIDTH):
        running, rise = load(memory, reflected.load + t), load(memory, reflected.rise + t)
        _move(memory, tank.ramp_price, t, running - load(memory, reflected.load + t - 1) - rise, mix)
        pumped = (running - rise * tank.ramp_loss) * load(memory, tank.heat + t)
        needed = load(memory, tank.demand + t) + _stored(memory, tank.water, reflected.level + t)
        _move(memory, tank.heat_price, t, needed - (pumped + load(memory, reflected.supply + t)), mix)
    memory[tank.ramp_price.now + steps] = 0


@inlined
def _battery(memory: np.ndarray, battery: Any, grid: Any, reflected: Any, steps: int, mix: Mix) -> None:
    for t in range(0, steps, WIDTH):
        worth, price = load(memory, battery.worth.now + t), load(memory, grid.price.now + t)
        charge = _move(memory, battery.charge, t, worth * battery.into - price, mix)
        discharge = _move(memory, battery.discharge, t, price - worth * battery.out_of, mix)
        store(memory, reflected.drawn + t, load(memory, reflected.drawn + t) + charge - discharge)
        store(memory, reflected.supply + t, charge * battery.into - discharge * battery.out_of)
    _levels(memory, battery.cells, battery.worth, reflected.level, steps, mix)
    for t in range(0, steps, WIDTH):
        lack = _stored(memory, battery.cells, reflected.level + t) - load(memory, reflected.supply + t)
        _move(memory, battery.worth, t, lack, mix)
