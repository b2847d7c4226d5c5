"""How hard a stretch of weather is on a plant."""

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.window import Window
from quarteropt.sizing.space import DesignSpace

SPAN_HOURS = (0, 2, 6, 24)
# A plant that leaves its peaks to the elements has pumps of about this many times its mean demand.
PUMPS_PER_MEAN_DEMAND = 2.5
# Its buffer holds an hour of the mean demand, and its hot-water tank a day.
TANK_HOURS = (1, 24)


def reference_design(space: DesignSpace, year: Window) -> Design:
    """A likely design, known before any search: open pumps and tanks are matched to the year's demand."""
    mean_kw = year.heat_demand.mean(axis=-1) / year.step_hours
    rating = PUMPS_PER_MEAN_DEMAND * mean_kw.sum(axis=1) / np.maximum(year.pumps.sum(axis=1), 1)
    likely = space.design(space.start()).with_sizes(pump_size=rating, storage_size=mean_kw * TANK_HOURS)
    return space.design(space.nearest(likely))


def strain(window: Window, design: Design) -> np.ndarray:
    """The most heat each tank must give in one stretch while all heaters run; negative if there is slack."""
    heaters = window.load_limit * window.pump_heat(design) + window.backup_heat(design).sum(axis=0)[..., None]
    deficit = window.heat_demand - heaters
    total = np.cumsum(deficit, axis=-1)
    return (total - np.minimum.accumulate(total - deficit, axis=-1)).max(axis=-1)


def backup_kw(window: Window, design: Design) -> np.ndarray:
    """The power beyond its pumps that a group needs over each of the `SPAN_HOURS` up to each step.

    By span, then by all heat or hot water alone, then by group and step. It counts on the building's mass and
    on tanks that hold half an hour of one pump's heat.
    """
    demand = np.stack([window.heat_demand.sum(axis=1), window.heat_demand[:, 1]])
    pumps = np.moveaxis(window.load_limit * window.pump_heat(design), 1, 0)
    hours, total = float(window.step_hours), np.cumsum(demand - pumps, axis=-1)
    stored = 0.5 * design["pump_size"] + np.outer([1, 0], window.mass_capacity)
    needs = []
    for span in SPAN_HOURS:
        steps = min(max(round(span / hours), 1), window.steps)
        before = np.pad(total, [(0, 0), (0, 0), (steps, 0)])[..., : window.steps]
        needs.append((total - before - stored[..., None]) / (steps * hours))
    return np.array(needs)
