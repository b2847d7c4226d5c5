"""Designs sized for one cold year, by the three definitions of section 5."""

from typing import Any

import xarray as xr

from quarteropt.analysis.studies import one_scenario, priced
from quarteropt.config.chunks import scenario_chunks
from quarteropt.sizing.study import Study


def period_means(temperature: xr.DataArray) -> xr.Dataset:
    """A scenario is one calendar year, so its winter is the year's start and end."""
    date = 100 * temperature["time"].dt.month + temperature["time"].dt.day
    periods = {
        "whole year": date > 0,
        "astronomical winter": (date >= 1221) | (date <= 320),
        "meteorological winter": (date >= 1201) | (date < 301),
    }
    return xr.Dataset({name: temperature.isel(time=days).mean("time") for name, days in periods.items()})


def part(study: Study, index: int) -> dict[str, Any]:
    from quarteropt.weather.ensemble import simulate

    model, seed, rows = study.weather(), study.config.scenarios.seed, []
    years = (
        simulate(model, seed, numbers)["temperature"] for numbers in scenario_chunks(study.config).values()
    )
    for period, mean in xr.concat(map(period_means, years), "scenario").items():
        s = int(mean.values.argmin())
        design = priced(study, one_scenario(study, s).design)
        rows.append({"period": period, "scenario": s + 1, "mean_temperature_c": float(mean[s]), **design})
    return {"designs": rows, "optimum": priced(study, study.design)}
