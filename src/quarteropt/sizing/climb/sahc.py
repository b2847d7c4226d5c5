"""The paper's steepest-ascent hill climbing over whole units (appendix B), as pure functions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from quarteropt.sizing.space import DesignSpace, Units


@dataclass(frozen=True)
class PlainClimb:
    """`directions` are those remembered from step 1; without them both ways are tried."""

    design: Units
    step: int
    directions: Units | None = None
    iterations: int = 0
    done: bool = False
    screening = False

    @property
    def centre(self) -> Units:
        return self.design

    def wanted(self, space: DesignSpace) -> dict[Units, Units | None]:
        """The designs whose costs `move_on` needs. Each is solved whole."""
        found = []
        for k in space.free:
            for sign in (1, -1) if self.directions is None else (self.directions[k],):
                found.append(space.clip(self.design + sign * self.step * (np.arange(len(self.design)) == k)))
        return dict.fromkeys([self.design, *found])

    def move_on(
        self, costs: Mapping[Units, float], space: DesignSpace, least_gain: float = 0.0, noise: float = 0.0
    ) -> "PlainClimb":
        """Take the best move that saves more than `least_gain`, or else look closer. It ignores `noise`.

        It ends only when both directions of every size have failed at one unit.
        """
        ranked = sorted(list(self.wanted(space))[1:], key=lambda design: (costs[design], design))
        climb = replace(self, iterations=self.iterations + 1)
        if not ranked or not gains(costs[ranked[0]], costs[self.design], least_gain):
            done = self.step == 1 and self.directions is None
            return replace(climb, step=(self.step + 1) // 2, directions=None, done=done)
        move = np.zeros(len(self.design), int)
        for design in ranked:
            move = np.where(move, move, np.subtract(design, self.design))
        return replace(climb, design=ranked[0], directions=tuple(np.sign(move).tolist()))


def gains(cost: float, before: float, least_gain: float) -> bool:
    return cost < before - least_gain - 1e-7
