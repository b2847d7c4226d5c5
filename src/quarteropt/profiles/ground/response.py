"""How the brine answers the heat that is drawn, day by day, from pygfunction's g-functions."""

import math
from functools import lru_cache

import numpy as np

from quarteropt.axes import DAYS_PER_YEAR
from quarteropt.config.ground import Borefield

BURIED_M, RADIUS_M = 2.0, 0.075
# The g-function is smooth in the logarithm of time. Forty points move its end by less than 1 %.
_TIMES = 16
_DAY_SECONDS = 86_400


def holes(settings: Borefield, length_m: float) -> int:
    return math.ceil(length_m / settings.max_depth_m - 1e-9)


def grid_m(count: int, spacing_m: float) -> tuple[np.ndarray, np.ndarray]:
    """The holes' places, row by row in the least square that holds them."""
    rows, columns = np.divmod(np.arange(count), math.isqrt(count - 1) + 1)
    return spacing_m * columns, spacing_m * rows


class GroundResponse:
    """A field of this length in its last year."""

    def __init__(self, settings: Borefield, length_m: float) -> None:
        count, years = holes(settings, length_m), settings.lifetime_years
        diffusivity = settings.conductivity_w_per_m_k / (1e6 * settings.heat_capacity_mj_per_m3_k)
        g = _g_function(count, length_m / count, settings.spacing_m, diffusivity, years * DAYS_PER_YEAR)
        resistance = g / (2 * np.pi * settings.conductivity_w_per_m_k) + settings.resistance_m_k_per_w
        # The kelvin by which one day's kWh cools the brine, on that day and on each later one.
        pulse = (np.diff(resistance, prepend=0) * 1000 / 24 / length_m).reshape(years, DAYS_PER_YEAR)
        self._ground_c, self._pulse = settings.ground_c, pulse[0]
        # All earlier years are alike, so their pulses add up, by the lag from -364 to 364 days.
        self._earlier = np.append(pulse[:-1, 1:].sum(axis=0), pulse[1:].sum(axis=0))

    def cooling_k(self, drawn_kwh: np.ndarray) -> np.ndarray:
        """By day, from that year's own draw."""
        return np.convolve(drawn_kwh, self._pulse)[:DAYS_PER_YEAR]

    def resting_c(self, usual_kwh: np.ndarray) -> np.ndarray:
        """By day, the brine without any draw in the last year, after `usual_kwh` in each earlier one."""
        return self._ground_c - np.convolve(usual_kwh, self._earlier, mode="valid")

    def brine_c(self, drawn_kwh: np.ndarray, usual_kwh: np.ndarray) -> np.ndarray:
        return self.resting_c(usual_kwh) - self.cooling_k(drawn_kwh)


@lru_cache(maxsize=64)
def _g_function(count: int, depth_m: float, spacing_m: float, diffusivity: float, days: int) -> np.ndarray:
    """At each day's end, for holes in parallel, whose walls have one temperature."""
    import pygfunction
    from scipy.interpolate import PchipInterpolator

    field = pygfunction.borefield.Borefield(depth_m, BURIED_M, RADIUS_M, *grid_m(count, spacing_m))
    times = np.geomspace(1, days, _TIMES)
    g = pygfunction.gfunction.gFunction(field, diffusivity, _DAY_SECONDS * times, method="equivalent").gFunc
    return np.asarray(PchipInterpolator(np.log(times), g)(np.log(np.arange(1, days + 1))))
