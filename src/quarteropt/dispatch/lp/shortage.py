"""A lower bound on the heat that a window must leave unmet, as a linear function of the design.

Groups share no heat, so each is a small LP of its own, and only around the hours in which it may run short.
"""

from dataclasses import replace

import numpy as np

from quarteropt.dispatch.compiling import compiled, inlined
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lp.cuts import tangent_at
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.dispatch.window import Ends, Window

LEAD_HOURS, TRAIL_HOURS = 36, 6


def possible_shortage(window: Window, design: Design) -> np.ndarray:
    """Unmet heat by group and step under a simple rule with whole load steps. No optimum has more in all."""
    storage, steps = design["storage_size"], window.pump_steps[:, None, None]
    floor = window.minimum_fill * storage
    demand = window.heat_demand + (window.standing_loss * floor - window.element_heat(design))[..., None]
    heat, limit = window.pump_heat(design) / steps, np.rint(window.load_limit * steps).astype(np.int64)
    tanks = np.stack(
        [storage - floor, window.boundary_fill * storage - floor, 1 - window.standing_loss, window.ramp_loss],
        axis=-1,
    )
    total = np.rint(window.pumps.sum(axis=1) * window.pump_steps).astype(np.int64)
    return _simulate(*map(np.ascontiguousarray, (demand, heat, limit, tanks, total)))


@inlined
def _after(tank: np.ndarray, level: float, demand: float, heat: float, step: int, previous: int) -> float:
    return tank[2] * level - demand + heat * (step - tank[3] * max(step - previous, 0))


@compiled
def _simulate(
    demand: np.ndarray, heat: np.ndarray, limit: np.ndarray, tanks: np.ndarray, total: np.ndarray
) -> np.ndarray:
    """Hot water takes the load steps that it will need, and those that the rooms can spare.

    `tanks` has each one's room, boundary level, retention and ramp loss. `demand` is what the elements leave.
    """
    groups, _, steps = demand.shape
    unmet, needed = np.zeros((groups, steps)), np.empty(steps)
    for g in range(groups):
        rooms, water = tanks[g, 0], tanks[g, 1]
        needed[-1] = water[1]
        for t in range(steps - 1, 0, -1):
            gain = _after(water, 0.0, demand[g, 1, t], heat[g, 1, t], limit[g, 1, t], 0)
            needed[t - 1] = max((needed[t] - gain) / water[2], 0.0)
        warm, hot, for_rooms, for_water = rooms[1], water[1], 0, 0
        for t in range(steps):
            k = limit[g, 1, t]
            while True:
                left = min(total[g] - k, limit[g, 0, t])
                next_warm = _after(rooms, warm, demand[g, 0, t], heat[g, 0, t], left, for_rooms)
                with_less = _after(water, hot, demand[g, 1, t], heat[g, 1, t], k - 1, for_water)
                if k == 0 or next_warm >= rooms[0] or with_less < needed[t]:
                    break
                k -= 1
            hot = _after(water, hot, demand[g, 1, t], heat[g, 1, t], k, for_water)
            least_warm, least_hot = (rooms[1], water[1]) if t == steps - 1 else (0.0, 0.0)
            unmet[g, t] = max(least_warm - next_warm, 0.0) + max(least_hot - hot, 0.0)
            warm, hot = min(max(next_warm, least_warm), rooms[0]), min(max(hot, least_hot), water[0])
            for_rooms, for_water = left, k
    return unmet


def shortage_cut(window: Window, design: Design, suspect: np.ndarray) -> np.ndarray:
    """A constant and slopes in kWh, for a window of one group. `suspect` is its `possible_shortage`."""
    from quarteropt.dispatch.lp.simplex import InverterLp

    short = np.flatnonzero(suspect)
    first = max(short[0] - round(LEAD_HOURS / float(window.step_hours)), 0)
    last = min(short[-1] + 1 + round(TRAIL_HOURS / float(window.step_hours)), window.steps)
    # Where the stretch is cut out of the window, full tanks are a gift and empty ones cost nothing.
    start = None if first == 0 and window.ends.start is None else 0.0
    end = None if last == window.steps and window.ends.end is None else 0.0
    free = np.zeros(last - first)
    prices = {"grid_price": free, "feed_in_price": free, "unmet_price": np.array(1.0)}
    stretch = replace(window.cut(slice(first, last)), ends=Ends(start, end), **prices)  # type: ignore[arg-type]
    outcome = InverterLp(stretch).evaluate(design, trials=1)
    assert outcome.cut is not None
    return tangent_at(outcome.cut, design) * (outcome.unmet_kwh > UNMET_TOLERANCE_KWH)
