"""Scenario reduction by Kantorovich distance, window by window (section 3.3.2).

A subset names, for every cell, the scenario whose same window stands in for it. That passes a deleted
scenario's probability on, and keeps a year's cost for the risk measure.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quarteropt.axes import MINUTES_PER_DAY
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.window import Window
from quarteropt.sizing.peak_load import backup_kw, reference_design, strain
from quarteropt.sizing.pool.ranking import Ranking, rank_years
from quarteropt.sizing.space import DesignSpace
from quarteropt.sizing.subproblems import Cells
from quarteropt.sizing.years import window_slices

# Cells kept for each tank because they strain it most.
CRITICAL_CELLS = 3


@dataclass(frozen=True)
class Reduction:
    """Arrays by (scenario, window). `pilot` and `screen` are smaller than `reduced`."""

    pilot: np.ndarray
    screen: np.ndarray
    reduced: np.ndarray
    critical: np.ndarray
    ranking: Ranking | None = None


def reduce_scenarios(cells: Cells) -> Reduction:
    config, years = cells.config, cells.years
    windows, per_day = window_slices(config.time), MINUTES_PER_DAY // config.time.step_minutes
    space, features, strains = DesignSpace(config), [], []
    reference = reference_design(space, years[0])
    for year in years:
        features.append(daily_electricity(year, config.pv.kwp, per_day))
        strains.append([_strains(year.cut(steps), reference, space.sizes_heaters) for steps in windows])
    days, count = np.array(features), len(features)
    critical = np.zeros((count, len(windows)), bool)
    for by_cell in np.reshape(strains, (critical.size, -1)).T:
        critical.flat[np.argsort(-by_cell, kind="stable")[:CRITICAL_CELLS]] = True

    search = config.search
    subsets = np.tile(np.arange(count)[:, None], (3, 1, len(windows)))
    for w, steps in enumerate(windows):
        # A critical cell is an outlier with a steep penalty, so it stands for itself alone.
        free = np.flatnonzero(~critical[:, w])
        if len(free) > 1:
            points = days[free, :, steps.start // per_day : steps.stop // per_day].reshape(len(free), -1)
            distance = distances(points)
            order, errors = backward_reduction(distance)
            reduced = kept_for_accuracy(distance, errors, search.reduction_accuracy)
            sizes = (round(count**0.5 / 2.5), search.keep_scenarios, max(reduced, search.keep_scenarios))
            for subset, size in zip(subsets, sizes, strict=True):
                subset[free, w] = free[nearest_kept(distance, order[-max(size, 1) :])]
    by_years = cells.promised or config.heat_pump.controller != "foresight"
    ranking = rank_years(cells, reference) if by_years else None
    return Reduction(subsets[0], subsets[1], subsets[2], critical, ranking)


def _strains(window: Window, reference: Design, sizes_heaters: bool) -> np.ndarray:
    """While the heaters are open, it is not known whether short peaks or long cold will set the limit."""
    spans = backup_kw(window, reference)[:, 0].max(axis=-1).ravel() if sizes_heaters else []
    return np.append(strain(window, reference), spans)


def daily_electricity(year: Window, pv_kwp: float, steps_per_day: int) -> np.ndarray:
    """What scenarios are compared by, in kWh of electricity a day: PV, households and each use's heat."""
    heating = (year.heat_demand / year.cop).sum(axis=0)
    series = np.vstack([pv_kwp * year.pv_yield, year.electricity_demand, heating])
    return series.reshape(len(series), -1, steps_per_day).sum(axis=-1)


def distances(points: np.ndarray) -> np.ndarray:
    return np.array([np.linalg.norm(points - point, axis=1) for point in points])


def backward_reduction(distance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Delete equally likely scenarios one by one, each time the one that adds the least Kantorovich distance.

    Returns them in order of deletion, the survivor last, and the distance after each deletion.
    """
    count = len(distance)
    kept, everyone = np.arange(count), np.arange(count)
    closest = np.zeros((count, 2), int)
    stale = everyone
    order, errors = [], []
    while len(kept) > 1:
        closest[stale] = kept[np.argpartition(distance[np.ix_(stale, kept)], 1, axis=1)[:, :2]]
        first, second = distance[everyone[:, None], closest].T
        added = np.bincount(closest[:, 0], second - first, count)[kept]
        deleted = kept[np.argmin(added)]
        order.append(deleted)
        errors.append((first.sum() + added.min()) / count)
        kept = kept[kept != deleted]
        stale = np.flatnonzero((closest == deleted).any(axis=1))
    return np.array([*order, *kept]), np.array(errors)


def kept_for_accuracy(distance: np.ndarray, errors: Sequence[float] | np.ndarray, accuracy: float) -> int:
    """How many scenarios remain if we delete while D_K / D_K,1 <= accuracy."""
    if accuracy == 0:
        return len(distance)
    return len(distance) - int((np.asarray(errors) <= accuracy * distance.mean(axis=0).min()).sum())


def nearest_kept(distance: np.ndarray, kept: np.ndarray) -> np.ndarray:
    nearest = kept[distance[:, kept].argmin(axis=1)]
    nearest[kept] = kept
    return nearest
