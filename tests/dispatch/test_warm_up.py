"""A run compiles what its config needs, and after that no job compiles or loads anything more."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from runs import ROOT

from quarteropt.config.load import load_config
from quarteropt.dispatch import marks
from quarteropt.dispatch.warm_up import needed

WORK = """
from windows import REAL_BUILDING, as_arrays, random_window
from quarteropt import solve_window
from quarteropt.dispatch import compiling
from quarteropt.dispatch.lp.bound import CertifiedWindow
from quarteropt.dispatch.lp.simplex import InverterLp
from quarteropt.dispatch.warm_up import SOLVERS, warm_up

def compiled():
    return {(own.py_func.__name__, kind) for own in compiling._dispatchers for kind in own.signatures}

for solver in SOLVERS:
    warm_up(solver)
before = compiled()
for seed in range(12):
    parts = [{}, REAL_BUILDING, {"mass": 30.0, "battery": 20.0}][seed % 3]
    data = random_window(seed, [2, 48, 48, 400][seed // 3], 1 + seed % 2, strain=1 + seed % 4, **parts)
    for controller in ("foresight", "thermostat", "pv_surplus", "forecast"):
        for operation in ("stepwise", "inverter"):
            solve_window(data, data, operation, controller)
    window, design = as_arrays(data)
    CertifiedWindow(window, 1.0).evaluate(design)
    InverterLp(window).evaluate(design)
print(len(before) > 5, sorted(name for name, _ in compiled() - before))
"""
IN_LINOPY = {"solver": {"stepwise": "milp", "lp": "linopy"}, "search": {"method": "plain", "bound": False}}


@pytest.mark.slow
def test_the_warm_up_compiles_all_that_a_study_runs():
    command = [sys.executable, "-c", WORK]
    assert subprocess.check_output(command, cwd=Path(__file__).parents[1], text=True).strip() == "True []"


@pytest.mark.parametrize(
    ("settings", "solvers"),
    [
        (IN_LINOPY, []),
        (IN_LINOPY | {"search": {}}, ["bound"]),
        (IN_LINOPY | {"heat_pump": {"controller": "thermostat"}}, ["controller"]),
        (IN_LINOPY | {"solver": {"lp": "linopy"}}, ["kernel"]),
        ({"heat_pump": {"operation": "inverter"}}, ["controller", "bound"]),
        ({}, ["kernel", "controller", "bound"]),
    ],
)
def test_a_config_needs_only_its_own_solvers(settings, solvers):
    assert needed(load_config([], settings)) == solvers


@pytest.mark.slow
def test_a_cache_that_was_lost_is_filled_again(tmp_path):
    """Whatever else an earlier warm-up has left, as in an install whose own cache numba cannot use."""
    code = "import runpy; runpy.run_path('scripts/prepare_solvers.py')['main'](None, 'bound')"

    def prepared():
        own = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=own, check=True)
        return set(tmp_path.rglob("*run_round*.nb[ic]"))

    first = prepared()
    for path in first:
        path.unlink()
    assert first and prepared() == first


def test_a_read_only_install_keeps_its_marks_at_home(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    # Even root cannot write below a file.
    (tmp_path / "install").touch()
    monkeypatch.setattr(marks, "__file__", str(tmp_path / "install" / "marks.py"))
    assert not marks.has_mark("seen")
    marks.leave_mark("seen")
    assert marks.has_mark("seen") and (tmp_path / "numba" / "seen").exists()
