"""A lower bound on the heat that a window must leave unmet, as a linear function of the design.

Groups share no heat, so each is a small LP of its own, and only around the hours in which it may run short.
"""

from dataclasses import replace

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lp.cuts import NO_TRIALS, tangent_at
from quarteropt.dispatch.lp.simple_rule import possible_shortage
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.dispatch.window import Ends, Window

__all__ = ["possible_shortage", "shortage_cut"]

LEAD_HOURS, TRAIL_HOURS = 36, 6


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
    # Only unmet heat may cost anything, whichever inputs a backup's fuel cost comes from.
    vars(stretch)["backups"] = stretch.backups._replace(fuel_cost=0 * stretch.backups.fuel_cost)
    outcome = InverterLp(stretch).evaluate(design, NO_TRIALS)
    assert outcome.cut is not None
    return tangent_at(outcome.cut, design) * (outcome.unmet_kwh > UNMET_TOLERANCE_KWH)
