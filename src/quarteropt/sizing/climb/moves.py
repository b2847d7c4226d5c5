"""The moves that a guided climb tries from a design."""

import math
from collections.abc import Iterator
from itertools import combinations

from quarteropt.sizing.space import DesignSpace, Units

# Axes, and by how many choices each moves.
Move = tuple[tuple[int, int], ...]
# In the cold a pump gives about this share of its rating, and a tank stands in for a heater this many hours.
COLD_SHARE, BRIDGED_HOURS = 0.7, 2.0


def single_moves(space: DesignSpace, strides: tuple[int, ...] = (1, -1)) -> list[Move]:
    return [((k, stride),) for k in space.free for stride in strides]


def exchanges(space: DesignSpace, units: Units) -> Iterator[Move]:
    """Swap one of a group's sizes for another of the same power on a cold day.

    Pumps, elements and the buffer replace each other there. Their optimum lies on a ridge beside a cliff of
    unmet heat, along which single moves stall.
    """

    def kw(k: int) -> float:
        axis, sizes, at = space.axes[k], space.choices[k], min(units[k], space.upper[k] - 1)
        per_size = {"pump_size": COLD_SHARE * space.pumps[axis.group or 0], "storage_size": 1 / BRIDGED_HOURS}
        return float(sizes[at + 1] - sizes[at]) * per_size.get(axis.kind.name, 1.0)

    for g in range(space.groups) if space.sizes_heaters else ():
        for pair in combinations([k for k in space.free if space.axes[k].group == g], 2):
            fine, coarse = sorted(pair, key=kw)
            first, second = space.axes[fine], space.axes[coarse]
            if {first.use, second.use} == {"space_heating", "hot_water"} and "storage_size" in (
                first.kind.name,
                second.kind.name,
            ):
                continue
            ratio = kw(coarse) / kw(fine)
            yield (coarse, -1), (fine, math.ceil(ratio))
            yield (coarse, 1), (fine, -math.floor(ratio))
