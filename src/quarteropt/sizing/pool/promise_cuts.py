"""Linear conditions that every plant meets which keeps the promise, under any controller.

A year without a shortage has no span in which the demand exceeds all heaters at full load and all stores.
Of any years that are one more than may lack heat, one is such a year, so their mildest condition holds.
"""

from collections.abc import Iterable
from itertools import product

import numpy as np

from quarteropt.config.decisions import axes_of
from quarteropt.config.schema import Config
from quarteropt.dispatch.design import Design, as_vector
from quarteropt.dispatch.window import Window
from quarteropt.sizing.pool.promise import allowed_years, tolerated_kwh

SPAN_HOURS = (0, 1, 3, 6, 24, 72)
# Which of the rooms and hot water a condition sums over.
CIRCUITS = np.array([(1, 1), (1, 0), (0, 1)])


def promise_cuts(config: Config, years: Iterable[Window], reference: Design) -> np.ndarray:
    """By group and cut: a constant and slopes in that group's sizes, whose sum in kWh must not be positive.

    `years` are hard ones, and more than may lack heat. `reference` only picks the spans.
    """
    worst = []
    for year in years:
        spans = [min(max(round(hours / float(year.step_hours)), 1), year.steps) for hours in SPAN_HOURS]
        worst.append(_worst_spans(year, spans, reference))
    pumps = [axis for axis in axes_of(config) if axis.kind.name == "pump_size"]
    cuts = []
    for g, (c, uses), (k, steps) in product(range(year.groups), enumerate(CIRCUITS), enumerate(spans)):
        demand, per_kw = np.array([own[:, g, c, k] for own in worst]).T
        hardest = np.argsort(per_kw * reference["pump_size"][g] - demand)[: allowed_years(config) + 1]
        # The mildest condition is concave in the pumps' size, so it lies above its chord.
        least, most = (pumps[g].choice.amounts[end] for end in (0, -1))
        first, last = ((demand - per_kw * size)[hardest].min() for size in (least, most))
        slope = (last - first) / (most - least) if most > least else -per_kw.max()
        backups = {f"{name}_size": -steps * year.step_hours * uses for name in year.backups.names}
        slopes = as_vector(
            1, backups | {"pump_size": slope, "storage_size": (year.minimum_fill[g] - 1) * uses}
        )
        spared = uses[0] * year.mass_capacity[g] + uses @ tolerated_kwh(config)[g]
        cuts.append([first - slope * least - spared, *slopes])
    return np.reshape(cuts, (year.groups, -1, len(cuts[0])))


def _worst_spans(year: Window, spans: list[int], reference: Design) -> np.ndarray:
    """The demand and the heat of one kW of each pump in the worst span, by group, circuits and span."""
    rooms, water = np.moveaxis(year.heat_per_kw * year.usable_pumps[..., None], 1, 0)
    both = year.heat_per_kw.max(axis=1) * year.usable_pumps[:, :1]
    series = np.stack([CIRCUITS @ year.heat_demand, np.stack([both, rooms, water], axis=1)])
    totals, found = np.pad(series.cumsum(axis=-1), [(0, 0)] * 3 + [(1, 0)]), []
    beyond = totals[0] - totals[1] * reference["pump_size"][:, None, None]
    for steps in spans:
        at = (beyond[..., steps:] - beyond[..., :-steps]).argmax(axis=-1)[None, ..., None]
        found.append(np.take_along_axis(totals, at + steps, -1) - np.take_along_axis(totals, at, -1))
    return np.concatenate(found, axis=-1)
