"""Let a dry run see the folder that a real run would start from, made of links in a temporary place."""

import atexit
import os
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path


def enter_preview(root: Path, files: Mapping[Path, Path], also: Iterable[Path] = ()) -> None:
    """Change to a likeness of the working folder in which `root` holds `files`, each from its source.

    Entries can be removed from `root` and from the folders in `also` without harm to the real ones.
    """
    top = Path(tempfile.mkdtemp(prefix="quarteropt-"))
    atexit.register(shutil.rmtree, top, ignore_errors=True)
    here = Path.cwd()
    root, *others = (Path(os.path.normpath(here / folder)) for folder in (root, *also))

    def likeness(path: Path) -> Path:
        return top / path.relative_to(path.anchor)

    opened = {*root.parents, *(above for folder in (here, *others) for above in (folder, *folder.parents))}
    for folder in (root, *opened):
        likeness(folder).mkdir(parents=True, exist_ok=True)
    for folder in opened:
        # Folders may be absent or closed to us.
        with suppress(OSError):
            for entry in set(folder.iterdir()) - opened - {root, top}:
                with suppress(OSError):
                    _link(entry, likeness(entry))
    for path, source in files.items():
        likeness(root / path).parent.mkdir(parents=True, exist_ok=True)
        _link(here / source, likeness(root / path))
    os.chdir(likeness(here))


def detach(link: Path) -> None:
    """Put a file in a link's place, whose date can be set. A dry run reads no other results than JSON."""
    content = link.read_bytes() if link.suffix in (".json", ".files") else b""
    link.unlink()
    link.write_bytes(content)


def _link(source: Path, link: Path) -> None:
    link.symlink_to(source)
    # Snakemake compares the times of the links themselves.
    modified = source.lstat().st_mtime_ns
    os.utime(link, ns=(modified, modified), follow_symlinks=False)
