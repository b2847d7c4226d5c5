"""One look at every year of the pool: which are the hardest, and which few stand for all in cost."""

from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.sizing.pool.promise import allowed_years
from quarteropt.sizing.pool.promise_cuts import promise_cuts
from quarteropt.sizing.pool.years import PoolYears
from quarteropt.sizing.subproblems import Cells


class Ranking(NamedTuple):
    """`hardest` has the years in falling order, and `stand_ins` the year that stands for each.

    Years count from 0. The order decides only which years are tried first. `cuts` are the `promise_cuts`.
    """

    hardest: np.ndarray
    stand_ins: np.ndarray
    cuts: np.ndarray


def rank_pool(cells: Cells, reference: Design) -> Ranking:
    config, pumps = cells.config, cells.years[0].usable_pumps[:, 0] * reference["pump_size"]
    looks = []
    for k in range(cells.pool_years):
        (heat, per_kw, cop), pv = _daily(cells, k)
        beyond = heat - per_kw * pumps[:, None]
        looks.append((beyond.max(axis=1), [(heat / cop).sum(), np.maximum(beyond, 0).sum(), pv]))
    need, features = map(np.array, zip(*looks, strict=True))
    # A year is as hard as it is for the group that it strikes most.
    hardest = np.argsort(-_standardised(need).max(axis=1), kind="stable")
    candidates = map(cells.first_year_prices, hardest[: 2 * allowed_years(config) + 2].tolist())
    cuts = promise_cuts(config, candidates, reference)
    return Ranking(hardest, stand_ins(features, config.search.keep_scenarios), cuts)


def _daily(cells: Cells, k: int) -> tuple[np.ndarray, float]:
    """As `PoolYears.daily`, for any years."""
    if isinstance(cells.pool, PoolYears):
        return cells.pool.daily(k)
    year = cells.first_year_prices(k)
    series = np.array([year.heat_demand.sum(axis=1), year.heat_per_kw[:, 0], year.cop[:, 0]])
    days = series.reshape(3, year.groups, cells.config.time.horizon_days, -1)
    return np.array([*days[:2].sum(axis=-1), days[2].mean(axis=-1)]), float(year.pv_yield.sum())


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
