"""Snakemake reruns a job whose input is newer than its output, and a copy dates files in any order.

So each settings file holds its own date. Where that is no longer the file's, the folder has been copied.
"""

import time
from pathlib import Path

from quarteropt.files import read_json
from quarteropt.run.inventory import settings_files, stage_files
from quarteropt.run.stages import RECIPES, lineage

SECOND_NS = 10**9


def settings_date() -> int:
    """In even seconds, which any file system keeps; before all results, even if the server's clock lags."""
    return (int(time.time()) - 3600) // 2 * 2


def mended_dates(root: Path) -> dict[Path, int]:
    """For a copied folder: a date for each file, alike within a stage, and none before those that it reads.

    The settings come last, so that the next run finishes what a kill has interrupted.
    """
    stages = settings_files(root)
    own = {path: date for path in stages if (date := read_json(path).get("dated")) is not None}
    if all(path.stat().st_mtime_ns == date * SECOND_NS for path, date in own.items()):
        return {}
    by_stage = {stages[path]: date for path, date in own.items() if stages[path] in RECIPES}
    files, dates = stage_files(root), dict[Path, int]()
    for name in by_stage:
        date = max(by_stage.get(earlier, 0) for earlier in lineage(name))
        dates |= {root / path: date for path in files[name] if root / path not in own}
    return dates | own
