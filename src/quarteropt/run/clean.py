"""Delete stored studies. Nothing else in the package removes a result for good."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from quarteropt.errors import InputError
from quarteropt.run.inventory import own_files, remove_files, require_readable, settings_files
from quarteropt.run.lock import take_lock
from quarteropt.run.superseded import run_of


@dataclass(frozen=True)
class Cleaning:
    """`foreign` are the user's files in the studies' folders, which stay."""

    freed_bytes: int
    foreign: list[Path]


def all_superseded(results: Path) -> list[Path]:
    return [folder for folder in sorted(results.glob("*@*")) if run_of(folder) and folder.is_dir()]


def clean(studies: Sequence[Path], dry_run: bool = False) -> Cleaning:
    for study in studies:
        if not (study.is_dir() and (run_of(study) or settings_files(study))):
            raise InputError(f"{study}: is not a study's folder. Name one of the folders in results/.")
        require_readable(study)
    try:
        with ExitStack() as locks:
            for root in {(run_of(study) or study).resolve() for study in studies}:
                if root.is_dir() and not dry_run:
                    locks.enter_context(take_lock(root))
            files = {study: own_files(study) for study in studies}
            ours = {study / path for study in studies for path in files[study]}
            others = {path for study in studies for path in study.rglob("*") if not path.is_dir()} - ours
            cleaning = Cleaning(_freed_bytes(ours), sorted(others))
            for study in [] if dry_run else studies:
                # The settings go last, since they tell a second try which files are ours.
                remove_files(
                    study.resolve(), sorted(files[study], key=lambda path: path.parts[0] == "settings")
                )
    except OSError as error:
        raise InputError(
            f"{error.filename}: cannot be deleted ({error.strerror}). Check permissions."
        ) from None
    return cleaning


def _freed_bytes(files: Iterable[Path]) -> int:
    """A file that another study shares frees nothing."""
    names = Counter((s.st_dev, s.st_ino, s.st_nlink, s.st_size) for s in map(Path.lstat, files))
    return sum(size for (_, _, links, size), count in names.items() if count >= links)
