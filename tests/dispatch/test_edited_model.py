"""An edit to the linopy model works on every path, or is refused."""

import inspect
import os
import subprocess
import sys
from dataclasses import replace

import pytest
from needs import quick_for
from studies import random_years, searched, small_config
from windows import as_arrays, random_window

from quarteropt import solve_window
from quarteropt.dispatch import compiling, model
from quarteropt.dispatch.lp.conformity import model_is_standard
from quarteropt.dispatch.lp.simplex import InverterLp
from quarteropt.errors import InputError
from quarteropt.sizing.bound import equivalent
from quarteropt.sizing.bound.audit import audit

LOAD_LIMIT = '    constraint("load_limit", load <= 1.5)\n    return cost\n'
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
