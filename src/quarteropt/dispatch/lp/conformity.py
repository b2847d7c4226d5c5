"""Is `model.py` the model that the compiled solvers solve? And does a dispatch obey it?"""

from __future__ import annotations

import hashlib
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lp.matrix import window_matrix
from quarteropt.dispatch.marks import has_mark, leave_mark
from quarteropt.dispatch.probe import probe, running_probe
from quarteropt.dispatch.schedule import Schedule
from quarteropt.dispatch.window import Ends, Window
from quarteropt.errors import InputError, ProofError

if TYPE_CHECKING:
    from quarteropt.dispatch.lp.solving import Point

_DISPATCH = Path(__file__).parents[1]
_SOURCES = ("model.py", "window.py", "plant.py", "lp/conformity.py", "../config/decisions.py")
# The linopy model and the matrix take their numbers from the same place, so comparing them shows no edit to
# both. Running the compiled solvers does. That needs them compiled, which is spared while these files have
# the digest under which the tests have run them.
_SHARED_SOURCES, TESTED_DIGEST = ("coefficients.py", "lp/matrix.py"), "04b28476bc94b9af"


def digest(names: tuple[str, ...] = _SHARED_SOURCES) -> str:
    text = "".join((_DISPATCH / name).read_text(encoding="utf-8") for name in names)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@cache
def model_is_standard() -> bool:
    """A yes is remembered on disk, which spares later processes the import of linopy."""
    mark = f"standard-model-{digest(_SOURCES + _SHARED_SOURCES)}"
    if has_mark(mark):
        return True
    window, design = probe()
    plain = replace(window, battery=None, mass_capacity=0 * window.mass_capacity)
    if differences(replace(window, ends=Ends(0.3, 0.2)), design) or differences(plain, design, stepwise=True):
        return False
    if digest() != TESTED_DIGEST and disagreements():
        return False
    leave_mark(mark)
    return True


def require_standard_model(what: str, fix: str) -> None:
    if not model_is_standard():
        raise InputError(
            f"dispatch/model.py or its coefficients have been changed, and {what} knows only the standard "
            f"model. {fix}"
        )


def disagreements() -> list[str]:
    """The compiled solvers whose result is not that of the linopy model.

    A dispatch shows other costs and tighter rules. The certificate of an optimum shows looser rules too.
    """
    from quarteropt.config.control import Control
    from quarteropt.dispatch.control.plant import run_controller
    from quarteropt.dispatch.kernel.sweep import solve_stepwise
    from quarteropt.dispatch.lp.cuts import parts
    from quarteropt.dispatch.lp.simplex import InverterLp

    window, design = running_probe()
    surcharge, open_end = window.household_surcharge(design["pv_size"]).sum(), Ends(None, 0.0)
    schedules = {
        "the kernel": (window, solve_stepwise(window, design)),
        "a controller": (
            replace(window, ends=open_end),
            run_controller(window, design, "stepwise", "pv_surplus", Control()),
        ),
    }
    agrees = {}
    for name, (own, schedule) in schedules.items():
        point = point_of(own, design, schedule, stepwise=True)
        agrees[name] = not point.broken() and bool(np.isclose(point.cost + surcharge, schedule.cost))
    optimum = InverterLp(window).evaluate(design)
    assert optimum.cut is not None
    certified = parts(optimum.cut, design.groups).at(design)
    agrees["the certificate"] = bool(np.isclose(certified + surcharge, optimum.cost, rtol=1e-7))
    return [name for name, agreed in agrees.items() if not agreed]


def differences(window: Window, design: Design, stepwise: bool = False) -> list[str]:
    """What differs between this window's linopy model and its `window_matrix`."""
    from scipy import sparse

    from quarteropt.dispatch.lp.solving import Point
    from quarteropt.dispatch.model import window_model

    point, ours = Point(window_model(window, design, stepwise), np.zeros(0)), window_matrix(window, design)
    if stepwise:
        shape, load = window.heat_demand.shape, ours.columns["load"]
        terms = (
            (window.pump_steps[:, None, None], load),
            (-design["pump_size"][:, None, None], ours.variable("step", shape)),
        )
        ours.constraint("eq20_load_steps", shape, 0.0, 0.0, *terms)
    model, m = point.model, point.matrices
    if odd := {*model.variables, *model.constraints} ^ {*ours.columns, *ours.rows}:
        return sorted(odd)
    columns = np.concatenate([point.columns(name).ravel() for name in ours.columns])
    rows = np.concatenate([point.rows(name).ravel() for name in ours.rows])
    if (len(rows), len(columns)) != m.A.shape or m.A.shape != (
        len(ours.part("row_lower")),
        len(ours.part("cost")),
    ):
        return ["the numbers of variables or constraints"]
    matrix = sparse.csr_array((ours.part("value"), (ours.part("row"), ours.part("column"))), m.A.shape)
    theirs = {
        "cost": m.c[columns],
        "col_lower": m.lb[columns],
        "col_upper": m.ub[columns],
        "row_lower": np.where(m.sense == "<", -np.inf, m.b)[rows],
        "row_upper": np.where(m.sense == ">", np.inf, m.b)[rows],
    }
    same = {name: np.allclose(values, ours.part(name), 1e-12, 1e-12) for name, values in theirs.items()}
    same["entries"] = abs(sparse.csr_array(m.A)[rows][:, columns] - matrix).max() < 1e-12
    same["whole numbers"] = (m.vtypes != "C").sum() == stepwise * window.heat_demand.size
    return [name for name, equal in same.items() if not equal]


def point_of(window: Window, design: Design, schedule: Schedule, stepwise: bool) -> Point:
    """A dispatch in the variables of the linopy model. At an open end, the tanks count as empty."""
    from quarteropt.dispatch.lp.solving import Point
    from quarteropt.dispatch.model import window_model

    flows, heat = schedule.flows, window.heat_per_kw
    load = flows["pump_heat"] / np.where(heat > 0, heat, 1)
    rise = np.maximum(np.diff(load, prepend=0.0 if window.ends.start is None else load[..., :1]), 0)
    size, storage = design["pump_size"][:, None, None], design["storage_size"]
    values = dict(flows) | {"load": load, "rise": rise, "feed_in": flows["feed_in"] + flows["curtailed"]}
    values["step"] = load * window.pump_steps[:, None, None] / np.where(size > 0, size, 1)
    last = (window.boundary_fill if window.ends.end is None else window.minimum_fill) * storage
    values["level"] = np.concatenate([flows["storage_level"], last[..., None]], axis=-1)
    if window.has_mass:
        values["mass_level"] = np.pad(flows["mass_level"], [(0, 0), (0, 1)])
    if spec := window.battery:
        change = (
            spec.charge_efficiency * flows["battery_charge"]
            - flows["battery_discharge"] / spec.discharge_efficiency
        )
        stored = flows["battery_level"]
        values["battery_level"] = np.append(stored, (1 - spec.standing_loss) * stored[-1] + change[-1])
    point = Point(window_model(window, design, stepwise), np.zeros(0))
    point.x = np.full(len(point.matrices.c), np.nan)
    for name in values.keys() & set(point.model.variables):
        point.x[point.columns(name)] = values[name]
    return point


def check_dispatch(window: Window, design: Design, schedule: Schedule, stepwise: bool, where: str) -> float:
    """The dispatch's cost in the linopy model, with what that leaves out. Fails if it breaks a rule."""
    point = point_of(window, design, schedule, stepwise)
    if broken := point.broken():
        raise ProofError(f"The dispatch of {where} breaks the linopy model, in {', '.join(broken)}.")
    forgone = window.forgone_premium(design, schedule.flows["feed_in"])
    return point.cost + float((window.household_surcharge(design["pv_size"]) + forgone).sum())
