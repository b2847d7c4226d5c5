"""Simulate the course of temperature within the day, around daily means."""

from functools import lru_cache

import numpy as np

from quarteropt.axes import DAYS_PER_YEAR
from quarteropt.weather.parameters import Parameters, autoregress
from quarteropt.weather.seasons import MONTH_OF_DAY
from quarteropt.weather.simulate.daily import daily_top
from quarteropt.weather.sun import CLOCK_LONGITUDE, STEPS_PER_DAY

_MIN_RANGE = 1.0


def course_shapes(model: Parameters, longitude: float) -> np.ndarray:
    """The daily course per kelvin of range, by day and step."""
    hours = (np.arange(STEPS_PER_DAY) + 0.5) * 24 / STEPS_PER_DAY + (longitude - CLOCK_LONGITUDE) / 15
    shapes = np.array([np.interp(hours, np.arange(24) + 0.5, s, period=24) for s in model["course_shape"]])
    return shapes[MONTH_OF_DAY]


def simulate_temperature(
    model: Parameters, okta: np.ndarray, ghi: np.ndarray, means: np.ndarray, shapes: np.ndarray,
    stream: np.random.Generator,
) -> np.ndarray:  # fmt: skip
    """Temperature by day and step, with the given daily means and no jump at midnight."""
    constant, per_clearness, per_okta = model["range_coefficient"][MONTH_OF_DAY].T
    spans = np.maximum(constant + per_clearness * ghi / daily_top() + per_okta * okta, _MIN_RANGE)
    hourly_noise = autoregress(stream.standard_normal(DAYS_PER_YEAR * 24), model["course_persistence"])
    noise = between_middles(hourly_noise, STEPS_PER_DAY // 24).reshape(DAYS_PER_YEAR, STEPS_PER_DAY)
    course = between_middles(spans, STEPS_PER_DAY) * shapes
    return with_daily_means(course + model["course_noise"][MONTH_OF_DAY, None] * noise, means)


def with_daily_means(course: np.ndarray, means: np.ndarray) -> np.ndarray:
    """Add the line with a kink at each noon that gives every day of `course` its mean."""
    lacking = means - course.mean(axis=1)
    padded = np.pad(lacking, 1)
    noons = padded[1:-1]
    for _ in range(30):
        padded[0], padded[-1] = noons[0], noons[-1]
        noons += lacking - (0.75 * noons + 0.125 * (padded[:-2] + padded[2:]))
    return course + between_middles(noons, course.shape[1])


def between_middles(values: np.ndarray, parts: int) -> np.ndarray:
    """Interpolate from the middles of intervals to the middles of their parts."""
    left, share = _left_middles(len(values), parts)
    return (np.diff(values, append=values[-1]).take(left) * share + values.take(left)).reshape(-1, parts)


@lru_cache(maxsize=8)
def _left_middles(count: int, parts: int) -> tuple[np.ndarray, np.ndarray]:
    """The interval whose middle comes last before each part's, and how far before."""
    middles = np.maximum((np.arange(count * parts) + 0.5) / parts, 0.5)
    left = (middles - 0.5).astype(np.intp)
    return left, middles - (left + 0.5)
