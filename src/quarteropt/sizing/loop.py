"""The search as files: one state per iteration, and one NetCDF file per batch job."""

import time
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from quarteropt.files import atomic, read_json, stamp, write_json
from quarteropt.run.job import Job
from quarteropt.run.layout import Layout
from quarteropt.sizing.batches import StoredBases, assign_jobs, cell_work, read_batches, write_batch
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.ledger import Ledger
from quarteropt.sizing.local import Study
from quarteropt.sizing.problem import Problem
from quarteropt.sizing.search import State, advance, first_state, open_tasks, request
from quarteropt.sizing.space import Sizes, describe_design, sizes_of
from quarteropt.sizing.stored import read_reduction
from quarteropt.sizing.years import ProfileFiles


def iterations(layout: Layout, before: int | None = None) -> list[dict[str, Any]]:
    """The content of the state files: those before an iteration, or all of a finished search."""
    states = []
    for k in count() if before is None else range(before):
        states.append(read_json(layout.state(k)))
        if not states[-1]["jobs"]:
            break
    return states


def batch_files(layout: Layout, states: list[dict[str, Any]]) -> list[Path]:
    return [layout.batch(state["iteration"], job) for state in states for job in range(state["jobs"])]


def open_study(job: Job, before: int | None = None) -> Study:
    """The run's study, with all that its jobs have solved."""
    problem = Problem.of(job.config, read_reduction(job.layout.reduction))
    ledger, bases = read_batches(batch_files(job.layout, iterations(job.layout, before)), problem.shape)
    return Study(problem, _evaluator(job, bases), ledger)


def final_state(layout: Layout) -> State:
    return State.from_json(iterations(layout)[-1]["state"])


def chosen_sizes(layout: Layout) -> Sizes:
    return sizes_of(iterations(layout)[-1]["best_design"])


def step(job: Job, iteration: int) -> dict[str, Any]:
    """Take in the last iteration's results, and write the next state and its jobs' plan."""
    study = open_study(job, before=iteration)
    problem = study.problem
    before = (
        State.from_json(read_json(job.layout.state(iteration - 1))["state"])
        if iteration
        else first_state(problem)
    )
    state = advance(before, problem, study.ledger)
    content = {
        **stamp(),
        "iteration": iteration,
        "finished_phase": before.phase if iteration else None,
        "best_design": state.best and describe_design(job.config, problem.space.sizes(state.best)),
        "cost_eur": state.cost,
        "lower_bound_eur": state.lower_bound,
        "next": None,
        "subproblems": 0,
        "jobs": 0,
    }
    if state.phase != "done":
        content |= {"next": asdict(request(state, problem))} | _write_plan(job, iteration, state, study)
    write_json(content | {"state": state.as_json()}, job.layout.state(iteration))
    return content


def _write_plan(job: Job, iteration: int, state: State, study: Study) -> dict[str, int]:
    tasks = open_tasks(state, study.problem, study.ledger)
    cells = np.array(list(tasks.values()))
    bases = study.evaluator.earlier_basis
    assert isinstance(bases, StoredBases)
    sources = {path: i for i, path in enumerate(dict.fromkeys(place[0] for place in bases.places.values()))}
    places = np.zeros((*study.problem.shape, 3), int)
    for cell, (path, first, length) in bases.places.items():
        places[cell] = sources[path], first, length
    operation = request(state, study.problem).operation
    jobs = assign_jobs(
        cell_work(job.config, operation, cells.sum(axis=0), places[..., 2] > 0), job.config.search.job_size
    )
    with atomic(job.layout.plan(iteration)) as temporary, temporary.open("wb") as file:
        names = np.array([path.name for path in sources])
        np.savez_compressed(
            file, operation=operation, sizes=list(tasks), cells=cells, jobs=jobs, places=places, sources=names
        )
    return {"subproblems": int(cells.sum()), "jobs": int(jobs.max()) + 1}


def solve_batch(job: Job, iteration: int, number: int) -> None:
    started = time.perf_counter()
    output = job.layout.batch(iteration, number)
    with np.load(job.layout.plan(iteration)) as stored:
        plan = dict(stored)
    mine, operation = plan["jobs"] == number, str(plan["operation"])
    bases = StoredBases()
    for s, w in np.argwhere(mine & (plan["places"][..., 2] > 0)).tolist():
        source, first, length = plan["places"][s, w].tolist()
        bases.places[s, w] = output.with_name(str(plan["sources"][source])), first, length
    tasks = {
        tuple(sizes.tolist()): cells & mine for sizes, cells in zip(plan["sizes"], plan["cells"], strict=True)
    }
    evaluator, ledger = _evaluator(job, bases), Ledger(mine.shape)
    evaluator.solve(operation, tasks, ledger)
    write_batch(
        output, job.config, operation, ledger, evaluator.bases, time.perf_counter() - started, job.settings
    )


def _evaluator(job: Job, bases: StoredBases) -> Evaluator:
    years = ProfileFiles.of(job.layout.chunks("profiles", job.config))
    return Evaluator(job.config, years, job.layout.solver_folder, bases)
