"""All that a search has been given so far. A question raises `Pending` for whatever its answer lacks."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.sizing.ledger import Ledger
from quarteropt.sizing.pending import Pending
from quarteropt.sizing.plants.menu import Menu, Menus
from quarteropt.sizing.pool.promise import allowed_years, breach, felt_kwh, tolerated_kwh
from quarteropt.sizing.problem import Problem, risk_measure
from quarteropt.sizing.runs import Runs
from quarteropt.sizing.space import Units


@dataclass
class Results:
    """Windows are in the `ledger` and whole years in `runs`. `menus` has each plant's, by their base."""

    problem: Problem
    ledger: Ledger
    runs: Runs
    menus: dict[Units, list[Menu]] = field(default_factory=dict)

    def menus_at(self, base: Units) -> list[Menu]:
        if base not in self.menus:
            raise Pending(Menus(base))
        return self.menus[base]

    def annual_costs(self, design: Design, unmet_price: float | None = None) -> np.ndarray:
        """By scenario, with unmet heat at the search's price or at another."""
        problem = self.problem
        if problem.method.is_real:
            (tallies,) = self.runs.need(problem.method, [design], range(problem.cells.scenarios))
            return problem.run_costs(design, tallies, unmet_price)
        task, subset = problem.task(design), problem.subset("all")
        self.ledger.need([task], subset.cells, subset.name)
        return problem.annual_costs(self.ledger, task, subset, unmet_price)

    def objectives(self, designs: Sequence[Design]) -> list[float]:
        """What the search minimises: the cost of all years under a real controller, else the scenarios'."""
        problem, risk = self.problem, self.problem.config.risk
        if not problem.method.is_real:
            return [risk_measure(self.annual_costs(design), risk) for design in designs]
        tallies = self.runs.need(problem.method, designs, range(problem.cells.count))
        costs = (problem.run_costs(d, own, problem.penalty) for d, own in zip(designs, tallies, strict=True))
        return [risk_measure(own, risk) for own in costs]

    def felt(self, designs: Sequence[Design]) -> np.ndarray:
        """The unmet heat that makes a year short, by design, year, group and use."""
        tallies = self.runs.need(self.problem.counting, designs, range(self.problem.cells.count))
        return felt_kwh(tallies["unmet_kwh"], tolerated_kwh(self.problem.config))

    def breaches(self, designs: Sequence[Design]) -> list[float]:
        """In EUR. All are 0 where a penalty takes the promise's place."""
        if not self.problem.cells.promised:
            return [0.0] * len(designs)
        return [
            breach(own, allowed_years(self.problem.config)) for own in self.felt(designs).sum(axis=(2, 3))
        ]
