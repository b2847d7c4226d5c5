import shutil
import subprocess
from pathlib import Path

import pytest
from needs import need

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The reference folder beside the project."""
    need(SHARED.is_dir(), "the reference files in ../shared")
    return SHARED


@pytest.fixture
def small_disk(tmp_path):
    """A real file system. `small_disk(room)` fills it until so many bytes are free, and returns it."""
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", str(disk)]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True, check=False).returncode:
        # Containers often deny this even to root, so CI may skip it too.
        pytest.skip("needs the right to mount a tmpfs")

    def leave(room):
        (disk / "filler").unlink(missing_ok=True)
        (disk / "filler").write_bytes(bytes(max(shutil.disk_usage(disk).free - room, 0)))
        return disk

    yield leave
    subprocess.run(["umount", "--lazy", str(disk)], check=True)
