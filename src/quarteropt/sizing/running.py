"""Run designs through one whole year."""

import hashlib
from collections.abc import Sequence

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.schedule import join
from quarteropt.dispatch.solvers import open_window
from quarteropt.dispatch.tally import blank_tallies, tally, with_flat_prices
from quarteropt.sizing.ledger import Method
from quarteropt.sizing.subproblems import Cells


def run_year(cells: Cells, k: int, method: Method, designs: Sequence[Design]) -> np.ndarray:
    """Each design's tally, at the config's prices. That of a "shortage" has only the unmet heat."""
    config = cells.config
    if method.is_real:
        from quarteropt.dispatch.control.plant import run_designs

        year, billed = cells.operated_and_billed(k)
        return with_flat_prices(run_designs(year, designs, *method, config.control, billed), billed)
    if method.controller == "shortage":
        found = blank_tallies(len(designs), designs[0].groups)
        found["unmet_kwh"] = least_shortage(cells, k, method.operation, designs).sum(axis=-1)
        return found
    year, billed = cells.operated_and_billed(k)
    solvers = [open_window(year.cut(steps), method.operation, config.solver) for steps in cells.slices]
    return np.array([tally(billed, d, join([solver.schedule(d) for solver in solvers])) for d in designs])


def price_digest(cells: Cells, method: Method) -> str:
    """Of the prices that a run depends on. A controller's bills at a flat price follow from its kWh."""
    year, billed = cells.operated_and_billed(0)
    paid = billed.billed_prices
    if method.is_real:
        from quarteropt.dispatch.control.plant import prices_read

        series = [np.empty(0) if name in billed.flat_prices else own for name, own in paid.items()]
        series += prices_read(year, *method, cells.config.control)
    else:
        series = [*paid.values(), year.buy_price, year.fuel_price, cells.years[0].unmet_price]
    digest = hashlib.sha256()
    for own in series:
        digest.update(np.round(own, 10).astype(float).tobytes() + b"/")
    return digest.hexdigest()[:8]


def least_shortage(cells: Cells, k: int, operation: str, designs: Sequence[Design]) -> np.ndarray:
    """The unmet heat with foresight, by design, group, use and time.

    Groups share no heat, so each is solved alone, and only in the windows where a simple rule falls short.
    """
    from quarteropt.dispatch.lp.shortage import possible_shortage

    year = cells.first_year_prices(k)
    unmet = np.zeros((len(designs), *year.heat_demand.shape))
    for g in range(year.groups):
        alone, parts = year.only(slice(g, g + 1)), [design.only(g) for design in designs]
        suspect = np.array([possible_shortage(alone, own, cells.slices)[0] for own in parts])
        for steps in cells.slices:
            for d in np.flatnonzero(suspect[:, steps].any(axis=1)).tolist():
                solver = open_window(alone.cut(steps), operation, cells.config.solver)
                unmet[d, g, :, steps] = solver.schedule(parts[d]).flows["unmet_heat"][0]
    return unmet
