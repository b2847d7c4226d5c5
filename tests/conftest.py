from pathlib import Path

import pytest
from needs import need

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The reference folder beside the project."""
    need(SHARED.is_dir(), "the reference files in ../shared")
    return SHARED
