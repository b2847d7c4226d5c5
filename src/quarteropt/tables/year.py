"""Lay twelve months of a time series on the model year, weekday on weekday."""

import calendar
from itertools import groupby

import numpy as np
import pandas as pd

from quarteropt import axes
from quarteropt.config.series import SeriesFile
from quarteropt.errors import InputError
from quarteropt.notes import note, note_n
from quarteropt.tables.clock import HOUR, LOGGER_SECONDS, distinct, from_legal_time, time_text, to_legal_time
from quarteropt.tables.series import TimeSeries
from quarteropt.tables.stamps import DAY

_STEP = 60 * axes.WEATHER_STEP_MINUTES
_WEEK = 7 * DAY
_LONGEST_GAP_HOURS, _MOST_MISSING = 336, 0.25


def on_model_year(
    series: TimeSeries, first: int, end: int, settings: SeriesFile, notes: list[str]
) -> np.ndarray:
    """The mean rate in each quarter hour. The first note says what was read."""
    covers = series.starts[0], series.starts[-1] + series.seconds[-1]
    read = {"file": series.source, "how": series.how, "first": _moment(first), "end": _moment(end)}
    if covers[0] < first or covers[1] > end:
        text = note(
            "{file}: read {how!s}; {first:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M} (UTC+1), of "
            "{earliest:%Y-%m-%d %H:%M} to {latest:%Y-%m-%d %H:%M}.",
            earliest=_moment(covers[0]),
            latest=_moment(covers[1]),
            **read,
        )
    else:
        text = note("{file}: read {how!s}; {first:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M} (UTC+1).", **read)
    notes.insert(0, text)
    _check_gaps(series, first, end, settings, notes)
    means = _quarter_hours(series, first, end)
    return means[_same_weekdays(series.source, first, end, notes)]


def _seconds(time: pd.Timestamp) -> int:
    return int(time.timestamp())


def _moment(seconds: float) -> pd.Timestamp:
    return pd.Timestamp(int(seconds), unit="s")


def _lost_beat(series: TimeSeries) -> float:
    """Shorter gaps are always filled. A loose beat meets neither New Year nor each of its own steps."""
    is_loose = (HOUR % series.seconds > 0).mean() > 0.01
    return max(LOGGER_SECONDS, 1.5 * float(np.median(series.seconds)) * is_loose)


def twelve_months(series: TimeSeries, settings: SeriesFile) -> tuple[int, int]:
    """The calendar year that is whole, or else the first twelve months."""
    first, end = int(series.starts[0]), int(series.starts[-1] + series.seconds[-1])
    covers = f"{series.source}: has values from {time_text(first)} to {time_text(end)} (UTC+1)"
    start = pd.Timestamp(first, unit="s").ceil(f"{_STEP}s")
    years = range(start.year, pd.Timestamp(end, unit="s").year + 1)
    bounds = {
        year: (_seconds(pd.Timestamp(year, 1, 1)), _seconds(pd.Timestamp(year + 1, 1, 1))) for year in years
    }
    slack = max(HOUR * settings.max_gap_hours, _lost_beat(series) - 1)
    # A year on another clock is whole too. What it has more at one end takes the place of what it lacks.
    whole = {}
    for year, (a, b) in bounds.items():
        shifts = (0, series.late, HOUR * (first == a + HOUR))
        lacks = {shift: max(first - a - shift, b + shift - end, 0) for shift in shifts}
        if lacks[shift := min(lacks, key=lacks.__getitem__)] <= slack:
            whole[year] = a + shift, b + shift
    if settings.year and settings.year not in whole:
        raise InputError(f"{covers}, which is not all of {settings.year}. Change or remove `year`.")
    if len(whole) > 1 and not settings.year:
        raise InputError(f"{covers}. Set `year` to one of {', '.join(map(str, whole))}.")
    if whole:
        return whole[settings.year or min(whole)]
    used = _seconds(start), _seconds(start + pd.DateOffset(years=1))
    # Twelve months of legal time can be an hour short, and a leap year has a day to spare.
    days = np.ptp(to_legal_time(np.array([used[0], end]))) / DAY
    if days >= axes.DAYS_PER_YEAR:
        return used[0], min(used[1], end // _STEP * _STEP)
    most = HOUR * _LONGEST_GAP_HOURS
    if used[1] > end + most:
        raise InputError(
            f"{covers}. That covers {days:.0f} days, which is less than a year."
            f"{_empty_months(series, *series.span)} Export twelve whole months."
        )
    # What is missing at the ends is a gap like any other.
    near = ((a + shift, b + shift) for shift in (0, series.late) for a, b in bounds.values())
    return next(((a, b) for a, b in near if a <= first and end <= b), used)


def _empty_months(series: TimeSeries, first: int, end: int) -> str:
    def months(times: np.ndarray) -> np.ndarray:
        return np.unique(to_legal_time(times).astype("datetime64[s]").astype("datetime64[M]")).astype(int)

    empty = np.setdiff1d(months(np.arange(first + DAY, end - DAY, DAY)), months(series.starts))
    runs = [
        [month for _, month in run] for _, run in groupby(enumerate(empty), lambda pair: pair[1] - pair[0])
    ]
    names = [
        " to ".join(f"{calendar.month_name[m % 12 + 1]} {1970 + m // 12}" for m in sorted({run[0], run[-1]}))
        for run in runs[:6]
    ]
    count = f"{len(empty)} months have" if len(empty) > 1 else "A month has"
    return f" {count} no values: {', '.join(names)}." * bool(names)


def _check_gaps(series: TimeSeries, first: int, end: int, settings: SeriesFile, notes: list[str]) -> None:
    starts = np.clip(np.append(first, series.starts + series.seconds), first, end)
    seconds = np.clip(np.append(series.starts, end), first, end) - starts
    starts, seconds = starts[seconds > 0], seconds[seconds > 0]
    if not len(starts):
        return
    dates = pd.DatetimeIndex((starts + HOUR).astype("datetime64[s]"))
    # What exports leave out by habit: a logger's beat, autumn's second hour, and 29 February.
    is_autumn = (seconds <= HOUR) & (
        to_legal_time(starts + 2 * HOUR) - to_legal_time(starts - HOUR) < 3 * HOUR
    )
    is_leap_day = (seconds <= DAY) & (dates.month == 2) & (dates.day == 29)
    hours = np.where((seconds < _lost_beat(series)) | is_autumn | is_leap_day, 0, seconds) / HOUR
    longest = (hours if hours.any() else seconds).argmax()
    gaps = note_n(
        "{n:,} gap of {hours:.4g} h in all, the longest of {longest:.4g} h from {start:%Y-%m-%d %H:%M} "
        "(UTC+1)",
        "{n:,} gaps of {hours:.4g} h in all, the longest of {longest:.4g} h from {start:%Y-%m-%d %H:%M} "
        "(UTC+1)",
        len(starts),
        hours=seconds.sum() / HOUR,
        longest=seconds[longest] / HOUR,
        start=_moment(starts[longest]),
    )
    too_many = seconds.sum() > _MOST_MISSING * (end - first)
    if hours.max() > settings.max_gap_hours or too_many:
        can_fill = hours.max() <= _LONGEST_GAP_HOURS and not too_many
        fix = f", or set `max_gap_hours: {np.ceil(hours.max()):g}` to fill from the nearest day" * bool(
            can_fill
        )
        raise InputError(
            f"{series.source}: has {gaps}.{_empty_months(series, first, end)} Complete the file{fix}."
        )
    notes.append(
        note(
            "{file}: has {gaps!s}, filled from the same quarter hour or the nearest day.",
            file=series.source,
            gaps=gaps,
        )
    )


def _quarter_hours(series: TimeSeries, first: int, end: int) -> np.ndarray:
    """Each quarter hour's mean. One that is mostly missing takes the same time of the nearest day."""
    edges = np.arange(first, end + 1, _STEP)
    # Cut at every edge, each piece lies within one interval and one quarter hour.
    cuts = distinct(
        np.clip(np.concatenate([edges, series.starts, series.starts + series.seconds]), first, end)
    )
    row = np.maximum(np.searchsorted(series.starts, cuts[:-1], side="right") - 1, 0)
    inside = (series.starts[row] <= cuts[:-1]) & (cuts[:-1] < series.starts[row] + series.seconds[row])
    shares, step = np.diff(cuts) * inside / _STEP, (cuts[:-1] - first) // _STEP
    known, sums = np.bincount(step, shares), np.bincount(step, shares * series.rates[row])
    means = np.where(known > 0.5, sums / np.maximum(known, 0.5), np.nan)
    filled = means.copy()
    for days in (sign * days for days in range(1, axes.DAYS_PER_YEAR // 2 + 1) for sign in (-1, 1)):
        still = np.flatnonzero(np.isnan(filled))
        if not len(still):
            return filled
        filled[still] = sums[still] + (1 - known[still]) * means[(still + days * DAY // _STEP) % len(means)]
    raise InputError(f"{series.source}: some time of day has no value on any day. Complete the file.")


def _same_weekdays(source: str, first: int, end: int, notes: list[str]) -> np.ndarray:
    """For each step of the model year, the file's step at the same weekday and legal time of day."""
    model = axes.time_axis().astype("datetime64[s]").astype(np.int64)
    wall = to_legal_time(model)
    middle = pd.Timestamp((first + end) // 2, unit="s").year
    apart = _seconds(pd.Timestamp(middle, 7, 1)) - _seconds(pd.Timestamp(axes.YEAR, 7, 1))
    shifted = wall + round(apart / _WEEK) * _WEEK
    low, high = to_legal_time(np.array([first, end]))
    # What falls off one end comes from the other: 52 weeks away, unless only the clocks differ.
    is_model_year = abs(first - model[0]) < DAY / 2 and end - first == len(model) * _STEP
    shifted += (end - first if is_model_year else 52 * _WEEK) * (
        (shifted < low).astype(int) - (shifted >= high)
    )
    times = from_legal_time(shifted, wall != model)
    times = np.where(np.isnan(times), shifted, times).astype(np.int64)
    steps = np.clip((times - first) // _STEP, 0, (end - first) // _STEP - 1)
    unused = ((end - first) // _STEP - len(distinct(steps))) * _STEP / DAY
    if unused >= 0.5:
        notes.append(
            note_n(
                "{file}: its days move by a few dates onto the same weekdays of the model year, {year}. So "
                "one day is used twice, and {n} is left out.",
                "{file}: its days move by a few dates onto the same weekdays of the model year, {year}. So "
                "one day is used twice, and {n} are left out.",
                max(round(unused), 1),
                file=source,
                year=axes.YEAR,
            )
        )
    return steps
