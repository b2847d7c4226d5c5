"""Run the quarter on a controller's set points, one step after another, for `DESIGNS` designs at once."""

from typing import Any, NamedTuple

import numpy as np

from quarteropt.dispatch.compiling import compiled, internal
from quarteropt.dispatch.control.equipment import FROM_GRID, FROM_SURPLUS, KEEP, WATER, Equipment
from quarteropt.dispatch.control.heating import (
    Policy,
    Running,
    answer_calls,
    back_up,
    backup_surplus,
    pump_surplus,
    store_heat,
)
from quarteropt.dispatch.lanes import anywhere, borrowed, first_design, get, put, spread, where


class Course(NamedTuple):
    """The first design's operation, with time last; of no steps if it is not wanted.

    Levels are those after a step, and `tank` counts from the minimum.
    """

    load: np.ndarray
    unmet: np.ndarray
    tank: np.ndarray
    mass: np.ndarray
    backup_heat: np.ndarray
    charge: np.ndarray
    discharge: np.ndarray
    stored: np.ndarray


class Totals(NamedTuple):
    """By stretch of steps and design: the bill for energy and fuel, unmet kWh, and the highest import."""

    bill: np.ndarray
    unmet: np.ndarray
    peak: np.ndarray


@compiled
def run_plant(
    equipment: Equipment,
    rules: Policy,
    state: Running,
    ends: np.ndarray,
    course: Course,
    totals: Totals,
    enough: float,
) -> None:
    """Fill `course`, and `totals` for the stretches that end before `ends`. Step t reads only step t.

    A stretch is broken off once every design lacks more than `enough` kWh in it.
    """
    e, policy, s, course = borrowed(equipment), borrowed(rules), borrowed(state), borrowed(course)
    q, stored, has_battery = e.quarter, spread(0.0), anywhere(get(e.sizes.battery, (0,)) > 0)
    for stretch in range(len(ends)):
        bill, unmet, peak = spread(0.0), spread(0.0), spread(0.0)
        for t in range(ends[stretch - 1] if stretch else 0, ends[stretch]):
            homes = q.households[t] - get(e.sizes.pv, (0,)) * q.pv_yield[t]
            net, charge, discharge = _run_heaters(e, policy, s, t, homes), spread(0.0), spread(0.0)
            if has_battery:
                charge, discharge, stored = _run_battery(e, policy, t, stored, net)
                net = net + charge - discharge
            fuel, lacking = _store_heat(e, s, t)
            bill = bill + net * where(net > 0, q.buy[t], q.sell[t]) + q.surcharge[t] * max(homes, 0.0) + fuel
            unmet, peak = unmet + lacking, max(peak, net)
            if len(course.stored):
                _record(s, course, t, charge, discharge, stored)
            if not anywhere(unmet <= enough):
                break
        put(totals.bill, (stretch,), bill)
        put(totals.unmet, (stretch,), unmet)
        put(totals.peak, (stretch,), peak)


@internal
def _run_heaters(e: Equipment, policy: Policy, s: Running, t: int, net: Any) -> Any:
    """Returns the quarter's net demand with them."""
    groups = len(s.power)
    for g in range(groups):
        answer_calls(e, policy, s, g, t)
        back_up(e, policy, s, g, t)
        net = net + get(s.power, (g,))
    if not anywhere(net < 0):
        return net
    # Surplus goes to the pumps that are free, for all hot water first, and then to the backups.
    for turn in range(2 * groups):
        u, g = (WATER, turn) if turn < groups else (1 - WATER, turn - groups)
        before = get(s.power, (g,))
        if pump_surplus(e, policy, s, g, u, t, net):
            back_up(e, policy, s, g, t)
            net = net + (get(s.power, (g,)) - before)
    for turn in range(2 * groups if policy.plans else 0):
        net = backup_surplus(e, policy, s, turn >> 1, turn & 1, t, net)
    return net


@internal
def _store_heat(e: Equipment, s: Running, t: int) -> tuple[Any, Any]:
    """Returns the step's fuel cost and unmet heat."""
    fuel, unmet = spread(0.0), spread(0.0)
    for g in range(len(s.power)):
        for u in range(2):
            store_heat(e, s, g, u)
            unmet = unmet + get(s.unmet, (g, u))
            for b in range(len(s.given)):
                fuel = fuel + e.sources.fuel_cost[b, g, u, t] * get(s.given, (b, g, u))
    return fuel, unmet


@internal
def _run_battery(e: Equipment, policy: Policy, t: int, stored: Any, net: Any) -> tuple[Any, Any, Any]:
    """The charge, the discharge and the next level."""
    battery, points, p = e.battery, policy.points.battery, policy.points.period[t]
    level, limit = battery.retention * stored, battery.power * get(e.sizes.battery, (0,))
    sunny = min(-net, (get(points, (p, FROM_SURPLUS)) - level) * (1 / battery.into))
    charge = max(min(max(sunny, (get(points, (p, FROM_GRID)) - level) * (1 / battery.into)), limit), 0.0)
    spare = (level - get(points, (p, KEEP))) * battery.out_of
    discharge = where(charge > 0, 0.0, max(min(min(net, spare), limit), 0.0))
    return charge, discharge, max(level + battery.into * charge - discharge * (1 / battery.out_of), 0.0)


@internal
def _record(s: Running, course: Course, t: int, charge: Any, discharge: Any, stored: Any) -> None:
    for g in range(len(s.power)):
        for u in range(2):
            course.load[g, u, t], course.unmet[g, u, t] = s.load[g, u, 0], s.unmet[g, u, 0]
            course.tank[g, u, t], course.mass[g, u, t] = s.tank[g, u, 0], s.mass[g, u, 0]
            for b in range(len(s.given)):
                course.backup_heat[b, g, u, t] = s.given[b, g, u, 0]
    course.charge[t], course.discharge[t] = first_design(charge), first_design(discharge)
    course.stored[t] = first_design(stored)
