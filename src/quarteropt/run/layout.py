"""Where each file of a run lies."""

from dataclasses import dataclass
from pathlib import Path

from quarteropt.config.schema import Config

# A file of ten scenarios outweighs its job's start-up; a quarter of many groups gets fewer, to bound memory.
SCENARIOS_PER_FILE, GROUP_YEARS_PER_FILE = 10, 80


def scenario_chunks(config: Config, count: int | None = None, first: int = 1) -> dict[str, range]:
    """The scenario numbers of each file, by its name."""
    size = min(max(GROUP_YEARS_PER_FILE // len(config.groups), 1), SCENARIOS_PER_FILE)
    end = first + (count or config.scenario_count)
    chunks = [range(start, min(start + size, end)) for start in range(first, end, size)]
    return {f"{chunk[0]:05}-{chunk[-1]:05}": chunk for chunk in chunks}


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
    def summary(self) -> Path:
        return self.root / "summary.json"

    @property
    def report(self) -> Path:
        return self.root / "report.html"

    @property
    def tables(self) -> Path:
        return self.root / "tables"

    @property
    def validation_table(self) -> Path:
        return self.root / "validation" / "weather.csv"

    @property
    def validation_plot(self) -> Path:
        return self.root / "validation" / "weather.png"

    @property
    def reduction(self) -> Path:
        return self.root / "search" / self.search_digest / "reduction.nc"

    @property
    def solver_folder(self) -> Path:
        return self.work / "search"

    def chunk(self, folder: str, name: str) -> Path:
        """A file of `ensemble`, `profiles` or `dispatch`."""
        return self.root / folder / f"{name}.nc"

    def chunks(self, folder: str, config: Config) -> dict[Path, range]:
        return {self.chunk(folder, name): numbers for name, numbers in scenario_chunks(config).items()}

    def state(self, iteration: int | str) -> Path:
        return self.root / "search" / self.search_digest / f"iteration-{iteration:0>3}.json"

    def plan(self, iteration: int) -> Path:
        return self.solver_folder / f"plan-{iteration:03}.npz"

    def batch(self, iteration: int | str, job: int | str) -> Path:
        return self.root / "subproblems" / self.search_digest / f"{iteration:0>3}-{job:0>3}.nc"

    def analysis(self, name: str) -> Path:
        return self.root / "analyses" / f"{name}.json"

    def analysis_part(self, name: str, part: int | str) -> Path:
        return self.work / "analyses" / name / f"part-{part}.json"
