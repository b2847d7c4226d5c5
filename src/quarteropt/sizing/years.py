"""Read profile sets one scenario at a time, and cut them into windows.

This uses netCDF4 alone: a search starts hundreds of jobs, and importing xarray would double a small one's time.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

import netCDF4
import numpy as np

from quarteropt.axes import DAYS_PER_YEAR, MINUTES_PER_DAY
from quarteropt.config.schema import Time
from quarteropt.dispatch.window import BATTERY_INPUTS, DIMENSIONS, Window


def window_slices(time: Time) -> list[slice]:
    """The steps of each window. The last takes what is left (section 4.3)."""
    per_day = MINUTES_PER_DAY // time.step_minutes
    steps, length = time.horizon_days * per_day, time.window_days * per_day
    return [slice(first, min(first + length, steps)) for first in range(0, steps, length)]


def year_weight(time: Time) -> float:
    """What turns the horizon's operating cost into a year's."""
    return DAYS_PER_YEAR / time.horizon_days


class ProfileFiles(Sequence[Window]):
    """Scenarios' whole horizons, read when asked for. `places` gives each one's file and row."""

    def __init__(self, places: Sequence[tuple[Path, int]]) -> None:
        self.places = list(places)

    @classmethod
    def of(cls, files: Mapping[Path, Sequence[int]]) -> "ProfileFiles":
        """From the scenario numbers that each file holds."""
        return cls([(path, row) for path, numbers in files.items() for row in range(len(numbers))])

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, index: int) -> Window:  # type: ignore[override]
        path, row = self.places[index]
        arrays = {}
        with netCDF4.Dataset(path) as file:
            file.set_auto_mask(False)
            for name in file.variables.keys() & {*DIMENSIONS, *BATTERY_INPUTS}:
                variable = file[name]
                dims = tuple(dim for dim in variable.dimensions if dim != "scenario")
                where = tuple(row if dim == "scenario" else slice(None) for dim in variable.dimensions)
                arrays[name] = dims, np.asarray(variable[where or ...])
        return Window.from_arrays(arrays)
