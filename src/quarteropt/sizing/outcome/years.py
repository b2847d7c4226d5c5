"""`years.nc`: the chosen design in every year that judged it."""

import numpy as np
import xarray as xr

from quarteropt.accounts.levelling import price_attributes
from quarteropt.axes import USES
from quarteropt.dispatch.tally import blank_tallies
from quarteropt.sizing.outcome.risk import short_circuits
from quarteropt.sizing.pool.years import PoolYears
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import year_weight

_YEAR, _GROUPS = ("scenario",), ("scenario", "group")


def years_dataset(study: Study, fixed_eur: float = 0.0) -> xr.Dataset:
    """With foresight, a pool's further years have been searched only for unmet heat.

    `fixed_eur` is the summary's `fixed_cost_eur`.
    """
    config, cells, weight = study.config, study.problem.cells, year_weight(study.config.time)
    tallies = blank_tallies(cells.count, len(config.plants))
    tallies[: len(study.tallies)] = study.tallies
    cost, peak = (
        study.problem.run_costs(study.design, tallies, 0.0) + fixed_eur,
        tallies["peak_kwh"] * 60 / config.time.step_minutes,
    )
    short = short_circuits(study).any(axis=2).astype(np.int8)
    variables = {
        "cost": (_YEAR, cost, "EUR", "a year's total cost, without the penalty for unmet heat"),
        "unmet_heat": (
            (*_GROUPS, "use"),
            study.unmet_kwh(),
            "kWh",
            "heat that is missing on the modelled days",
        ),
        "short": (_GROUPS, short, "1", "1 where the year counts as lacking heat"),
        "heat_demand": (_GROUPS, weight * tallies["demand_kwh"], "kWh", "a year's demand for heat"),
        "electricity": (
            _GROUPS,
            weight * tallies["electricity_kwh"],
            "kWh",
            "a year's, of pumps and elements",
        ),
        "fuel": (_GROUPS, weight * tallies["fuel_kwh"], "kWh", "a year's, as it is billed"),
        "grid_import": (_YEAR, weight * tallies["import_kwh"], "kWh", "a year's electricity from the grid"),
        "peak_grid_load": (_YEAR, peak, "kW", "highest mean import of a step"),
    }
    numbers = list(range(1, cells.count + 1))
    if isinstance(cells.pool, PoolYears):
        numbers = cells.pool.numbers()
    return xr.Dataset(
        {
            name: (dims, own, {"units": unit, "long_name": words})
            for name, (dims, own, unit, words) in variables.items()
        },
        {"scenario": numbers, "group": [group.name for group in config.plants], "use": list(USES)},
        study.problem.method._asdict() | price_attributes(config, 0.0),
    )
