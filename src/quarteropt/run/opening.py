"""Open a run's files as a study."""

from collections.abc import Iterator
from functools import partial
from itertools import count, islice
from typing import Any

from quarteropt.files import read_json, read_netcdf
from quarteropt.run.batches import read_batches
from quarteropt.run.job import Job
from quarteropt.run.layout import Layout
from quarteropt.run.pool_files import PoolFiles
from quarteropt.run.reduction_file import read_reduction
from quarteropt.run.run_files import read_runs
from quarteropt.run.stored import reading
from quarteropt.run.windows import ProfileFiles, places_of, read_schedule
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.plants.menu import Candidate, Menu
from quarteropt.sizing.pool.years import PoolYears
from quarteropt.sizing.problem import Problem
from quarteropt.sizing.results import Results
from quarteropt.sizing.runs import Runs
from quarteropt.sizing.state import State, as_tuples
from quarteropt.sizing.study import Study
from quarteropt.sizing.subproblems import Cells


def open_cells(job: Job) -> Cells:
    config, layout = job.config, job.layout
    weather = PoolFiles(places_of(layout.pool_chunks(config)))
    pool = PoolYears(config, weather, lambda: read_netcdf(layout.transitions)) if weather else None
    return Cells(config, ProfileFiles(places_of(layout.chunks("profiles", config))), pool)


def open_problem(job: Job, cells: Cells) -> Problem:
    return Problem(cells, read_reduction(job.layout.reduction))


def open_runs(job: Job, cells: Cells) -> Runs:
    return Runs(cells, partial(read_runs, job.layout.runs))


def _iterations(layout: Layout) -> Iterator[dict[str, Any]]:
    for k in count():
        yield (record := read_json(layout.state(k)))
        if not record["jobs"]:
            return


def open_search(job: Job, before: int | None = None) -> Study:
    """The run's study, with all that its jobs have solved: before an iteration, or to the search's end."""
    layout, cells = job.layout, open_cells(job)
    steps, paths, rounds = list(islice(_iterations(layout), before)), [], []
    outcomes = [[layout.outcome(s["job_kind"], k, n) for n in range(s["jobs"])] for k, s in enumerate(steps)]
    for k, step in enumerate(steps):
        paths += [layout.own_batch(k, number) for number in range(step["own_batches"])]
        paths += outcomes[k] if step["job_kind"] == "windows" else []
    (ledger, bases, seconds), menus = read_batches(paths, cells.shape), {}
    for step, own in zip(steps, outcomes, strict=True):
        notes = [read_json(path) for path in own if path not in seconds]
        if step["job_kind"] == "candidates":
            menus[tuple(step["next"]["designs"][0])] = list(map(_menu, notes))
        jobs = [note["seconds"] for note in notes] or [seconds[path] for path in own]
        rounds += [*step["rounds"][:-1], step["rounds"][-1] | {"job_seconds": jobs}]
    return Study(
        Results(open_problem(job, cells), ledger, open_runs(job, cells), menus),
        Evaluator(cells, bases),
        State.from_json(steps[-1]["state"]) if steps else None,
        rounds,
        stored_weather=lambda: read_netcdf(layout.transitions),
    )


def _menu(note: dict[str, Any]) -> Menu:
    return Menu(tuple(Candidate(**as_tuples(own)) for own in note["candidates"]), note["runs"])


def open_study(job: Job) -> Study:
    """The finished study, whose operation comes from the dispatch files."""
    study, places, notes = open_search(job), places_of(job.layout.chunks("dispatch", job.config)), list[str]()
    for path in (job.layout.transitions, next(iter(job.layout.chunks("profiles", job.config)))):
        with reading(path) as file:
            notes += getattr(file, "notes", "").splitlines()
    study.notes, study.stored_schedule = notes, lambda s: read_schedule(*places[s])
    return study
