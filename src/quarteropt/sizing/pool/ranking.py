"""One look at every year: which are the hardest for each plant, and which few stand for all in cost."""

from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.sizing.pool.promise import allowed_years
from quarteropt.sizing.pool.promise_cuts import promise_cuts
from quarteropt.sizing.pool.years import PoolYears
from quarteropt.sizing.subproblems import Cells


class Ranking(NamedTuple):
    """`hardest` has each group's years in falling order. That decides only which are tried first.

    `features` tell apart the years that count for the cost, by the heating's electricity first. `cuts` are a
    pool's `promise_cuts`. Years count from 0.
    """

    hardest: np.ndarray
    features: np.ndarray
    cuts: np.ndarray | None

    def typical(self, count: int) -> tuple[list[int], np.ndarray]:
        """One year from each of so many strata, the nearest to its mean; and each year's stratum."""
        points, years, strata = self.features, list[int](), np.empty(len(self.features), int)
        for own in np.array_split(np.argsort(points[:, 0], kind="stable"), min(count, len(points))):
            strata[own] = len(years)
            years.append(int(own[np.square(points[own] - points[own].mean(axis=0)).sum(axis=1).argmin()]))
        return years, strata


def rank_years(cells: Cells, reference: Design) -> Ranking:
    config, pumps = cells.config, cells.years[0].usable_pumps[:, 0] * reference["pump_size"]
    looks = []
    for k in range(cells.count):
        (heat, per_kw, cop), pv = _daily(cells, k)
        beyond = heat - per_kw * pumps[:, None]
        costly = [(heat / cop).sum(), np.maximum(beyond, 0).sum(), pv]
        looks.append((beyond.max(axis=1), costly))
    worst_days, features = (_standardised(np.array(own)) for own in zip(*looks, strict=True))
    # Hot water too goes missing on the coldest days, so a ranking of its own found no more short years.
    hardest, cuts = np.argsort(-worst_days, axis=0, kind="stable").T, None
    if cells.pool:
        coldest = np.argsort(-worst_days.sum(axis=1), kind="stable")[: 2 * allowed_years(config) + 2]
        cuts = promise_cuts(config, map(cells.first_year_prices, coldest.tolist()), reference)
    foreseen = config.heat_pump.controller == "foresight"
    return Ranking(hardest, features[: cells.scenarios if foreseen else None], cuts)


def _daily(cells: Cells, k: int) -> tuple[np.ndarray, float]:
    """As `PoolYears.daily`, for any years."""
    if isinstance(cells.pool, PoolYears):
        return cells.pool.daily(k)
    year = cells.first_year_prices(k)
    series = np.array([year.heat_demand.sum(axis=1), year.heat_per_kw[:, 0], year.cop[:, 0]])
    days = series.reshape(3, year.groups, cells.config.time.horizon_days, -1)
    return np.array([*days[:2].sum(axis=-1), days[2].mean(axis=-1)]), float(year.pv_yield.sum())


def _standardised(values: np.ndarray) -> np.ndarray:
    return (values - values.mean(axis=0)) / np.maximum(values.std(axis=0), 1e-9)
