"""One look at every year of the pool: which are the hardest, and which few stand for all in cost."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from quarteropt.axes import MINUTES_PER_DAY
from quarteropt.config.schema import Config
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.window import Window
from quarteropt.sizing.pool.promise import allowed_years
from quarteropt.sizing.pool.promise_cuts import promise_cuts

# Hardness is the worst of so many hours, and of a day.
SHORT_SPAN_HOURS = 6


class Ranking(NamedTuple):
    """`hardest` has the years in falling order, and `stand_ins` the year that stands for each.

    Years count from 0. The order decides only which years are tried first. `cuts` are the `promise_cuts`.
    """

    hardest: np.ndarray
    stand_ins: np.ndarray
    cuts: np.ndarray


def rank_pool(config: Config, year: Callable[[int], Window], reference: Design) -> Ranking:
    looks = [_look(config, year(k), reference) for k in range(config.scenarios.pool or 0)]
    need, features = map(np.array, zip(*looks, strict=True))
    # A year is as hard as it is for the group that it strikes most.
    hardest = np.argsort(-_standardised(need).max(axis=1), kind="stable")
    candidates = map(year, hardest[: 2 * allowed_years(config) + 2].tolist())
    cuts = promise_cuts(config, candidates, reference)
    return Ranking(hardest, stand_ins(features, config.search.keep_scenarios), cuts)


def _look(config: Config, year: Window, reference: Design) -> tuple[np.ndarray, list[float]]:
    """Each group's highest load beyond its pumps; and the year's electricity, backup heat and PV."""
    step = config.time.step_minutes
    per_span, per_day = SHORT_SPAN_HOURS * 60 // step, MINUTES_PER_DAY // (SHORT_SPAN_HOURS * 60)
    demand, capacity = (
        series.reshape(*series.shape[:-1], -1, per_span).sum(axis=-1)
        for series in (year.heat_demand, year.heat_per_kw[:, 0])
    )
    pumps = capacity * (year.usable_pumps[:, 0] * reference["pump_size"])[:, None]
    beyond = demand.sum(axis=1) - pumps
    daily = beyond.reshape(year.groups, -1, per_day).mean(axis=-1)
    electricity = (demand / year.cop[..., ::per_span]).sum()
    features = [electricity, np.maximum(daily, 0).sum(), year.pv_yield.sum()]
    return beyond.max(axis=1) + 2 * daily.max(axis=1), features


def stand_ins(features: np.ndarray, count: int) -> np.ndarray:
    """Strata of equal size by the first feature. In each, the year nearest its mean stands for all."""
    points, found = _standardised(features), np.empty(len(features), int)
    for stratum in np.array_split(np.argsort(points[:, 0], kind="stable"), min(count, len(points))):
        found[stratum] = stratum[
            np.square(points[stratum] - points[stratum].mean(axis=0)).sum(axis=1).argmin()
        ]
    return found


def _standardised(values: np.ndarray) -> np.ndarray:
    return (values - values.mean(axis=0)) / np.maximum(values.std(axis=0), 1e-9)
