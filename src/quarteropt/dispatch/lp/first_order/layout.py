"""An LP for the method: all series as rows of one float32 array, and records that say where they are."""

from math import prod
from typing import Any, NamedTuple

import numpy as np

from quarteropt.dispatch.lanes import WIDTH

# Values in a cache line. Rows start at one, and have one between them for the steps before and after.
LINE = 16


def _record(**fields: Any) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


ROW, NUMBER = np.int64, np.float32
# A variable or a price. `anchor` has its values at the last restart, and `step` is its step size.
UNKNOWN = _record(now=ROW, anchor=ROW, step=NUMBER, low=NUMBER, high=NUMBER)
# Level t is the one after step t.
STORE = _record(level=UNKNOWN, retention=NUMBER, boundary=NUMBER)
# `heat` and `power` are those of a kW of load.
TANK = _record(
    load=UNKNOWN, rise=UNKNOWN, heat_price=UNKNOWN, ramp_price=UNKNOWN, water=STORE, mass=STORE,
    demand=ROW, heat=ROW, power=ROW, ramp_loss=NUMBER,
)  # fmt: skip
BACKUP = _record(heat=UNKNOWN, fuel_cost=ROW, electricity=NUMBER)
LIMIT = _record(price=UNKNOWN, total=ROW, used=ROW)
BATTERY = _record(charge=UNKNOWN, discharge=UNKNOWN, worth=UNKNOWN, cells=STORE, into=NUMBER, out_of=NUMBER)
GRID = _record(price=UNKNOWN, net_demand=ROW, buy=ROW, sell=ROW)
# The reflected point of the tank or battery in hand. `supply` is all that it gets but from pumps, and
# `drawn` is the whole quarter's electricity.
REFLECTED = _record(load=ROW, rise=ROW, level=ROW, supply=ROW, drawn=ROW)


class Lp(NamedTuple):
    """`tanks` are by group and use, `backups` by those and backup, and `limits` by group and limit.

    The weights are by group, use, limit and backup; those of the load are rows. The others have one record.
    """

    tanks: np.ndarray
    backups: np.ndarray
    limits: np.ndarray
    load_weights: np.ndarray
    backup_weights: np.ndarray
    battery: np.ndarray
    grid: np.ndarray
    reflected: np.ndarray


class SeriesRows:
    """Hands out rows, each named by the place of its first value, and then makes the array."""

    def __init__(self, steps: int) -> None:
        self.steps, self.width, self.count = steps, -(-steps // WIDTH) * WIDTH + LINE, 0
        self._contents: list[tuple[np.ndarray, Any]] = []

    def new(self, shape: tuple[int, ...] = (), values: Any = None) -> np.ndarray:
        numbers = np.arange(self.count, self.count + prod(shape)).reshape(shape)
        self.count += numbers.size
        if values is not None:
            self._contents.append((numbers, values))
        return LINE + self.width * numbers

    def data(self, series: np.ndarray) -> np.ndarray:
        """Series that are the same along a dimension share a row, which spares the processor's cache."""
        for axis in range(series.ndim - 1):
            first = series.take([0], axis)
            series = first if (series == first).all() else series
        return self.new(series.shape[:-1], series)

    def unknown(self, records: np.ndarray, high: Any = np.inf, low: Any = 0.0, start: Any = None) -> None:
        records["now"], records["anchor"] = self.new(records.shape, start), self.new(records.shape)
        records["low"], records["high"] = low, high

    def memory(self) -> np.ndarray:
        spare = np.zeros(self.count * self.width + 2 * LINE, np.float32)
        memory = spare[-(spare.ctypes.data // spare.itemsize) % LINE :]
        self._table = memory[LINE : LINE + self.count * self.width].reshape(self.count, -1)[:, : self.steps]
        for numbers, values in self._contents:
            self._table[numbers] = values
        return memory

    def __getitem__(self, rows: np.ndarray) -> np.ndarray:
        return self._table[rows // self.width]
