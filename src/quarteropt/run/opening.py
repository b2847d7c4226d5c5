"""Open a run's files as a study."""

from collections.abc import Iterator
from itertools import count, islice
from typing import Any

from quarteropt.files import read_json, read_netcdf
from quarteropt.run.batches import read_batches
from quarteropt.run.job import Job
from quarteropt.run.layout import Layout
from quarteropt.run.stored import read_reduction, reading
from quarteropt.run.windows import ProfileFiles, places_of, read_pool, read_schedule
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.problem import Problem
from quarteropt.sizing.search import State
from quarteropt.sizing.study import Study
from quarteropt.sizing.subproblems import Cells


def open_years(job: Job) -> ProfileFiles:
    return ProfileFiles(places_of(job.layout.chunks("profiles", job.config)))


def open_cells(job: Job) -> Cells:
    pool = job.layout.pool_chunks(job.config)
    return Cells(job.config, open_years(job), read_pool(pool) if pool else None)


def _iterations(layout: Layout) -> Iterator[dict[str, Any]]:
    for k in count():
        yield (record := read_json(layout.state(k)))
        if not record["jobs"]:
            return


def open_search(job: Job, before: int | None = None) -> Study:
    """The run's study, with all that its jobs have solved: before an iteration, or to the search's end."""
    layout, cells = job.layout, open_cells(job)
    rounds = list(islice(_iterations(layout), before))
    batches = [[layout.batch(record["iteration"], k) for k in range(record["jobs"])] for record in rounds]
    ledger, bases, seconds = read_batches([path for paths in batches for path in paths], cells.shape)
    return Study(
        Problem(cells, read_reduction(layout.reduction)),
        Evaluator(cells, bases),
        ledger,
        State.from_json(rounds[-1]["state"]) if rounds else None,
        [
            r | {"job_seconds": [seconds[path] for path in paths]}
            for r, paths in zip(rounds, batches, strict=True)
        ],
        stored_weather=lambda: read_netcdf(layout.transitions),
    )


def open_study(job: Job) -> Study:
    """The finished study, whose operation comes from the dispatch files."""
    study, places, notes = open_search(job), places_of(job.layout.chunks("dispatch", job.config)), list[str]()
    for path in (job.layout.transitions, next(iter(job.layout.chunks("profiles", job.config)))):
        with reading(path) as file:
            notes += getattr(file, "notes", "").splitlines()
    study.notes, study.stored_schedule = notes, lambda s: read_schedule(*places[s])
    return study
