"""Split an iteration's subproblems into batch jobs of about equal work."""

from collections.abc import Mapping

import numpy as np

from quarteropt.dispatch.solvers import route
from quarteropt.sizing.ledger import Task
from quarteropt.sizing.subproblems import Cells

# Work is counted in cold LP solves of one group and this many steps, about a tenth of a second each.
UNIT_STEPS, WORK_PER_SECOND = 1344, 10
WARM_LP, CERTIFICATE, KERNEL, CONTROLLER = (
    0.2,
    0.1,
    0.025,
    {"forecast": 0.05, "pv_surplus": 0.003, "thermostat": 0.003},
)
# Below this, a second job's start-up costs more than it saves.
WORTH_SPLITTING = 20


def cell_work(cells: Cells, tasks: Mapping[Task, np.ndarray], warm: np.ndarray) -> np.ndarray:
    """The work of these tasks, which share a method, in each cell. `warm` cells have a simplex basis."""
    config, method = cells.config, next(iter(tasks)).method
    groups = sum(wanted * (1 if task.beside else len(config.groups)) for task, wanted in tasks.items())
    size = np.full(cells.shape, 0.2)
    size[: cells.scenarios] = [(steps.stop - steps.start) / UNIT_STEPS for steps in cells.slices]
    way = route(method.operation, config.solver)
    if method.is_real or method.operation == "certificate":
        return groups * size * (CONTROLLER[method.controller] if method.is_real else CERTIFICATE)
    if way == "kernel":
        return groups * KERNEL * np.maximum(size, 1)
    if way == "LP":
        return groups * size * np.where(warm, WARM_LP, 1)
    seconds = config.solver.time_limit_seconds if way == "linopy MILP" else 0.5
    return sum(tasks.values()) * WORK_PER_SECOND * seconds + groups * size


def assign_jobs(work: np.ndarray, job_size: int, whole_rows: bool = False) -> np.ndarray:
    """Number the cells' jobs from 0, in runs of about equal work; -1 where there is nothing to solve."""
    if whole_rows:
        return np.where(work > 0, assign_jobs(work.sum(axis=1, keepdims=True), job_size), -1)
    total = work.sum()
    count = 2 * np.ceil(total / job_size / 2) if total > min(WORTH_SPLITTING, job_size) else 1
    middle = np.cumsum(work).reshape(work.shape) - work / 2
    job = np.full(work.shape, -1)
    job[work > 0] = np.unique((middle * count // total)[work > 0], return_inverse=True)[1]
    return job
