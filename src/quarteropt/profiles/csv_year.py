"""Lay a file's intervals on the model year, date by date."""

import numpy as np
import pandas as pd

from quarteropt import axes
from quarteropt.axes import MINUTES_PER_DAY
from quarteropt.config.series import SeriesFile
from quarteropt.errors import InputError
from quarteropt.profiles.csv_clock import Intervals

_WEEKDAYS_PER_WEEK = 7


def on_model_year(spans: Intervals, rates: np.ndarray, settings: SeriesFile, notes: list[str]) -> np.ndarray:
    """The mean of a power or a price over each quarter hour. Any twelve months in a row will do."""
    first, end = _twelve_months(spans, settings, notes)
    minutes = np.arange(first, end)
    latest = np.maximum(np.searchsorted(spans.starts, minutes, side="right") - 1, 0)
    covered = (spans.starts[latest] <= minutes) & (minutes < (spans.starts + spans.minutes)[latest])
    series = np.where(covered, rates[latest], np.nan)

    days = pd.DatetimeIndex(np.unique(minutes // MINUTES_PER_DAY).astype("datetime64[D]"))
    day = minutes // MINUTES_PER_DAY - first // MINUTES_PER_DAY
    is_leap_day = (days.month == 2) & (days.day == 29)
    kept = ~is_leap_day[day]
    if is_leap_day.any():
        notes.append(f"{settings.location}: 29 February is left out, since the model year has 365 days.")
    model_day = (days.day_of_year - 1 - (days.is_leap_year & (days.month > 2))).to_numpy()
    year = np.empty(axes.DAYS_PER_YEAR * MINUTES_PER_DAY)
    position = model_day[day] * MINUTES_PER_DAY + minutes % MINUTES_PER_DAY
    year[position[kept]] = _without_gaps(series[kept], minutes[kept], settings, notes)
    if (
        (days.day_of_week - pd.Timestamp(axes.YEAR, 1, 1).day_of_week - model_day) % _WEEKDAYS_PER_WEEK
    ).any():
        notes.append(
            f"{settings.location}: its dates are kept, so its weekdays differ from those of {axes.YEAR}."
        )
    return year.reshape(-1, axes.WEATHER_STEP_MINUTES).mean(axis=1)


def _minute(time: pd.Timestamp) -> int:
    return int(time.timestamp()) // 60


def _text(minute: int) -> str:
    return f"{pd.Timestamp(int(minute), unit='m'):%Y-%m-%d %H:%M}"


def _twelve_months(spans: Intervals, settings: SeriesFile, notes: list[str]) -> tuple[int, int]:
    first, end = int(spans.starts[0]), int(spans.starts[-1] + spans.minutes[-1])
    covers = f"{settings.location}: runs from {_text(first)} to {_text(end)} (UTC+1)"
    start = pd.Timestamp(first, unit="m")
    new_year = {
        year: _minute(pd.Timestamp(year, 1, 1))
        for year in range(start.year, pd.Timestamp(end, unit="m").year + 2)
    }
    slack = 60 * settings.max_gap_hours
    whole = [
        year
        for year in list(new_year)[:-1]
        if first - slack <= new_year[year] < new_year[year + 1] <= end + slack
    ]
    if settings.year and settings.year not in whole:
        raise InputError(f"{covers}, which is not all of {settings.year}. Change or remove `year`.")
    if len(whole) > 1 and not settings.year:
        raise InputError(f"{covers}. Set `year` to one of {', '.join(map(str, whole))}.")
    if whole:
        year = settings.year or whole[0]
        used = new_year[year], new_year[year + 1]
    else:
        if (start.month, start.day) == (2, 29):
            start = pd.Timestamp(start.year, 3, 1)
        used = _minute(start), _minute(start + pd.DateOffset(years=1))
    if used[1] > end + slack:
        raise InputError(f"{covers}, which is less than a year. Export twelve whole months.")
    if first < used[0] or end > used[1]:
        notes.append(f"{covers}; only {_text(used[0])} to {_text(used[1])} is used.")
    return used


def _without_gaps(
    series: np.ndarray, minutes: np.ndarray, settings: SeriesFile, notes: list[str]
) -> np.ndarray:
    missing = np.isnan(series)
    if not missing.any():
        return series
    starts, ends = np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2).T
    longest = (ends - starts).argmax()
    hours = (ends - starts)[longest] / 60
    gaps = f"{len(starts)} gap{'s' * (len(starts) > 1)} of {missing.sum() / 60:g} h in all"
    if hours > settings.max_gap_hours or missing.mean() > 0.25:
        can_fill = hours <= 336 and missing.mean() <= 0.25
        raise InputError(
            f"{settings.location}: has {gaps}, the longest of {hours:g} h from "
            f"{_text(minutes[starts[longest]])} (UTC+1). Complete the file"
            + (
                f", or set `max_gap_hours: {np.ceil(hours):g}` to fill from the nearest day."
                if can_fill
                else "."
            )
        )
    filled = series.copy()
    for shift in (sign * days for days in range(1, axes.DAYS_PER_YEAR // 2 + 1) for sign in (-1, 1)):
        still = np.flatnonzero(np.isnan(filled))
        if not len(still):
            notes.append(f"{settings.location}: {gaps} filled with the same hours of the nearest day.")
            return filled
        filled[still] = series[(still + shift * MINUTES_PER_DAY) % len(series)]
    raise InputError(f"{settings.location}: some time of day has no value on any day. Complete the file.")
