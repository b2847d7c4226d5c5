"""Run designs through one whole year."""

from collections.abc import Sequence

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.schedule import join
from quarteropt.dispatch.solvers import open_window
from quarteropt.dispatch.tally import blank_tallies, tally
from quarteropt.sizing.ledger import Method
from quarteropt.sizing.subproblems import Cells


def run_year(cells: Cells, k: int, method: Method, designs: Sequence[Design]) -> np.ndarray:
    """Each design's tally. That of a "shortage" has only the unmet heat."""
    config = cells.config
    if method.is_real:
        from quarteropt.dispatch.control.plant import run_designs

        return run_designs(cells.year(k), designs, *method, config.control)
    if method.controller == "shortage":
        found = blank_tallies(len(designs), designs[0].groups)
        found["unmet_kwh"] = least_shortage(cells, k, method.operation, designs).sum(axis=-1)
        return found
    year = cells.year(k)
    solvers = [open_window(year.cut(steps), method.operation, config.solver) for steps in cells.slices]
    return np.array([tally(year, d, join([solver.schedule(d) for solver in solvers])) for d in designs])


def least_shortage(cells: Cells, k: int, operation: str, designs: Sequence[Design]) -> np.ndarray:
    """The unmet heat with foresight, by design, group, use and time.

    Groups share no heat, so each is solved alone, and only in the windows where a simple rule falls short.
    """
    from quarteropt.dispatch.lp.shortage import possible_shortage

    year = cells.first_year_prices(k)
    unmet = np.zeros((len(designs), *year.heat_demand.shape))
    for g in range(year.groups):
        alone, parts = year.only(slice(g, g + 1)), [design.only(g) for design in designs]
        for steps in cells.slices:
            window = alone.cut(steps)
            for d, own in enumerate(parts):
                if possible_shortage(window, own).any():
                    solver = open_window(window, operation, cells.config.solver)
                    unmet[d, g, :, steps] = solver.schedule(own).flows["unmet_heat"][0]
    return unmet
