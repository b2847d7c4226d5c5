"""Start a job's script, and let it write only while its input files and code are as the run found them.

`python -m quarteropt.run.watch RECORD SCRIPT SETTINGS ARGUMENT...`. The watch begins before the script's
first import, so nothing that counts may be imported at the top.
"""

import gc
import json
import runpy
import sys
import uuid
from pathlib import Path

from quarteropt.errors import InputError
from quarteropt.run.code import file_state, fingerprint


class Watch:
    def __init__(self, found: dict[str, list[str]]) -> None:
        """A file that was saved since the run began is taken if its content is the same."""
        self.states: dict[Path, str] = {}
        for name, (state, digest) in found.items():
            path = Path(name)
            self.states[path] = file_state(path)
            if self.states[path] != state and not _holds(path, digest):
                raise _changed(path, "has changed since this run began")

    def check(self, *written: Path) -> None:
        """Here the same content is not enough, since the job may have read another in between."""
        for path, state in self.states.items():
            if file_state(path) != state:
                raise _changed(path, "was changed while a job ran")


def _holds(path: Path, digest: str) -> bool:
    try:
        return fingerprint(path).digest == digest
    except InputError:
        return False


def _changed(path: Path, how: str) -> InputError:
    return InputError(
        f"{path}: {how}, so the job stored no result. What was finished before is kept. "
        "Run again, which computes what the change affects, or resumes if you undo it."
    )


def main(record: Path, script: str, settings: Path) -> None:
    found = json.loads(record.read_text(encoding="utf-8"))["files"].get(settings.name)
    if found is None:
        sys.exit(f"{settings}: a later run has other settings, so this job was not started.")
    try:
        watch = Watch(found)
        try:
            from quarteropt.files import before_each_write

            before_each_write(watch.check)
            runpy.run_path(script, run_name="__main__")
        except Exception:
            # A file that is half replaced can cause any error.
            watch.check()
            raise
    except InputError as error:
        print(error, file=sys.stderr)
        # On a cluster the user does not see this job's output, so the workflow repeats the message.
        if settings.exists():
            note = settings.parents[1] / ".work" / "errors" / f"{uuid.uuid4().hex}.txt"
            note.parent.mkdir(parents=True, exist_ok=True)
            note.write_text(str(error), encoding="utf-8")
        sys.exit(1)


if __name__ == "__main__":
    del sys.argv[0]
    # Most of a short job's objects are its imports', and searching those for garbage is slow.
    gc.set_threshold(50_000)
    main(Path(sys.argv.pop(0)), sys.argv[0], Path(sys.argv[1]))
    gc.freeze()
