"""One look at every year: which are the hardest for each plant, and which few stand for all in cost."""

from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.sizing.pool.promise import allowed_years
from quarteropt.sizing.pool.promise_cuts import promise_cuts
from quarteropt.sizing.pool.years import PoolYears
from quarteropt.sizing.subproblems import Cells

# A plant's designs are priced on so many years. Foresight takes 100 times as long a design, and gets fewer.
TYPICAL_YEARS, FORESEEN_YEARS = 5, 2


class Ranking(NamedTuple):
    """`hardest` has each group's years in falling order, and `stand_ins` the year that stands for each.

    Years count from 0. The order decides only which are tried first. `cuts` are a pool's `promise_cuts`.
    """

    hardest: np.ndarray
    stand_ins: np.ndarray
    cuts: np.ndarray | None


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
    if config.heat_pump.controller == "foresight":
        return Ranking(hardest, stand_ins(features[: cells.scenarios], FORESEEN_YEARS), cuts)
    return Ranking(hardest, stand_ins(features, TYPICAL_YEARS), cuts)


def _daily(cells: Cells, k: int) -> tuple[np.ndarray, float]:
    """As `PoolYears.daily`, for any years."""
    if isinstance(cells.pool, PoolYears):
        return cells.pool.daily(k)
    year = cells.first_year_prices(k)
    series = np.array([year.heat_demand.sum(axis=1), year.heat_per_kw[:, 0], year.cop[:, 0]])
    days = series.reshape(3, year.groups, cells.config.time.horizon_days, -1)
    return np.array([*days[:2].sum(axis=-1), days[2].mean(axis=-1)]), float(year.pv_yield.sum())


def stand_ins(points: np.ndarray, count: int) -> np.ndarray:
    """Strata of equal size by the first coordinate. In each, the year nearest its mean stands for all."""
    found = np.empty(len(points), int)
    for stratum in np.array_split(np.argsort(points[:, 0], kind="stable"), min(count, len(points))):
        found[stratum] = stratum[
            np.square(points[stratum] - points[stratum].mean(axis=0)).sum(axis=1).argmin()
        ]
    return found


def _standardised(values: np.ndarray) -> np.ndarray:
    return (values - values.mean(axis=0)) / np.maximum(values.std(axis=0), 1e-9)
