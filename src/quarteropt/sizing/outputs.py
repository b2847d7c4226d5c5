"""The chosen design and its operation as Datasets."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from quarteropt.axes import USES
from quarteropt.config.decisions import KINDS, TANK
from quarteropt.config.schema import Config
from quarteropt.dispatch.schedule import VARIABLES
from quarteropt.dispatch.solvers import solver_name
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import horizon_steps


def design_dataset(study: Study) -> xr.Dataset:
    variables = {
        name: (kind.dims, study.design[name], {"units": kind.unit, "long_name": kind.long_name})
        for name, kind in KINDS.items()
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
    flows, costs = dict[str, np.ndarray](), []
    for row, number in enumerate(scenarios):
        schedule = study.schedule(number - 1)
        costs.append((schedule.energy_cost, schedule.unmet_cost))
        for name, flow in schedule.flows.items():
            flows.setdefault(name, np.empty((len(scenarios), *flow.shape)))[row] = flow
    variables = {
        name: (("scenario", *VARIABLES[name][0]), values, {"units": "kWh", "long_name": VARIABLES[name][1]})
        for name, values in flows.items()
    }
    meanings = {"energy_cost": "electricity bought less sold", "unmet_cost": "penalty for unmet heat"}
    for (name, meaning), values in zip(meanings.items(), np.transpose(costs), strict=True):
        variables[name] = ("scenario",), values, {"units": "EUR", "long_name": f"{meaning}, over the horizon"}
    attrs = method._asdict() | {"solver": solver_name(method.operation, config.solver, method.controller)}
    coords = {"scenario": list(scenarios), "time": horizon_steps(config.time), **_tank_coords(config)}
    return xr.Dataset(variables, coords, attrs)


def _tank_coords(config: Config) -> dict:
    return {"group": [group.name for group in config.groups], "use": list(USES)}
