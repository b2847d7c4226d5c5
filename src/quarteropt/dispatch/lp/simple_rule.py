"""A quick, feasible operation that tries to leave no heat unmet, whatever that costs.

Where it succeeds, no LP has to look for a shortage.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from quarteropt.dispatch.balance import level_after, pump_supply
from quarteropt.dispatch.compiling import compiled, inlined
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.window import Window

ROOMS, WATER = 0, 1
# Rounding must not cost a load step that fits exactly.
SLACK = 1e-9


class RuledGroup(NamedTuple):
    """Tanks are by use, and their levels count from the minimum fill. Pumps count in load steps.

    Backups that no limit holds back always run, so `demand` is what they leave. The others give up to
    `backup_heat`, which is by backup and use. The weights and `totals` are those of `Limits`.
    """

    demand: np.ndarray
    heat: np.ndarray
    most_steps: np.ndarray
    room: np.ndarray
    boundary: np.ndarray
    retention: np.ndarray
    ramp_loss: np.ndarray
    backup_heat: np.ndarray
    step_kw: float
    load_weight: np.ndarray
    backup_weight: np.ndarray
    totals: np.ndarray


_BY_STEP = ("demand", "heat", "most_steps", "load_weight", "totals")
_CONSTANT = ("room", "boundary", "retention", "ramp_loss", "backup_heat", "backup_weight")


class Left(NamedTuple):
    """What a step has left of each limit, and of each backup by use."""

    limits: np.ndarray
    backups: np.ndarray


def possible_shortage(window: Window, design: Design, slices: Sequence[slice] = (slice(None),)) -> np.ndarray:
    """Unmet heat by group and step under a simple rule with whole load steps. No optimum has more in all.

    Each of the `slices` is a window of its own.
    """
    storage, loads, limits = design["storage_size"], window.pump_steps[:, None, None], window.limits
    floor, backup_heat = window.minimum_fill * storage, window.backup_heat(design)
    held = limits.backup_weight.any(axis=(0, 2, 3))
    demand = window.heat_demand + (window.standing_loss * floor - backup_heat[~held].sum(axis=0))[..., None]
    own = (
        demand, window.pump_heat(design) / loads, np.rint(window.load_limit * loads).astype(np.int64),
        storage - floor, window.boundary_fill * storage - floor, 1 - window.standing_loss, window.ramp_loss,
        backup_heat[held].swapaxes(0, 1),
    )  # fmt: skip
    totals, step_kw = limits.totals(design["pump_size"]), design["pump_size"] / window.pump_steps
    unmet = np.empty((window.groups, window.steps))
    for g in range(window.groups):
        shared = limits.load_weight[:, g], limits.backup_weight[:, held, g], totals[:, g]
        whole = RuledGroup._make([*(part[g] for part in own), float(step_kw[g]), *shared])
        whole = whole._replace(**{name: _plain(getattr(whole, name)) for name in _CONSTANT})
        for steps in slices:
            series = {name: _plain(getattr(whole, name)[..., steps]) for name in _BY_STEP}
            _simulate(whole._replace(**series), unmet[g, steps])
    return unmet


def _plain(values: np.ndarray) -> Any:
    """numba would compile anew for each layout, and for read-only arrays."""
    return np.array(values, order="C")


@compiled
def _simulate(group: RuledGroup, unmet: np.ndarray) -> None:
    """Hot water takes the load steps that it will need, and those that the rooms can spare."""
    steps, left = len(unmet), Left(np.empty(len(group.totals)), np.empty_like(group.backup_heat))
    needed, room = _needed(group, left), group.room
    levels, running = (group.boundary[ROOMS], group.boundary[WATER]), (0, 0)
    for t in range(steps):
        _begin(group, t, left)
        for_water = _fitting(group, WATER, t, left)
        warm, hot, for_rooms = _share(group, t, levels, running, for_water, needed[t], left)
        while for_water > 0 and warm < room[ROOMS] - SLACK:
            warmer, cooler, more = _share(group, t, levels, running, for_water - 1, needed[t], left)
            if cooler < needed[t] - SLACK or warmer < warm:
                break
            warm, hot, for_rooms, for_water = warmer, cooler, more, for_water - 1
        least = (group.boundary[ROOMS], group.boundary[WATER]) if t == steps - 1 else (0.0, 0.0)
        lacking = max(least[ROOMS] - warm, 0.0) + max(least[WATER] - hot, 0.0)
        unmet[t] = lacking if lacking > 10 * SLACK else 0.0
        levels = min(max(warm, least[ROOMS]), room[ROOMS]), min(max(hot, least[WATER]), room[WATER])
        running = for_rooms, for_water


@inlined
def _needed(group: RuledGroup, left: Left) -> np.ndarray:
    """The level of hot water after each step from which it lacks nothing, if it comes first from then on."""
    needed = np.empty(group.demand.shape[1])
    needed[-1] = group.boundary[WATER]
    for t in range(len(needed) - 1, 0, -1):
        _begin(group, t, left)
        load = _fitting(group, WATER, t, left)
        _take(group, WATER, t, load, left)
        gain = _pumped(group, WATER, t, 0.0, load, 0) + _backed_up(group, WATER, np.inf, left)
        needed[t - 1] = max((needed[t] - gain) / group.retention[WATER], 0.0)
    return needed


@inlined
def _share(
    group: RuledGroup, t: int, levels: tuple, running: tuple, for_water: int, needed: float, left: Left
) -> tuple[float, float, int]:
    """Both next levels and the rooms' load steps, if hot water gets these and backups for what it needs."""
    _begin(group, t, left)
    _take(group, WATER, t, for_water, left)
    hot = _pumped(group, WATER, t, levels[WATER], for_water, running[WATER])
    hot += _backed_up(group, WATER, needed - hot, left)
    load, level, full = _fitting(group, ROOMS, t, left), levels[ROOMS], group.room[ROOMS]
    # The rooms leave to the backups of hot water what they do not need.
    while (
        len(left.backups) and load > 0 and _pumped(group, ROOMS, t, level, load - 1, running[ROOMS]) >= full
    ):
        load -= 1
    _take(group, ROOMS, t, load, left)
    warm = _pumped(group, ROOMS, t, level, load, running[ROOMS])
    warm += _backed_up(group, ROOMS, full - warm, left)
    return warm, hot + _backed_up(group, WATER, np.inf, left), load


@inlined
def _begin(group: RuledGroup, t: int, left: Left) -> None:
    for r in range(len(left.limits)):
        left.limits[r] = group.totals[r, t]
    for b in range(len(left.backups)):
        for use in (ROOMS, WATER):
            left.backups[b, use] = group.backup_heat[b, use]


@inlined
def _fitting(group: RuledGroup, use: int, t: int, left: Left) -> int:
    """The most load steps that the limits leave."""
    load = group.most_steps[use, t]
    for r in range(len(left.limits)):
        each = group.load_weight[r, use, t] * group.step_kw
        while load > 0 and load * each > left.limits[r] + SLACK:
            load -= 1
    return load


@inlined
def _take(group: RuledGroup, use: int, t: int, load: int, left: Left) -> None:
    for r in range(len(left.limits)):
        left.limits[r] -= load * group.load_weight[r, use, t] * group.step_kw


@inlined
def _pumped(group: RuledGroup, use: int, t: int, level: float, load: int, previous: int) -> float:
    supply = pump_supply(group.heat[use, t], group.ramp_loss[use], load, previous)
    return level_after(group.retention[use] * level, supply, group.demand[use, t])


@inlined
def _backed_up(group: RuledGroup, use: int, wanted: float, left: Left) -> float:
    """Take up to this much heat from the backups that the limits hold back."""
    given = 0.0
    for b in range(len(left.backups)):
        heat = min(wanted - given, left.backups[b, use])
        for r in range(len(left.limits)):
            weight = group.backup_weight[r, b, use]
            if weight > 0:
                heat = min(heat, left.limits[r] / weight)
        heat = max(heat, 0.0)
        for r in range(len(left.limits)):
            left.limits[r] -= heat * group.backup_weight[r, b, use]
        left.backups[b, use] -= heat
        given += heat
    return given
