"""The hardest windows, in which the master problem learns at once where heat goes missing.

The cost rises like a cliff there. Finding it by whole passes over the scenarios would take dozens of them.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.sizing.problem import Problem
from quarteropt.sizing.subproblems import Cell

NEW_CUTS_PER_GROUP = 2
# Stands for a cell in the cuts that follow from a pool's promise.
PROMISE = (-1, 0)


class ShortageCut(NamedTuple):
    """One group lacks at least this much heat in one cell: a constant, and slopes in its own sizes."""

    cell: Cell
    group: int
    terms: tuple[float, ...]


def promised(problem: Problem) -> tuple[ShortageCut, ...]:
    cuts = problem.ranking.cuts if problem.cells.pool else None
    by_group = [] if cuts is None else cuts.tolist()
    return tuple(ShortageCut(PROMISE, g, tuple(terms)) for g, own in enumerate(by_group) for terms in own)


class Guards:
    def __init__(self, problem: Problem, cells: Iterable[Cell], cuts: Iterable[ShortageCut]) -> None:
        open_ends = problem.method.is_real
        windows = ((cell, problem.cells.window(cell, open_ends)) for cell in sorted(cells))
        # A copy lets go of the whole year that the window is a view of.
        self.windows = {cell: window.cut(np.arange(window.steps)) for cell, window in windows}
        self.cuts = list(cuts)
        self._tried: set[tuple[Cell, int, Design]] = set()

    def known(self, design: Design) -> dict[tuple[Cell, int], float]:
        """The shortage that the cuts show, by cell and group."""
        own, found = (
            [np.array([1.0, *design.only(g).sizes]) for g in range(design.groups)],
            dict[tuple[Cell, int], float](),
        )
        for cell, g, terms in self.cuts:
            found[cell, g] = max(found.get((cell, g), 0.0), float(own[g] @ terms))
        return found

    def learn(self, design: Design, most: int | None = NEW_CUTS_PER_GROUP) -> bool:
        """Add cuts that this design breaks, the worst first. Returns whether there were any."""
        from quarteropt.dispatch.lp.shortage import possible_shortage, shortage_cut

        known, count = self.known(design), len(self.cuts)
        suspects = {cell: possible_shortage(window, design) for cell, window in self.windows.items()}
        for g in range(design.groups):
            own, before = design.only(g), len(self.cuts)
            excess = {cell: unmet[g].sum() - known.get((cell, g), 0.0) for cell, unmet in suspects.items()}
            for cell in sorted(excess, key=lambda cell: -excess[cell]):
                if excess[cell] <= UNMET_TOLERANCE_KWH or len(self.cuts) - before == most:
                    break
                if (cell, g, own) not in self._tried:
                    self._tried.add((cell, g, own))
                    terms = shortage_cut(self.windows[cell].only(slice(g, g + 1)), own, suspects[cell][g])
                    if terms @ [1.0, *own.sizes] > (1 + 1e-4) * known.get((cell, g), 0.0) + 1e-5:
                        self.cuts.append(ShortageCut(cell, g, tuple(terms.tolist())))
        return len(self.cuts) > count
