"""Solve windows for several designs, visiting each cell once so that its LP stays warm."""

import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.schedule import Outcome, Schedule, join
from quarteropt.dispatch.solvers import WindowSolver, open_window
from quarteropt.dispatch.window import Window
from quarteropt.sizing.ledger import Ledger, Method, Task
from quarteropt.sizing.subproblems import Cell, Cells

Planner = Callable[[Design], Schedule]


@dataclass
class Evaluator:
    """`bases` has each solved cell's last simplex basis, compressed; `earlier_basis` finds other jobs'."""

    cells: Cells
    earlier_basis: Callable[[Cell], bytes | None] = lambda cell: None
    bases: dict[Cell, bytes] = field(default_factory=dict)

    def solve(self, tasks: Mapping[Task, np.ndarray], ledger: Ledger) -> None:
        """Enter in the ledger each task's results on the cells marked for it."""
        for method in dict.fromkeys(task.method for task in tasks):
            own = {task: cells for task, cells in tasks.items() if task.method == method}
            for s, w in np.argwhere(np.any(list(own.values()), axis=0)).tolist():
                for task, outcome in self._window((s, w), [task for task, at in own.items() if at[s, w]]):
                    entry = ledger[task]
                    entry.cost[s, w], entry.unmet[s, w] = outcome.cost, outcome.unmet_kwh
                    if outcome.cut is not None:
                        entry.cuts[s, w] = outcome.cut

    def dispatch(self, method: Method, design: Design, s: int) -> Schedule:
        """A design's operation over one scenario's whole horizon."""
        if method.is_real:
            from quarteropt.dispatch.control.plant import run_controller

            return run_controller(self.cells.year(s), design, *method, self.cells.config.control)
        return join([self._open(method, (s, w)).schedule(design) for w in range(len(self.cells.slices))])

    def _window(self, cell: Cell, tasks: Sequence[Task]) -> Iterator[tuple[Task, Outcome]]:
        method = tasks[0].method
        if method.operation == "certificate":
            from quarteropt.dispatch.lp.bound import CertifiedWindow

            config, window = self.cells.config, self.cells.window(cell, method.controller == "any")
            heaters = config.heat_pump.optimise or config.elements.optimise or config.sizes_boiler
            bound = CertifiedWindow(window, self.cells.ceiling, heaters, rough=method.controller == "any")
            yield from ((task, bound.evaluate(task.design)) for task in tasks)
            return
        solver = self._open(method, cell)
        if any(task.beside for task in tasks):
            for task, (cost, unmet) in self._neighbours(self.cells.window(cell), tasks, solver.schedule):
                yield task, Outcome(float(cost.sum()), float(unmet.sum()))
        else:
            yield from ((task, solver.evaluate(task.design)) for task in tasks)
        if hasattr(solver, "basis"):
            self.bases[cell] = zlib.compress(solver.basis().tobytes(), 1)

    def _neighbours(
        self, window: Window, tasks: Sequence[Task], whole: Planner
    ) -> Iterator[tuple[Task, np.ndarray]]:
        """Each task's cost and unmet heat by step.

        A neighbour's is that of the design beside it, plus what its group's change is worth. The group
        is planned alone against the others' power, once as it was and once changed.
        """
        method, bases = tasks[0].method, {task.beside for task in tasks if task.beside}
        full = {base: whole(base) for base in bases}
        series = {base: _series(schedule) for base, schedule in full.items()}

        alone = {base: _groups_alone(window, base, schedule) for base, schedule in full.items()}

        @cache
        def group(base: Design, g: int) -> tuple[Planner, np.ndarray]:
            plan = open_window(
                alone[base](g), method.operation, self.cells.config.solver, rough=True
            ).schedule
            return plan, _series(plan(base.only(g)))

        for task in tasks:
            if task.beside is None:
                yield (
                    task,
                    series[task.design] if task.design in bases else _series(whole(task.design)),
                )
                continue
            g = _moved_group(task)
            plan, unchanged = group(task.beside, g)
            yield task, series[task.beside] + _series(plan(task.design.only(g))) - unchanged

    def _open(self, method: Method, cell: Cell) -> WindowSolver:
        packed = (
            (self.bases.get(cell) or self.earlier_basis(cell)) if method.operation == "inverter" else None
        )
        basis = np.frombuffer(zlib.decompress(packed), np.int8) if packed else None
        window = self.cells.window(cell, method.controller == "any")
        return open_window(window, method.operation, self.cells.config.solver, basis)


def _moved_group(task: Task) -> int:
    assert task.beside is not None
    g = task.design.moved_group(task.beside)
    assert g is not None
    return g


def _groups_alone(window: Window, design: Design, schedule: Schedule) -> Callable[[int], Window]:
    """Gives one group's window, in which the rest of the quarter draws what it does in the schedule."""
    flows, power = schedule.flows, schedule.heating_power(window)
    rest = flows["grid_import"] - flows["feed_in"] - flows["curtailed"] - window.net_demand(design)
    return lambda g: window.only(slice(g, g + 1), rest - power[g])


def _series(schedule: Schedule) -> np.ndarray:
    return np.array([sum(schedule.costs.values()), schedule.flows["unmet_heat"].sum(axis=(0, 1))])
