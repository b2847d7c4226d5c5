"""After the warm-up, no job compiles or loads anything more."""

import subprocess
import sys
from pathlib import Path

import pytest

from quarteropt.dispatch import compiling, warm_up
from quarteropt.dispatch.lp.conformity import leave_mark

WORK = """
from windows import REAL_BUILDING, as_arrays, random_window
from quarteropt import solve_window
from quarteropt.dispatch import compiling
from quarteropt.dispatch.lp.bound import CertifiedWindow
from quarteropt.dispatch.lp.simplex import InverterLp
from quarteropt.dispatch.warm_up import warm_up

def compiled():
    return {(own.py_func.__name__, kind) for own in compiling._dispatchers for kind in own.signatures}

warm_up()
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


@pytest.mark.slow
def test_the_warm_up_compiles_all_that_a_study_runs():
    printed = subprocess.check_output([sys.executable, "-c", WORK], cwd=Path(__file__).parents[1], text=True)
    assert printed.strip() == "True []"


def test_a_warm_up_counts_only_for_its_own_cache_and_code(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert not warm_up.is_warm()
    leave_mark(warm_up._mark())
    assert warm_up.is_warm()
    monkeypatch.setattr(compiling, "build_of", lambda path: "edited")
    assert not warm_up.is_warm()
