"""The promise: at most `pool / cover_one_in` of the pool's years lack heat, whichever they are."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from quarteropt.config.schema import Config
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH

if TYPE_CHECKING:
    from quarteropt.sizing.ledger import Ledger, Task
    from quarteropt.sizing.problem import Problem

# A plant that breaks the promise costs so much more, and as much again for each kWh beyond it.
BROKEN_EUR = 1e5
# The hardest years are tried in rounds, up to these multiples of eight more than may lack heat.
ROUNDS = (0.5, 1, 2, 4)
# To break the promise a round sooner counts so many times worse.
SOONER = 10.0


def allowed_years(config: Config) -> int:
    return (config.scenarios.pool or 0) // config.scenarios.cover_one_in


def breach(unmet: np.ndarray, allowed: int) -> float:
    """In EUR, for these years' unmet heat. It falls as a plant comes nearer to the promise, and is then 0."""
    beyond = np.sort(unmet[unmet > UNMET_TOLERANCE_KWH])[::-1][allowed:]
    return BROKEN_EUR * (1 + float(beyond.sum())) if len(beyond) else 0.0


def rounds_of_years(problem: Problem, watched: Sequence[int]) -> list[np.ndarray]:
    """The `watched` years come first, and then the hardest."""
    order = np.array(list(dict.fromkeys([*watched, *problem.ranking.hardest.tolist()])))
    ends = (len(watched) + round(share * (allowed_years(problem.config) + 8)) for share in ROUNDS)
    return [order[first:end] for first, end in pairwise([0, *ends]) if first < len(order)]


def likely_breaches(
    problem: Problem, ledger: Ledger, tasks: Iterable[Task], watched: Sequence[int]
) -> dict[Task, float]:
    """The `breach` that the hardest years show. A plant that they clear may still fail the full count."""
    cells, allowed, rounds = problem.cells, allowed_years(problem.config), rounds_of_years(problem, watched)
    found = dict.fromkeys(tasks, 0.0)
    undecided = list(found)
    for k, years in enumerate(rounds):
        ledger.need(undecided, cells.pool_cells(years), "hardest")
        seen, tried, undecided = np.concatenate(rounds[: k + 1]), undecided, []
        for task in tried:
            unmet = cells.by_pool_year(ledger[task].unmet)[seen]
            found[task] = breach(unmet, allowed) * SOONER ** (len(rounds) - 1 - k)
            short = unmet > UNMET_TOLERANCE_KWH
            # All further rounds seldom hold twice the short years of this one.
            if not found[task] and short.sum() + 2 * short[-len(years) :].sum() > allowed:
                undecided.append(task)
    return found
