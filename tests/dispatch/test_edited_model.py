"""An edit to the linopy model works on every path, or is refused."""

import inspect
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from needs import quick_for
from studies import random_years, searched, small_config
from windows import as_arrays, random_window

from quarteropt import solve_window
from quarteropt.config.study import Solver
from quarteropt.dispatch import coefficients, compiling, model
from quarteropt.dispatch.lp import conformity, matrix
from quarteropt.dispatch.lp.conformity import model_is_standard
from quarteropt.dispatch.lp.general import LinopyWindow
from quarteropt.dispatch.lp.simplex import InverterLp
from quarteropt.errors import InputError
from quarteropt.sizing.bound import equivalent
from quarteropt.sizing.bound.audit import audit
from quarteropt.sizing.outcome.outputs import dispatch_dataset
from quarteropt.sizing.outcome.summary import summarise

LOAD_LIMIT = '    constraint("load_limit", load <= 1.5)\n    return cost\n'
PRICED_SLACK = """\
    excess = variable("excess", [time])
    constraint("grid_limit", grid_import - excess <= 1.5)
    return cost + 0.4 * excess.sum()
"""
OTHER_SHAPES = """\
    peak = variable("peak", [])
    spare = variable("spare", [point, use])
    constraint("peak", peak - grid_import >= 0)
    constraint("spare", spare + level.sum("group") == size.storage_size.sum("group"))
    return cost + 2 * peak + 0.5 * size.pv_size
"""
# Edits to `coefficients`, which the linopy model and the matrix share.
COEFFICIENT_EDITS = {
    "COP": ("heat / window.cop", "heat / (0.8 * window.cop)"),
    "less demand": ("window.heat_demand)", "0.9 * window.heat_demand)"),
    "a stronger battery": ("np.array(battery.power)", "np.array(2 * battery.power)"),
    "dearer power": ("window.buy_price)", "1.1 * window.buy_price)"),
}
EDITS = {
    "a factor": ("<= c.group_pumps", "<= 0.9 * c.group_pumps"),
    "a bound": ('variable("feed_in", [time])', 'variable("feed_in", [time], upper=1e4)'),
    "a cost": ("    return cost\n", "    return cost + 0.01 * rise.sum()\n"),
    "a constraint": ("    return cost\n", LOAD_LIMIT),
    "load steps": ("c.pump_steps * load", "2 * c.pump_steps * load"),
    "the battery": ("c.battery_retention * before", "before"),
}


@pytest.fixture
def edit(monkeypatch, tmp_path):
    def apply(old, new):
        source, names = inspect.getsource(model.add_operation), dict(vars(model))
        assert old in source
        exec(source.replace(old, new), names)
        for module in (model, equivalent):
            monkeypatch.setattr(module, "add_operation", names["add_operation"])
        # The file itself is unchanged, so the verdict on it must not be found.
        with monkeypatch.context() as patch:
            patch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
            model_is_standard.cache_clear()
            return model_is_standard()

    yield apply
    model_is_standard.cache_clear()


@pytest.mark.parametrize("kind", quick_for(EDITS, "a factor"))
def test_every_edit_is_noticed(edit, kind):
    assert not edit(*EDITS[kind])


def test_the_compiled_solvers_agree_with_the_model_under_the_tested_digest():
    assert conformity.disagreements() == []
    assert conformity.digest() == conformity.TESTED_DIGEST, "They agree, so enter the new digest."


@pytest.mark.parametrize(
    "kind",
    [kind if kind == "COP" else pytest.param(kind, marks=pytest.mark.slow) for kind in COEFFICIENT_EDITS],
)
def test_an_edited_coefficient_is_noticed(edit, monkeypatch, kind):
    (old, new), names = COEFFICIENT_EDITS[kind], dict(vars(coefficients))
    source = inspect.getsource(coefficients.coefficients)
    assert old in source
    exec(source.replace(old, new), names)
    for module in (model, matrix):
        monkeypatch.setattr(module, "coefficients", names["coefficients"])
    monkeypatch.setattr(conformity, "TESTED_DIGEST", "that of the file before the edit")
    assert not edit("return cost", "return cost")
    if kind == "COP":
        assert conformity.disagreements() == ["the kernel", "a controller", "the certificate"]


def test_added_variables_of_any_shape_and_their_costs_reach_the_dispatch(edit):
    data = random_window(3, steps=12, cascade=True)
    edit("    return cost\n", OTHER_SHAPES)
    found = solve_window(data, data, "inverter")
    assert found.peak.values == pytest.approx(float(found.grid_import.max()))
    spare = (data.storage_size - found.storage_level).sum("group")
    assert found.spare.values == pytest.approx(spare.transpose("use", "time").values)
    window, design = as_arrays(data)
    schedule = LinopyWindow(window, True, Solver(mip_gap=0.2)).schedule(design)
    assert schedule.other_cost == pytest.approx(2 * schedule.flows["peak"][0] + 0.5 * float(data.pv_size))


@pytest.mark.slow
def test_a_priced_slack_reaches_the_summary_and_the_dispatch_files(edit):
    config = small_config(time={"window_days": 2})
    edit("    return cost\n", PRICED_SLACK)
    study, state = searched(config, random_years(1))
    summary, dispatch = summarise(study), dispatch_dataset(study, [1])
    excess, costs = np.maximum(dispatch.grid_import.values - 1.5, 0), summary["annual_cost_eur"]
    assert excess.any() and dispatch.excess.values == pytest.approx(excess, abs=1e-6)
    assert dispatch.other_cost_by_step.values == pytest.approx(0.4 * excess, abs=1e-6)
    assert costs["other"] == pytest.approx(summary["horizon_weight"] * 0.4 * excess.sum())
    assert (costs.pop("total"), sum(costs.values())) == pytest.approx((state.cost, state.cost))
    assert audit(study)


def test_whole_numbers_in_the_inverter_model_are_refused(edit):
    window, design = as_arrays(random_window(3, steps=4))
    edit('variable("rise", tanks)', 'variable("rise", tanks, integer=True)')
    with pytest.raises(InputError, match="Keep it linear"):
        LinopyWindow(window, False, Solver()).evaluate(design)


def test_a_rewording_is_no_edit(edit):
    assert edit("<= c.group_pumps * size.pump_size", "<= size.pump_size * c.group_pumps * 1.0")


@pytest.mark.slow
def test_a_factor_on_the_pumps_acts_as_written(edit):
    data = random_window(3, steps=12, groups=1, strain=5.0).assign(pumps=("use", [2, 0]))
    window, design = as_arrays(data)
    standard = InverterLp(window).evaluate(design).cost
    expected = InverterLp(replace(window, pumps=0.9 * window.pumps)).evaluate(design).cost
    edit(*EDITS["a factor"])
    assert (
        float(solve_window(data, data, "inverter").cost) == pytest.approx(expected)
        and expected > standard + 1
    )
    stepwise = solve_window(data, data)
    assert (
        stepwise.solver == "linopy MILP, highs" and (stepwise.pump_heat <= 1.8001 * data.pump_capacity).all()
    )
    with pytest.raises(InputError, match="knows only the standard model"):
        solve_window(data, data, controller="thermostat")


@pytest.mark.slow
def test_the_search_follows_an_added_constraint_and_its_bound_holds(edit):
    config, years = small_config(time={"window_days": 2}), random_years(1)
    _, before = searched(config, years)
    edit(*EDITS["a constraint"])
    units, cost = equivalent.solve_equivalent(config, years)
    study, state = searched(config, years)
    assert state.best == units and cost > before.cost + 1
    assert (state.cost, state.lower_bound) == pytest.approx((cost, cost), rel=1e-6)
    assert (study.schedule(0).flows["pump_heat"] / years[0].heat_per_kw).max() == pytest.approx(1.5)
    assert audit(study)
    with pytest.raises(InputError, match=r"solver\.stepwise to milp"):
        searched(small_config(heat_pump={"operation": "stepwise"}), years)


@pytest.mark.slow
def test_an_edit_to_an_inlined_function_reaches_its_callers(tmp_path):
    folder = tmp_path / "quarteropt" / "dispatch"
    folder.mkdir(parents=True)
    (tmp_path / "quarteropt" / "__init__.py").touch()
    (folder / "compiling.py").write_text(inspect.getsource(compiling))
    head = "from quarteropt.dispatch.compiling import compiled, inlined\n"
    outer = "from quarteropt.dispatch.inner import inner\n@compiled\ndef outer():\n    return inner()\n"
    (folder / "outer.py").write_text(head + outer)
    code = "from quarteropt.dispatch.outer import outer; print(outer(), len(outer.stats.cache_hits))"

    def result(value):
        (folder / "inner.py").write_text(f"{head}@inlined\ndef inner():\n    return {value}\n")
        own = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-B", "-c", code], env=own, text=True).split()

    assert [result(1), result(1), result(2)] == [["1", "0"], ["1", "1"], ["2", "0"]]
