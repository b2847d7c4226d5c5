"""Work out which interval each row of a CSV table stands for."""

import datetime
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from quarteropt.axes import MINUTES_PER_DAY
from quarteropt.config.series import SeriesFile
from quarteropt.dates import Date, Stamp, parse_stamp
from quarteropt.errors import InputError
from quarteropt.profiles.calendar import LEGAL_ZONE, MODEL_ZONE
from quarteropt.profiles.csv_table import Table

_MODEL_OFFSET = 60
# No `max_gap_hours` makes a year of fewer days than this.
_FEWEST_DAYS = 330
_EPOCH = datetime.date(1970, 1, 1)
_START_WORD = re.compile(r"\b(von|ab|from|start\w*)\b|beginn?\b|anfang|start\b", re.IGNORECASE)
_END_WORD = re.compile(r"\b(bis|to|until|end|ending|end(zeit|time|datum|date)\w*)\b|ende\b", re.IGNORECASE)


@dataclass(frozen=True)
class Intervals:
    """In time order. Starts are minutes since 1970 on the UTC+1 clock, and `rows` index the table."""

    rows: np.ndarray
    starts: np.ndarray
    minutes: np.ndarray


def intervals(table: Table, settings: SeriesFile, values: np.ndarray, notes: list[str]) -> Intervals:
    written, offsets, side = _written_times(table, settings)
    rows = np.arange(len(written))
    if written[0] > written[-1]:
        rows = rows[::-1]
    written, offsets = written[rows], offsets[rows]
    step = _usual_step(written, table)
    side = settings.stamps or side or _side(written, offsets, step, table)
    if not np.isnan(offsets).any():
        times = written - offsets + _MODEL_OFFSET
    else:
        times = _from_wall_clock(written, step * (side == "end"), table, settings, notes)
        # Some exports list the hour that spring skips, empty or as zero.
        for at in np.flatnonzero(np.isnan(times) & (np.nan_to_num(values[rows]) != 0))[:1]:
            raise table.fault(rows[at], "this time does not exist in legal time. Set `clock` to cet or utc.")
    order = np.argsort(times, kind="stable")[: np.count_nonzero(~np.isnan(times))]
    rows, times = rows[order], times[order].astype(np.int64)
    gaps = np.diff(times)
    for at in np.flatnonzero(gaps == 0)[:1]:
        raise table.fault(
            rows[at + 1],
            f"has the same time as line {table.rows[rows[at]].line}. Remove one of them, or check `clock`.",
        )
    # The median of the neighbours follows a change of resolution, as exchanges had in 2025, but not a gap.
    usual = pd.Series(gaps).rolling(49, center=True, min_periods=1).quantile(0.5, "lower").to_numpy(np.int64)
    for at in np.flatnonzero((gaps % usual != 0) | (usual > 60))[:1]:
        raise table.fault(rows[at + 1], f"comes {gaps[at]} minutes after the row before. Use even steps.")
    if side == "end":
        minutes = np.append(usual[0], usual)
        return Intervals(rows, times - minutes, minutes)
    return Intervals(rows, times, np.append(usual, usual[-1]))


def _written_times(table: Table, settings: SeriesFile) -> tuple[np.ndarray, np.ndarray, str | None]:
    """Minutes since 1970 as written, their UTC offsets or NaN, and `start` or `end` if the file says."""
    sample = {at: [parse_stamp(row.cell(at)) for row in table.sample] for at in table.stamp_columns}
    timed = [at for at, stamps in sample.items() if sum(bool(s and s.time) for s in stamps) > len(stamps) / 2]
    if not timed:
        raise InputError(f"{table.path}: has dates but no times of day. It needs hourly or finer values.")
    names = {at: table.headings.cell(at).replace("_", " ") for at in timed}
    time_column = next((at for at in timed if _START_WORD.search(names[at])), timed[0])
    is_joint = any(stamp and stamp.date for stamp in sample[time_column])
    dates = _stamps(table, time_column if is_joint else table.date_column)
    times = dates if is_joint else _stamps(table, time_column)
    days = _days([stamp.date for stamp in dates], table, settings)
    # Spreadsheets leave out the time at midnight.
    minutes = np.array([stamp.time.minute if stamp.time else 0 for stamp in times])
    offsets = np.array([stamp.time.utc_offset if stamp.time else None for stamp in times], dtype=float)
    written = days * MINUTES_PER_DAY + minutes
    # Some meters close a day with 00:00 under the same date.
    written[1:] += MINUTES_PER_DAY * ((minutes[1:] == 0) & (np.diff(days) == 0) & (minutes[:-1] >= 23 * 60))
    if times[0].is_range or _START_WORD.search(names[time_column]):
        return written, offsets, "start"
    if _END_WORD.search(names[time_column]):
        return written, offsets, "end"
    return written, offsets, None


def _stamps(table: Table, column: int) -> list[Stamp]:
    stamps = []
    for at, row in enumerate(table.rows):
        stamp = parse_stamp(row.cell(column))
        if stamp is None:
            raise table.fault(at, f"{row.cell(column)[:40]!r} is no time. Write it like 23:45.")
        stamps.append(stamp)
    return stamps


def _days(dates: list[Date | None], table: Table, settings: SeriesFile) -> np.ndarray:
    distinct = dict.fromkeys(dates, 0)
    swap = _is_month_first([date for date in distinct if date and date.open_mark], table, settings)
    for date in distinct:
        year, month, day, mark, _ = date or Date(0, 0, 0)
        try:
            found = datetime.date(year, day, month) if swap and mark else datetime.date(year, month, day)
        except ValueError:
            found = None
        if found is None or not 1900 < year < 2200:
            at = dates.index(date)
            cell = table.rows[at].cell(table.date_column)
            raise table.fault(at, f"{cell!r} is no day of the calendar. Correct it, or check `date_order`.")
        distinct[date] = (found - _EPOCH).days
    return np.array([distinct[date] for date in dates])


def _is_month_first(dates: list[Date], table: Table, settings: SeriesFile) -> bool:
    if settings.date_order:
        return settings.date_order == "month_first"
    day_first, month_first = sum(date.day > 12 for date in dates), sum(date.month > 12 for date in dates)
    if day_first == month_first and any(date.open_mark != "." for date in dates):
        raise table.fault(
            0, "the day or the month may come first. Set `date_order` to day_first or month_first."
        )
    return month_first > day_first


def _usual_step(written: np.ndarray, table: Table) -> int:
    steps, counts = np.unique(np.diff(np.unique(written)), return_counts=True)
    step = int(steps[counts.argmax()]) if len(steps) else 0
    if step == 0 or 60 % step:
        raise InputError(
            f"{table.path}: its rows are {step} minutes apart. Export hourly or quarter-hourly values."
        )
    return step


def _side(written: np.ndarray, offsets: np.ndarray, step: int, table: Table) -> str:
    """Whole days run from 00:00 to 23:45 if stamped at the start, and from 00:15 to 24:00 if at the end."""
    ends = np.array([written.min(), written.max()])
    first_step = int(np.diff(np.unique(written)[:50]).min())
    # A German year stamped in UTC begins an hour before midnight.
    for shift in (0, _MODEL_OFFSET - np.nan_to_num(offsets[0])):
        first, last = (ends + shift) % MINUTES_PER_DAY
        if first == 0 and last != 0:
            return "start"
        if first == first_step and last == 0:
            return "end"
    if (days := np.ptp(written) / MINUTES_PER_DAY) < _FEWEST_DAYS:
        raise InputError(
            f"{table.path}: covers {days:.0f} days, which is less than a year. Export twelve whole months."
        )
    raise InputError(
        f"{table.path}: does not show whether a time stamp starts or ends its {step} minutes. "
        "Set `stamps` to start or end."
    )


def _from_wall_clock(
    written: np.ndarray, step_back: int, table: Table, settings: SeriesFile, notes: list[str]
) -> np.ndarray:
    """Minutes on the UTC+1 clock, and NaN for times that do not exist."""
    legal = _from_legal_time(written)
    if step_back:
        # The interval that ends as clocks change is stamped with the new time or with the old.
        old_time = _from_legal_time(written - step_back) + step_back
        legal = min(legal, old_time, key=lambda times: len(times) - len(np.unique(times[~np.isnan(times)])))
    clock = settings.clock or _stated_clock(table)
    if clock is None:
        exists = ~np.isnan(legal)
        skips_an_hour = exists.all()
        doubles_an_hour = len(np.unique(legal[exists])) > len(np.unique(written[exists]))
        clock = "legal" if skips_an_hour or doubles_an_hour else "cet"
        if clock == "cet" and (written.min() - step_back) % MINUTES_PER_DAY:
            raise InputError(
                f"{table.path}: has no daylight saving and starts off midnight, so it may be in UTC. "
                "Set `clock` to utc or cet."
            )
        if clock == "cet":
            notes.append(
                f"{table.path}: has no daylight saving and is read as UTC+1. If it is UTC, set `clock`."
            )
    return legal if clock == "legal" else written + (_MODEL_OFFSET if clock == "utc" else 0.0)


def _stated_clock(table: Table) -> str | None:
    heading = " ".join(table.headings.cell(at) for at in table.stamp_columns[:1]).lower().replace("_", " ")
    return "utc" if re.search(r"\b(utc|gmt)\b(?!\s*[+-])", heading) else None


def _from_legal_time(written: np.ndarray) -> np.ndarray:
    wall = pd.DatetimeIndex(written.astype("datetime64[m]").astype("datetime64[s]"))
    legal = wall.tz_localize(LEGAL_ZONE, ambiguous=~wall.duplicated(), nonexistent="NaT")
    return (
        (legal.tz_convert(MODEL_ZONE).tz_localize(None) - pd.Timestamp(0)) / pd.Timedelta(minutes=1)
    ).to_numpy()
