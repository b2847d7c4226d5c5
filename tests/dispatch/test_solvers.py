"""The LP as HiGHS gets it, against linopy's own route; and the solvers' traps."""

import linopy
import numpy as np
import pytest
import xarray as xr
from windows import as_arrays, random_window

from quarteropt.config.study import Solver
from quarteropt.dispatch.general import LinopyWindow, solve_model
from quarteropt.dispatch.simplex import InverterLp
from quarteropt.dispatch.window import Design
from quarteropt.errors import InputError


@pytest.mark.parametrize("kind", [{}, {"strain": 3.0}, {"battery": 20.0, "swing": 0.5}])
def test_warm_lp_equals_linopy_and_its_cuts_hold(kind):
    window, _ = as_arrays(random_window(4, **kind))
    sizes = np.random.default_rng(0).uniform(0, 1, (5, 6)) * [20, 60, 20, 60, 100, kind.get("battery", 0)]
    designs, lp = [Design.from_vector(row) for row in sizes], InverterLp(window)
    outcomes = [lp.evaluate(design) for design in designs]
    direct = LinopyWindow(window, False, Solver()).evaluate(designs[-1])
    assert outcomes[-1].cost == pytest.approx(direct.cost)
    assert InverterLp(window, lp.basis()).evaluate(designs[0]).cost == pytest.approx(outcomes[0].cost)
    costs = np.array([outcome.cost for outcome in outcomes])
    for at, outcome in [*zip(sizes, outcomes, strict=True), (sizes[-1], direct)]:
        assert (outcome.cost + (sizes - at) @ outcome.slope <= costs + 1e-5).all()


def test_time_limit_without_a_solution_is_no_result(capfd):
    weights = xr.DataArray(np.random.default_rng(1).integers(0, 100, (4, 30)), dims=("row", "item"))
    weights = weights.assign_coords(row=range(4), item=range(30))
    model = linopy.Model()
    x = model.add_variables(coords=[weights.indexes["item"]], binary=True)
    model.add_constraints((weights * x).sum("item") == weights.sum("item") // 2)
    model.add_objective(x.sum())
    with pytest.raises(InputError, match="found no solution"):
        solve_model(model, Solver(time_limit_seconds=0.01), limited=True)
    assert capfd.readouterr().out == ""


def test_thread_count_may_change_between_solves():
    window, design = as_arrays(random_window(0, steps=24))
    costs = [InverterLp(window, options={"threads": n}).evaluate(design).cost for n in (1, 2)]
    costs.append(LinopyWindow(window, False, Solver(options={"threads": 1})).evaluate(design).cost)
    assert costs == pytest.approx([costs[0]] * 3)


def test_unknown_solver_or_option_is_named():
    window, design = as_arrays(random_window(0, steps=24))
    with pytest.raises(InputError, match=r"solver\.name.*highs"):
        LinopyWindow(window, False, Solver(name="abacus")).evaluate(design)
    with pytest.raises(InputError, match=r"solver\.options\.thread"):
        InverterLp(window, options={"thread": 2}).evaluate(design)
