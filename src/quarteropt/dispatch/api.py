"""`solve_window`: the subproblem on labelled Datasets, with every input checked."""

from collections.abc import Mapping
from typing import get_args

import numpy as np
import xarray as xr

from quarteropt.axes import USES
from quarteropt.config.control import Control
from quarteropt.config.decisions import KINDS
from quarteropt.config.equipment import Controller
from quarteropt.config.study import Solver
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lp.conformity import require_standard_model
from quarteropt.dispatch.schedule import Schedule
from quarteropt.dispatch.solvers import open_window, solver_name
from quarteropt.dispatch.window import ABSENT, BATTERY_INPUTS, DIMENSIONS, TANK, Window, expand
from quarteropt.files import require_known_format

SERIES = ("heat_demand", "electricity_demand", "pv_yield")
OPTIONAL = ("pump_rated_kw", "step_hours", "hour", *ABSENT)
BOILER_INPUTS = ("fuel_price", "boiler_efficiency")
_TINY, _BELOW_ONE = 1e-6, 1 - 1e-6
# Lowest value, highest value and how to say so. Any other input must not be negative.
RANGES = {
    **dict.fromkeys(
        ("grid_price", "feed_in_price", "household_price", "electricity_demand"), (-np.inf, np.inf, "finite")
    ),
    **dict.fromkeys(("boundary_fill", "minimum_fill"), (0, 1, "between 0 and 1")),
    **dict.fromkeys(
        ("standing_loss", "ramp_loss", "mass_loss", "battery_standing_loss"),
        (0, _BELOW_ONE, "from 0 to below 1"),
    ),
    **dict.fromkeys(("element_efficiency", *BATTERY_INPUTS[1:3]), (_TINY, 1, "above 0 and at most 1")),
    **dict.fromkeys(("cop", "boiler_efficiency", "pump_rated_kw", "step_hours"), (_TINY, np.inf, "above 0")),
    "pump_steps": (1, 100, "between 1 and 100"),
    "pumps": (0, 100, "between 0 and 100"),
}


def solve_window(
    window: xr.Dataset, design: xr.Dataset, operation: str = "stepwise", controller: str = "foresight"
) -> xr.Dataset:
    """The operation of one design over a time slice of one scenario's profile set.

    `design` holds `storage_size(group, use)` in kWh and `pv_size` in kWp; optionally `battery_size` in kWh,
    and `pump_size(group)` and `element_size(group, use)` in kW, in place of the window's own equipment;
    and `boiler_size(group, use)` in kW, for which the window needs `fuel_price` and `boiler_efficiency`.
    `operation` is "stepwise" (the kernel; nearly optimal) or "inverter" (the LP; optimal) under
    "foresight". The `controller` "thermostat", "pv_surplus" or "forecast" runs those pumps with its default
    settings instead; it starts at the boundary level and need not end there. The result holds the dispatch
    variables in kWh per step and `cost` in EUR. Inputs align by label, and a bad one raises a ValueError
    that names it.
    """
    if operation not in ("stepwise", "inverter"):
        raise ValueError(f'operation: {operation!r} is neither "stepwise" nor "inverter"')
    if controller not in get_args(Controller):
        raise ValueError(f"controller: {controller!r} is none of {', '.join(get_args(Controller))}")
    require_known_format(window.attrs, "window")
    require_known_format(design.attrs, "design")
    if "scenario" in window.dims:
        if window.sizes["scenario"] != 1:
            raise ValueError("heat_demand: has several scenarios; choose one with .sel(scenario=...)")
        window = window.isel(scenario=0)
    # A single step has no past to learn from, so its length does not matter.
    timed = controller != "foresight" and window.sizes.get("time", 0) > 1
    arrays, sizes = read_inputs(window, design, timed)
    solver = Solver()
    if controller == "foresight":
        schedule = open_window(arrays, operation, solver).schedule(sizes)
    else:
        from quarteropt.dispatch.control.plant import run_controller

        require_standard_model("a real controller", 'Use controller="foresight".')
        schedule = run_controller(arrays, sizes, operation, controller, Control())
    order = [USES.index(use) for use in window.variables["use"].values]
    variables = _variables(schedule, order)
    variables["cost"] = xr.Variable(
        (), schedule.cost, {"units": "EUR", "long_name": "operating cost (eq. 27)"}
    )
    coords = {name: window.variables[name] for name in ("group", "use", "time") if name in window.variables}
    attrs = {"operation": operation, "solver": solver_name(operation, solver, controller)}
    attrs |= {"prices": window.attrs.get("prices", "as the window gives them")}
    return xr.Dataset(variables, coords, attrs | arrays.price_rule_counts())


def _variables(schedule: Schedule, uses: list[int]) -> dict[str, xr.Variable]:
    variables = {}
    for name, values in schedule.flows.items():
        dims, attributes = schedule.described(name)
        ordered = values.take(uses, dims.index("use")) if "use" in dims else values
        variables[name] = xr.Variable(dims, ordered, attributes)
    return variables


def read_inputs(window: xr.Dataset, design: xr.Dataset, timed: bool = False) -> tuple[Window, Design]:
    """`timed` says that the length of a step matters in any case."""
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

    sizes = {
        name: expand(*_read(design, name, kind.dims, labels), kind.dims, counts)
        for name, kind in KINDS.items()
        if name in design.variables or name in ("storage_size", "pv_size")
    }
    needed = {
        name: dims for name, dims in DIMENSIONS.items() if name in window.variables or name not in OPTIONAL
    }
    if sizes.get("battery_size", 0) > 0 or all(name in window.variables for name in BATTERY_INPUTS):
        needed |= dict.fromkeys(BATTERY_INPUTS, ())
    if "pump_size" in sizes:
        needed["pump_rated_kw"] = DIMENSIONS["pump_rated_kw"]
    has_boiler = bool(np.any(sizes.get("boiler_size", 0)))
    if has_boiler or window.variables.keys() & BOILER_INPUTS:
        needed |= {name: DIMENSIONS[name] for name in BOILER_INPUTS}
    if "mass_capacity" in window.variables:
        needed["mass_loss"] = DIMENSIONS["mass_loss"]
    inputs = {name: _read(window, name, dims, labels) for name, dims in needed.items() if name != "hour"}
    inputs |= clock(window)
    if "step_hours" not in inputs and ("element_size" in sizes or has_boiler or timed):
        raise ValueError("step_hours: is missing from the window, whose time labels do not give it")
    # Without sizes in kW, any rating and any length of step give the same result.
    arrays = Window.from_arrays(
        {"pump_rated_kw": ((), np.array(1.0)), "step_hours": ((), np.array(1.0))} | inputs
    )
    if (arrays.boundary_fill < arrays.minimum_fill).any():
        raise ValueError("boundary_fill: lies below minimum_fill, so no operation is feasible; raise it")
    if "element_size" not in sizes:
        capacity = expand(*_read(window, "element_capacity", TANK, labels), TANK, counts)
        sizes["element_size"] = capacity / arrays.step_hours
    return arrays, Design.of(arrays.groups, **{"pump_size": arrays.pump_rated_kw} | sizes)


def clock(window: xr.Dataset) -> dict[str, tuple[tuple[str, ...], np.ndarray]]:
    """`hour` and `step_hours`, as far as the time labels give them."""
    if "time" not in window.variables or (time := window.variables["time"].values).dtype.kind != "M":
        return {}
    found = {"hour": (("time",), (time - time.astype("datetime64[D]")) / np.timedelta64(1, "h"))}
    return found | (
        {"step_hours": ((), np.diff(time).min() / np.timedelta64(1, "h"))} if len(time) > 1 else {}
    )


def _read(
    dataset: xr.Dataset, name: str, allowed: tuple[str, ...], labels: Mapping[str, list]
) -> tuple[tuple[str, ...], np.ndarray]:
    """A variable's dimensions and checked values, in the order of `labels`."""
    if name not in dataset.variables:
        raise ValueError(f"{name}: is missing from the {'design' if name in KINDS else 'window'}")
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
    # An infinite power limit is none.
    if not (np.isfinite(low) and np.isfinite(high)) and not (name == "power_limit" and low >= 0):
        raise ValueError(f"{name}: has missing or infinite values")
    if low < lowest or high > highest:
        raise ValueError(f"{name}: must be {words}, but holds {low if low < lowest else high:g}")
    if name in ("pumps", "pump_steps") and (values % 1).any():
        raise ValueError(f"{name}: must be whole numbers")
    return dims, values
