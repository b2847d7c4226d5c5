"""The search as files: a state for each checkpoint, and a NetCDF file for each batch of subproblems."""

import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from quarteropt.files import atomic, stamp, write_json
from quarteropt.run.batches import StoredBases, read_batches, row_task, task_rows, write_batch
from quarteropt.run.job import Job
from quarteropt.run.jobs import assign_jobs
from quarteropt.run.opening import open_cells, open_search
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.ledger import Ledger, Method, Task
from quarteropt.sizing.search import first_state, next_round
from quarteropt.sizing.work import task_work

# Up to this much work, a round is done before jobs for it and the next checkpoint would have started.
SMALL_ROUND = 80


def step(job: Job, iteration: int, show: Callable[[dict[str, Any]], None]) -> None:
    """Take in the last jobs' results, and go on until a round needs jobs. Write that state and their plan.

    The step solves small rounds itself, but no more in all than a job would. The paper's plain SAHC
    leaves every round to jobs, so that each iteration has its checkpoint.
    """
    study, job_size = open_search(job, before=iteration), job.config.search.job_size
    problem, evaluator, earlier = study.problem, study.evaluator, len(study.rounds)
    state, solved = study.state or first_state(problem), dict[Method, Ledger]()
    left = 0.0 if job.config.search.method == "plain" else float(job_size)
    bases, seconds = evaluator.earlier_basis, dict[Method, float]()
    assert isinstance(bases, StoredBases)
    while True:
        state, tasks, record = next_round(state, problem, study.ledger, study.rounds)
        study.rounds.append(record)
        show(record)
        if not tasks:
            break
        warm = np.zeros(problem.cells.shape, bool)
        for cell in (*bases.places, *evaluator.bases):
            warm[cell] = True
        work, method = task_work(problem.cells, tasks, warm), next(iter(tasks)).method
        if work.sum() > min(left, SMALL_ROUND):
            break
        started, new = time.perf_counter(), Ledger(warm.shape)
        evaluator.solve(tasks, new)
        for ledger in (study.ledger, solved.setdefault(method, Ledger(warm.shape))):
            ledger.update(new)
        left, record["job_seconds"] = left - work.sum(), [time.perf_counter() - started]
        seconds[method] = seconds.get(method, 0.0) + record["job_seconds"][0]
    for number, (method, ledger) in enumerate(solved.items()):
        path, own = job.layout.own_batch(iteration, number), method == problem.relaxation
        write_batch(
            path, problem.cells, ledger, evaluator.bases if own else {}, seconds[method], job.settings
        )
        if own:
            bases.places |= read_batches([path], ledger.shape)[1].places
    jobs = _write_plan(job, iteration, tasks, work, bases) if tasks else 0
    content = record | {"iteration": iteration, "jobs": jobs, "own_batches": len(solved)}
    content |= {"rounds": study.rounds[earlier:], "state": state.as_json()}
    write_json(stamp() | content, job.layout.state(iteration))


def _write_plan(
    job: Job, iteration: int, tasks: Mapping[Task, np.ndarray], work: np.ndarray, bases: StoredBases
) -> int:
    """Returns the number of jobs."""
    sources = {path: i for i, path in enumerate(dict.fromkeys(place[0] for place in bases.places.values()))}
    method, places, wanted = next(iter(tasks)).method, np.zeros((*work.shape, 3), int), list(tasks.values())
    for cell, (path, first, length) in bases.places.items():
        places[cell] = sources[path], first, length
    jobs = assign_jobs(work, job.config.search.job_size, method.is_real)
    with atomic(job.layout.plan(iteration)) as temporary, temporary.open("wb") as file:
        names = np.array([path.name for path in sources])
        np.savez_compressed(
            file, method=method, tasks=task_rows(tasks), cells=wanted, jobs=jobs, places=places, sources=names
        )
    return int(jobs.max()) + 1


def solve_batch(job: Job, iteration: int, number: int) -> int:
    """Returns how many jobs the round has."""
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
    return int(plan["jobs"].max()) + 1
