"""What the pool says of the chosen plant: its mean cost, and where and when heat goes missing."""

from typing import Any

import numpy as np

from quarteropt.axes import USES
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.sizing.pool.intervals import blocked_half_width, pool_mean
from quarteropt.sizing.pool.promise import allowed_years, felt_kwh, tolerated_kwh
from quarteropt.sizing.pool.sample import BLOCK_YEARS
from quarteropt.sizing.running import least_shortage
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import horizon_steps


def short_circuits(study: Study) -> np.ndarray:
    """Whether the chosen design lacks heat, by year, group and use."""
    return felt_kwh(study.unmet_kwh(), tolerated_kwh(study.config)) > 0


def pool_summary(study: Study, money: np.ndarray, fixed_eur: float = 0.0) -> dict[str, Any]:
    """`money` is each scenario's annual cost without the penalty. It includes `fixed_eur`."""
    config, cells, allowed = study.config, study.problem.cells, allowed_years(study.config)
    short = short_circuits(study).sum(axis=(1, 2)) > 0
    unmet = study.unmet_kwh()[short].sum(axis=(1, 2))
    (mean, half), covered = _mean_cost(study, money, fixed_eur), bool(short.sum() <= allowed)
    return {
        "years": len(short),
        "whole_years": True,
        "mean_cost_eur": mean,
        "mean_cost_interval_eur": None if half is None else [mean - half, mean + half],
        "years_with_unmet_heat": int(short.sum()),
        "mean_short_year_kwh": float(unmet.mean()) if short.any() else 0.0,
        "worst_year_kwh": float(unmet.max(initial=0.0)),
        "shortages": _shortages(study),
        "cover_one_in": config.scenarios.cover_one_in,
        "years_excused": allowed,
        "excused_scenarios": (np.flatnonzero(short[: cells.scenarios] & covered) + 1).tolist(),
        "excused_unmet_eur_per_kwh": cells.unmet_price,
        "covered": covered,
    }


def _mean_cost(study: Study, money: np.ndarray, fixed_eur: float) -> tuple[float, float | None]:
    """Under foresight, the scenarios' difference from a controller carries over to the other years."""
    problem, years = study.problem, study.problem.cells.count
    if years == len(money):
        return float(money.mean()), blocked_half_width(money, BLOCK_YEARS)
    (tallies,) = study.known.runs.of_quarter(problem.pool_method, [study.design], range(years))
    costs = problem.run_costs(study.design, tallies, unmet_price=0.0) + fixed_eur
    if problem.method.is_real:
        return float(costs.mean()), blocked_half_width(costs, BLOCK_YEARS)
    return pool_mean(money, costs, BLOCK_YEARS)


def _shortages(study: Study) -> list[dict[str, Any]]:
    """For each circuit that ever lacks heat: in how many years, how much in each, and in which months."""
    config, method, found = study.config, study.problem.method, []
    short, month = short_circuits(study), horizon_steps(config.time).astype("datetime64[M]").astype(int) % 12
    by_month = np.zeros((*short.shape[1:], 12))
    for k in np.flatnonzero(short.any(axis=(1, 2))).tolist():
        if method.is_real:
            unmet = study.evaluator.dispatch(method, study.design, k).flows["unmet_heat"]
        else:
            (unmet,) = least_shortage(study.problem.cells, k, method.operation, [study.design])
        for g, u in np.argwhere(short[k]):
            by_month[g, u] += np.bincount(month, unmet[g, u], 12)
    for g, u in np.argwhere(short.any(axis=0)).tolist():
        years, months = int(short[:, g, u].sum()), np.flatnonzero(by_month[g, u] > UNMET_TOLERANCE_KWH) + 1
        place = {"group": config.plants[g].name, "use": USES[u]}
        found.append(
            place | {"years": years, "kwh": float(by_month[g, u].sum() / years), "months": months.tolist()}
        )
    return found
