"""A run's folder as the Snakefile sees it, and how it changes from one config's study to another's."""

import hashlib
import json
import os
import shutil
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count, takewhile
from pathlib import Path
from typing import IO

from quarteropt.analysis.catalogue import NAMES, wanted
from quarteropt.config.schema import Config
from quarteropt.config.written import restored, stored
from quarteropt.disk import lack_of_space
from quarteropt.errors import InputError
from quarteropt.files import TEMPORARY_SUFFIX, read_json, stamp, write_json, write_text
from quarteropt.run.dates import SECOND_NS, mended_dates, settings_date
from quarteropt.run.inventory import remove_files, require_readable, results_among, stage_files
from quarteropt.run.layout import Layout
from quarteropt.run.lock import take_lock
from quarteropt.run.preview import detach, enter_preview
from quarteropt.run.stages import RECIPES, Stage, all_stages, lineage, output_patterns, stage_of
from quarteropt.run.superseded import duplicate, set_aside, superseded_studies


@dataclass
class Changeover:
    """What makes a folder hold one config's study alone. Files are relative to their study's folder."""

    stages: set[str]
    stale: set[Path] = field(default_factory=set)
    restored: dict[Path, set[Path]] = field(default_factory=dict)


class RunFolder:
    def __init__(
        self, config: Config, results: Path = Path("results"), stages: dict[str, Stage] | None = None
    ) -> None:
        self.config, self.stages = config, stages or all_stages(config)
        self.layout = Layout(results / config.name, self.stages["sizing"].digest)
        self._lock: IO[str] | None = None

    @classmethod
    def as_begun(cls, record: Path, results: Path) -> "RunFolder":
        """For a cluster's node, which must not go by the files as they are now."""
        content = read_json(record)
        stages = {name: Stage(name, digest) for name, digest in content["digests"].items()}
        return cls(restored(content), results, stages)

    @property
    def record(self) -> Path:
        """What the latest run found when it began. It tells of this machine, so no study holds it."""
        name = hashlib.sha256(os.fsencode(self.layout.root)).hexdigest()[:12]
        return Path(".snakemake", "quarteropt", f"run-{name}.json")

    def settings(self, stage: str) -> Path:
        return self.stages[stage].file(self.layout.root)

    def holds(self, *stages: str) -> bool:
        """Whether all that the folder has of these stages, and of those before them, is this config's."""
        return all(self.settings(stage).exists() for stage in lineage(*stages))

    def analyses(self, targets: Iterable[str]) -> list[str]:
        """Those for the report: the standing ones, the config's, the targets, and those already computed."""
        done = {
            name
            for name in NAMES
            if self.settings(stage_of(name)).exists() and self.layout.analysis(name).exists()
        }
        shown = {*wanted(self.config), *targets, *done}
        return [name for name in NAMES if name in shown]

    def outcomes(self, iteration: int, layout: Layout) -> list[Path]:
        """Of the jobs that follow an iteration; none after the last."""
        state = read_json(self.layout.state(iteration))
        return [layout.outcome(state["job_kind"], iteration, job) for job in range(state["jobs"])]

    def changeover(self, needed: Iterable[str] = RECIPES) -> Changeover:
        """Another config's study stays in place as long as the `needed` stages are the same in both."""
        root, stages = self.layout.root, lineage(*needed)
        require_readable(root)
        if stages != set(RECIPES) and self.holds(*stages):
            return Changeover(stages)
        change = Changeover(set(RECIPES))
        for name, files in stage_files(root).items():
            if name not in self.stages or not self.settings(name).exists():
                change.stale |= files
        missing = [stage for stage in self.stages.values() if not stage.file(root).exists()]
        studies = {
            study: stage_files(study)
            for study in superseded_studies(root)
            if any(stage.file(study).exists() for stage in missing)
        }
        for stage in missing:
            # Never a mix, since two searches may have split their jobs differently.
            offers = {
                study: files[stage.name] for study, files in studies.items() if stage.file(study).exists()
            }
            best = max(offers, key=lambda study: len(results_among(offers[study])), default=None)
            if best:
                change.restored.setdefault(best, set()).update(offers[best])
        return change

    def begin(self, needed: Iterable[str] = RECIPES, as_new: bool = False) -> list[Path]:
        """Lock the folder and change it over. Returns the restored files, dated now if `as_new`."""
        root = self.layout.root
        try:
            self._lock = take_lock(root)
            for leftover in ("errors", "scratch"):
                shutil.rmtree(self.layout.work / leftover, ignore_errors=True)
            for path in list(root.rglob(f".*{TEMPORARY_SUFFIX}")):
                path.unlink(missing_ok=True)
            change = self.changeover(needed)
            self._clear(change.stale)
            for study, files in change.restored.items():
                # Files count as this config's only once their settings are there.
                duplicate(sorted(files, key=_is_settings), study, root)
                if results_among(files):
                    print(f"Restored the results of these settings from {study}", flush=True)
            for path, date in mended_dates(root).items():
                os.utime(path, (date, date))
            restored = self._dated(change, as_new)
            if "sizing" in lineage(*needed):
                remove_files(root, self._groundless_states())
            self._write_settings(change.stages)
            self._write_record()
        except OSError as error:
            raise InputError(
                lack_of_space(root, error)
                or f"{error.filename or root}: cannot be written ({error.strerror}). No result is lost. "
                "Check free space and permissions, or run in another folder."
            ) from None
        return restored

    def preview(self, needed: Iterable[str] = RECIPES, also: Iterable[Path] = ()) -> list[Path]:
        """Like `begin`, but move this process to a likeness of the working folder and change that alone."""
        root, change = self.layout.root, self.changeover(needed)
        if results_among(change.stale):
            print(f"A run would move the results of other settings aside, to {root}@<their time>", flush=True)
        for study, files in change.restored.items():
            if results_among(files):
                print(f"A run would restore the results of these settings from {study}", flush=True)
        if root.is_absolute():
            print(f"Note: the jobs are listed for {root} as it is now, since its path is absolute.")
            return []
        kept = set[Path]().union(*stage_files(root).values()) - change.stale - {*self._groundless_states()}
        sources = {
            path: study / path for study, files in {root: kept, **change.restored}.items() for path in files
        }
        enter_preview(root, sources, also)
        for path, date in mended_dates(root).items():
            detach(path)
            os.utime(path, (date, date))
        self._write_settings(change.stages)
        return self._dated(change, as_new=False)

    def failures(self) -> list[str]:
        """What the failed jobs had to tell the user, each message once. A full disk takes no notes."""
        notes = {path.read_text(encoding="utf-8") for path in (self.layout.work / "errors").glob("*.txt")}
        return sorted(filter(None, notes)) or list(filter(None, [lack_of_space(self.layout.root)]))

    def _groundless_states(self) -> list[Path]:
        """The search's states, the last first, from the first one whose subproblems or plan were deleted.

        Snakemake does not know of the files that a step writes beside its state.
        """
        layout = self.layout
        states = list(takewhile(Path.exists, map(layout.state, count())))
        for k, state in enumerate(map(read_json, states)):
            own = [layout.own_batch(k, number) for number in range(state["own_batches"])]
            solved = state["job_kind"] != "windows" or all(map(Path.exists, self.outcomes(k, layout)))
            if not (all(map(Path.exists, own)) and (solved or layout.plan(k).exists())):
                return [path.relative_to(layout.root) for path in reversed(states[k:])]
        return []

    def _clear(self, stale: set[Path]) -> None:
        root = self.layout.root
        if results_among(stale):
            study = set_aside(root, stale)
            print(f"Moved the results of other settings aside, to {study}", flush=True)
        # The settings go first: a job left over from a killed run writes nothing once they are gone.
        remove_files(root, sorted(filter(_is_settings, stale)))
        remove_files(root, sorted(stale, key=lambda path: path.parts[0] == "settings"))
        # Release 277be44 kept settings here.
        shutil.rmtree(self.layout.work / "pending", ignore_errors=True)

    def _dated(self, change: Changeover, as_new: bool) -> list[Path]:
        root, now = self.layout.root, time.time_ns()
        restored = [root / path for own in change.restored.values() for path in own if not _is_settings(path)]
        for path in restored if as_new else []:
            os.utime(path, ns=(now, now))
        return restored

    def _write_record(self) -> None:
        content = {
            **stored(self.config),
            "digests": {name: stage.digest for name, stage in self.stages.items()},
            "files": {
                self.settings(name).name: {str(path): found for path, found in stage.files.items()}
                for name, stage in self.stages.items()
            },
        }
        write_text(json.dumps(content), self.record)

    def _write_settings(self, stages: Iterable[str]) -> None:
        config = stored(self.config)
        for name in stages:
            path, used = self.settings(name), self.stages[name].settings
            before = read_json(path) if path.exists() else {}
            if before.get("used") == used:
                continue
            # A setting that changes no result must reach the jobs without looking new to Snakemake.
            dated = before.get("dated", settings_date())
            content = {"used": used, "search_digest": self.layout.search_digest, **config}
            content |= {"outputs": output_patterns(name), "dated": dated}
            write_json(stamp() | content, path, dated * SECOND_NS)


def _is_settings(path: Path) -> bool:
    return path.parts[0] == "settings" and path.suffix == ".json"
