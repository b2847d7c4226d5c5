"""Studies that a later config has replaced. Each lies whole beside the run's folder, as `<name>@<time>`."""

import filecmp
import os
import re
import shutil
from collections.abc import Iterable
from datetime import datetime
from itertools import count
from pathlib import Path

from quarteropt.files import TEMPORARY_SUFFIX
from quarteropt.run.inventory import own_files, results_among

# No run's name can hold an @.
_NAME = re.compile(r"([^.@][^@]*)@\d{4}-\d\d-\d\d_\d{6}(-\d+)?")


def run_of(folder: Path) -> Path | None:
    """The run's folder from which a superseded study came."""
    match = _NAME.fullmatch(folder.name)
    return folder.with_name(match[1]) if match else None


def superseded_studies(root: Path) -> list[Path]:
    """Newest first."""
    folders = sorted(root.parent.glob("*@*"), reverse=True)
    return [folder for folder in folders if run_of(folder) == root and folder.is_dir()]


def set_aside(root: Path, stale: set[Path]) -> Path:
    """Return a superseded study that holds the `stale` results, and make one of all of `root` if none does.

    The study appears whole or not at all, and `root` is left as it is.
    """
    results = results_among(stale)
    for study in superseded_studies(root):
        if all((study / path).is_file() and filecmp.cmp(root / path, study / path) for path in results):
            return study
    files = own_files(root)
    made = datetime.fromtimestamp(max((root / path).stat().st_mtime for path in results_among(files)))
    names = (f"{root.name}@{made:%Y-%m-%d_%H%M%S}{f'-{k}' * (k > 1)}" for k in count(1))
    study = next(folder for folder in map(root.with_name, names) if not folder.exists())
    unfinished = root.with_name(f".{root.name}@{TEMPORARY_SUFFIX}")
    # What a kill left here are only second names and copies of files in `root`.
    shutil.rmtree(unfinished, ignore_errors=True)
    try:
        duplicate(files, root, unfinished)
        return unfinished.rename(study)
    finally:
        shutil.rmtree(unfinished, ignore_errors=True)


def duplicate(files: Iterable[Path], source: Path, target: Path) -> None:
    """NetCDF files are large, and share their bytes. The others get edited in place, so they are copied."""
    for path in files:
        new = target / path
        new.parent.mkdir(parents=True, exist_ok=True)
        temporary = new.with_name(f".{new.name}{TEMPORARY_SUFFIX}")
        if not (path.suffix == ".nc" and _linked(source / path, temporary)):
            shutil.copy2(source / path, temporary)
        temporary.replace(new)


def _linked(old: Path, new: Path) -> bool:
    try:
        os.link(old.resolve(), new)
    except OSError:
        return False
    return True
