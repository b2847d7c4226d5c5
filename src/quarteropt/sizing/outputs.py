"""The chosen design and its operation as Datasets."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from quarteropt.axes import USES
from quarteropt.config.schema import Config
from quarteropt.dispatch.schedule import VARIABLES
from quarteropt.dispatch.solvers import solver_name
from quarteropt.dispatch.window import TANK, Design
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.space import Sizes, describe_design


def design_dataset(config: Config, sizes: Sizes) -> xr.Dataset:
    design = Design.from_vector(sizes)
    litres = np.array([tank["litres"] for tank in describe_design(config, sizes)["tanks"]], float).reshape(
        -1, 2
    )
    variables = {
        "storage_size": (
            TANK,
            design.storage_size,
            {"units": "kWh", "long_name": "heat that the tank holds"},
        ),
        "storage_volume": (TANK, litres, {"units": "l", "long_name": "volume of the tank"}),
        "pv_size": ((), design.pv_size, {"units": "kWp", "long_name": "peak power of all roofs"}),
        "battery_size": (
            (),
            design.battery_size,
            {"units": "kWh", "long_name": "usable energy of the battery"},
        ),
    }
    return xr.Dataset(variables, _tank_coords(config))


def dispatch_dataset(
    evaluator: Evaluator, sizes: Sizes, scenarios: Sequence[int], time: xr.Variable
) -> xr.Dataset:
    """The design's operation in the scenarios with these numbers."""
    config = evaluator.config
    operation = config.heat_pump.operation
    schedules = [evaluator.dispatch(operation, sizes, number - 1) for number in scenarios]
    variables = {}
    for name in list(schedules[0].flows):
        dims, meaning = VARIABLES[name]
        values = np.array([schedule.flows.pop(name) for schedule in schedules])
        variables[name] = ("scenario", *dims), values, {"units": "kWh", "long_name": meaning}
    for name, meaning in (
        ("energy_cost", "electricity bought less sold"),
        ("unmet_cost", "penalty for unmet heat"),
    ):
        values = np.array([getattr(schedule, name) for schedule in schedules])
        variables[name] = ("scenario",), values, {"units": "EUR", "long_name": f"{meaning}, over the horizon"}
    attrs = {"operation": operation, "solver": solver_name(operation, config.solver)}
    return xr.Dataset(variables, {"scenario": list(scenarios), "time": time, **_tank_coords(config)}, attrs)


def _tank_coords(config: Config) -> dict:
    return {"group": [group.name for group in config.groups], "use": list(USES)}
