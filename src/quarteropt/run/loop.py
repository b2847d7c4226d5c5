"""The search as files: one state per iteration, and one NetCDF file per batch job."""

import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from quarteropt.files import atomic, stamp, write_json
from quarteropt.run.batches import StoredBases, row_task, task_rows, write_batch
from quarteropt.run.job import Job
from quarteropt.run.jobs import assign_jobs, cell_work
from quarteropt.run.opening import open_cells, open_search
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.ledger import Ledger, Method, Task
from quarteropt.sizing.search import advance, first_state, open_tasks, round_record
from quarteropt.sizing.study import Study


def step(job: Job, iteration: int) -> dict[str, Any]:
    """Take in the last iteration's results, and write the next state and its jobs' plan."""
    study = open_search(job, before=iteration)
    problem, before = study.problem, study.state
    state = advance(before or first_state(problem), problem, study.ledger)
    content = stamp() | round_record(problem, iteration, before and before.phase, state)  # type: ignore[arg-type]
    content |= {"subproblems": 0, "jobs": 0}
    if state.phase != "done":
        content |= _write_plan(job, iteration, open_tasks(state, problem, study.ledger), study)
    write_json(content | {"state": state.as_json()}, job.layout.state(iteration))
    return content


def _write_plan(job: Job, iteration: int, tasks: Mapping[Task, np.ndarray], study: Study) -> dict[str, int]:
    cells, bases, method = study.problem.cells, study.evaluator.earlier_basis, next(iter(tasks)).method
    assert isinstance(bases, StoredBases)
    sources = {path: i for i, path in enumerate(dict.fromkeys(place[0] for place in bases.places.values()))}
    places, wanted = np.zeros((*cells.shape, 3), int), np.array(list(tasks.values()))
    for cell, (path, first, length) in bases.places.items():
        places[cell] = sources[path], first, length
    jobs = assign_jobs(
        cell_work(cells, tasks, places[..., 2] > 0), job.config.search.job_size, method.is_real
    )
    with atomic(job.layout.plan(iteration)) as temporary, temporary.open("wb") as file:
        names = np.array([path.name for path in sources])
        np.savez_compressed(
            file, method=method, tasks=task_rows(tasks), cells=wanted, jobs=jobs, places=places, sources=names
        )
    return {"subproblems": int(wanted.sum()), "jobs": int(jobs.max()) + 1}


def solve_batch(job: Job, iteration: int, number: int) -> None:
    started, output = time.perf_counter(), job.layout.batch(iteration, number)
    with np.load(job.layout.plan(iteration)) as stored:
        plan = dict(stored)
    mine, method, bases = plan["jobs"] == number, Method(*plan["method"].tolist()), StoredBases()
    for s, w in np.argwhere(mine & (plan["places"][..., 2] > 0)).tolist():
        source, first, length = plan["places"][s, w].tolist()
        bases.places[s, w] = output.with_name(str(plan["sources"][source])), first, length
    tasks = {
        row_task(method, len(job.config.groups), *row): cells & mine
        for row, cells in zip(plan["tasks"], plan["cells"], strict=True)
    }
    evaluator, ledger = Evaluator(open_cells(job), bases), Ledger(mine.shape)
    evaluator.solve(tasks, ledger)
    write_batch(output, evaluator.cells, ledger, evaluator.bases, time.perf_counter() - started, job.settings)
