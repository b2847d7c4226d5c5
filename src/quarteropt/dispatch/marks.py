"""Empty files that tell later processes what an earlier one has found out about this code."""

import os
from contextlib import suppress
from pathlib import Path


def _folders() -> list[Path]:
    """Where numba keeps its cache: as told; else beside the code or, if that is read-only, at home."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen)]
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111, Path's may raise
    return [Path(__file__).parent / "__pycache__", Path(home, "numba")]


def has_mark(name: str) -> bool:
    return any(os.access(folder / name, os.F_OK) for folder in _folders())


def leave_mark(name: str) -> None:
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            (folder / name).touch()
            return
