"""Work out which moment each row stands for. Times are seconds since 1970 on the UTC+1 clock."""

from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from quarteropt.config.series import CLOCK_ZONES, SeriesFile
from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.tables.layout import SeriesLayout
from quarteropt.tables.remarks import Notes
from quarteropt.tables.stamps import DAY, ZONE_MINUTES, days, scan, shared_date_order
from quarteropt.tables.table import Table

HOUR = 3600
LEGAL_ZONE = CLOCK_ZONES["legal"]
FIX_ORDER = "Set `date_order` to day_first or month_first."
# Finer rows come from a logger, which keeps no exact beat.
LOGGER_SECONDS = 300
# No `max_gap_hours` makes a year of fewer days than this.
_FEWEST_DAYS = 330
_ROWS_OF_A_RESOLUTION = 12
_JITTER = 0.25  # Steps that differ by less, as a share, are of one resolution.


@dataclass(frozen=True)
class Rows:
    """Rows of a table, with their times as written, their UTC offsets in seconds or NaN, and their values."""

    table: Table
    written: np.ndarray
    offsets: np.ndarray
    values: np.ndarray

    def where(self, rows: np.ndarray | slice) -> "Rows":
        return Rows(self.table.where(rows), self.written[rows], self.offsets[rows], self.values[rows])


def written_times(layout: SeriesLayout, settings: SeriesFile) -> tuple[np.ndarray, np.ndarray]:
    table = layout.table
    dates, times = table.column(layout.date_column), table.column(layout.time_column)
    fields = scan(dates.cells)
    order: str | None = settings.date_order
    if order is None and len(table) < _FEWEST_DAYS and (last := layout.last_days):
        order = shared_date_order(dates, last, FIX_ORDER)
    day = days(dates, fields, order, fix=FIX_ORDER)
    if layout.time_column != layout.date_column:
        fields = scan(times.cells)
        for row in np.flatnonzero(~fields["timed"] & (times.cells != ""))[:1]:
            raise times.error(row, "which is no time. Write it like 23:45.")
    offsets = 60 * fields["offset"]
    if layout.zone_column is not None:
        zones = pd.Series(table.column(layout.zone_column).cells).str.lower().map(ZONE_MINUTES)
        # Some exports call legal time CET all year.
        offsets = offsets if (zones == 60).all() else 60 * zones.to_numpy(np.float32)
    return DAY * day + fields["second"], offsets


def on_the_beat(written: np.ndarray) -> np.ndarray:
    """Spreadsheets store times as fractions of a day, and some meters end a quarter hour at 14:59.

    A logger's close rows, and a beat that drifts, keep their seconds.
    """
    times = distinct(written)
    is_wide = np.pad(np.diff(times) >= LOGGER_SECONDS - 60, 1)
    is_coarse = (is_wide[:-1] | is_wide[1:])[np.searchsorted(times, written)]
    rounded = (written + 30) // 60 * 60
    snaps = is_coarse & (rounded % LOGGER_SECONDS == 0)
    return np.where(snaps, rounded, written) if snaps.sum() > 0.9 * is_coarse.sum() else written


def in_order(rows: Rows) -> Rows:
    """Oldest first, and with the next day's date where a meter closes a day with 00:00 under the same."""
    trend = np.sign(np.diff(rows.written)).sum() / len(rows.written)
    if trend < 0:
        rows = rows.where(slice(None, None, -1))
    written = rows.written.copy()
    back = -np.diff(written)
    written[1:] += DAY * ((written[1:] % DAY == 0) & (back >= 23 * HOUR) & (back < DAY) & (abs(trend) > 0.5))
    return Rows(rows.table, written, rows.offsets, rows.values)


def distinct(times: np.ndarray) -> np.ndarray:
    """As `np.unique`, whose hashing is many times slower on times that are nearly in order."""
    times = np.sort(times, kind="stable")
    return times[np.diff(times, prepend=times[:1] - 1) > 0]


def usual_step(times: np.ndarray) -> int:
    steps = np.diff(distinct(times))
    return int(np.quantile(steps, 0.5, method="lower")) if len(steps) else 0


def stamp_side(rows: Rows, step: int, fallback: str | None, notes: Notes) -> str:
    """Whole days run from 00:00 to 23:45 if stamped at the start, and from 00:15 to 24:00 if at the end."""
    outer = [rows.written.argmin(), rows.written.argmax()]
    ends = rows.written[outer]
    first_step = usual_step(np.sort(rows.written)[:20])
    # A German year stamped in UTC begins an hour before midnight.
    in_utc = ends - np.nan_to_num(rows.offsets[outer]).astype(int)
    has_offsets = not np.isnan(rows.offsets).any()
    legal = to_legal_time(in_utc + HOUR) if has_offsets else ends + HOUR
    own, german, utc = (
        "start" if first == 0 and last != 0 else "end" if first == first_step and last == 0 else None
        for first, last in np.array([ends, legal, in_utc]) % DAY
    )
    if has_offsets and (german, utc) == ("end", "start"):
        is_local = own and rows.offsets.any()
        side = own if is_local else fallback
        if side is None or (side, fallback) == ("end", "start"):
            notes.append(
                note(
                    "{file}: its stamps are read as the ends of a German year's steps. If they are the "
                    "starts of a year in UTC, set `stamps: start`.",
                    file=rows.table.source,
                )
            )
        return side or "end"
    if side := own or german:
        return side
    if fallback or step < LOGGER_SECONDS or np.ptp(ends) < _FEWEST_DAYS * DAY:
        return fallback or "start"
    raise InputError(
        f"{rows.table.source}: does not show whether a time stamp starts or ends its {duration(step)}. "
        "Set `stamps` to start or end."
    )


def from_legal_time(wall: np.ndarray, is_summer: np.ndarray, zone: str = LEGAL_ZONE) -> np.ndarray:
    """NaN in the hour that spring skips. `is_summer` decides in the hour that autumn repeats."""
    legal = pd.DatetimeIndex(wall.astype("datetime64[s]")).tz_localize(zone, is_summer, "NaT")
    return np.where(legal.isna(), np.nan, legal.as_unit("s").asi8 + float(HOUR))


def to_legal_time(times: np.ndarray) -> np.ndarray:
    utc = pd.DatetimeIndex((times - HOUR).astype("datetime64[s]"), tz="UTC")
    return utc.tz_convert(LEGAL_ZONE).tz_localize(None).as_unit("s").asi8


def lengths(times: np.ndarray, side: str, table: Table) -> np.ndarray:
    """The seconds that each row stands for. They follow a change of resolution, but not a gap."""
    gaps = np.diff(times)
    runs = pd.Series(gaps).groupby(np.cumsum(np.abs(np.diff(np.log(gaps), prepend=0)) > _JITTER))
    beats = runs.transform("median")
    beats = beats.where((runs.transform("size") >= _ROWS_OF_A_RESOLUTION) & (beats <= 1.1 * HOUR))
    filled = beats.bfill().ffill() if side == "end" else beats.ffill().bfill()
    usual = filled.fillna(usual_step(times)).to_numpy(np.int64)
    # Among exact steps, a row far off the beat is a slip.
    is_off = (gaps % usual > usual / 4) & (-gaps % usual > usual / 4) & (usual >= LOGGER_SECONDS)
    if (gaps == usual).mean() > 0.9:
        for at in np.flatnonzero(is_off[:-1] & is_off[1:] & ((gaps[:-1] + gaps[1:]) % usual[1:] == 0))[:1]:
            if beats[at : at + 2].isna().all() and gaps[at] != gaps[at + 1]:
                raise table.error(at + 1, f"comes {duration(gaps[at])} after the row before. Use even steps.")
    usual = np.where(gaps < 1.5 * usual, gaps, usual)
    return np.append(usual[0], usual) if side == "end" else np.append(usual, usual[-1])


def steps_text(seconds: np.ndarray) -> str:
    steps, counts = np.unique(seconds, return_counts=True)
    main = steps[counts >= _ROWS_OF_A_RESOLUTION]
    if 0 < len(main) <= 3 and not (HOUR % main).any():
        return reduce(
            lambda one, other: note("{one!s} and {other!s}", one=one, other=other), map(duration, main)
        )
    middle = steps[np.searchsorted(elapsed := (steps * counts).cumsum(), elapsed[-1] / 2)]
    return note("about {time!s}", time=duration(middle if middle < 120 else 60 * round(middle / 60)))


def duration(seconds: float) -> str:
    if seconds == 60 or seconds == 1:
        return note("1 minute") if seconds == 60 else note("1 second")
    if seconds > 60:
        return note("{count:.6g} minutes", count=seconds / 60)
    return note("{count:.6g} seconds", count=seconds)


def time_text(time: float) -> str:
    return f"{pd.Timestamp(int(time), unit='s'):%Y-%m-%d %H:%M}"
