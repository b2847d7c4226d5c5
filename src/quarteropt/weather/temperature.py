"""The course of temperature within the day: fitted to hourly readings, and simulated around daily means."""

import numpy as np
import pandas as pd

from quarteropt.axes import DAYS_PER_YEAR
from quarteropt.weather.daily import daily_top
from quarteropt.weather.parameters import Parameters, autoregress
from quarteropt.weather.seasons import MONTH_OF_DAY, month_weights
from quarteropt.weather.sun import CLOCK_LONGITUDE, STEPS_PER_DAY

_MIN_RANGE = 1.0


def simulate_temperature(
    model: Parameters, okta: np.ndarray, ghi: np.ndarray, means: np.ndarray, longitude: float,
    stream: np.random.Generator,
) -> np.ndarray:  # fmt: skip
    """Temperature by day and step, with the given daily means and no jump at midnight."""
    constant, per_clearness, per_okta = model["range_coefficient"][MONTH_OF_DAY].T
    spans = np.maximum(constant + per_clearness * ghi / daily_top() + per_okta * okta, _MIN_RANGE)
    hours = (np.arange(STEPS_PER_DAY) + 0.5) * 24 / STEPS_PER_DAY + (longitude - CLOCK_LONGITUDE) / 15
    shapes = np.array([np.interp(hours, np.arange(24) + 0.5, s, period=24) for s in model["course_shape"]])
    hourly_noise = autoregress(stream.standard_normal(DAYS_PER_YEAR * 24), model["course_persistence"])
    noise = _between_middles(hourly_noise, STEPS_PER_DAY // 24).reshape(DAYS_PER_YEAR, STEPS_PER_DAY)
    course = _between_middles(spans, STEPS_PER_DAY) * shapes[MONTH_OF_DAY]
    return with_daily_means(course + model["course_noise"][MONTH_OF_DAY, None] * noise, means)


def with_daily_means(course: np.ndarray, means: np.ndarray) -> np.ndarray:
    """Add the line with a kink at each noon that gives every day of `course` its mean."""
    lacking = means - course.mean(axis=1)
    noons = lacking.copy()
    for _ in range(30):
        padded = np.pad(noons, 1, mode="edge")
        noons += lacking - (0.75 * noons + 0.125 * (padded[:-2] + padded[2:]))
    return course + _between_middles(noons, course.shape[1])


def _between_middles(values: np.ndarray, parts: int) -> np.ndarray:
    """Interpolate from the middles of intervals to the middles of their parts."""
    middles = (np.arange(len(values) * parts) + 0.5) / parts
    return np.interp(middles, np.arange(len(values)) + 0.5, values).reshape(len(values), parts)


def solar_hour_readings(readings: pd.Series, longitude: float) -> pd.DataFrame:
    """Readings in UTC as whole days by the middle of each hour of mean solar time."""
    solar = readings.index + pd.Timedelta(hours=longitude / 15)
    dates = pd.date_range(solar[0].normalize(), solar[-1].normalize())
    known = np.asarray((solar - dates[0]) / pd.Timedelta(hours=1))
    wanted = np.arange(len(dates) * 24) + 0.5
    after = np.clip(np.searchsorted(known, wanted), 1, len(known) - 1)
    bridged = (known[after] - known[after - 1] < 1.5) & (known[0] <= wanted) & (wanted <= known[-1])
    values = np.where(bridged, np.interp(wanted, known, readings.to_numpy()), np.nan)
    return pd.DataFrame(values.reshape(-1, 24), dates).dropna()


def fit_course(days: pd.DataFrame) -> Parameters:
    """Fit to whole days by solar hour."""
    days = days.asfreq("D")
    values, month = days.to_numpy(), days.index.month.to_numpy() - 1
    # Bridged days only steady the line through their neighbours; their own rows stay NaN.
    means, spans = (
        x.interpolate().to_numpy() for x in (days.mean(axis=1), days.max(axis=1) - days.min(axis=1))
    )
    whole = np.isfinite(values).all(axis=1)
    deviation = np.nan_to_num(values - with_daily_means(np.zeros(values.shape), means))
    span = _between_middles(spans, 24) * whole[:, None]
    weights = np.array([month_weights(month, m, 0.5) * whole for m in range(12)])
    shape = weights @ (span * deviation) / (weights @ span**2)
    residual = (values - with_daily_means(span * shape[month], means))[whole]
    weights = weights[:, whole]
    return {
        "course_shape": shape,
        "course_noise": np.sqrt(weights @ (residual**2).mean(axis=1) / weights.sum(axis=1)),
        "course_persistence": np.array(
            (residual[:, 1:] * residual[:, :-1]).mean() / max(residual.var(), 1e-9)
        ).clip(0, 0.98),
    }
