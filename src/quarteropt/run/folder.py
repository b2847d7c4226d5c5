"""A run as the Snakefile sees it: its files, its lock, and the removal of what is stale."""

import errno
import fcntl
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import IO

from quarteropt.config.schema import Config
from quarteropt.errors import InputError
from quarteropt.files import TEMPORARY_SUFFIX, read_json, write_json
from quarteropt.run.layout import Layout
from quarteropt.run.stages import ANALYSES, all_stages


class RunFolder:
    def __init__(self, config: Config, results: Path = Path("results")) -> None:
        self.config, self.stages = config, all_stages(config)
        self.layout = Layout(results / config.name, self.stages["sizing"].digest)
        self._lock: IO[str] | None = None

    def settings(self, stage: str) -> Path:
        return self.stages[stage].file(self.layout.root)

    def pending(self, stage: str) -> Path:
        """The settings file before its rule moves it into place, which tells Snakemake what to run again."""
        return self.layout.work / "pending" / self.settings(stage).name

    def change_marks(self, stage: str) -> list[Path]:
        """A file newer than all results, if other settings made the stage's.

        Snakemake takes a file that is asked for by name as up to date while an input is merely missing.
        """
        settings, mark = self.settings(stage), self.layout.work / "changed"
        if settings.exists() or not any(settings.parent.glob(f"{stage}-*")):
            return []
        try:
            mark.parent.mkdir(exist_ok=True)
            mark.touch()
        except OSError:
            return []
        return [mark]

    def analyses(self, targets: Iterable[str]) -> list[str]:
        """Those for the report: the standing ones, the config's, the targets, and those already computed."""
        config = self.config
        wanted = {"indicators", "cost_curves", *config.analyses.run, *targets}
        wanted |= {"compare"} if config.compare else set()
        wanted |= {"risk_neutral"} if config.risk.weight else set()
        done = {
            name for name in ANALYSES if self.settings(name).exists() and self.layout.analysis(name).exists()
        }
        return [name for name in ANALYSES if name in wanted | done]

    def jobs(self, iteration: int) -> int:
        """How many batch jobs follow an iteration; none after the last."""
        return read_json(self.layout.state(iteration))["jobs"]

    def begin(self) -> None:
        """Lock the folder and remove all that other settings made."""
        root = self.layout.root
        self._take_lock()
        for leftover in (
            self.layout.work / "pending",
            self.layout.work / "errors",
            self.layout.work / "scratch",
        ):
            _remove(leftover)
        for leftover in list(root.rglob(f".*{TEMPORARY_SUFFIX}")):
            _remove(leftover)
        stale = [stage for stage in self.stages.values() if not stage.file(root).exists()]
        # The old settings go first: a job left over from a killed run writes nothing once they are gone.
        for pattern in [f"settings/{stage.name}-*" for stage in stale] + [
            o for stage in stale for o in stage.outputs
        ]:
            for path in list(root.glob(pattern)):
                _remove(path)
        config = self.config.model_dump(mode="json")
        for stage in self.stages.values():
            content = {"used": stage.settings, "search_digest": self.layout.search_digest, "config": config}
            write_json(content, self.pending(stage.name))

    def failures(self) -> list[str]:
        """What the failed jobs had to tell the user, each message once."""
        return sorted(
            {path.read_text(encoding="utf-8") for path in (self.layout.work / "errors").glob("*.txt")}
        )

    def _take_lock(self) -> None:
        """Unlike Snakemake's lock, this one ends with its process, so a killed run needs no unlocking."""
        try:
            self.layout.work.mkdir(parents=True, exist_ok=True)
            self._lock = (self.layout.work / "lock").open("w")
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"{self.layout.root} is in use by another run. Wait for it, or give this one another `name`."
            ) from None
        except OSError as error:
            if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
                raise InputError(
                    f"{self.layout.root}: cannot be written ({error.strerror}). Run in another folder."
                ) from None
            print(f"Note: {self.layout.root} cannot be locked here; do not start this run twice at once.")


def _remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
