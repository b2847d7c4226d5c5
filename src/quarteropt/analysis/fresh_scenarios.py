"""The chosen design in weather years that the search never saw."""

from typing import Any

import numpy as np
import xarray as xr
from scipy import special

from quarteropt.analysis.catalogue import fresh_chunks
from quarteropt.run.job import Job
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.loop import chosen_sizes
from quarteropt.sizing.shortages import describe_shortages, year_shortages
from quarteropt.sizing.space import design_space
from quarteropt.sizing.years import windows_of, year_weight

CONFIDENCE = 0.95


def mean_interval(values: np.ndarray) -> list[float]:
    """Student's t interval for the mean."""
    half = special.stdtrit(len(values) - 1, (1 + CONFIDENCE) / 2) * values.std(ddof=1) / len(values) ** 0.5
    return [float(values.mean() - half), float(values.mean() + half)]


def share_interval(hits: int, count: int) -> list[float]:
    """The Clopper-Pearson interval, which also holds when there is no hit."""
    tail = (1 - CONFIDENCE) / 2
    low = special.betaincinv(hits, count - hits + 1, tail) if hits else 0.0
    high = special.betaincinv(hits + 1, count - hits, 1 - tail) if hits < count else 1.0
    return [float(low), float(high)]


def part(job: Job, index: int) -> list[dict[str, Any]]:
    from quarteropt.profiles.build import profile_sets
    from quarteropt.weather.ensemble import reference_days, simulate

    config, sizes, numbers = job.config, chosen_sizes(job.layout), fresh_chunks(job.config)[index]
    model = xr.load_dataset(job.layout.transitions)
    profiles = profile_sets(config, simulate(model, config.scenarios.seed, numbers), reference_days(model))
    evaluator = Evaluator(config, windows_of(profiles), job.layout.solver_folder)
    capital, weight = design_space(config).capital(sizes), year_weight(config.time)
    schedules = (evaluator.dispatch(config.heat_pump.operation, sizes, s) for s in range(len(numbers)))
    return [
        {
            "scenario": number,
            "annual_cost_eur": capital + weight * schedule.cost,
            "unmet_heat_eur": weight * schedule.unmet_cost,
            "unmet_kwh": weight * schedule.unmet_kwh,
            "shortages": year_shortages(
                schedule.flows["unmet_heat"], year.heat_demand, number, profiles["time"].values
            ),
        }
        for number, year, schedule in zip(numbers, evaluator.years, schedules, strict=True)
    ]


def collect(job: Job, parts: list[list[dict[str, Any]]]) -> dict[str, Any]:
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
        "shortages": describe_shortages(job.config, chosen_sizes(job.layout), records, len(rows)),
        "unmet_share": short / len(rows),
        "unmet_share_interval": share_interval(short, len(rows)),
    }
