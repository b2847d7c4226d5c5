"""The cache of compiled code, as the nodes of a cluster share it."""

import os
import shutil
import subprocess
import sys

import pytest
from runs import ROOT

HEAD = "from quarteropt.dispatch.compiling import compiled, inlined\n"
OUTER = """
from quarteropt.dispatch import (
    inner,
)
@compiled
def outer():
    return inner.inner()
"""
# Says whether another process could have written to the folder while numba saved a function.
SCRIPT = """
import fcntl, os
replace = os.replace
def probed(old, new):
    with open(os.path.join(os.path.dirname(new), "numba.lock"), "a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            print("unlocked")
        except BlockingIOError:
            pass
    replace(old, new)
os.replace = probed
from quarteropt.dispatch.outer import outer
print(outer(), len(outer.stats.cache_hits))
"""
LOOP = """
import re, numba, numpy as np
from llvmlite import binding
switches = []
binding.set_option = lambda name, option: switches.append(option)
from quarteropt.dispatch.compiling import compiled, inlined

def total(values):
    result = 0.0
    for i in range(len(values)):
        result += values[i]
    return result

def is_unrolled(function):
    assert function(np.ones(3)) == 3
    return bool(re.search(r"\\.(epil|prol)", function.inspect_llvm(function.signatures[0])))

before = is_unrolled(numba.njit(total))
inner = inlined(total)
ours = is_unrolled(compiled(lambda values: inner(values)))
print(switches, ours, before == is_unrolled(numba.njit(total)))
"""


@pytest.fixture
def node(tmp_path):
    folder = tmp_path / "quarteropt" / "dispatch"
    folder.mkdir(parents=True)
    (tmp_path / "quarteropt" / "__init__.py").touch()
    shutil.copy(ROOT / "src/quarteropt/dispatch/compiling.py", folder)
    shutil.copy(ROOT / "src/quarteropt/errors.py", folder.parent)
    (folder / "outer.py").write_text(HEAD + OUTER)

    def call(value=1, **environment):
        (folder / "inner.py").write_text(f"{HEAD}@inlined\ndef inner():\n    return {value}\n")
        own = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path)} | environment
        return subprocess.check_output([sys.executable, "-B", "-c", SCRIPT], env=own, text=True).split()

    return call


@pytest.mark.slow
def test_processors_share_no_cache_file(node, tmp_path):
    node()
    first = {path: path.read_bytes() for path in tmp_path.rglob("*.nb[ic]")}
    node(NUMBA_CPU_NAME="generic")
    assert first and all(path.read_bytes() == content for path, content in first.items())
    assert node() == ["1", "1"]


@pytest.mark.slow
def test_cache_files_are_numbered_under_a_lock(node):
    assert node() == ["1", "0"]


@pytest.mark.slow
def test_an_edit_reaches_callers_that_import_the_whole_module(node):
    assert [node(value)[-2:] for value in (1, 2)] == [["1", "0"], ["2", "0"]]


def test_our_loops_stay_short_without_a_switch_that_would_reach_a_users(tmp_path):
    (tmp_path / "loop.py").write_text(LOOP)
    own = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert subprocess.check_output([sys.executable, tmp_path / "loop.py"], env=own) == b"[] False True\n"


def test_no_place_for_a_cache_is_named_with_the_fix(node, tmp_path, capfd):
    # Even root cannot write below a file.
    blocked = tmp_path / "quarteropt" / "dispatch" / "__pycache__"
    blocked.touch()
    with pytest.raises(subprocess.CalledProcessError):
        node(NUMBA_CACHE_DIR="", HOME=str(blocked), XDG_CACHE_HOME=str(blocked))
    assert "Set the environment variable NUMBA_CACHE_DIR" in capfd.readouterr().err


def test_numbas_private_switch_still_turns_off_reference_counting():
    from numba import njit
    from numba.core.errors import NumbaRuntimeError, TypingError

    from quarteropt.dispatch.kernel import supply

    options = next(
        own.targetoptions for own in vars(supply).values() if "_nrt" in getattr(own, "targetoptions", ())
    )
    with pytest.raises((NumbaRuntimeError, TypingError), match="NRT"):
        njit(_nrt=options["_nrt"])(lambda: [0.0][0])()
