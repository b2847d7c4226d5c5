"""What every script does first: read its settings file, and guard what it writes."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from quarteropt import files
from quarteropt.config.schema import Config
from quarteropt.config.written import restored
from quarteropt.disk import lack_of_space
from quarteropt.errors import InputError
from quarteropt.run.layout import Layout, noted_outputs


@dataclass(frozen=True)
class Job:
    """`settings` are the parts of `config` that this stage uses; the other parts may be an earlier run's."""

    config: Config
    layout: Layout
    settings: dict[str, Any]

    @classmethod
    def of(cls, settings_file: Path) -> "Job":
        content = files.read_json(settings_file)
        layout = Layout(settings_file.parents[1], content["search_digest"])
        return cls(restored(content), layout, content["used"])

    def settings_of(self, stage: str) -> dict[str, Any]:
        """For a file that belongs to an earlier stage."""
        (path,) = self.layout.root.glob(f"settings/{stage}-*.json")
        return files.read_json(path)["used"]


def run_script(main: Callable[..., None]) -> None:
    """Call `main(job, *arguments)` for the command line `script SETTINGS ARGUMENT...`."""
    settings_file = Path(sys.argv[1])
    job = Job.of(settings_file)
    files.before_each_write(_guard(settings_file))
    try:
        main(job, *sys.argv[2:])
    except (InputError, OSError) as error:
        # End here, since a full disk has no room for the note that a failed job leaves.
        if full := lack_of_space(Path(getattr(error, "filename", None) or job.layout.root), error):
            sys.exit(str(error) if isinstance(error, InputError) else full)
        raise


def _guard(settings_file: Path) -> Callable[[Path], None]:
    """Keep a job from writing once its settings are gone, and note as ours what no pattern names.

    The runs are a stage of their own, whichever job adds to them.
    """
    root, patterns = settings_file.parents[1], files.read_json(settings_file).get("outputs", [])
    note = noted_outputs(root, settings_file.name.rpartition("-")[0])

    def guard(path: Path) -> None:
        if not settings_file.exists():
            raise SystemExit(f"{path} was not written: the run's settings have changed since this job began.")
        ours = (
            path.is_relative_to(root)
            and path.parent != root / "runs"
            and not path.is_relative_to(root / ".work")
        )
        if ours and not any(map(path.match, patterns)):
            with note.open("a", encoding="utf-8") as file:
                file.write(f"{path.relative_to(root)}\n")

    return guard
