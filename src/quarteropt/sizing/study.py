"""A study in memory: its problem, all that has been solved, and the search's result."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from quarteropt.config.schema import Config
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH, Schedule
from quarteropt.dispatch.solvers import require_solvable
from quarteropt.dispatch.window import Window
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.ledger import Entry, Ledger, Pending, Task
from quarteropt.sizing.pool.promise import allowed_years
from quarteropt.sizing.prices import levelling
from quarteropt.sizing.problem import Problem, Subset
from quarteropt.sizing.reduction import reduce_scenarios
from quarteropt.sizing.search import State, first_state, next_round
from quarteropt.sizing.space import DesignSpace, Units
from quarteropt.sizing.subproblems import Cells

if TYPE_CHECKING:
    import xarray as xr

Answer = TypeVar("Answer")


@dataclass
class Study:
    """`rounds` has a record of each iteration. `notes` are what the inputs' readers had to say.

    `stored_schedule` and `stored_weather` spare a study that has files from computing those again.
    """

    problem: Problem
    evaluator: Evaluator
    ledger: Ledger
    state: State | None = None
    rounds: list[dict[str, Any]] = field(default_factory=list)
    notes: Sequence[str] = ()
    stored_schedule: Callable[[int], Schedule] | None = None
    stored_weather: Callable[[], xr.Dataset] | None = None
    _short: dict[Design, np.ndarray] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, config: Config, years: Sequence[Window], pool: Sequence[Window] | None = None) -> Study:
        cells = Cells(config, years, pool)
        return cls(Problem(cells, reduce_scenarios(cells)), Evaluator(cells), Ledger(cells.shape))

    def under(self, config: Config) -> Study:
        """The same subproblems under other settings for the search, the costs or the operation."""
        cells = replace(self.problem.cells, config=config)
        same = (config.search, config.heat_pump.controller) == (
            self.config.search,
            self.config.heat_pump.controller,
        )
        reduction = self.problem.reduction if same else reduce_scenarios(cells)
        evaluator = replace(self.evaluator, cells=cells)
        ledger = self.ledger if levelling(config) == levelling(self.config) else Ledger(cells.shape)
        return Study(Problem(cells, reduction), evaluator, ledger, stored_weather=self.stored_weather)

    @property
    def config(self) -> Config:
        return self.problem.config

    @property
    def space(self) -> DesignSpace:
        return self.problem.space

    @property
    def result(self) -> State:
        if self.state is None or self.state.phase != "done":
            raise ValueError("This study has not been searched to its end.")
        return self.state

    @property
    def design(self) -> Design:
        assert self.result.best is not None
        return self.space.design(self.result.best)

    def search(self, start: Units | None = None) -> Study:
        """Run the search to its end in this process."""
        require_solvable(self.config)
        state, self.rounds = first_state(self.problem, start), []
        while state.phase != "done":
            state, tasks, record = next_round(state, self.problem, self.ledger, self.rounds)
            started = time.perf_counter()
            self.evaluator.solve(tasks, self.ledger)
            self.rounds.append(record | {"job_seconds": [time.perf_counter() - started] if tasks else []})
        self.state = state
        return self

    def resolved(self, question: Callable[[], Answer]) -> Answer:
        """The answer, once all that it needs is solved."""
        while True:
            try:
                return question()
            except Pending as pending:
                self.evaluator.solve(pending.tasks, self.ledger)

    def solve(self, tasks: Iterable[Task], cells: np.ndarray) -> None:
        self.evaluator.solve(self.ledger.unsolved(dict.fromkeys(tasks, cells)), self.ledger)

    def solved(self, task: Task) -> tuple[Entry, Subset]:
        """The task's results in all scenarios."""
        everything = self.problem.subset("all")
        self.solve([task], everything.cells)
        return self.ledger[task], everything

    def annual_costs(self, design: Design) -> np.ndarray:
        task = self.problem.task(design)
        return self.problem.annual_costs(self.ledger, task, self.solved(task)[1])

    def short_pool_years(self, design: Design) -> np.ndarray:
        """Whether each year of the pool lacks heat."""
        cells, task = self.problem.cells, self.problem.task(design)
        if task.method.is_real and self.ledger.unsolved({task: cells.pool_cells()}):
            if design not in self._short:
                years = range(cells.pool_years)
                self._short[design] = np.array(
                    [self.evaluator.lacks_heat(task.method, design, s) for s in years]
                )
            return self._short[design]
        self.solve([task], cells.pool_cells())
        return cells.by_pool_year(self.ledger[task].unmet) > UNMET_TOLERANCE_KWH

    def keeps_promise(self, design: Design) -> bool:
        return bool(self.short_pool_years(design).sum() <= allowed_years(self.config))

    def schedule(self, s: int) -> Schedule:
        """The chosen design's operation in a scenario, counted from 0."""
        if self.stored_schedule:
            return self.stored_schedule(s)
        return self.evaluator.dispatch(self.problem.method, self.design, s)

    def weather(self) -> xr.Dataset:
        """The weather model."""
        if self.stored_weather:
            return self.stored_weather()
        from quarteropt.weather.source import weather_model

        return weather_model(self.config.weather, self.config.site)
