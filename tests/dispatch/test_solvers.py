"""The LP as HiGHS gets it, against linopy's own route; and the solvers' traps."""

from dataclasses import replace

import highspy
import linopy
import numpy as np
import pytest
import xarray as xr
from needs import need, quick_for
from studies import random_years, searched, small_config
from windows import as_arrays, random_window

from quarteropt.config.cautions import cautions
from quarteropt.config.schema import Config
from quarteropt.config.study import Solver
from quarteropt.dispatch.lp import simplex, solving
from quarteropt.dispatch.lp.conformity import check_dispatch, differences
from quarteropt.dispatch.lp.cuts import parts
from quarteropt.dispatch.lp.general import LinopyWindow
from quarteropt.dispatch.lp.simplex import InverterLp
from quarteropt.dispatch.lp.solving import solve_model
from quarteropt.dispatch.window import Ends
from quarteropt.errors import InputError

OPEN_SOLVERS = ["highs", "scip", "cbc", "glpk"]


@pytest.fixture(params=OPEN_SOLVERS)
def name(request):
    need(request.param in linopy.available_solvers, f"the solver {request.param}")
    return request.param


@pytest.mark.parametrize("kind", [{"strain": 3.0}, {"battery": 20.0, "swing": 0.5, "mass": 30.0}])
@pytest.mark.parametrize("ends", quick_for([Ends(), Ends(0.25, 0.1)], Ends(0.25, 0.1)))
def test_warm_lp_equals_linopy(kind, ends):
    window, design = as_arrays(random_window(4, **kind))
    window, other = (
        replace(window, ends=ends),
        design.with_sizes(storage_size=7, pump_size=20, element_size=9),
    )
    lp = InverterLp(window)
    first, second = lp.evaluate(design), lp.evaluate(other)
    assert differences(window, other) == []
    assert second.cost == pytest.approx(LinopyWindow(window, False, Solver()).evaluate(other).cost)
    assert InverterLp(window, lp.basis()).evaluate(design).cost == pytest.approx(first.cost)


@pytest.mark.parametrize("kind", [{}, {"battery": 20.0, "swing": 0.5, "mass": 30.0}])
def test_a_first_order_basis_spares_pivots_and_ends_at_the_same_optimum(kind, monkeypatch):
    window, design = as_arrays(random_window(4, strain=0.7, **kind))
    pivots, run = [], highspy.Highs.run

    def counted(highs):
        run(highs)
        pivots.append(highs.getInfo().simplex_iteration_count)

    monkeypatch.setattr(highspy.Highs, "run", counted)
    plain = InverterLp(window).evaluate(design)
    monkeypatch.setattr(simplex, "CRASH_FROM_ROWS", 0)
    crashed = (lp := InverterLp(window)).evaluate(design)
    assert [crashed.cost, parts(crashed.cut, 2).at(design)] == pytest.approx([plain.cost] * 2)
    assert sum(pivots[1:]) < 0.6 * pivots[0]
    InverterLp(window, lp.basis()).evaluate(design)
    assert pivots[-1] == 0


@pytest.mark.parametrize("strain", [0.0, 1.0, 3.0])
def test_any_guess_of_a_basis_ends_at_the_optimum(strain, monkeypatch):
    window, design = as_arrays(random_window(5, strain=strain))
    optimum, rng = InverterLp(window).evaluate(design).cost, np.random.default_rng(0)
    monkeypatch.setattr(simplex, "CRASH_FROM_ROWS", 0)
    assert InverterLp(window).evaluate(design).cost == pytest.approx(optimum)
    monkeypatch.setattr(simplex, "crash_basis", lambda w, d, matrix: rng.integers(3, size=sum(matrix.shape)))
    assert InverterLp(window).evaluate(design).cost == pytest.approx(optimum)


@pytest.mark.slow
def test_each_solvers_cut_is_tight_at_its_design_and_holds_at_others(name):
    window, design = as_arrays(random_window(4, steps=48, groups=1))
    outcome, lp = LinopyWindow(window, False, Solver(name=name)).evaluate(design), InverterLp(window)
    cut = parts(outcome.cut, 1)
    assert (cut.at(design), outcome.cost) == pytest.approx([lp.evaluate(design).cost] * 2, abs=1e-3)
    for size in (0, 5, 50):
        other = design.with_sizes(storage_size=size, pv_size=size)
        assert cut.at(other) <= lp.evaluate(other).cost + 1e-6


@pytest.mark.slow
def test_a_solution_at_the_time_limit_is_kept(name):
    """No solver proves this MILP optimal in time, and each finds a dispatch."""
    window, design = as_arrays(random_window(1, steps=48, groups=1))
    schedule = LinopyWindow(window, True, Solver(name=name, mip_gap=0, time_limit_seconds=2)).schedule(design)
    assert check_dispatch(window, design, schedule, True, "a window") == pytest.approx(schedule.cost)
    assert schedule.cost >= InverterLp(window).evaluate(design).cost


def test_time_limit_without_a_solution_is_no_result(name, capfd):
    weights = xr.DataArray(np.random.default_rng(1).integers(0, 100, (5, 40)), dims=("row", "item"))
    weights = weights.assign_coords(row=range(5), item=range(40))
    model = linopy.Model()
    x = model.add_variables(coords=[weights.indexes["item"]], binary=True)
    model.add_constraints((weights * x).sum("item") == weights.sum("item") // 2)
    model.add_objective(x.sum())
    with pytest.raises(InputError, match="found no solution"):
        solve_model(model, Solver(name=name, time_limit_seconds=0.01), limited=True)
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize("options", [{"solver": "ipm"}, {"solver": "ipm", "run_crossover": "off"}])
def test_a_study_by_the_interior_point_method_finds_the_same_cost(options):
    years = random_years(1)
    costs = [searched(small_config(solver={"options": own}), years)[1].cost for own in (options, {})]
    assert costs[0] == pytest.approx(costs[1], rel=1e-5)


@pytest.mark.parametrize(
    ("solver", "gap", "seconds"),
    [
        ("mosek", "MSK_DPAR_MIO_TOL_REL_GAP", "MSK_DPAR_OPTIMIZER_MAX_TIME"),
        ("xpress", "miprelstop", "timelimit"),
        ("copt", "RelGap", "TimeLimit"),
    ],
)
def test_commercial_solvers_get_the_gap_and_the_time_limit(monkeypatch, solver, gap, seconds):
    passed = {}
    monkeypatch.setattr(linopy, "available_solvers", [solver])
    monkeypatch.setattr(solving, "_solved", lambda _, __, options: (passed.update(options), "stopped"))
    with pytest.raises(InputError, match="found no solution"):
        solve_model(linopy.Model(), Solver(name=solver, mip_gap=0.03, time_limit_seconds=7), limited=True)
    assert passed == {gap: 0.03, seconds: 7}


def test_a_solver_that_gets_no_limits_is_named():
    (note,) = cautions(Config(solver=Solver(name="knitro", stepwise="milp")))
    assert "not passed to knitro" in note
    assert not cautions(Config(solver=Solver(name="mosek", stepwise="milp")))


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
