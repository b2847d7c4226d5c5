"""The sun's course, from Spencer's (1971) Fourier series. Good to half a degree, and quick to import."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from quarteropt.axes import DAYS_PER_YEAR, MINUTES_PER_DAY, WEATHER_STEP_MINUTES
from quarteropt.notes import note

SOLAR_CONSTANT = 1361.0
STEPS_PER_DAY = MINUTES_PER_DAY // WEATHER_STEP_MINUTES
STEPS_PER_HOUR = 60 // WEATHER_STEP_MINUTES
CLOCK_LONGITUDE = 15.0  # where UTC+1 is mean solar time
FAR_KM = 100
_CLEAR_TRANSMISSION = 0.8
_CLEAR_EXPONENT = 1.15
MAX_INDEX = 1 / _CLEAR_TRANSMISSION


class Sky(NamedTuple):
    """The sine of the sun's height, and horizontal irradiances in W/m2."""

    height: np.ndarray
    clear: np.ndarray
    top: np.ndarray

    @property
    def limit(self) -> np.ndarray:
        """What bright clouds beside the sun can add up to. It stays well below `top` at low sun."""
        return self.clear * MAX_INDEX


def sky(days: np.ndarray, latitude: float, longitude: float) -> Sky:
    """The sky at `days` after New Year's midnight on the UTC+1 clock."""
    angle = _year_angle(days)
    declination = _series(angle, 0.006918, -0.399912, 0.070257, -0.006758, 0.000907, -0.002697, 0.00148)
    normal = SOLAR_CONSTANT * _series(angle, 1.00011, 0.034221, 0.00128, 0.000719, 0.000077)
    hour_angle = 2 * np.pi * (days + solar_lead_days(days, longitude) - 0.5)
    north = np.radians(latitude)
    height = np.sin(north) * np.sin(declination) + np.cos(north) * np.cos(declination) * np.cos(hour_angle)
    height = np.maximum(height, 0)
    return Sky(height, _CLEAR_TRANSMISSION * normal * height**_CLEAR_EXPONENT, normal * height)


@lru_cache(maxsize=4)
def year_sky(latitude: float, longitude: float, solar_time: bool = False) -> Sky:
    """The sky in the middle of each step of the model year, by day and step."""
    steps = np.arange(DAYS_PER_YEAR * STEPS_PER_DAY).reshape(DAYS_PER_YEAR, STEPS_PER_DAY)
    days = (steps + 0.5) / STEPS_PER_DAY
    return sky(days - solar_lead_days(days, longitude) if solar_time else days, latitude, longitude)


def solar_lead_days(days: np.ndarray, longitude: float) -> np.ndarray:
    """How far true solar time is ahead of the UTC+1 clock."""
    equation_of_time = _series(_year_angle(days), 0.0000075, 0.001868, -0.032077, -0.014615, -0.040849)
    return (longitude - CLOCK_LONGITUDE) / 360 + equation_of_time / (2 * np.pi)


def distance_km(a: tuple[float, float], b: tuple[float, float]) -> float:
    """Great-circle distance between two pairs of latitude and longitude."""
    (north_a, east_a), (north_b, east_b) = np.radians(a), np.radians(b)
    cosine = np.sin(north_a) * np.sin(north_b) + np.cos(north_a) * np.cos(north_b) * np.cos(east_a - east_b)
    return float(6371 * np.arccos(np.clip(cosine, -1, 1)))


def distance_note(name: str, place: tuple[float, float], site: tuple[float, float]) -> list[str]:
    """A warning if weather from `place` may not be the site's. An unknown place (NaN) gives none."""
    apart = distance_km(place, site)
    if not apart > FAR_KM:
        return []
    return [
        note(
            "The site ({north:g} N, {east:g} E) is {km:.0f} km from {name!s}, whose climate is used under "
            "the site's sun. Check `site`, or take nearer weather; `quarteropt stations PLACE` lists "
            "stations.",
            north=site[0],
            east=site[1],
            km=apart,
            name=name,
        )
    ]


def _year_angle(days: np.ndarray) -> np.ndarray:
    return 2 * np.pi * (days - 0.5) / DAYS_PER_YEAR


def _series(angle: np.ndarray, constant: float, *terms: float) -> np.ndarray:
    total = np.full(np.shape(angle), constant)
    for order, (cosine, sine) in enumerate(zip(terms[::2], terms[1::2], strict=True), start=1):
        total += cosine * np.cos(order * angle) + sine * np.sin(order * angle)
    return total
