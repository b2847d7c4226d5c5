"""The two-stage program as the search sees it: designs, cells and the objective (eq. 25)."""

from dataclasses import dataclass

import numpy as np

from quarteropt.config.schema import Config
from quarteropt.config.study import Risk
from quarteropt.sizing.ledger import Ledger
from quarteropt.sizing.reduction import Reduction
from quarteropt.sizing.space import DesignSpace, Sizes, design_space
from quarteropt.sizing.years import year_weight


def cvar(costs: np.ndarray, level: float) -> float:
    """The mean of the dearest `1 - level` of equally likely costs."""
    tail = (1 - level) * len(costs)
    weights = np.clip(tail - np.arange(len(costs)), 0, 1)
    return float(np.sort(costs)[::-1] @ weights / tail)


def risk_measure(costs: np.ndarray, risk: Risk) -> float:
    return (1 - risk.weight) * float(costs.mean()) + risk.weight * cvar(costs, risk.level)


def cells_of(subset: np.ndarray) -> np.ndarray:
    """Which cells a subset needs solved."""
    return subset == np.arange(len(subset))[:, None]


@dataclass(frozen=True)
class Problem:
    config: Config
    space: DesignSpace
    reduction: Reduction

    @classmethod
    def of(cls, config: Config, reduction: Reduction) -> "Problem":
        return cls(config, design_space(config), reduction)

    @property
    def shape(self) -> tuple[int, int]:
        scenarios, windows = self.reduction.critical.shape
        return scenarios, windows

    def subset(self, name: str, kept: tuple[tuple[int, int], ...] = ()) -> np.ndarray:
        """One of the reduction's subsets or "all", in which the cells `kept` stand for themselves."""
        own = np.broadcast_to(np.arange(self.shape[0])[:, None], self.shape)
        subset = np.array(own if name == "all" else getattr(self.reduction, name))
        for s, w in kept:
            subset[s, w] = s
        return subset

    def annual_costs(self, ledger: Ledger, operation: str, sizes: Sizes, subset: np.ndarray) -> np.ndarray:
        """Capital and operating cost in each scenario; NaN where a cell is unsolved."""
        cost = np.take_along_axis(ledger.entries[operation, sizes].cost, subset, axis=0)
        return self.space.capital(sizes) + year_weight(self.config.time) * cost.sum(axis=1)

    def objective(self, ledger: Ledger, operation: str, sizes: Sizes, subset: np.ndarray) -> float:
        return risk_measure(self.annual_costs(ledger, operation, sizes, subset), self.config.risk)
