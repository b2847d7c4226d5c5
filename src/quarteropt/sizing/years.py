"""Scenarios as windows: from profile sets in memory, and cut into subproblems."""

from typing import TYPE_CHECKING

import numpy as np

from quarteropt.axes import DAYS_PER_YEAR, MINUTES_PER_DAY, time_axis
from quarteropt.config.schema import Time
from quarteropt.dispatch.window import Window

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


def horizon_steps(time: Time) -> np.ndarray:
    """The start of each modelled step."""
    per_day = MINUTES_PER_DAY // time.step_minutes
    return time_axis(time.step_minutes)[(time.first_day - 1) * per_day :][: time.horizon_days * per_day]


def windows_of(profiles: "xr.Dataset") -> list[Window]:
    """Each scenario's whole horizon."""
    years = (profiles.isel(scenario=s).data_vars for s in range(profiles.sizes["scenario"]))
    return [
        Window.from_arrays({str(n): (tuple(map(str, v.dims)), v.values) for n, v in year.items()})
        for year in years
    ]
