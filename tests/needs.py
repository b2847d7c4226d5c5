import os

import pytest


def need(present, what):
    """Skip a test where something is absent. CI must have it all."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def quick_for(cases, *quick):
    """Cases for `parametrize`, of which all but `quick` are left to the slow suite."""
    assert all(case in cases for case in quick)
    return [case if case in quick else pytest.param(case, marks=pytest.mark.slow) for case in cases]
