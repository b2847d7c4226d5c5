"""Solve subproblems for several designs, visiting each cell once so that its LP stays warm."""

import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby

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
            wanted = np.argwhere(np.any(list(own.values()), axis=0)).tolist()
            for s, row in groupby(wanted, key=lambda cell: cell[0]):
                if s < self.cells.scenarios and method.is_real:
                    self._year(s, [task for task, cells in own.items() if cells[s].any()], ledger)
                    continue
                solve = self._window if s < self.cells.scenarios else self._spell
                for _, w in row:
                    for task, outcome in solve((s, w), [task for task, cells in own.items() if cells[s, w]]):
                        entry = ledger[task]
                        entry.cost[s, w], entry.unmet[s, w] = outcome.cost, outcome.unmet_kwh
                        if outcome.cut is not None:
                            entry.cuts[s, w] = outcome.cut

    def dispatch(self, method: Method, design: Design, s: int) -> Schedule:
        """A design's operation over one scenario's whole horizon."""
        if method.is_real:
            return self._planner(method, self.cells.year(s))(design)
        return join([self._open(method, (s, w)).schedule(design) for w in range(len(self.cells.slices))])

    def _window(self, cell: Cell, tasks: Sequence[Task]) -> Iterator[tuple[Task, Outcome]]:
        method = tasks[0].method
        if method.operation == "certificate":
            from quarteropt.dispatch.lp.bound import CertifiedWindow

            config, window = self.cells.config, self.cells.window(cell, method.controller == "any")
            heaters = config.heat_pump.optimise or config.elements.optimise or config.boiler.optimise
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

    def _year(self, s: int, tasks: Sequence[Task], ledger: Ledger) -> None:
        year, firsts = self.cells.year(s), [steps.start for steps in self.cells.slices]
        for task, series in self._neighbours(year, tasks, self._planner(tasks[0].method, year)):
            ledger[task].cost[s], ledger[task].unmet[s] = np.add.reduceat(series, firsts, axis=1)

    def _spell(self, cell: Cell, tasks: Sequence[Task]) -> Iterator[tuple[Task, Outcome]]:
        """Only a spell's unmet heat counts. Groups share no heat, so each is solved alone."""
        from quarteropt.dispatch.lp.shortage import possible_shortage

        method = tasks[0].method
        window = self.cells.window(cell, method.controller == "any")

        @cache
        def unmet(g: int, design: Design) -> float:
            alone = window.only(slice(g, g + 1))
            return (
                self._planner(method, alone)(design).unmet_kwh
                if possible_shortage(alone, design).any()
                else 0.0
            )

        for task in tasks:
            if method.is_real:
                # Under a real controller the groups do depend on each other, through the PV surplus.
                lacking = self._planner(method, window)(task.design).flows["unmet_heat"]
                yield task, Outcome(0.0, float(lacking[..., self.cells.warm(window)].sum()))
            else:
                yield task, Outcome(0.0, sum(unmet(g, task.design.only(g)) for g in range(window.groups)))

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

        @cache
        def group(base: Design, g: int) -> tuple[Window, Planner, np.ndarray]:
            flows = full[base].flows
            net = flows["grid_import"] - flows["feed_in"] - flows["curtailed"]
            own = full[base].heating_power(window)[g]
            alone = window.only(slice(g, g + 1), net - window.net_demand(base) - own)
            plan = self._planner(method, alone, rough=True)
            return alone, plan, _series(plan(base.only(g)))

        for task in tasks:
            if task.beside is None:
                yield (
                    task,
                    series[task.design] if task.design in bases else _series(whole(task.design)),
                )
                continue
            g = task.design.moved_group(task.beside)
            assert g is not None
            _, plan, unchanged = group(task.beside, g)
            yield task, series[task.beside] + _series(plan(task.design.only(g))) - unchanged

    def _planner(self, method: Method, window: Window, rough: bool = False) -> Planner:
        config = self.cells.config
        if not method.is_real:
            return open_window(window, method.operation, config.solver, rough=rough).schedule
        from quarteropt.dispatch.control.plant import run_controller

        return lambda design: run_controller(window, design, *method, config.control)

    def _open(self, method: Method, cell: Cell) -> WindowSolver:
        packed = (
            (self.bases.get(cell) or self.earlier_basis(cell)) if method.operation == "inverter" else None
        )
        basis = np.frombuffer(zlib.decompress(packed), np.int8) if packed else None
        window = self.cells.window(cell, method.controller == "any")
        return open_window(window, method.operation, self.cells.config.solver, basis)


def _series(schedule: Schedule) -> np.ndarray:
    return np.array([sum(schedule.costs.values()), schedule.flows["unmet_heat"].sum(axis=(0, 1))])
