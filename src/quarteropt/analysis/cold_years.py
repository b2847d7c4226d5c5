"""Designs sized for one cold year, by the three definitions of section 5."""

from typing import Any

import xarray as xr

from quarteropt.analysis.studies import good_start, one_scenario, priced
from quarteropt.run.job import Job
from quarteropt.sizing.loop import chosen_sizes, open_study


def period_means(temperature: xr.DataArray) -> xr.Dataset:
    """A scenario is one calendar year, so its winter is the year's start and end."""
    date = 100 * temperature["time"].dt.month + temperature["time"].dt.day
    periods = {
        "whole year": date > 0,
        "astronomical winter": (date >= 1221) | (date <= 320),
        "meteorological winter": (date >= 1201) | (date < 301),
    }
    return xr.Dataset({name: temperature.isel(time=days).mean("time") for name, days in periods.items()})


def part(job: Job, index: int) -> dict[str, Any]:
    files = job.layout.chunks("ensemble", job.config)
    means = xr.concat([period_means(xr.load_dataset(path)["temperature"]) for path in files], "scenario")
    study, rows = open_study(job), []
    for period, mean in means.items():
        s = int(mean.values.argmin())
        alone = one_scenario(study, s)
        design = priced(study, alone.best_sizes(alone.search(good_start(job))))
        rows.append({"period": period, "scenario": s + 1, "mean_temperature_c": float(mean[s]), **design})
    return {"designs": rows, "optimum": priced(study, chosen_sizes(job.layout))}
