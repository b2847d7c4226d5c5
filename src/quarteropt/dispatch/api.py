"""`solve_window`: the subproblem on labelled Datasets, with every input checked."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from quarteropt.axes import USES
from quarteropt.config.study import Solver
from quarteropt.dispatch.schedule import VARIABLES, Schedule
from quarteropt.dispatch.solvers import open_window, solver_name
from quarteropt.dispatch.window import BATTERY_INPUTS, DIMENSIONS, TANK, Design, Window, expand

SERIES = ("heat_demand", "electricity_demand", "pv_yield")
SIZES: dict[str, tuple[str, ...]] = {"storage_size": TANK, "pv_size": (), "battery_size": ()}
_TINY, _BELOW_ONE = 1e-6, 1 - 1e-6
# Lowest value, highest value and how to say so. Any other input must not be negative.
RANGES = {
    **dict.fromkeys(("grid_price", "feed_in_price", "electricity_demand"), (-np.inf, np.inf, "finite")),
    **dict.fromkeys(("boundary_fill", "minimum_fill"), (0, 1, "between 0 and 1")),
    **dict.fromkeys(
        ("standing_loss", "ramp_loss", "battery_standing_loss"), (0, _BELOW_ONE, "from 0 to below 1")
    ),
    **dict.fromkeys(("element_efficiency", *BATTERY_INPUTS[1:3]), (_TINY, 1, "above 0 and at most 1")),
    "cop": (_TINY, np.inf, "above 0"),
    "pump_steps": (1, 100, "between 1 and 100"),
    "pumps": (0, 100, "between 0 and 100"),
}


def solve_window(window: xr.Dataset, design: xr.Dataset, operation: str = "stepwise") -> xr.Dataset:
    """The cheapest operation of one design over a time slice of one scenario's profile set.

    `design` holds `storage_size(group, use)` in kWh, `pv_size` in kWp and optionally `battery_size` in kWh.
    `operation` is "stepwise" (the kernel; nearly optimal) or "inverter" (the linopy LP; optimal). The result
    holds the dispatch variables in kWh per step and `cost` in EUR. Inputs align by label, and a bad one
    raises a ValueError that names it.
    """
    if operation not in ("stepwise", "inverter"):
        raise ValueError(f'operation: {operation!r} is neither "stepwise" nor "inverter"')
    if "scenario" in window.dims:
        if window.sizes["scenario"] != 1:
            raise ValueError("heat_demand: has several scenarios; choose one with .sel(scenario=...)")
        window = window.isel(scenario=0)
    arrays, sizes = read_inputs(window, design)
    solver = Solver()
    schedule = open_window(arrays, operation, solver).schedule(sizes)
    order = [USES.index(use) for use in window.variables["use"].values]
    variables = _variables(schedule, order)
    variables["cost"] = xr.Variable(
        (), schedule.cost, {"units": "EUR", "long_name": "operating cost (eq. 27)"}
    )
    coords = {name: window.variables[name] for name in ("group", "use", "time") if name in window.variables}
    attrs = {"operation": operation, "solver": solver_name(operation, solver), **arrays.price_rule_counts()}
    return xr.Dataset(variables, coords, attrs)


def _variables(schedule: Schedule, uses: list[int]) -> dict[str, xr.Variable]:
    variables = {}
    for name, values in schedule.flows.items():
        dims, meaning = VARIABLES[name]
        ordered = values[:, uses] if "use" in dims else values
        variables[name] = xr.Variable(dims, ordered, {"units": "kWh", "long_name": meaning})
    return variables


def read_inputs(window: xr.Dataset, design: xr.Dataset) -> tuple[Window, Design]:
    if "heat_demand" not in window.variables:
        raise ValueError("heat_demand: is missing from the window")
    if (
        set(window.variables["heat_demand"].dims) != {"group", "use", "time"}
        or not window["heat_demand"].size
    ):
        raise ValueError("heat_demand: needs exactly the dimensions group, use and time, none of them empty")
    if "use" not in window.variables:
        raise ValueError(f"heat_demand: needs the labels {list(USES)} along use")
    if "time" in window.variables and not (np.diff(window.variables["time"].values).astype(float) > 0).all():
        raise ValueError("heat_demand: its time labels must rise from step to step")
    groups = window.variables["group"].values if "group" in window.variables else range(window.sizes["group"])
    labels = {"group": list(groups), "use": list(USES)}
    counts = {"group": len(labels["group"]), "use": len(USES)}

    wanted = (
        dict(SIZES)
        if "battery_size" in design.variables
        else {k: SIZES[k] for k in ("storage_size", "pv_size")}
    )
    sizes = {name: expand(*_read(design, name, dims, labels), dims, counts) for name, dims in wanted.items()}
    battery_size = float(sizes.get("battery_size", 0.0))
    needed = dict(DIMENSIONS)
    if battery_size > 0 or all(name in window.variables for name in BATTERY_INPUTS):
        needed |= dict.fromkeys(BATTERY_INPUTS, ())
    arrays = Window.from_arrays({name: _read(window, name, dims, labels) for name, dims in needed.items()})
    if (arrays.boundary_fill < arrays.minimum_fill).any():
        raise ValueError("boundary_fill: lies below minimum_fill, so no operation is feasible; raise it")
    return arrays, Design(sizes["storage_size"], float(sizes["pv_size"]), battery_size)


def _read(
    dataset: xr.Dataset, name: str, allowed: tuple[str, ...], labels: Mapping[str, list]
) -> tuple[tuple[str, ...], np.ndarray]:
    """A variable's dimensions and checked values, in the order of `labels`."""
    if name not in dataset.variables:
        raise ValueError(f"{name}: is missing from the {'design' if name in SIZES else 'window'}")
    variable = dataset.variables[name]
    dims = tuple(map(str, variable.dims))
    if not set(dims) <= set(allowed) or (name in SERIES and len(dims) < len(allowed)):
        raise ValueError(f"{name}: has the dimensions {dims}, but needs {allowed}")
    if variable.dtype.kind not in "fiu":
        raise ValueError(f"{name}: holds {variable.dtype} values, not numbers")
    values = variable.values
    for axis, dim in enumerate(dims):
        if dim in labels:
            own = list(
                dataset.variables[dim].values if dim in dataset.variables else range(values.shape[axis])
            )
            if len(set(own)) < len(own) or set(own) != set(labels[dim]):
                raise ValueError(
                    f"{name}: has the {dim} labels {list(map(str, own))}, "
                    f"but needs {list(map(str, labels[dim]))}, each once"
                )
            if own != labels[dim]:
                values = values.take([own.index(label) for label in labels[dim]], axis)
    lowest, highest, words = RANGES.get(name, (0, np.inf, "at least 0"))
    low, high = values.min(), values.max()
    if not (np.isfinite(low) and np.isfinite(high)):
        raise ValueError(f"{name}: has missing or infinite values")
    if low < lowest or high > highest:
        raise ValueError(f"{name}: must be {words}, but holds {low if low < lowest else high:g}")
    if name in ("pumps", "pump_steps") and (values % 1).any():
        raise ValueError(f"{name}: must be whole numbers")
    return dims, values
