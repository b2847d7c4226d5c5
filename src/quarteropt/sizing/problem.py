"""The two-stage program as the search sees it: designs, cells and the objective (eq. 25)."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from quarteropt.accounts.levelling import bills
from quarteropt.config.schema import Config
from quarteropt.config.study import Risk
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lp.conformity import model_is_standard
from quarteropt.dispatch.solvers import all_in_linopy
from quarteropt.sizing.bound.pieces import surcharges
from quarteropt.sizing.ledger import LANES, Ledger, Method, Task
from quarteropt.sizing.pool.ranking import Ranking
from quarteropt.sizing.reduction import Reduction
from quarteropt.sizing.space import DesignSpace
from quarteropt.sizing.subproblems import Cell, Cells
from quarteropt.sizing.years import year_weight

# Designs are first priced on so many years. Foresight takes 100 times as long for each, and gets fewer.
TYPICAL_YEARS, FORESEEN_YEARS = 5, 2
# Where each design is planned by itself, a few must do in place of the `LANES`.
PLANNED_AT_ONCE = 3


def _tail_weights(costs: np.ndarray, level: float) -> np.ndarray:
    tail, weights = (1 - level) * len(costs), np.zeros(len(costs))
    weights[np.argsort(-costs, kind="stable")] = np.clip(tail - np.arange(len(costs)), 0, 1) / tail
    return weights


def cvar(costs: np.ndarray, level: float) -> float:
    """The mean of the dearest `1 - level` of equally likely costs."""
    return float(costs @ _tail_weights(costs, level))


def risk_weights(costs: np.ndarray, risk: Risk) -> np.ndarray:
    """The weights that give these costs their risk measure. They never overstate that of other costs."""
    return (1 - risk.weight) / len(costs) + risk.weight * _tail_weights(costs, risk.level)


def risk_measure(costs: np.ndarray, risk: Risk) -> float:
    return float(costs @ risk_weights(costs, risk))


def cells_of(stand_ins: np.ndarray) -> np.ndarray:
    """Which cells stand for themselves."""
    return stand_ins == np.arange(len(stand_ins))[:, None]


@dataclass(frozen=True)
class Subset:
    """The stand-in of each scenario's cells."""

    name: str
    stand_ins: np.ndarray

    @property
    def cells(self) -> np.ndarray:
        return cells_of(self.stand_ins)


class Problem:
    def __init__(self, cells: Cells, reduction: Reduction) -> None:
        self.cells, self.reduction, self.space = cells, reduction, DesignSpace(cells.config)
        heat_pump = cells.config.heat_pump
        self.method = method = Method(heat_pump.operation, heat_pump.controller)
        # The LP that no operation of this study can beat, and what first bounds it.
        self.relaxation = Method("inverter", "any" if method.is_real else "foresight")
        slow = all_in_linopy(cells.config.solver)
        self.bounding = self.relaxation if slow else self.relaxation._replace(operation="certificate")
        # What runs the whole pool for its unmet heat, and what for its cost.
        self.counting = method if method.is_real else method._replace(controller="shortage")
        self.pool_method = method if method.is_real else method._replace(controller="pv_surplus")

    @property
    def by_plants(self) -> bool:
        """Whether each plant is sized by itself, on whole years. Else all are climbed together."""
        return self.config.search.method == "guided" and (self.method.is_real or self.cells.promised)

    @property
    def typical_years(self) -> int:
        return TYPICAL_YEARS if self.method.is_real else FORESEEN_YEARS

    @property
    def penalty(self) -> float:
        """What a kWh of unmet heat adds when whole years are compared. A promise limits it instead."""
        return 0.0 if self.cells.promised else self.cells.unmet_price

    @property
    def designs_at_once(self) -> int:
        return LANES if self.method.has_lanes else PLANNED_AT_ONCE

    @property
    def ranking(self) -> Ranking:
        assert self.reduction.ranking is not None
        return self.reduction.ranking

    @property
    def config(self) -> Config:
        return self.cells.config

    def scale(self, cost: float) -> float:
        """What tolerances are shares of. A penalty that no design avoids must not hide the other costs."""
        return min(abs(cost), self._dearest)

    @cached_property
    def _dearest(self) -> float:
        """The yearly cost of a plant that is large, has no PV, and heats with its dearest backup."""
        year = self.cells.year(0)
        heating = (year.heat_demand * year.backups.prices(year.buy_price).max(axis=0)).sum()
        homes = (year.buy_price + year.surcharge_price) @ year.electricity_demand
        bill = year_weight(self.config.time) * float(homes + heating)
        return abs(bill) + 2 * self.space.capital(self.space.design(self.space.start()))

    @cached_property
    def surcharges(self) -> np.ndarray | None:
        """The households', by scenario, window and choice of PV."""
        cells, sizes = self.cells, self.space.choices[self.space.pv_axis]
        if not cells.year(0).has_surcharge:
            return None
        windows = range(len(cells.slices))
        return np.array(
            [[surcharges(cells.window((s, w)), sizes) for w in windows] for s in range(cells.scenarios)]
        )

    def subset(self, name: str, kept: Iterable[Cell] = ()) -> Subset:
        """One of the reduction's subsets or "all", in which the cells `kept` stand for themselves."""
        own = np.indices(self.cells.shape)[0]
        stand_ins = own if name == "all" else np.array(getattr(self.reduction, name))
        for s, w in kept:
            stand_ins[s, w] = s
        return Subset(name, stand_ins)

    def task(self, design: Design, beside: Design | None = None) -> Task:
        """A neighbour of `beside` is estimated from the one group that moved, where that saves work."""
        alone = (
            beside and design.groups > 1 and design.moved_group(beside) is not None and model_is_standard()
        )
        return Task(self.method, design, beside if alone else None)

    def annual_costs(
        self, ledger: Ledger, task: Task, subset: Subset, unmet_price: float | None = None
    ) -> np.ndarray:
        """Capital and operating cost in each year, with unmet heat at the search's price or at another."""
        cost = ledger[task].cost
        if unmet_price is not None:
            cost = cost + (unmet_price - self.cells.unmet_price) * ledger[task].unmet
        cost = np.take_along_axis(cost, subset.stand_ins, axis=0).sum(axis=1)
        return self.space.yearly(task.design) + year_weight(self.config.time) * cost

    def run_costs(self, design: Design, tallies: np.ndarray, unmet_price: float | None = None) -> np.ndarray:
        """Likewise, from a design's runs."""
        return self.space.yearly(design) + self.operating_costs(tallies, unmet_price)

    def operating_costs(self, tallies: np.ndarray, unmet_price: float | None = None) -> np.ndarray:
        price = self.cells.unmet_price if unmet_price is None else unmet_price
        unmet = tallies["unmet_kwh"].sum(axis=(-2, -1))
        return year_weight(self.config.time) * (
            bills(tallies, self.config, self.cells.prices) + price * unmet
        )

    def objective(self, ledger: Ledger, task: Task, subset: Subset) -> float:
        return risk_measure(self.annual_costs(ledger, task, subset), self.config.risk)
