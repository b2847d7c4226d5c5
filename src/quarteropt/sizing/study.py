"""A study in memory: its problem, all that has been solved, and the search's result."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from quarteropt.accounts.levelling import price_attributes
from quarteropt.config.schema import Config
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.schedule import Schedule
from quarteropt.dispatch.solvers import require_solvable
from quarteropt.dispatch.tally import tally
from quarteropt.dispatch.window import Window
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.ledger import Ledger, Windows
from quarteropt.sizing.pending import Pending
from quarteropt.sizing.plants.candidates import list_candidates
from quarteropt.sizing.pool.promise import allowed_years, tolerated_kwh
from quarteropt.sizing.pool.years import PoolYears
from quarteropt.sizing.problem import Problem
from quarteropt.sizing.reduction import reduce_scenarios
from quarteropt.sizing.results import Results
from quarteropt.sizing.runs import Runs, Years
from quarteropt.sizing.search import Order, first_state, next_round
from quarteropt.sizing.space import DesignSpace, Units
from quarteropt.sizing.state import State
from quarteropt.sizing.subproblems import Cells

if TYPE_CHECKING:
    import xarray as xr

    from quarteropt.profiles.years import ProfileMaker

Answer = TypeVar("Answer")


@dataclass
class Study:
    """`rounds` has a record of each iteration. `notes` are what the inputs' readers had to say.

    `stored_schedule` and `stored_weather` spare a study that has files from computing those again.
    """

    known: Results
    evaluator: Evaluator
    state: State | None = None
    rounds: list[dict[str, Any]] = field(default_factory=list)
    notes: Sequence[str] = ()
    stored_schedule: Callable[[int], Schedule] | None = None
    stored_weather: Callable[[], xr.Dataset] | None = None
    _short: dict[Design, np.ndarray] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, config: Config, years: Sequence[Window], pool: Sequence[Window] | None = None) -> Study:
        cells = Cells(config, years, pool)
        problem = Problem(cells, reduce_scenarios(cells))
        return cls(Results(problem, Ledger(cells.shape), Runs(cells)), Evaluator(cells))

    def under(self, config: Config) -> Study:
        """The same subproblems under other settings for the search, the costs or the operation."""
        cells = replace(self.problem.cells, config=config)
        same = (config.search, config.heat_pump.controller) == (
            self.config.search,
            self.config.heat_pump.controller,
        )
        reduction = self.problem.reduction if same else reduce_scenarios(cells)
        priced_alike = price_attributes(config, 0) == price_attributes(self.config, 0)
        ledger = self.ledger if priced_alike else Ledger(cells.shape)
        known = Results(Problem(cells, reduction), ledger, replace(self.known.runs, cells=cells))
        return Study(known, replace(self.evaluator, cells=cells), stored_weather=self.stored_weather)

    @property
    def problem(self) -> Problem:
        return self.known.problem

    @property
    def ledger(self) -> Ledger:
        return self.known.ledger

    @property
    def config(self) -> Config:
        return self.problem.config

    @property
    def space(self) -> DesignSpace:
        return self.problem.space

    @property
    def result(self) -> State:
        if self.state is None or self.state.phases:
            raise ValueError("This study has not been searched to its end.")
        return self.state

    @property
    def design(self) -> Design:
        return self.space.design(self.result.best)

    def search(self, start: Units | None = None) -> Study:
        """Run the search to its end in this process."""
        require_solvable(self.config)
        state, self.rounds = first_state(self.problem, start), []
        while state.phases:
            state, order, record = next_round(state, self.known, self.rounds)
            self.rounds.append(record | {"job_seconds": self.carry_out(order) if order else []})
        self.state = state
        return self

    def carry_out(self, order: Order) -> list[float]:
        """Returns the seconds that each part took which a job would have had."""
        times, problem, runs = [time.perf_counter()], self.problem, self.known.runs
        if isinstance(order, Windows):
            self.evaluator.solve(order.tasks, self.ledger)
        elif isinstance(order, Years):
            runs.of_quarter(*order)
        else:
            menus = self.known.menus.setdefault(order.base, [])
            for g in range(self.space.groups):
                menus.append(list_candidates(problem, runs, g, order.base))
                times.append(time.perf_counter())
            return np.diff(times).tolist()
        return [time.perf_counter() - times[0]]

    def resolved(self, question: Callable[[], Answer]) -> Answer:
        """The answer, once all that it needs is solved."""
        while True:
            try:
                return question()
            except Pending as pending:
                self.carry_out(pending.order)

    def annual_costs(self, design: Design, unmet_price: float | None = None) -> np.ndarray:
        return self.resolved(lambda: self.known.annual_costs(design, unmet_price))

    @cached_property
    def tallies(self) -> np.ndarray:
        """The chosen design's, in all years under a real controller, and else in the scenarios."""
        cells, method = self.problem.cells, self.problem.method
        if method.is_real:
            return self.known.runs.of_quarter(method, [self.design], range(cells.count))[0]
        return np.array(
            [tally(cells.first_year_prices(s), self.design, self.schedule(s)) for s in range(cells.scenarios)]
        )

    def unmet_kwh(self) -> np.ndarray:
        """The chosen design's, by year, group and use. With a promise, it is what that is judged by."""
        problem = self.problem
        if not problem.cells.promised:
            return self.tallies["unmet_kwh"]
        return self.known.runs.of_quarter(problem.counting, [self.design], range(problem.cells.count))[0][
            "unmet_kwh"
        ]

    def short_years(self, design: Design) -> np.ndarray:
        """Whether each year lacks heat. A controller that has not run the design stops as soon as it does."""
        cells, method = self.problem.cells, self.problem.method
        try:
            return self.known.felt([design])[0].any(axis=(1, 2))
        except Pending as pending:
            if not method.is_real:
                self.carry_out(pending.order)
                return self.short_years(design)
        if design not in self._short:
            from quarteropt.dispatch.control.plant import lacks_heat

            how = (*method, self.config.control, tolerated_kwh(self.config))
            self._short[design] = np.array(
                [lacks_heat(cells.year(k), design, *how) for k in range(cells.count)]
            )
        return self._short[design]

    def keeps_promise(self, design: Design) -> bool:
        return bool(self.short_years(design).sum() <= allowed_years(self.config))

    def schedule(self, s: int) -> Schedule:
        """The chosen design's operation in a scenario, counted from 0."""
        if self.stored_schedule:
            return self.stored_schedule(s)
        return self.evaluator.dispatch(self.problem.method, self.design, s)

    @cached_property
    def climate(self) -> xr.Dataset:
        from quarteropt.weather.ensemble import reference_days

        pool = self.problem.cells.pool
        return pool.climate if isinstance(pool, PoolYears) else reference_days(self.weather())

    @cached_property
    def maker(self) -> ProfileMaker:
        from quarteropt.profiles.years import ProfileMaker

        return ProfileMaker(self.config, self.climate)

    def weather(self) -> xr.Dataset:
        """The weather model."""
        if self.stored_weather:
            return self.stored_weather()
        from quarteropt.weather.source import weather_model

        return weather_model(self.config.weather, self.config.site)
