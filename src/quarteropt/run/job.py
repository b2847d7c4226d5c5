"""What every script does first: read its settings file, and report bad input without a traceback."""

import sys
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from quarteropt import files
from quarteropt.config.schema import Config
from quarteropt.errors import InputError
from quarteropt.run.layout import Layout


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
        return cls(Config.model_validate(content["config"]), layout, content["used"])


def run_script(main: Callable[..., None]) -> None:
    """Call `main(job, *arguments)` for the command line `script SETTINGS ARGUMENT...`."""
    settings_file = Path(sys.argv[1])
    job = Job.of(settings_file)
    files.write_only_while_exists(settings_file)
    try:
        main(job, *sys.argv[2:])
    except InputError as error:
        print(error, file=sys.stderr)
        # On a cluster the user does not see this job's output, so the workflow repeats the message.
        files.write_text(str(error), job.layout.work / "errors" / f"{uuid.uuid4().hex}.txt")
        sys.exit(1)
