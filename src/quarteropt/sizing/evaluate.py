"""Solve subproblems for several designs, visiting each cell once so that its LP stays warm."""

import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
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
                    ends = [steps.stop for steps in self.cells.slices]
                    for task, totals in self._controlled(
                        s, [t for t, at in own.items() if at[s].any()], ends
                    ):
                        ledger[task].cost[s], ledger[task].unmet[s], ledger[task].peak[s] = totals
                    continue
                for _, w in row:
                    here = [task for task, cells in own.items() if cells[s, w]]
                    if s >= self.cells.scenarios:
                        self._pool_year((s, w), here, ledger)
                        continue
                    for task, outcome in self._window((s, w), here):
                        entry = ledger[task]
                        entry.cost[s, w], entry.unmet[s, w] = outcome.cost, outcome.unmet_kwh
                        if outcome.cut is not None:
                            entry.cuts[s, w] = outcome.cut

    def dispatch(self, method: Method, design: Design, s: int) -> Schedule:
        """A design's operation over one scenario's whole horizon."""
        if method.is_real:
            return self._controller(method, self.cells.year(s), design)
        return join([self._open(method, (s, w)).schedule(design) for w in range(len(self.cells.slices))])

    def lacks_heat(self, method: Method, design: Design, s: int) -> bool:
        """In a year of the pool, under a real controller."""
        from quarteropt.dispatch.control.plant import lacks_heat

        return lacks_heat(self.cells.year(s), design, *method, self.cells.config.control)

    def pool_shortage(self, method: Method, design: Design, s: int) -> np.ndarray:
        """The unmet heat in a year of the pool, by group, use and time."""
        if method.is_real:
            return self.dispatch(method, design, s).flows["unmet_heat"]
        year = self.cells.first_year_prices(s)
        groups = (self._least_shortage(method, year.only(slice(g, g + 1))) for g in range(year.groups))
        return np.concatenate([own(design.only(g)) for g, own in enumerate(groups)])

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

    def _pool_year(self, cell: Cell, tasks: Sequence[Task], ledger: Ledger) -> None:
        """With foresight only its unmet heat is found. Groups share no heat, so each is solved alone."""
        cells, method = self.cells, tasks[0].method
        s = (cell[0] - cells.scenarios) * cells.shape[1] + cell[1]
        if method.is_real:
            for task, totals in self._controlled(s, tasks, [cells.slices[-1].stop]):
                ledger[task].cost[cell], ledger[task].unmet[cell], ledger[task].peak[cell] = totals[:, 0]
            return
        year = cells.first_year_prices(s)
        groups = [cache(self._least_shortage(method, year.only(slice(g, g + 1)))) for g in range(year.groups)]
        for task in tasks:
            unmet = sum(own(task.design.only(g)).sum() for g, own in enumerate(groups))
            ledger[task].cost[cell], ledger[task].unmet[cell] = 0.0, unmet

    def _least_shortage(self, method: Method, year: Window) -> Callable[[Design], np.ndarray]:
        """For a year of one group. Only the windows in which a simple rule falls short are solved."""
        from quarteropt.dispatch.lp.shortage import possible_shortage

        windows = [year.cut(steps) for steps in self.cells.slices]

        def unmet(window: Window, design: Design) -> np.ndarray:
            if not possible_shortage(window, design).any():
                return np.zeros(window.heat_demand.shape)
            solver = open_window(window, method.operation, self.cells.config.solver)
            return solver.schedule(design).flows["unmet_heat"]

        return lambda design: np.concatenate([unmet(window, design) for window in windows], axis=-1)

    def _controlled(
        self, s: int, tasks: Sequence[Task], ends: Sequence[int]
    ) -> Iterator[tuple[Task, np.ndarray]]:
        """Each task's cost, unmet heat and peak in the stretches of a year. See `_neighbours`."""
        from quarteropt.dispatch.control.plant import run_designs

        year, method = self.cells.year(s), tasks[0].method

        def run(window: Window, designs: Iterable[Design]) -> dict[Design, np.ndarray]:
            unique = list(dict.fromkeys(designs))
            bill, unmet, peak = run_designs(window, unique, *method, self.cells.config.control, ends)
            totals = np.array([bill + year.unmet_price * unmet, unmet, peak])
            return dict(zip(unique, np.moveaxis(totals, -1, 0), strict=True))

        whole = run(year, (task.beside or task.design for task in tasks))
        yield from ((task, whole[task.design]) for task in tasks if not task.beside)
        moved: dict[Design, dict[int, list[Task]]] = {}
        for task in tasks:
            if task.beside:
                moved.setdefault(task.beside, {}).setdefault(_moved_group(task), []).append(task)
        for base, groups in moved.items():
            alone = _groups_alone(year, base, self._controller(method, year, base))
            for g, own in groups.items():
                found = run(alone(g), [base.only(g), *(task.design.only(g) for task in own)])
                yield from ((t, whole[base] + found[t.design.only(g)] - found[base.only(g)]) for t in own)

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

    def _controller(self, method: Method, year: Window, design: Design) -> Schedule:
        from quarteropt.dispatch.control.plant import run_controller

        return run_controller(year, design, *method, self.cells.config.control)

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
