"""Every window solved so far with foresight, so that none is solved twice."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.sizing.pending import Pending
from quarteropt.sizing.subproblems import Cell

# A rule-based controller runs so many designs for the price of one.
LANES = 8


class Method(NamedTuple):
    """`operation` is a kind of pump, or "certificate" for a lower bound without the simplex method.

    The controller "any" is foresight with open ends, which no real controller can beat. "shortage" is
    foresight that finds only the least unmet heat.
    """

    operation: str
    controller: str = "foresight"

    @property
    def is_real(self) -> bool:
        return self.controller not in ("foresight", "any", "shortage")

    @property
    def has_lanes(self) -> bool:
        return self.controller in ("thermostat", "pv_surplus")


class Task(NamedTuple):
    """`beside` differs in one group. Only that group is then planned, so the cost is an estimate."""

    method: Method
    design: Design
    beside: Design | None = None


@dataclass
class Entry:
    """One task's results by cell, NaN where unsolved. Those of LPs and certificates have `cuts`."""

    cost: np.ndarray
    unmet: np.ndarray
    cuts: dict[Cell, np.ndarray] = field(default_factory=dict)


class Windows(NamedTuple):
    """An order for these cells of these tasks, which share a method. The cells are part of that `subset`."""

    tasks: dict[Task, np.ndarray]
    subset: str


@dataclass
class Ledger:
    shape: tuple[int, int]
    entries: dict[Task, Entry] = field(default_factory=dict)

    def __getitem__(self, task: Task) -> Entry:
        """The task's entry, which is made empty if it is new."""
        if task not in self.entries:
            cost, unmet = np.full((2, *self.shape), np.nan)
            self.entries[task] = Entry(cost, unmet)
        return self.entries[task]

    def unsolved(self, tasks: dict[Task, np.ndarray]) -> dict[Task, np.ndarray]:
        """What is left of these tasks, each with the cells that it is wanted on."""
        left = {
            t: cells & np.isnan(self.entries[t].cost) if t in self.entries else cells
            for t, cells in tasks.items()
        }
        return {task: cells for task, cells in left.items() if cells.any()}

    def need(self, tasks: Iterable[Task], cells: np.ndarray, subset: str) -> None:
        """Raises `Pending` unless the tasks are solved on these cells, whose name is `subset`."""
        if left := self.unsolved(dict.fromkeys(tasks, cells)):
            raise Pending(Windows(left, subset))

    def update(self, other: "Ledger") -> None:
        for task, new in other.entries.items():
            entry, solved = self[task], ~np.isnan(new.cost)
            for own, values in ((entry.cost, new.cost), (entry.unmet, new.unmet)):
                own[solved] = values[solved]
            entry.cuts |= new.cuts

    def part(self, tasks: dict[Task, np.ndarray]) -> "Ledger":
        """A copy that holds these cells of these tasks alone."""
        part = Ledger(self.shape)
        for task, cells in tasks.items():
            entry, own = self[task], part[task]
            own.cost[cells], own.unmet[cells] = entry.cost[cells], entry.unmet[cells]
            own.cuts = {cell: cut for cell, cut in entry.cuts.items() if cells[cell]}
        return part

    def of_scenario(self, s: int) -> "Ledger":
        """A copy that holds one scenario alone."""
        entries = {
            task: Entry(
                e.cost[[s]],
                e.unmet[[s]],
                {(0, w): cut for (row, w), cut in e.cuts.items() if row == s},
            )
            for task, e in self.entries.items()
        }
        return Ledger((1, self.shape[1]), entries)
