"""Run the quarter on a controller's set points, one step after another, for `DESIGNS` designs at once."""

from typing import Any, NamedTuple

import numpy as np

from quarteropt.dispatch.compiling import compiled, internal
from quarteropt.dispatch.control.calls import Call
from quarteropt.dispatch.control.equipment import FROM_GRID, FROM_SURPLUS, KEEP, WATER, Billing, Equipment
from quarteropt.dispatch.control.heating import (
    Policy,
    Running,
    answer_calls,
    back_up,
    backup_surplus,
    pump_surplus,
    store_heat,
)
from quarteropt.dispatch.lanes import anywhere, borrowed, first_design, get, get_record, put, spread, where
from quarteropt.dispatch.tally import Meter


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


class Sums(NamedTuple):
    """Each has the designs last. `meters` has a `Meter` for the quarter, one without its heating, and one for
    each group's share of the difference. `heaters` has `Heaters` by group, `backup_heat` is by backup, group
    and use, and `rest` holds a cascade's surcharge and the highest import.
    """

    meters: np.ndarray
    heaters: np.ndarray
    backup_heat: np.ndarray
    unmet: np.ndarray
    rest: np.ndarray


class Heaters(NamedTuple):
    electricity: Any
    pump_heat: Any
    fuel_cost: Any


@compiled
def run_plant(
    equipment: Equipment,
    rules: Policy,
    state: Running,
    course: Course,
    prices: Billing,
    totals: Sums,
    enough: np.ndarray,
) -> None:
    """Fill `course`, and add to `totals`. Step t reads only step t.

    It breaks off once the first design lacks more heat in some group and use than is `enough` there.
    """
    e, policy, s, course = borrowed(equipment), borrowed(rules), borrowed(state), borrowed(course)
    q, stored, has_battery = e.quarter, spread(0.0), anywhere(get(e.sizes.battery, (0,)) > 0)
    sums, limits, surcharge, peak = borrowed(totals), borrowed(enough), spread(0.0), spread(0.0)
    bill = borrowed(prices)
    for t in range(len(q.buy)):
        homes = q.households[t] - get(e.sizes.pv, (0,)) * q.pv_yield[t]
        net, charge, discharge = _run_heaters(e, policy, s, t, homes), spread(0.0), spread(0.0)
        if has_battery:
            charge, discharge, stored = _run_battery(e, policy, t, stored, net)
            net = net + charge - discharge
        lacking = _store_heat(e, s, bill, sums, t, limits)
        _read_meters(bill, s, sums, t, homes, net)
        surcharge, peak = surcharge + bill.surcharge[t] * max(homes, 0.0), max(peak, net)
        if len(course.stored):
            _record(s, course, t, charge, discharge, stored)
        if lacking:
            break
    put(sums.rest, (0,), (surcharge, peak))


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
def _store_heat(e: Equipment, s: Running, bill: Billing, sums: Sums, t: int, enough: np.ndarray) -> bool:
    """Returns whether the first design has lacked more than `enough`."""
    lacking = False
    for g in range(len(s.power)):
        electricity, heat, fuel = get_record(sums.heaters, (g,), Heaters)
        for u in range(2):
            store_heat(e, s, g, u)
            put(sums.unmet, (g, u), get(sums.unmet, (g, u)) + get(s.unmet, (g, u)))
            lacking |= sums.unmet[g, u, 0] > enough[g, u]
            heat = heat + get(s.load, (g, u)) * get_record(s.calls, (g, u), Call).heat
            for b in range(len(s.given)):
                given = get(s.given, (b, g, u))
                put(sums.backup_heat, (b, g, u), get(sums.backup_heat, (b, g, u)) + given)
                fuel = fuel + bill.fuel_cost[b, g, u, t] * given
        put(sums.heaters, (g,), (electricity + get(s.power, (g,)), heat, fuel))
    return lacking


@internal
def _read_meters(bill: Billing, s: Running, sums: Sums, t: int, homes: Any, net: Any) -> None:
    bought, left, homes_bought, homes_left = max(net, 0.0), max(-net, 0.0), max(homes, 0.0), max(-homes, 0.0)
    _meter(bill, sums, 0, t, bought, left)
    _meter(bill, sums, 1, t, homes_bought, homes_left)
    power = spread(0.0)
    for g in range(len(s.power)):
        power = power + get(s.power, (g,))
    per_kwh = 1.0 / where(power > 0, power, 1.0)
    for g in range(len(s.power)):
        share = get(s.power, (g,)) * per_kwh
        _meter(bill, sums, 2 + g, t, share * (bought - homes_bought), share * (left - homes_left))


@internal
def _meter(bill: Billing, sums: Sums, row: int, t: int, bought: Any, left: Any) -> None:
    m = get_record(sums.meters, (row,), Meter)
    paid, earned = m.import_eur + bill.buy[t] * bought, m.export_eur + bill.sell[t] * left
    put(sums.meters, (row,), (m.import_kwh + bought, paid, m.export_kwh + left, earned))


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
