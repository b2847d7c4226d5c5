"""A hill climb that moves all groups at once, in time that grows linearly with them.

Each round estimates every neighbour from the one group that it changes, and joins each group's best moves
into a `trial`. The next round solves that whole, and takes it only if it gains.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from quarteropt.sizing.climb.moves import Move, exchanges, single_moves
from quarteropt.sizing.climb.sahc import gains
from quarteropt.sizing.space import DesignSpace, Units

# Load steps and real controllers call for larger sizes than the LP's, so the first round looks further up.
FIRST_STRIDES = (3, 6)
# So many moves a group go on from the screening to the larger set of scenarios, and so many in any case.
SHORTLIST, SHORTEST_LIST = 4, 16


@dataclass(frozen=True)
class GuidedClimb:
    """`moves` are the promising ones; with `wide`, all single moves and exchanges are tried too.

    If the trial fails, the more cautious `fallbacks` are solved, while `falling_back`. A climb that is
    `screening` has only a few scenarios. It goes on with more when it ends, and its `shortlist` of the best
    moves then stands for all.
    """

    design: Units
    screening: bool
    moves: tuple[Move, ...] = ()
    wide: bool = True
    trial: Units | None = None
    fallbacks: tuple[Units, ...] = ()
    falling_back: bool = False
    iterations: int = 0
    done: bool = False
    shortlist: tuple[Move, ...] = ()

    @classmethod
    def at(cls, design: Units, space: DesignSpace, screening: bool) -> "GuidedClimb":
        return cls(design, screening, tuple(single_moves(space, FIRST_STRIDES)))

    @property
    def centre(self) -> Units:
        """The design that the others have to beat."""
        return self.design if self.falling_back else self.trial or self.design

    def wanted(self, space: DesignSpace) -> dict[Units, Units | None]:
        """The designs whose costs `move_on` needs, each with the design whose neighbour it is."""
        if self.falling_back:
            return dict.fromkeys([self.design, *self.fallbacks])
        return dict.fromkeys(self._neighbours(space), self.centre) | dict.fromkeys([self.design, self.centre])

    def move_on(
        self, costs: Mapping[Units, float], space: DesignSpace, least_gain: float = 0.0, noise: float = 0.0
    ) -> "GuidedClimb":
        """A move must save more than `least_gain`, and an iteration's moves together more than `noise`."""
        if self.falling_back:
            best = min(self.fallbacks, key=lambda design: (costs[design], design))
            climb = replace(self, trial=None, fallbacks=(), falling_back=False, wide=True, moves=())
            return (
                replace(climb, design=best)
                if gains(costs[best], costs[self.design], least_gain)
                else climb._end()
            )
        centre, climb = self.centre, replace(self, iterations=self.iterations + 1)
        if self.trial and not gains(costs[centre], costs[self.design], least_gain):
            return replace(climb, falling_back=True)
        ranked = sorted(self._neighbours(space), key=lambda design: (costs[design], design))
        gainful = [np.subtract(d, centre) for d in ranked if gains(costs[d], costs[centre], least_gain)]
        # Two cuts of one group's heaters may each be safe, and together leave it short.
        bests = _disjoint(gainful, space, one_each=True)
        taken = bests if space.sizes_heaters else _disjoint(gainful, space, one_each=False)
        promised = sum(costs[centre] - costs[space.clip(centre + move)] for move in taken)
        climb = replace(climb, design=centre, trial=None, fallbacks=(), moves=())
        if promised <= noise:
            if self.wide and self.screening and space.sizes_heaters:
                best_few = ranked[: max(SHORTLIST * space.groups, SHORTEST_LIST)]
                climb = replace(climb, shortlist=_as_moves(np.subtract(d, centre) for d in best_few))
            return climb._end() if self.wide else replace(climb, wide=True)
        shares = (taken, bests, bests[: (len(bests) + 1) // 2], bests[:1])
        trial, *fallbacks = (space.clip(centre + np.sum(moves, axis=0)) for moves in shares)
        again = [further for move in taken for further in _scaled(move)]
        again += [np.sign(move) if np.count_nonzero(move) == 1 else move for move in gainful]
        return replace(
            climb, trial=trial, fallbacks=tuple(dict.fromkeys(fallbacks)), moves=_as_moves(again), wide=False
        )

    def _end(self) -> "GuidedClimb":
        return replace(self, screening=False, wide=True, done=not self.screening)

    def _neighbours(self, space: DesignSpace) -> list[Units]:
        centre, found = self.centre, []
        every = self.shortlist or (*single_moves(space), *exchanges(space, centre))
        for move in (*self.moves, *(every if self.wide else ())):
            units = np.array(centre)
            for k, stride in move:
                units[k] += stride
            found.append(space.clip(units))
        return [design for design in dict.fromkeys(found) if design != centre]


def _as_moves(changes: Iterable[np.ndarray]) -> tuple[Move, ...]:
    return tuple(dict.fromkeys(tuple((int(k), int(own[k])) for k in np.flatnonzero(own)) for own in changes))


def _disjoint(moves: list[np.ndarray], space: DesignSpace, one_each: bool) -> list[np.ndarray]:
    """The best moves that share no axis, or with `one_each` no group."""
    taken, used = [], set[tuple[str, int | None]]()
    for move in moves:
        axes = np.flatnonzero(move).tolist()
        claims = {("group", space.axes[k].group) if one_each else ("axis", k) for k in axes}
        if not claims & used:
            taken.append(move)
            used |= claims
    return taken


def _scaled(move: np.ndarray) -> list[np.ndarray]:
    """What to try after a move: twice as far, and if it was a long one, single steps either way."""
    single = np.count_nonzero(move) == 1 and np.abs(move).max() > 1
    return [move, 2 * move, *((np.sign(move), -np.sign(move)) if single else ())]
