"""Fit the course of temperature within the day to hourly or 10-minute readings."""

import numpy as np
import pandas as pd

from quarteropt.weather.parameters import Parameters
from quarteropt.weather.seasons import month_weights
from quarteropt.weather.simulate.temperature import between_middles, with_daily_means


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
    span = between_middles(spans, 24) * whole[:, None]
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
