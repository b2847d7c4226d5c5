"""Every whole year run so far, by plant, sizes and year. A run does not know what the parts cost."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from quarteropt.accounts.books import shares_of
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.tally import tally_type, with_flat_prices
from quarteropt.sizing.alone import cells_alone, cells_unheated, design_alone, design_unheated
from quarteropt.sizing.ledger import LANES, Method
from quarteropt.sizing.pending import Pending
from quarteropt.sizing.running import price_digest, run_year
from quarteropt.sizing.subproblems import Cells

UNHEATED = -1


class Source(NamedTuple):
    """What was run, and how: one group's `plant` alone, the `UNHEATED` quarter, or with None the whole.

    `prices` is their `price_digest`.
    """

    method: Method
    prices: str
    plant: int | None = None


class Years(NamedTuple):
    """An order to run these designs of the whole quarter in these years, which count from 0."""

    method: Method
    designs: list[Design]
    years: list[int]


# Each design's tally in each year.
Table = dict[tuple[Design, int], np.void]


@dataclass
class Runs:
    """`stored` reads what earlier jobs ran, and `new` holds what this one adds.

    Where the whole quarter runs in all years, the free lanes take the `riders` of the first design.
    """

    cells: Cells
    stored: Callable[[Source], Table] = lambda source: {}
    riders: Callable[[Design], list[Design]] = lambda design: []
    tables: dict[Source, Table] = field(default_factory=dict)
    new: dict[Source, Table] = field(default_factory=dict, init=False)
    _alone: dict[int, Cells] = field(default_factory=dict, init=False)
    _digests: dict[Method, str] = field(default_factory=dict, init=False)

    def of_quarter(self, method: Method, designs: Sequence[Design], years: Iterable[int]) -> np.ndarray:
        """Tallies by design and year. What is not known is run now."""
        source, own = self._source(method), list(years)
        if own and (new := [design for design in designs if (design, own[-1]) not in self._table(source)]):
            self._tallies(source, self.cells, self._with_riders(method, new, len(own)), own)
        return self._tallies(source, self.cells, designs, own)

    def of_plant(self, g: int, method: Method, designs: Sequence[Design], years: Iterable[int]) -> np.ndarray:
        """Likewise for one plant's part of the designs. An only plant is the quarter."""
        if len(self._shares) == 1:
            return self.of_quarter(method, designs, years)
        if g not in self._alone:
            self._alone = {g: cells_alone(self.cells, g, self._shares[g])}
        own = [design_alone(design, g, self._shares[g]) for design in designs]
        return self._tallies(self._source(method, g), self._alone[g], own, list(years))

    def unheated(self, method: Method, design: Design, years: Iterable[int]) -> np.ndarray:
        """By year, with the design's PV and battery alone."""
        cells, own = cells_unheated(self.cells), design_unheated(design)
        return self._tallies(self._source(method, UNHEATED), cells, [own], list(years))[0]

    def need(self, method: Method, designs: Sequence[Design], years: Sequence[int]) -> np.ndarray:
        """As `of_quarter`, but what is not known is `Pending`."""
        table = self._table(self._source(method))
        missing = [(d, k) for d in dict.fromkeys(designs) for k in years if (d, k) not in table]
        if missing:
            wanted = list(dict.fromkeys(design for design, _ in missing))
            years = sorted({k for _, k in missing})
            raise Pending(Years(method, self._with_riders(method, wanted, len(years)), years))
        return self.of_quarter(method, designs, years)

    def _with_riders(self, method: Method, designs: list[Design], years: int) -> list[Design]:
        free = (
            -len(designs) % LANES if method.has_lanes and self.cells.pool and years == self.cells.count else 0
        )
        return (
            [*designs, *[own for own in self.riders(designs[0]) if own not in designs][:free]]
            if free
            else designs
        )

    @cached_property
    def _shares(self) -> np.ndarray:
        return shares_of(self.cells.years[0].heat_demand.sum(axis=(1, 2)))

    def _source(self, method: Method, plant: int | None = None) -> Source:
        if method not in self._digests:
            self._digests[method] = price_digest(self.cells, method)
        return Source(method, self._digests[method], plant)

    def _table(self, source: Source) -> Table:
        if source not in self.tables:
            self.tables[source] = table = self.stored(source)
            if table and source.method.is_real:
                year, g = self.cells.first_year_prices(0), max(source.plant or 0, 0)
                own = year if source.plant is None else year.only(slice(g, g + 1))
                table |= zip(list(table), with_flat_prices(np.array(list(table.values())), own), strict=True)
        return self.tables[source]

    def _tallies(
        self, source: Source, cells: Cells, designs: Sequence[Design], years: list[int]
    ) -> np.ndarray:
        table, distinct = self._table(source), dict.fromkeys(designs)
        found = np.empty((len(designs), len(years)), tally_type(designs[0].groups))
        for column, k in zip(found.T, years, strict=True):
            if missing := [design for design in distinct if (design, k) not in table]:
                tallies = run_year(cells, k, source.method, missing)
                ran = {(design, k): own for design, own in zip(missing, tallies, strict=True)}
                table |= ran
                self.new.setdefault(source, {}).update(ran)
            column[:] = [table[design, k] for design in designs]
        return found
