"""Read profile sets one scenario at a time, and cut them into windows.

This uses netCDF4 alone: a search starts hundreds of jobs, and importing xarray would double a small one.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import netCDF4
import numpy as np

from quarteropt.axes import DAYS_PER_YEAR, MINUTES_PER_DAY
from quarteropt.config.schema import Time
from quarteropt.dispatch.window import BATTERY_INPUTS, DIMENSIONS, Window

if TYPE_CHECKING:
    import xarray as xr


def window_slices(time: Time) -> list[slice]:
    """The steps of each window. The last takes what is left (section 4.3)."""
    per_day = MINUTES_PER_DAY // time.step_minutes
    steps, length = time.horizon_days * per_day, time.window_days * per_day
    return [slice(first, min(first + length, steps)) for first in range(0, steps, length)]


def year_weight(time: Time) -> float:
    """What turns the horizon's operating cost into a year's."""
    return DAYS_PER_YEAR / time.horizon_days


def windows_of(profiles: "xr.Dataset") -> list[Window]:
    """Each scenario's whole horizon, from profile sets in memory."""
    years = (profiles.isel(scenario=s).data_vars for s in range(profiles.sizes["scenario"]))
    return [
        Window.from_arrays({str(n): (tuple(map(str, v.dims)), v.values) for n, v in year.items()})
        for year in years
    ]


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
