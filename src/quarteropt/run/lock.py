"""Keep two commands from changing one run's folder at once."""

import errno
import fcntl
from pathlib import Path
from typing import IO

from quarteropt.errors import InputError


def take_lock(root: Path) -> IO[str]:
    """Held until the file closes. Unlike Snakemake's, it ends with its process, so a kill leaves none."""
    (root / ".work").mkdir(parents=True, exist_ok=True)
    lock = (root / ".work" / "lock").open("a")
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        lock.close()
        raise InputError(
            f"{root} is in use by another run. Wait for it, or give this one another `name`."
        ) from None
    except OSError as error:
        if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
            raise
        print(f"Note: {root} cannot be locked here; do not start this run twice at once.")
    return lock
