"""Solve subproblems for several designs, visiting each cell once so that its LP stays warm."""

import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from quarteropt.config.schema import Config
from quarteropt.dispatch.schedule import Schedule, join
from quarteropt.dispatch.solvers import WindowSolver, open_window
from quarteropt.dispatch.window import Design, Window
from quarteropt.sizing.ledger import Ledger
from quarteropt.sizing.space import Sizes
from quarteropt.sizing.years import window_slices

Cell = tuple[int, int]


@dataclass
class Evaluator:
    """`bases` has each solved cell's last simplex basis, compressed; `earlier_basis` finds other jobs'."""

    config: Config
    years: Sequence[Window]
    template_folder: Path | None = None
    earlier_basis: Callable[[Cell], bytes | None] = lambda cell: None
    bases: dict[Cell, bytes] = field(default_factory=dict)

    def solve(self, operation: str, tasks: Mapping[Sizes, np.ndarray], ledger: Ledger) -> None:
        """Enter in the ledger each design's results on the cells marked for it."""
        if not tasks:
            return
        wanted = np.any(list(tasks.values()), axis=0)
        for s in np.flatnonzero(wanted.any(axis=1)).tolist():
            year = self.years[s]
            for w in np.flatnonzero(wanted[s]).tolist():
                solver = self._open(operation, year, (s, w))
                for sizes in (sizes for sizes, cells in tasks.items() if cells[s, w]):
                    outcome, entry = (
                        solver.evaluate(Design.from_vector(sizes)),
                        ledger.entry(operation, sizes),
                    )
                    entry.cost[s, w], entry.unmet[s, w] = outcome.cost, outcome.unmet_kwh
                    if entry.slope is not None:
                        entry.slope[s, w] = outcome.slope
                if hasattr(solver, "basis"):
                    self.bases[s, w] = zlib.compress(solver.basis().tobytes(), 1)

    def dispatch(self, operation: str, sizes: Sizes, s: int) -> Schedule:
        """A design's operation over one scenario's whole horizon."""
        year, design = self.years[s], Design.from_vector(sizes)
        windows = range(len(window_slices(self.config.time)))
        return join([self._open(operation, year, (s, w)).schedule(design) for w in windows])

    def _open(self, operation: str, year: Window, cell: Cell) -> WindowSolver:
        packed = (self.bases.get(cell) or self.earlier_basis(cell)) if operation == "inverter" else None
        basis = np.frombuffer(zlib.decompress(packed), np.int8) if packed else None
        window = year.cut(window_slices(self.config.time)[cell[1]])
        return open_window(window, operation, self.config.solver, basis, self.template_folder)
