"""Every subproblem solved so far, so that none is solved twice."""

from dataclasses import dataclass, field

import numpy as np

from quarteropt.sizing.space import Sizes


@dataclass
class Entry:
    """One design's results by (scenario, window), NaN where unsolved. Only LPs have a slope."""

    cost: np.ndarray
    unmet: np.ndarray
    slope: np.ndarray | None


@dataclass
class Ledger:
    shape: tuple[int, int]
    entries: dict[tuple[str, Sizes], Entry] = field(default_factory=dict)

    def entry(self, operation: str, sizes: Sizes) -> Entry:
        """The design's entry, which is made empty if it is new."""
        if (operation, sizes) not in self.entries:
            slope = np.full((*self.shape, len(sizes)), np.nan) if operation == "inverter" else None
            self.entries[operation, sizes] = Entry(
                np.full(self.shape, np.nan), np.full(self.shape, np.nan), slope
            )
        return self.entries[operation, sizes]

    def unsolved(self, operation: str, sizes: Sizes, cells: np.ndarray) -> np.ndarray:
        entry = self.entries.get((operation, sizes))
        return cells if entry is None else cells & np.isnan(entry.cost)

    def designs(self, operation: str) -> dict[Sizes, Entry]:
        return {sizes: entry for (kind, sizes), entry in self.entries.items() if kind == operation}

    def of_scenario(self, s: int) -> "Ledger":
        """A copy that holds one scenario alone."""
        entries = {
            key: Entry(entry.cost[[s]], entry.unmet[[s]], None if entry.slope is None else entry.slope[[s]])
            for key, entry in self.entries.items()
        }
        return Ledger((1, self.shape[1]), entries)
