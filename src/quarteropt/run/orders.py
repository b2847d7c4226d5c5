"""The jobs that a step of the search plans. Each carries out its part of the step's order."""

import time
from functools import partial
from typing import Any

import numpy as np

from quarteropt.analysis.riders import riders
from quarteropt.dispatch.design import Design
from quarteropt.files import read_json, stamp, write_json
from quarteropt.run.batches import StoredBases, row_task, write_batch
from quarteropt.run.job import Job
from quarteropt.run.opening import open_cells, open_problem, open_runs
from quarteropt.run.run_files import save_runs
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.ledger import Ledger, Method
from quarteropt.sizing.plants.candidates import list_candidates
from quarteropt.sizing.plants.menu import Menu


def solve_batch(job: Job, iteration: int, number: int) -> None:
    started, output = time.perf_counter(), job.layout.batch(iteration, number)
    with np.load(job.layout.plan(iteration)) as stored:
        plan = dict(stored)
    mine, method, bases = plan["jobs"] == number, Method(*plan["method"].tolist()), StoredBases()
    for s, w in np.argwhere(mine & (plan["places"][..., 2] > 0)).tolist():
        source, first, length = plan["places"][s, w].tolist()
        bases.places[s, w] = output.with_name(str(plan["sources"][source])), first, length
    tasks = {
        row_task(method, len(job.config.plants), *row): cells & mine
        for row, cells in zip(plan["tasks"], plan["cells"], strict=True)
    }
    evaluator, ledger = Evaluator(open_cells(job), bases), Ledger(mine.shape)
    evaluator.solve(tasks, ledger)
    write_batch(output, evaluator.cells, ledger, evaluator.bases, time.perf_counter() - started, job.settings)


def write_candidates(job: Job, iteration: int, g: int) -> Menu:
    started, cells = time.perf_counter(), open_cells(job)
    problem, runs = open_problem(job, cells), open_runs(job, cells)
    runs.riders = partial(riders, problem)
    (base,) = read_json(job.layout.state(iteration))["next"]["designs"]
    menu = list_candidates(problem, runs, g, tuple(base))
    save_runs(job, runs)
    axes = [problem.space.axes[k].name for k in problem.space.axes_in(g)]
    found = {"group": job.config.plants[g].name, "axes": axes, "runs": menu.runs}
    _note(
        job,
        "candidates",
        iteration,
        g,
        started,
        found | {"candidates": [c._asdict() for c in menu.candidates]},
    )
    return menu


def run_years(job: Job, iteration: int, number: int) -> list[int]:
    started, state = time.perf_counter(), read_json(job.layout.state(iteration))
    runs, method = open_runs(job, open_cells(job)), Method(*map(state["next"].get, Method._fields))
    designs = [Design(len(job.config.plants), tuple(sizes)) for sizes in state["sizes"]]
    # What other jobs of this round have stored is of other years, and need not be read.
    runs.stored = lambda source: {}
    runs.of_quarter(method, designs, state["years"][number])
    save_runs(job, runs)
    _note(job, "years", iteration, number, started, {})
    return state["years"][number]


def jobs_left(job: Job, iteration: int) -> tuple[int, int]:
    """How many of a round's jobs have not ended, and how many it has."""
    state = read_json(job.layout.state(iteration))
    outcomes = [job.layout.outcome(state["job_kind"], iteration, number) for number in range(state["jobs"])]
    return sum(not path.exists() for path in outcomes), len(outcomes)


def _note(job: Job, kind: str, iteration: int, number: int, started: float, content: dict[str, Any]) -> None:
    seconds = time.perf_counter() - started
    write_json(stamp() | content | {"seconds": seconds}, job.layout.outcome(kind, iteration, number))
