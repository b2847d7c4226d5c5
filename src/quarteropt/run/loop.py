"""The search as files: a state for each checkpoint, and the outcome of each job that it plans."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from quarteropt.analysis.riders import riders
from quarteropt.files import atomic, stamp, write_json
from quarteropt.run.batches import StoredBases, read_batches, task_rows, write_batch
from quarteropt.run.job import Job
from quarteropt.run.jobs import assign_jobs
from quarteropt.run.opening import open_search
from quarteropt.run.run_files import save_runs
from quarteropt.sizing.ledger import Ledger, Method, Task, Windows
from quarteropt.sizing.plants.menu import Menus
from quarteropt.sizing.runs import Years
from quarteropt.sizing.search import first_state, next_round
from quarteropt.sizing.study import Study
from quarteropt.sizing.work import window_work, year_work

# Up to this much work, a round is done before jobs for it and the next checkpoint would have started.
SMALL_ROUND = 80


def step(job: Job, iteration: int, show: Callable[[dict[str, Any]], None]) -> None:
    """Take in the last jobs' results, and go on until a round needs jobs. Write that state and their plan.

    The step solves small rounds itself, but no more in all than a job would. The paper's plain SAHC
    leaves every round to jobs, so that each iteration has its checkpoint.
    """
    study, search = open_search(job, before=iteration), job.config.search
    problem, evaluator, earlier = study.problem, study.evaluator, len(study.rounds)
    state, solved = study.state or first_state(problem), dict[Method, Ledger]()
    left = 0.0 if search.method == "plain" else float(search.job_size)
    bases, seconds = evaluator.earlier_basis, dict[Method, float]()
    assert isinstance(bases, StoredBases)
    study.known.runs.riders = partial(riders, problem)
    while True:
        state, order, record = next_round(state, study.known, study.rounds)
        study.rounds.append(record)
        show(record)
        if order is None or isinstance(order, Menus):
            break
        work = _work(study, order, bases)
        if work.sum() > min(left, SMALL_ROUND):
            break
        left, record["job_seconds"] = left - work.sum(), study.carry_out(order)
        if isinstance(order, Windows):
            method = next(iter(order.tasks)).method
            solved.setdefault(method, Ledger(problem.cells.shape)).update(study.ledger.part(order.tasks))
            seconds[method] = seconds.get(method, 0.0) + record["job_seconds"][0]
    save_runs(job, study.known.runs)
    for number, (method, ledger) in enumerate(solved.items()):
        path, own = job.layout.own_batch(iteration, number), method == problem.relaxation
        write_batch(
            path, problem.cells, ledger, evaluator.bases if own else {}, seconds[method], job.settings
        )
        if own:
            bases.places |= read_batches([path], ledger.shape)[1].places
    plan: dict[str, Any] = {"job_kind": None, "jobs": 0}
    if isinstance(order, Menus):
        plan = {"job_kind": "candidates", "jobs": problem.space.groups}
    elif isinstance(order, Years):
        plan = _years_plan(order, assign_jobs(work, search.job_size))
    elif order:
        plan = {"job_kind": "windows", "jobs": _write_plan(job, iteration, order.tasks, work, bases)}
    content = record | plan | {"iteration": iteration, "own_batches": len(solved)}
    content |= {"rounds": study.rounds[earlier:], "state": state.as_json()}
    write_json(stamp() | content, job.layout.state(iteration))


def _work(study: Study, order: Windows | Years, bases: StoredBases) -> np.ndarray:
    """By cell or by year."""
    cells = study.problem.cells
    if isinstance(order, Years):
        return np.full(len(order.years), year_work(cells, order))
    warm = np.zeros(cells.shape, bool)
    for cell in (*bases.places, *study.evaluator.bases):
        warm[cell] = True
    return window_work(cells, order.tasks, warm)


def _years_plan(order: Years, jobs: np.ndarray) -> dict[str, Any]:
    years = [np.array(order.years)[jobs == number].tolist() for number in range(jobs.max() + 1)]
    return {
        "job_kind": "years",
        "jobs": len(years),
        "sizes": [d.sizes for d in order.designs],
        "years": years,
    }


def _write_plan(
    job: Job, iteration: int, tasks: Mapping[Task, np.ndarray], work: np.ndarray, bases: StoredBases
) -> int:
    """Returns the number of jobs."""
    sources = {path: i for i, path in enumerate(dict.fromkeys(place[0] for place in bases.places.values()))}
    method, places, wanted = next(iter(tasks)).method, np.zeros((*work.shape, 3), int), list(tasks.values())
    for cell, (path, first, length) in bases.places.items():
        places[cell] = sources[path], first, length
    jobs = assign_jobs(work, job.config.search.job_size)
    with atomic(job.layout.plan(iteration)) as temporary, temporary.open("wb") as file:
        names = np.array([path.name for path in sources])
        np.savez_compressed(
            file, method=method, tasks=task_rows(tasks), cells=wanted, jobs=jobs, places=places, sources=names
        )
    return int(jobs.max()) + 1
