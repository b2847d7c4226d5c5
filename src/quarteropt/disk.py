"""Tell a full disk from other failures to write."""

import errno
import os
import shutil
from pathlib import Path
from tempfile import TemporaryFile

# More than a file system keeps spare in its last blocks.
_TRIAL_BYTES = 2**20


def lack_of_space(path: Path, error: Exception | None = None) -> str | None:
    """What to tell the user, if there is no room at `path`.

    HDF5 reports a full disk as "HDF error" or "Permission denied", so other errors get a trial write.
    """
    folder = next(place for place in (path.resolve(), *path.resolve().parents) if place.is_dir())
    code = getattr(error, "errno", None)
    if code not in (errno.ENOSPC, errno.EDQUOT):
        code = _trial_write(folder)
    if code not in (errno.ENOSPC, errno.EDQUOT):
        return None
    disk = next(place for place in (folder, *folder.parents) if os.path.ismount(place))
    usage = shutil.disk_usage(folder)
    space = f"{usage.free / 1e6:,.1f} of {usage.total / 1e6:,.1f} MB free"
    cause = (
        f"your quota on the disk at {disk} is used up (the disk has {space})"
        if code == errno.EDQUOT
        else f"the disk at {disk} has no space left ({space})"
    )
    return (
        f"{path}: cannot be written, because {cause}. What is finished is kept. Free some space and run "
        "again; `quarteropt clean` removes superseded studies."
    )


def _trial_write(folder: Path) -> int | None:
    """The error's number. Random bytes defeat compression, and NFS tells only when they are flushed."""
    try:
        with TemporaryFile(dir=folder) as file:
            file.write(os.urandom(_TRIAL_BYTES))
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        return error.errno
    return None
