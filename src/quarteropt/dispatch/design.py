"""A design: one size for each decision in the table of kinds, read by name."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from quarteropt.axes import USES
from quarteropt.config.decisions import KINDS


@cache
def places(groups: int) -> dict[str, np.ndarray]:
    """Where each kind's sizes lie in a design's vector, and so in any slope."""
    found, first = {}, 0
    for name, kind in KINDS.items():
        shape = tuple({"group": groups, "use": len(USES)}[dim] for dim in kind.dims)
        found[name] = first + np.arange(np.prod(shape, dtype=int)).reshape(shape)
        first += found[name].size
    return found


def as_vector(groups: int, named: Mapping[str, Any]) -> np.ndarray:
    """Sizes or slopes in the order of `places`. Kinds that are not named are zero."""
    vector = np.zeros(sum(at.size for at in places(groups).values()))
    for name, values in named.items():
        vector[places(groups)[name]] = values
    return vector


@cache
def group_places(groups: int, g: int) -> np.ndarray:
    """For each size of a design of one group, its place among those of all groups."""
    return np.concatenate([np.ravel(at[g] if at.ndim else at) for at in places(groups).values()])


@dataclass(frozen=True, order=True)
class Design:
    """`design["storage_size"]` is an array by group and use, and so on for each kind, in its unit."""

    groups: int
    sizes: tuple[float, ...]

    @classmethod
    def of(cls, groups: int, **named: Any) -> "Design":
        return cls(groups, tuple(as_vector(groups, named).tolist()))

    def __getitem__(self, name: str) -> np.ndarray:
        return np.array(self.sizes)[places(self.groups)[name]]

    def named(self) -> dict[str, np.ndarray]:
        return {name: self[name] for name in KINDS}

    def with_sizes(self, **named: Any) -> "Design":
        return Design.of(self.groups, **self.named() | named)

    def only(self, g: int) -> "Design":
        """One group's part, with the sizes that belong to the whole quarter."""
        return Design(1, tuple(self.sizes[at] for at in group_places(self.groups, g)))

    def moved_group(self, other: "Design") -> int | None:
        """The one group in which two designs differ, if they differ in nothing else."""
        changed, owners = np.not_equal(self.sizes, other.sizes), set[int | None]()
        for at in places(self.groups).values():
            owners |= (
                set(np.nonzero(changed[at])[0].tolist()) if at.ndim else {None} if changed[at] else set()
            )
        return owners.pop() if len(owners) == 1 else None
