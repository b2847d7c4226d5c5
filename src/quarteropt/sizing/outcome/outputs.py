"""The chosen design and its operation as Datasets."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from quarteropt.accounts.levelling import price_attributes
from quarteropt.axes import USES
from quarteropt.config.decisions import KINDS, TANK
from quarteropt.config.schema import Config
from quarteropt.dispatch.schedule import COSTS
from quarteropt.dispatch.solvers import solver_name
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import horizon_steps


def design_dataset(study: Study) -> xr.Dataset:
    variables = {
        name: (kind.dims, study.design[name], {"units": kind.unit, "long_name": kind.long_name})
        for name, kind in KINDS.items()
        if any(axis.kind is kind and axis.choice.present for axis in study.space.axes)
    }
    litres = np.array([tank["litres"] for tank in study.space.describe(study.design)["tanks"]], float)
    variables["storage_volume"] = (
        TANK,
        litres.reshape(-1, 2),
        {"units": "l", "long_name": "volume of the tank"},
    )
    return xr.Dataset(variables, _tank_coords(study.config))


def dispatch_dataset(study: Study, scenarios: Sequence[int]) -> xr.Dataset:
    """The chosen design's operation in the scenarios with these numbers."""
    config, method = study.config, study.problem.method
    flows, costs, variables = dict[str, np.ndarray](), dict[str, np.ndarray](), {}
    for row, number in enumerate(scenarios):
        schedule = study.schedule(number - 1)
        for found, own in ((flows, schedule.flows), (costs, schedule.costs)):
            for name, values in own.items():
                found.setdefault(name, np.empty((len(scenarios), *values.shape)))[row] = values
    for name, values in flows.items():
        dims, attributes = schedule.described(name)
        variables[name] = ("scenario", *dims), values, attributes
    for part, values in costs.items():
        by_step = {"units": "EUR", "long_name": COSTS[part]}
        in_all = {"units": "EUR", "long_name": f"{COSTS[part]}, over the horizon"}
        variables[f"{part}_cost"] = ("scenario",), values.sum(axis=1), in_all
        variables[f"{part}_cost_by_step"] = ("scenario", "time"), values, by_step
    attrs = method._asdict() | {"solver": solver_name(method.operation, config.solver, method.controller)}
    attrs |= price_attributes(config, study.problem.cells.unmet_price)
    coords = {"scenario": list(scenarios), "time": horizon_steps(config.time), **_tank_coords(config)}
    return xr.Dataset(variables, coords, attrs)


def _tank_coords(config: Config) -> dict:
    return {"group": [group.name for group in config.plants], "use": list(USES)}
