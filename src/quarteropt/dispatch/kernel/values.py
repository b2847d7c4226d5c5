"""The table of what the rest of a window costs: a row for each time and previous load step, over a grid of
levels. A `position` is a level in cells of that grid."""

from typing import Any

import numpy as np

from quarteropt.dispatch.compiling import lean_inlined
from quarteropt.dispatch.lanes import WIDTH, gather, greater, lane_numbers, lesser, load, truncate

# Room between two rows, for one value beyond each end of the grid.
PAD = 16


def value_table(steps: int, states: int, points: int) -> np.ndarray:
    return np.empty(((steps + 1) * states + 2) * (points + PAD) + 4 * WIDTH, np.float32)


@lean_inlined
def row_of(t: int, k: int, states: int, points: int) -> int:
    return 2 * WIDTH + (t * states + k) * (points + PAD)


@lean_inlined
def value_at(values: np.ndarray, row: int, position: float, points: int) -> float:
    position = min(position, points - 1.0)
    cell = int(position)
    low = values[np.uint64(row + cell)]
    return low + (position - cell) * (values[np.uint64(row + cell + 1)] - low)


@lean_inlined
def values_at(values: np.ndarray, row: int, position: Any, centre: float, points: int, shift: bool) -> Any:
    """For lanes whose middle one is at `centre`. Lanes off the grid get any value.

    `shift` says that the lanes lie in neighbouring cells, which spares a gather.
    """
    if shift:
        first = int(np.floor(min(max(centre - WIDTH // 2, -WIDTH - 1.0), points + 1.0)))
        low = load(values, row + first)
        return low + (position - (lane_numbers() + first)) * (load(values, row + first + 1) - low)
    cell = truncate(lesser(greater(position, 0.0), points - 1.0))
    low = gather(values, row, cell)
    return low + (position - cell) * (gather(values, row + 1, cell) - low)
