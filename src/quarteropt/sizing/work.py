"""Roughly how long subproblems take, in cold LP solves of one group and 14 days: a tenth of a second each."""

import math
from collections.abc import Mapping

import numpy as np

from quarteropt.dispatch.solvers import route
from quarteropt.sizing.ledger import LANES, Task
from quarteropt.sizing.runs import Years
from quarteropt.sizing.subproblems import Cells

UNIT_STEPS, WORK_PER_SECOND = 1344, 10
WARM_LP, CERTIFICATE, KERNEL, SHORTAGE = 0.2, 0.1, 0.025, 0.005
# Of a controller's run of one group. `forecast` also plans each design, by the day.
CONTROLLER, PLANS_OF_A_DAY = 0.004, 0.0005


def window_work(cells: Cells, tasks: Mapping[Task, np.ndarray], warm: np.ndarray) -> np.ndarray:
    """The work of these tasks, which share a method, in each cell. `warm` cells have a simplex basis."""
    groups = sum(wanted * (1 if task.beside else task.design.groups) for task, wanted in tasks.items())
    return groups * _group_work(cells, next(iter(tasks)).method.operation, warm)


def year_work(cells: Cells, order: Years) -> float:
    """Of each of its years."""
    method, designs, config = order.method, len(order.designs), cells.config
    size = cells.slices[-1].stop / UNIT_STEPS
    if method.is_real:
        plans = designs * config.time.horizon_days * PLANS_OF_A_DAY * (method.controller == "forecast")
        return len(config.plants) * (math.ceil(designs / LANES) * size * CONTROLLER + plans)
    each = size * SHORTAGE if method.controller == "shortage" else _group_work(cells, method.operation).sum()
    return len(config.plants) * designs * float(each)


def _group_work(cells: Cells, operation: str, warm: np.ndarray | bool = False) -> np.ndarray:
    config, way = cells.config, route(operation, cells.config.solver)
    size = np.array([steps.stop - steps.start for steps in cells.slices]) / UNIT_STEPS
    if operation == "certificate":
        return size * CERTIFICATE
    if way == "kernel":
        return KERNEL * np.maximum(size, 1)
    if way == "LP":
        return size * np.where(warm, WARM_LP, 1)
    seconds = config.solver.time_limit_seconds if way == "linopy MILP" else 0.5
    return WORK_PER_SECOND * seconds / len(config.plants) + size
