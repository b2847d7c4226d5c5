"""Lay dated records on the 365-day model year, and share data between neighbouring months."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from quarteropt.axes import DAYS_PER_YEAR, day_axis

MONTH_OF_DAY = day_axis().astype("datetime64[M]").astype(int) % 12


def model_day(dates: pd.DatetimeIndex) -> np.ndarray:
    """The day of the model year, from 0. 29 February counts as the 28th."""
    return np.asarray(dates.day_of_year - 1 - (dates.is_leap_year & (dates.day_of_year >= 60)))


def by_year(daily: pd.Series | pd.DataFrame) -> np.ndarray:
    """Daily rows by year and model day, without 29 February and with NaN for absent days."""
    years = daily.index.year
    dates = pd.date_range(f"{years.min()}-01-01", f"{years.max()}-12-31")
    values = daily.reindex(dates[(dates.month != 2) | (dates.day != 29)]).to_numpy(float)
    return values.reshape(-1, DAYS_PER_YEAR, *values.shape[1:])


def year_spans(years: Iterable[int]) -> str:
    """Years as in "1979-2011, 2018"."""
    ordered = np.unique(list(years))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def monthly_mean(values: np.ndarray) -> np.ndarray:
    """The mean of each month over all years of an array by year and day."""
    return np.array([np.nanmean(values[:, month == MONTH_OF_DAY]) for month in range(12)])


def month_weights(months: np.ndarray, month: int, neighbour: float) -> np.ndarray:
    """1 for days in `month`, `neighbour` for those in the months beside it, else 0."""
    apart = np.abs((months - month + 6) % 12 - 6)
    return np.select([apart == 0, apart == 1], [1.0, neighbour])


def least_squares(
    predictors: np.ndarray, target: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, float]:
    """Coefficients and residual standard deviation, from the rows without a gap."""
    rows = (weights > 0) & np.isfinite(target) & np.isfinite(predictors).all(axis=1)
    root = np.sqrt(weights[rows])
    coefficients = np.linalg.lstsq(predictors[rows] * root[:, None], target[rows] * root, rcond=None)[0]
    residuals = target[rows] - predictors[rows] @ coefficients
    return coefficients, float(np.sqrt(np.average(residuals**2, weights=weights[rows])))
