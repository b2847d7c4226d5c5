"""Roughly how long subproblems take, in cold LP solves of one group and 14 days: a tenth of a second each."""

from collections.abc import Mapping

import numpy as np

from quarteropt.dispatch.solvers import route
from quarteropt.sizing.ledger import Method, Task
from quarteropt.sizing.subproblems import Cells

UNIT_STEPS, WORK_PER_SECOND = 1344, 10
WARM_LP, CERTIFICATE, KERNEL, SHORTAGE = 0.2, 0.1, 0.025, 0.005
# A controller runs eight designs in one go. `forecast` also plans each, by the day.
CONTROLLER, DESIGNS_AT_ONCE, PLANS_OF_A_DAY = 0.006, 8, 0.0005


def task_work(cells: Cells, tasks: Mapping[Task, np.ndarray], warm: np.ndarray) -> np.ndarray:
    """The work of these tasks, which share a method, in each cell. `warm` cells have a simplex basis."""
    groups = sum(wanted * (1 if task.beside else task.design.groups) for task, wanted in tasks.items())
    return cell_work(cells, next(iter(tasks)).method, np.asarray(groups), warm)


def cell_work(
    cells: Cells, method: Method, groups: np.ndarray, warm: np.ndarray | bool = False
) -> np.ndarray:
    """`groups` counts, in each cell, the groups of all designs that are solved there."""
    config, in_pool = cells.config, cells.pool_cells()
    lengths = np.array([steps.stop - steps.start for steps in cells.slices])
    steps = np.where(in_pool, lengths.sum(), lengths)
    size, way = steps / UNIT_STEPS, route(method.operation, config.solver)
    if method.is_real:
        runs = np.maximum(np.ceil(groups / DESIGNS_AT_ONCE), len(config.groups)) * (groups > 0)
        days = steps * config.time.step_minutes / 1440
        return runs * size * CONTROLLER + groups * days * PLANS_OF_A_DAY * (method.controller == "forecast")
    if method.operation == "certificate":
        each = size * CERTIFICATE
    elif way == "kernel":
        each = KERNEL * np.maximum(size, 1)
    elif way == "LP":
        each = size * np.where(warm, WARM_LP, 1)
    else:
        seconds = config.solver.time_limit_seconds if way == "linopy MILP" else 0.5
        each = WORK_PER_SECOND * seconds / len(config.groups) + size
    return groups * np.where(in_pool, size * SHORTAGE, each)
