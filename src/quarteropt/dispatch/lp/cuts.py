"""A cut is a function of the design that lies below a window's cost everywhere, stored as one vector.

It is the sum of a `linear` part, a linear part for the `shortage`, and for each tank the highest of some
`tangents` in that tank's own sizes. Each linear function is a constant followed by its slopes. A weighted sum
of such vectors is a cut for the same sum of costs.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.design import Design, as_vector, places
from quarteropt.dispatch.plant import BACKUPS

TANK_KINDS = ("storage_size", "pump_size", *(f"{backup.name}_size" for backup in BACKUPS))


def _trials(storage: tuple, pump: tuple, first_backup: tuple, other_backup: tuple) -> np.ndarray:
    """A row for each change of a size. The first backup only tops up, and others may be the main source."""
    changes = storage, pump, first_backup, *(other_backup for _ in BACKUPS[1:])
    return np.vstack([*map(np.outer, changes, np.eye(len(changes)))])


# Where a tank's tangents touch beside the design itself, as relative changes of its `TANK_KINDS`.
TRIALS = _trials(
    (-0.6, -0.35, -0.18, -0.07, 0.07, 0.2, 0.5, 1.3),
    (-0.3, -0.1, 0.1, 0.35),
    (-0.7, 1.5),
    (-0.7, -0.25, 0.3, 1.5),
)
ROUGH_TRIALS = _trials((-0.4, 0.6), (-0.25, 0.3), (-0.7,), (-0.4, 0.6))
NO_TRIALS = TRIALS[:0]
# One more touches at the design, and one is for a simplex solver's own prices of heat.
TANGENTS = len(TRIALS) + 2


class Cut(NamedTuple):
    linear: np.ndarray
    shortage: np.ndarray
    tangents: np.ndarray

    def at(self, design: Design) -> float:
        sizes = np.array([1.0, *design.sizes])
        own = np.einsum("tkj,tj->tk", self.tangents, sizes[tank_terms(design.groups)])
        return float((self.linear + self.shortage) @ sizes + own.max(axis=1).sum())


@cache
def tank_terms(groups: int) -> np.ndarray:
    """For each tank, where its tangents' terms lie in a linear function of the whole design."""
    own = [np.broadcast_to(places(groups)[name].reshape(groups, -1), (groups, 2)) + 1 for name in TANK_KINDS]
    return np.stack([np.zeros((groups, 2), int), *own], axis=-1).reshape(2 * groups, -1)


def empty_cut(groups: int) -> np.ndarray:
    return np.zeros(2 * (1 + len(as_vector(groups, {}))) + tank_terms(groups).size * TANGENTS)


def parts(vector: np.ndarray, groups: int) -> Cut:
    """Views of the vector."""
    end = len(vector) - tank_terms(groups).size * TANGENTS
    return Cut(vector[: end // 2], vector[end // 2 : end], vector[end:].reshape(2 * groups, TANGENTS, -1))


def tangent_at(vector: np.ndarray, design: Design) -> np.ndarray:
    """The linear function that touches the cut at this design."""
    cut, terms = parts(vector, design.groups), tank_terms(design.groups)
    highest = np.einsum("tkj,tj->tk", cut.tangents, np.array([1.0, *design.sizes])[terms]).argmax(axis=1)
    linear = cut.linear + cut.shortage
    np.add.at(linear, terms, cut.tangents[np.arange(len(terms)), highest])
    return linear
