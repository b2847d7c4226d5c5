"""What the pool says of the chosen plant: its mean cost, its peak, and where and when heat goes missing."""

from typing import Any

import numpy as np

from quarteropt.axes import USES
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.sizing.ledger import Task
from quarteropt.sizing.pool.intervals import blocked_half_width, pool_mean
from quarteropt.sizing.pool.promise import allowed_years
from quarteropt.sizing.pool.sample import BLOCK_YEARS
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import horizon_steps


def pool_summary(study: Study, money: np.ndarray) -> dict[str, Any]:
    """`money` is each scenario's annual cost without the penalty."""
    config, cells, allowed = study.config, study.problem.cells, allowed_years(study.config)
    short = study.short_pool_years(study.design)
    unmet = cells.by_pool_year(study.ledger[study.problem.task(study.design)].unmet)[short]
    (mean, half), covered = _mean_cost(study, money), bool(short.sum() <= allowed)
    return {
        "years": len(short),
        "whole_years": True,
        "mean_cost_eur": mean,
        "mean_cost_interval_eur": None if half is None else [mean - half, mean + half],
        "years_with_unmet_heat": int(short.sum()),
        "mean_short_year_kwh": float(unmet.mean()) if short.any() else 0.0,
        "worst_year_kwh": float(unmet.max(initial=0.0)),
        "shortages": _shortages(study, np.flatnonzero(short).tolist()),
        "cover_one_in": config.scenarios.cover_one_in,
        "years_excused": allowed,
        "excused_scenarios": (np.flatnonzero(short[: cells.scenarios] & covered) + 1).tolist(),
        "excused_unmet_eur_per_kwh": cells.unmet_price,
        "covered": covered,
    }


def pool_peak_kwh(study: Study) -> float:
    """The highest import in any step. Foresight is not run through the pool's years, and has none there."""
    cells = study.problem.cells
    if not (cells.pool and study.problem.method.is_real):
        return 0.0
    return float(cells.by_pool_year(study.ledger[study.problem.task(study.design)].peak).max())


def _mean_cost(study: Study, money: np.ndarray) -> tuple[float, float | None]:
    """Under foresight, the scenarios' difference from a controller carries over to the other years."""
    problem, everything = study.problem, study.problem.subset("pool")
    if problem.cells.pool_years == len(money):
        return float(money.mean()), blocked_half_width(money, BLOCK_YEARS)
    task = Task(problem.pool_method, study.design)
    study.solve([task], everything.cells)
    costs = problem.annual_costs(study.ledger, task, everything, unmet_price=0.0)
    if problem.method.is_real:
        return float(costs.mean()), blocked_half_width(costs, BLOCK_YEARS)
    return pool_mean(money, costs, BLOCK_YEARS)


def _shortages(study: Study, years: list[int]) -> list[dict[str, Any]]:
    """For each circuit that ever lacks heat: in how many years, how much in each, and in which months."""
    config, found = study.config, []
    month = horizon_steps(config.time).astype("datetime64[M]").astype(int) % 12
    by_month = np.zeros((len(years), len(config.groups), len(USES), 12))
    for row, year in zip(by_month, years, strict=True):
        unmet = study.evaluator.pool_shortage(study.problem.method, study.design, year)
        for g, u in np.ndindex(row.shape[:2]):
            row[g, u] = np.bincount(month, unmet[g, u], 12)
    for g, u in np.ndindex(by_month.shape[1:3]):
        own = by_month[:, g, u][by_month[:, g, u].sum(axis=1) > UNMET_TOLERANCE_KWH]
        if len(own):
            months = np.flatnonzero(own.sum(axis=0) > UNMET_TOLERANCE_KWH) + 1
            place = {"group": config.groups[g].name, "use": USES[u]}
            found.append(
                place | {"years": len(own), "kwh": float(own.sum() / len(own)), "months": months.tolist()}
            )
    return found
