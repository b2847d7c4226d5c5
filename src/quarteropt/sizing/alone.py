"""A plant by itself, with its share of the households, the PV and the battery; and the unheated quarter."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.window import Window
from quarteropt.sizing.pool.years import PoolYears
from quarteropt.sizing.subproblems import Cells

_BY_WEATHER = ("heat_demand", "pump_capacity", "cop", "pv_yield")


def design_alone(design: Design, g: int, share: float) -> Design:
    own = design.only(g)
    return own.with_sizes(pv_size=share * own["pv_size"], battery_size=share * own["battery_size"])


def cells_alone(cells: Cells, g: int, share: float) -> Cells:
    """A pool's years are made for this group only, and all have the first scenario's households."""

    def own(year: Window) -> Window:
        alone = year.only(slice(g, g + 1)).cut(np.arange(year.steps))
        return replace(alone, electricity_demand=share * year.electricity_demand, battery=year.battery)

    if not isinstance(cells.pool, PoolYears):
        pool = cells.pool and _Mapped(cells.pool, own, cells.count)
        return Cells(cells.config, _Mapped(cells.years, own, cells.scenarios), pool, cells.prices)
    first, years = own(cells.years[0]), cells.pool.of_group(g)

    def in_weather(year: Window) -> Window:
        return replace(first, **{name: getattr(year, name) for name in _BY_WEATHER})

    scenarios, pool = (_Mapped(years, in_weather, n) for n in (cells.scenarios, cells.count))
    return Cells(cells.config, scenarios, pool if cells.pool else None, cells.prices)


def design_unheated(design: Design) -> Design:
    own = design.only(0)
    return own.with_sizes(
        **{name: np.full_like(size, name == "pump_size") for name, size in own.named().items() if size.ndim}
    )


def cells_unheated(cells: Cells) -> Cells:
    def own(year: Window) -> Window:
        one = year.only(slice(1))
        nothing = {name: 0 * getattr(one, name) for name in ("heat_demand", "pumps", "mass_capacity")}
        return replace(one, **nothing, battery=year.battery)

    pool = cells.pool and _Mapped(cells.pool, own, cells.count)
    return Cells(cells.config, _Mapped(cells.years, own, cells.scenarios), pool, cells.prices)


@dataclass
class _Mapped(Sequence[Window]):
    years: Sequence[Window]
    change: Callable[[Window], Window]
    length: int

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, index: int) -> Window:  # type: ignore[override]
        return self.change(self.years[index])
