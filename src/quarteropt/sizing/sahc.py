"""Steepest-ascent hill climbing over whole units (appendix B), as pure functions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from quarteropt.sizing.space import DesignSpace, Units

# A guided climb also tries all gainful moves together, this many times over.
STRIDES = (1, 2, 4)


@dataclass(frozen=True)
class Climb:
    """Where the climb stands.

    `directions` are those remembered from step 1; without them both ways are tried. A `guided` climb follows
    its neighbours with a `shortlist` that includes all gainful moves at once. While it is `screening`, the
    neighbours' costs may be rough, and only the shortlist's decide.
    """

    design: Units
    step: int
    guided: bool = False
    screening: bool = False
    directions: Units | None = None
    shortlist: tuple[Units, ...] = ()
    iterations: int = 0
    done: bool = False

    @property
    def rough(self) -> bool:
        return self.screening and not self.shortlist


def candidates(climb: Climb, space: DesignSpace) -> list[Units]:
    """The designs whose costs `climb_on` needs, the current one first."""
    return [climb.design, *(climb.shortlist or _neighbours(climb, space))]


def climb_on(climb: Climb, costs: Mapping[Units, float], space: DesignSpace, stop_gain: float = 0.0) -> Climb:
    """Take the best move that saves more than the share `stop_gain`, or else look closer."""
    ranked = sorted(candidates(climb, space)[1:], key=lambda design: (costs[design], design))
    threshold = costs[climb.design] - stop_gain * abs(costs[climb.design]) - 1e-7
    gainful = [design for design in ranked if costs[design] < threshold]
    if not climb.shortlist:
        climb = replace(climb, iterations=climb.iterations + 1)
    if not gainful:
        return _look_closer(climb)
    if climb.shortlist:
        return replace(climb, design=gainful[0], shortlist=())

    move = np.zeros(len(climb.design), int)
    for design in gainful if climb.guided else ranked:
        move = np.where(move, move, np.subtract(design, climb.design))
    directions = tuple(np.sign(move).tolist())
    if climb.guided:
        shortlist = [gainful[0], *(space.clip(climb.design + stride * move) for stride in STRIDES)]
        return replace(climb, directions=directions, shortlist=tuple(dict.fromkeys(shortlist)))
    return replace(climb, design=gainful[0], directions=directions)


def _look_closer(climb: Climb) -> Climb:
    """End only when both directions of every size have failed at one unit, on costs that are not rough."""
    wider = replace(climb, directions=None, shortlist=())
    if climb.step > 1:
        return replace(wider, step=(climb.step + 1) // 2)
    if climb.screening and (climb.directions is None or climb.shortlist):
        return replace(wider, screening=False)
    return replace(wider, done=climb.directions is None)


def _neighbours(climb: Climb, space: DesignSpace) -> list[Units]:
    found = []
    for k, axis in enumerate(np.eye(len(climb.design), dtype=int)):
        for sign in (1, -1) if climb.directions is None else (climb.directions[k],):
            found.append(space.clip(climb.design + sign * climb.step * axis))
    return [design for design in found if design != climb.design]
