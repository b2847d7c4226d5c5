"""Where each file of a run lies."""

from dataclasses import dataclass
from pathlib import Path

from quarteropt.config.chunks import pool_chunks, scenario_chunks
from quarteropt.config.schema import Config


def noted_outputs(root: Path, stage: str) -> Path:
    """Lists what a stage's jobs wrote beyond its patterns, such as the report's tables."""
    return root / "settings" / f"{stage}.files"


@dataclass(frozen=True)
class Layout:
    """`search_digest` keeps apart the iterations of different settings."""

    root: Path
    search_digest: str

    @property
    def work(self) -> Path:
        """Files that only jobs read."""
        return self.root / ".work"

    @property
    def transitions(self) -> Path:
        return self.root / "transitions.nc"

    @property
    def design(self) -> Path:
        return self.root / "design.nc"

    @property
    def years(self) -> Path:
        return self.root / "years.nc"

    @property
    def runs(self) -> Path:
        return self.root / "runs"

    @property
    def summary(self) -> Path:
        return self.root / "summary.json"

    @property
    def report(self) -> Path:
        return self.root / "report.html"

    @property
    def tables(self) -> Path:
        return self.root / "tables"

    @property
    def captions(self) -> Path:
        """Each table's, by its name."""
        return self.work / "captions.json"

    @property
    def validation_table(self) -> Path:
        return self.root / "validation" / "weather.csv"

    @property
    def validation_plot(self) -> Path:
        return self.root / "validation" / "weather.png"

    @property
    def reduction(self) -> Path:
        return self.root / "search" / "scenarios" / "reduction.nc"

    @property
    def solver_folder(self) -> Path:
        return self.work / "solvers"

    def chunk(self, folder: str, name: str) -> Path:
        """A file of `ensemble`, `profiles`, `pool` or `dispatch`."""
        return self.root / folder / f"{name}.nc"

    def chunks(self, folder: str, config: Config) -> dict[Path, range]:
        return {self.chunk(folder, name): numbers for name, numbers in scenario_chunks(config).items()}

    def pool_chunks(self, config: Config) -> dict[Path, range]:
        return {self.chunk("pool", name): numbers for name, numbers in pool_chunks(config).items()}

    @property
    def audit(self) -> Path:
        return self.root / "subproblems" / self.search_digest / "linopy.nc"

    def state(self, iteration: int | str) -> Path:
        return self.root / "search" / self.search_digest / f"iteration-{iteration:0>3}.json"

    def plan(self, iteration: int) -> Path:
        return self.work / "search" / f"plan-{iteration:03}.npz"

    def batch(self, iteration: int | str, job: int | str) -> Path:
        return self.root / "subproblems" / self.search_digest / f"{iteration:0>3}-{job:0>3}.nc"

    def outcome(self, kind: str, iteration: int | str, job: int | str) -> Path:
        """Of a job that solves `windows`, lists a plant's `candidates`, or runs `years`."""
        if kind == "windows":
            return self.batch(iteration, job)
        return self.state(iteration).with_name(f"{kind}-{iteration:0>3}-{job:0>3}.json")

    def own_batch(self, iteration: int, number: int) -> Path:
        """What a step of the search solved itself."""
        return self.batch(iteration, f"step-{number}")

    def analysis(self, name: str) -> Path:
        return self.root / "analyses" / f"{name}.json"

    def analysis_part(self, name: str, part: int | str) -> Path:
        return self.work / "analyses" / name / f"part-{part}.json"
