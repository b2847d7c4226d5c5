"""Open a run's files as a study."""

from collections.abc import Iterator
from itertools import count, islice
from typing import Any

from quarteropt.files import read_json, read_netcdf
from quarteropt.run.batches import read_batches
from quarteropt.run.job import Job
from quarteropt.run.layout import Layout
from quarteropt.run.pool_files import PoolFiles
from quarteropt.run.reduction_file import read_reduction
from quarteropt.run.stored import reading
from quarteropt.run.windows import ProfileFiles, places_of, read_schedule
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.pool.years import PoolYears
from quarteropt.sizing.problem import Problem
from quarteropt.sizing.search import State
from quarteropt.sizing.study import Study
from quarteropt.sizing.subproblems import Cells


def open_cells(job: Job) -> Cells:
    config, layout = job.config, job.layout
    weather = PoolFiles(places_of(layout.pool_chunks(config)))
    pool = PoolYears(config, weather, lambda: read_netcdf(layout.transitions)) if weather else None
    return Cells(config, ProfileFiles(places_of(layout.chunks("profiles", config))), pool)


def _iterations(layout: Layout) -> Iterator[dict[str, Any]]:
    for k in count():
        yield (record := read_json(layout.state(k)))
        if not record["jobs"]:
            return


def open_search(job: Job, before: int | None = None) -> Study:
    """The run's study, with all that its jobs have solved: before an iteration, or to the search's end."""
    layout, cells = job.layout, open_cells(job)
    steps, paths, rounds = list(islice(_iterations(layout), before)), [], []
    for k, step in enumerate(steps):
        paths += [layout.own_batch(k, number) for number in range(step["own_batches"])]
        paths += [layout.batch(k, number) for number in range(step["jobs"])]
    ledger, bases, seconds = read_batches(paths, cells.shape)
    for k, step in enumerate(steps):
        jobs = [seconds[layout.batch(k, number)] for number in range(step["jobs"])]
        rounds += [*step["rounds"][:-1], step["rounds"][-1] | {"job_seconds": jobs}]
    return Study(
        Problem(cells, read_reduction(layout.reduction)),
        Evaluator(cells, bases),
        ledger,
        State.from_json(steps[-1]["state"]) if steps else None,
        rounds,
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
