import os

import pytest


def need(present, what):
    """Skip a test where something is absent. CI must have it all."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
