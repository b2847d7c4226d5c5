"""Run a search to its end inside one process, for analyses and small studies."""

from dataclasses import dataclass

import numpy as np

from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.ledger import Ledger
from quarteropt.sizing.problem import Problem, cells_of
from quarteropt.sizing.reduction import reduce_scenarios
from quarteropt.sizing.search import State, advance, first_state, open_tasks, request
from quarteropt.sizing.space import Sizes, Units


@dataclass
class Study:
    """A problem, what solves its subproblems, and those solved so far."""

    problem: Problem
    evaluator: Evaluator
    ledger: Ledger

    @classmethod
    def of(cls, evaluator: Evaluator, ledger: Ledger | None = None) -> "Study":
        problem = Problem.of(evaluator.config, reduce_scenarios(evaluator.config, evaluator.years))
        return cls(problem, evaluator, ledger or Ledger(problem.shape))

    def search(self, start: Units | None = None) -> State:
        state = first_state(self.problem, start)
        while (state := advance(state, self.problem, self.ledger)).phase != "done":
            tasks = open_tasks(state, self.problem, self.ledger)
            self.evaluator.solve(request(state, self.problem).operation, tasks, self.ledger)
        return state

    def best_sizes(self, state: State) -> Sizes:
        assert state.best is not None
        return self.problem.space.sizes(state.best)

    def solve(
        self, designs: list[Sizes], subset: str = "all", kept: tuple[tuple[int, int], ...] = ()
    ) -> None:
        """Make sure that the ledger holds these designs, for the config's kind of pump."""
        operation = self.problem.config.heat_pump.operation
        cells = cells_of(self.problem.subset(subset, kept))
        self.evaluator.solve(
            operation, {d: self.ledger.unsolved(operation, d, cells) for d in designs}, self.ledger
        )

    def annual_costs(self, sizes: Sizes, subset: str = "all") -> np.ndarray:
        self.solve([sizes], subset)
        operation = self.problem.config.heat_pump.operation
        return self.problem.annual_costs(self.ledger, operation, sizes, self.problem.subset(subset))
