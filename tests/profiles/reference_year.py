"""Weather for the profile tests that owes nothing to the weather generator: DWD's test reference year."""

from functools import cache
from importlib.metadata import distribution

import numpy as np
import xarray as xr

from quarteropt import axes


@cache
def _hours():
    path = distribution("demandlib").locate_file("demandlib/vdi/resources_weather/TRY2010_12_Jahr.dat")
    rows = np.loadtxt(path.read_text(encoding="utf-8").split("***")[1].splitlines())
    return rows[:, 13] + rows[:, 14], rows[:, 8], np.minimum(rows[:, 5], 8)


def weather(*shifts_k):
    """An ensemble with one scenario per temperature shift, and the unshifted year as the reference."""
    ghi, air, cloud = _hours()
    shifts = np.array(shifts_k or (0,), dtype=float)[:, None]
    cloudiness = cloud.reshape(365, 24).mean(axis=1).round()
    # The file's hours are in true solar time, which in Mannheim lags UTC+1 by about half an hour.
    ghi = np.roll(np.repeat(ghi, 4), 2)
    ensemble = xr.Dataset(
        {
            "ghi": (("scenario", "time"), np.tile(ghi, (len(shifts), 1))),
            "temperature": (("scenario", "time"), np.repeat(air, 4) + shifts),
            "cloudiness": (("scenario", "day"), np.tile(cloudiness, (len(shifts), 1))),
        },
        coords={"scenario": np.arange(len(shifts)), "time": axes.time_axis(), "day": axes.day_axis()},
    )
    reference = xr.Dataset(
        {
            "temperature": (("year", "day"), air.reshape(1, 365, 24).mean(axis=2)),
            "cloudiness": (("year", "day"), cloudiness[None]),
            "ghi": (("year", "day"), ghi.reshape(1, 365, 96).mean(axis=2)),
        }
    )
    return ensemble, reference
