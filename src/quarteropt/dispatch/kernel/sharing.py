"""Share a group's limits between its two tanks so that the least heat goes missing.

With everything at full power, only the load steps are left to choose, and whose backups get scarce power. We
carry forward the states that no other state beats. The second choice is put off: heat that either tank could
have had stays a *claim* until one of them lacks it or has no room for it.
"""

from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.balance import level_after, pump_supply
from quarteropt.dispatch.compiling import compiled, inlined, lean, lean_inlined
from quarteropt.dispatch.kernel.claims import OPEN, TO_WATER, age_claims, settle
from quarteropt.dispatch.kernel.limits import after_pumps, claim_for_backups, steps_fitting
from quarteropt.dispatch.kernel.store import TOLERANCE, Store, kept_heat

# States kept for each of hot water's load steps. More are rarely undominated; beyond this the result may not
# be the least.
BEAM = 48
# A state has the levels without any claim, all its claims as one, and the rooms' load step.
STATE = np.dtype(
    [(name, float) for name in ("rooms", "water", "rooms_claim", "water_claim", "unmet")]
    + [("rooms_step", np.int32), ("parent", np.int32)]
)


class Plant(NamedTuple):
    """A group's tanks, and the `totals` of its shared limits by row and time."""

    rooms: Store
    water: Store
    totals: np.ndarray


class LoadSteps(NamedTuple):
    """Both load steps, the backup heat that each tank is sure of, and the step's claim."""

    rooms_step: int
    water_step: int
    rooms_backup: float
    water_backup: float
    rooms_claim: float
    water_claim: float


class Scratch(NamedTuple):
    """What is `spare` of each row, each backup's `heat`, the two `levels`, and rows of `claims`."""

    spare: np.ndarray
    heat: np.ndarray
    levels: np.ndarray
    claims: np.ndarray


def _scratch(group: Plant, claims: int) -> Scratch:
    heat = np.empty_like(group.water.backups.capacity)
    return Scratch(np.empty(len(group.totals)), heat, np.empty(2), np.zeros((claims, 4)))


@lean_inlined
def _reached(tank: Store, t: int, level: float, backup: float, step: int, previous: int) -> float:
    idle = level_after(kept_heat(tank.layers, level), 0.0, tank.demand[t])
    return idle + backup + pump_supply(tank.step_heat[t], tank.ramp_loss, step, previous)


@lean_inlined
def _bounds(tank: Store, t: int) -> tuple[float, float]:
    return (tank.boundary, tank.boundary) if t == len(tank.demand) - 1 else (0.0, tank.top)


@compiled
def least_unmet(tank: Store, totals: np.ndarray) -> float:
    """The heat that a tank lacks even if it has the group's limits to itself."""
    spare, heat = np.empty(len(totals)), np.empty(len(tank.backups.capacity))
    level, previous, total = tank.boundary, 0, 0.0
    for t in range(len(tank.demand)):
        step = steps_fitting(tank, t, totals[:, t])
        after_pumps(tank, t, step, totals[:, t], spare)
        level = _reached(tank, t, level, claim_for_backups(tank.backups, spare, heat), step, previous)
        lowest, highest = _bounds(tank, t)
        level, previous, total = min(max(level, lowest), highest), step, total + max(lowest - level, 0.0)
    return total


class Beam(NamedTuple):
    """`states` and their `number` by hot water's load step, for two times in turn. `trail` has each time's
    rooms' load steps and parents. The successors are `found`, and sorted by `keys` through `order`."""

    states: np.ndarray
    number: np.ndarray
    trail: np.ndarray
    found: np.ndarray
    keys: np.ndarray
    order: np.ndarray


def share_steps(group: Plant, lowest: np.ndarray, highest: np.ndarray) -> tuple[float, np.ndarray]:
    """The least unmet heat, and the load steps by use and time that give it.

    Hot water's lie between `lowest` and `highest`.
    """
    steps, choices = len(lowest), int(highest.max()) + 1
    states, count = np.zeros((2, choices, BEAM), STATE), np.zeros((2, choices), np.int64)
    states["rooms"], states["water"], count[0, 0] = group.rooms.boundary, group.water.boundary, 1
    trail, most = (
        np.empty((steps, choices * BEAM, 2), np.int32),
        states[0].size * (group.rooms.most_steps.max() + 1),
    )
    beam = Beam(states, count, trail, np.empty(most, STATE), np.empty(most), np.empty(most, np.int64))
    chosen = np.empty((2, steps), np.int64)
    return _search(group, lowest, highest, beam, _scratch(group, 2), chosen), chosen


@lean
def _search(
    group: Plant, lowest: np.ndarray, highest: np.ndarray, beam: Beam, scratch: Scratch, chosen: np.ndarray
) -> float:
    states, count, trail, found = beam.states, beam.number, beam.trail, beam.found
    rooms, steps, choices = group.rooms, len(lowest), count.shape[1]
    for t in range(steps):
        now, then = t % 2, 1 - t % 2
        ramp = rooms.ramp_loss * rooms.step_heat[t + 1] if t < steps - 1 else 0.0
        for k in range(choices):
            count[then, k] = 0
        for k in range(lowest[t], highest[t] + 1):
            n, kept = _successors(group, t, k, states[now], count[now], found, scratch), states[then, k]
            count[then, k] = _keep_undominated(beam, n, ramp, kept)
            for i in range(count[then, k]):
                trail[t, k * BEAM + i, 0], trail[t, k * BEAM + i, 1] = kept[i].rooms_step, kept[i].parent
    best, state, last = np.inf, 0, steps % 2
    for k in range(choices):
        if count[last, k] and states[last, k, 0].unmet < best:
            best, state = states[last, k, 0].unmet, k * BEAM
    for t in range(steps - 1, -1, -1):
        chosen[0, t], chosen[1, t] = trail[t, state, 0], state // BEAM
        state = trail[t, state, 1]
    return best


@lean
def _successors(
    group: Plant, t: int, k: int, states: np.ndarray, count: np.ndarray, found: np.ndarray, scratch: Scratch
) -> int:
    """Fill `found` with the states to which hot water's load step `k` leads, and return their number."""
    after_pumps(group.water, t, k, group.totals[:, t], scratch.spare)
    n, choice = 0, _choice(group, t, steps_fitting(group.rooms, t, scratch.spare), k, scratch)
    while True:
        for previous in range(len(count)):
            for i in range(count[previous]):
                _follow(group, t, choice, states[previous, i], previous, found[n], scratch)
                found[n].parent, n = previous * BEAM + i, n + 1
        if choice.rooms_step == 0 or not group.water.backups.limited:
            return n
        # Rooms give up a load step only if hot water's backups gain by it.
        most_backup = choice.water_backup + choice.water_claim
        choice = _choice(group, t, choice.rooms_step - 1, k, scratch)
        if choice.water_backup + choice.water_claim <= most_backup + TOLERANCE:
            return n


@lean
def _choice(group: Plant, t: int, rooms_step: int, water_step: int, scratch: Scratch) -> LoadSteps:
    rooms, water, spare, heat = group.rooms.backups, group.water.backups, scratch.spare, scratch.heat
    _after_all_pumps(group, t, rooms_step, water_step, spare)
    rooms_most, water_least = claim_for_backups(rooms, spare, heat), claim_for_backups(water, spare, heat)
    if not water.limited:
        return LoadSteps(rooms_step, water_step, rooms_most, water_least, 0.0, 0.0)
    _after_all_pumps(group, t, rooms_step, water_step, spare)
    water_most, rooms_least = claim_for_backups(water, spare, heat), claim_for_backups(rooms, spare, heat)
    return LoadSteps(
        rooms_step, water_step, rooms_least, water_least, rooms_most - rooms_least, water_most - water_least
    )


@lean_inlined
def _after_all_pumps(group: Plant, t: int, rooms_step: int, water_step: int, spare: np.ndarray) -> None:
    after_pumps(group.rooms, t, rooms_step, group.totals[:, t], spare)
    after_pumps(group.water, t, water_step, spare, spare)


@lean_inlined
def _follow(
    group: Plant,
    t: int,
    choice: LoadSteps,
    old: np.record,
    water_before: int,
    new: np.record,
    scratch: Scratch,
) -> None:
    levels, claims = scratch.levels, scratch.claims
    levels[0], levels[1] = old.rooms, old.water
    claims[0, 0], claims[0, 1] = old.rooms_claim, old.water_claim
    rows = 2 if old.rooms_claim + old.water_claim + choice.rooms_claim > 0 else 0
    new.unmet = _advance(group, t, choice, old.rooms_step, water_before, levels, claims[:rows], old.unmet)
    new.rooms, new.water, new.rooms_step = levels[0], levels[1], choice.rooms_step
    new.rooms_claim = claims[0, 0] + claims[1, 0] if rows else 0.0
    new.water_claim = claims[0, 1] + claims[1, 1] if rows else 0.0


@lean_inlined
def _advance(
    group: Plant,
    t: int,
    choice: LoadSteps,
    rooms_before: int,
    water_before: int,
    levels: np.ndarray,
    claims: np.ndarray,
    unmet: float,
) -> float:
    """Move `levels` and `claims` on by one step, and add to `unmet`. The last row takes the step's claim."""
    rooms, water, last = group.rooms, group.water, len(claims) - 1
    if last >= 0:
        age_claims(rooms.layers, levels[0], claims[:last], 0)
        age_claims(water.layers, levels[1], claims[:last], 1)
        claims[last, 0], claims[last, 1], claims[last, OPEN] = choice.rooms_claim, choice.water_claim, 1.0
    levels[0] = _reached(rooms, t, levels[0], choice.rooms_backup, choice.rooms_step, rooms_before)
    levels[1] = _reached(water, t, levels[1], choice.water_backup, choice.water_step, water_before)
    bounds = _bounds(rooms, t), _bounds(water, t)
    if last >= 0:
        settle(levels, claims, bounds)
    for use in range(2):
        lowest, highest = bounds[use]
        unmet += max(lowest - levels[use], 0.0)
        levels[use] = min(max(levels[use], lowest), highest)
    return unmet


@lean_inlined
def _keep_undominated(beam: Beam, count: int, ramp: float, kept: np.ndarray) -> int:
    """A state beats another if it could buy the other's levels as unmet heat and still lack no more.

    `ramp` is what the rooms would lose next for each load step that they are behind.
    """
    found, keys, order = beam.found, beam.keys, beam.order
    # In this order a state can only be beaten by an earlier one.
    for i in range(count):
        state, at = found[i], i
        ahead = max(state.rooms_claim, state.water_claim) + ramp * (state.rooms_step - found[0].rooms_step)
        key = 2 * state.unmet - state.rooms - state.water - ahead
        while at > 0 and keys[at - 1] > key:
            keys[at], order[at], at = keys[at - 1], order[at - 1], at - 1
        keys[at], order[at] = key, i
    slack = 1e-9
    while True:
        n = _keep(found, order[:count], ramp, slack, kept)
        if n <= BEAM:
            return n
        slack = max(4 * slack, 1e-4)


@lean_inlined
def _keep(found: np.ndarray, order: np.ndarray, ramp: float, slack: float, kept: np.ndarray) -> int:
    """Stops counting above `BEAM`."""
    n = 0
    for at in range(len(order)):
        state = found[order[at]]
        for j in range(n):
            if kept[j].unmet + _behind(kept[j], state, ramp) <= state.unmet + slack:
                break
        else:
            if n == BEAM:
                return n + 1
            kept[n], n = state, n + 1
    return n


@inlined
def _behind(state: np.record, other: np.record, ramp: float) -> float:
    """The heat that `state` needs to match `other`, whichever tank gets the other's claim."""
    rooms = other.rooms - state.rooms + ramp * max(other.rooms_step - state.rooms_step, 0)
    water = other.water - state.water
    if state.rooms_claim + other.rooms_claim == 0:
        return max(rooms, 0.0) + max(water, 0.0)
    return max(
        _uncovered(state, rooms + other.rooms_claim, water),
        _uncovered(state, rooms, water + other.water_claim),
    )


@inlined
def _uncovered(state: np.record, rooms: float, water: float) -> float:
    """What the state's claim leaves of these two needs."""
    need, claim = (max(rooms, 0.0), max(water, 0.0)), (state.rooms_claim, state.water_claim)
    first = int(claim[1] > claim[0])
    share = need[first] / claim[first] if claim[first] > need[first] else 1.0
    return max(need[first] - claim[first], 0.0) + max(need[1 - first] - (1 - share) * claim[1 - first], 0.0)


def reserved_for_water(group: Plant, steps: np.ndarray) -> np.ndarray:
    """Hot water's part of the limits under the load `steps` of `share_steps`, by row and time."""
    reserved = group.water.step_weight * steps[1]
    if group.water.backups.limited:
        _reserve_backups(group, steps, _scratch(group, steps.shape[1]), reserved)
    return reserved


@lean
def _reserve_backups(group: Plant, steps: np.ndarray, scratch: Scratch, reserved: np.ndarray) -> None:
    """Follow the load steps again, now with each claim on its own, to learn who gets it."""
    rooms, water, (spare, heat, levels, claims) = group.rooms, group.water, scratch
    levels[0], levels[1], oldest = rooms.boundary, water.boundary, 0
    for t in range(len(claims)):
        while oldest < t and claims[oldest, 0] + claims[oldest, 1] <= 0:
            oldest += 1
        choice = _choice(group, t, steps[0, t], steps[1, t], scratch)
        before = (steps[0, t - 1], steps[1, t - 1]) if t else (0, 0)
        _advance(group, t, choice, before[0], before[1], levels, claims[oldest : t + 1], 0.0)
    for t in range(len(claims)):
        for water_first in (False, True):
            _after_all_pumps(group, t, steps[0, t], steps[1, t], spare)
            if not water_first:
                claim_for_backups(rooms.backups, spare, heat)
            claim_for_backups(water.backups, spare, heat)
            share = claims[t, TO_WATER] if water_first else 1 - claims[t, TO_WATER]
            _add_usage(water.backups.weight, heat, share, reserved[:, t])


@lean_inlined
def _add_usage(weight: np.ndarray, heat: np.ndarray, share: float, used: np.ndarray) -> None:
    for row in range(len(used)):
        for b in range(len(heat)):
            used[row] += share * weight[row, b] * heat[b]
