"""A study in memory: its problem, all that has been solved, and the search's result."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from quarteropt.config.schema import Config
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH, Schedule
from quarteropt.dispatch.solvers import require_solvable
from quarteropt.dispatch.window import Window
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.ledger import Entry, Ledger, Task
from quarteropt.sizing.pool.years import SPELLS, Pool
from quarteropt.sizing.prices import levelling
from quarteropt.sizing.problem import Problem, Subset
from quarteropt.sizing.reduction import reduce_scenarios
from quarteropt.sizing.search import State, advance, first_state, open_tasks, round_record
from quarteropt.sizing.space import DesignSpace, Units
from quarteropt.sizing.subproblems import Cells

if TYPE_CHECKING:
    import xarray as xr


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

    @classmethod
    def of(cls, config: Config, years: Sequence[Window], pool: Pool | None = None) -> Study:
        cells = Cells(config, years, pool)
        return cls(Problem(cells, reduce_scenarios(config, years)), Evaluator(cells), Ledger(cells.shape))

    def under(self, config: Config) -> Study:
        """The same subproblems under other settings for the search, the costs or the operation."""
        cells = replace(self.problem.cells, config=config)
        same = (config.search, config.heat_pump.controller) == (
            self.config.search,
            self.config.heat_pump.controller,
        )
        reduction = self.problem.reduction if same else reduce_scenarios(config, cells.years)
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
        state, finished, self.rounds = first_state(self.problem, start), None, []
        while finished != "done":
            state, started = advance(state, self.problem, self.ledger), time.perf_counter()
            record = round_record(self.problem, len(self.rounds), finished, state)
            tasks = open_tasks(state, self.problem, self.ledger) if state.phase != "done" else {}
            self.evaluator.solve(tasks, self.ledger)
            record["subproblems"] = sum(int(cells.sum()) for cells in tasks.values())
            self.rounds.append(record | {"job_seconds": [time.perf_counter() - started] if tasks else []})
            finished = state.phase
        self.state = state
        return self

    def solve(self, tasks: Iterable[Task], cells: np.ndarray) -> None:
        self.evaluator.solve(self.ledger.unsolved(dict.fromkeys(tasks, cells)), self.ledger)

    def solved(self, task: Task) -> tuple[Entry, Subset]:
        """The task's results in all scenarios."""
        everything = replace(self.problem.subset("all"), spells=[])
        everything.cells[self.problem.cells.scenarios :] = False
        self.solve([task], everything.cells)
        return self.ledger[task], everything

    def annual_costs(self, design: Design) -> np.ndarray:
        task = self.problem.task(design)
        return self.problem.annual_costs(self.ledger, task, self.solved(task)[1])

    def short_pool_years(self, design: Design) -> np.ndarray:
        """Whether each year of the pool lacks heat in one of its spells, or as a scenario."""
        cells, task = self.problem.cells, self.problem.task(design)
        assert cells.pool is not None
        wanted = np.zeros(cells.shape, bool)
        wanted.flat[: cells.scenarios * cells.shape[1] + len(cells.pool.spells)] = True
        self.solve([task], wanted)
        unmet = self.ledger[task].unmet
        short = unmet[cells.scenarios :][wanted[cells.scenarios :]].reshape(-1, SPELLS).sum(axis=1)
        short[: cells.scenarios] += unmet[: cells.scenarios].sum(axis=1)
        return short > UNMET_TOLERANCE_KWH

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
