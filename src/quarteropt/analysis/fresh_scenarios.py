"""The chosen design in weather years that the search never saw."""

from typing import Any

import numpy as np

from quarteropt.analysis.catalogue import fresh_chunks
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.outcome.shortages import describe_shortages, year_shortages
from quarteropt.sizing.pool.intervals import CONFIDENCE, mean_interval, share_interval
from quarteropt.sizing.study import Study
from quarteropt.sizing.subproblems import Cells
from quarteropt.sizing.years import year_weight


def part(study: Study, index: int) -> list[dict[str, Any]]:
    from quarteropt.sizing.pool.draw import drawn_years

    config, numbers, rows = study.config, fresh_chunks(study.config)[index], []
    capital, weight = study.space.yearly(study.design), year_weight(config.time)
    for number, year in zip(numbers, drawn_years(config, study.weather(), numbers), strict=True):
        schedule = Evaluator(Cells(config, [year])).dispatch(study.problem.method, study.design, 0)
        unmet = schedule.flows["unmet_heat"]
        rows.append(
            {
                "scenario": number,
                "annual_cost_eur": capital + weight * schedule.cost,
                "unmet_heat_eur": weight * schedule.unmet_cost,
                "unmet_kwh": weight * schedule.unmet_kwh,
                "shortages": year_shortages(unmet, year.heat_demand, number, config),
            }
        )
    return rows


def collect(study: Study, parts: list[list[dict[str, Any]]]) -> dict[str, Any]:
    rows = [row for part in parts for row in part]
    if not rows:
        return {"scenarios": [], "shortages": []}
    cost, penalty = (np.array([row[key] for row in rows]) for key in ("annual_cost_eur", "unmet_heat_eur"))
    records = [record for row in rows for record in row.pop("shortages")]
    short = len({record["scenario"] for record in records})
    return {
        "scenarios": rows,
        "confidence": CONFIDENCE,
        "annual_cost_eur": float(cost.mean()),
        "annual_cost_interval_eur": mean_interval(cost),
        "cost_without_penalty_eur": float((cost - penalty).mean()),
        "cost_without_penalty_interval_eur": mean_interval(cost - penalty),
        "scenarios_with_unmet_heat": short,
        "shortages": describe_shortages(study, records, len(rows)),
        "unmet_share": short / len(rows),
        "unmet_share_interval": share_interval(short, len(rows)),
    }
