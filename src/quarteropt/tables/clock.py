"""Work out which moment each row stands for. Times are seconds since 1970 on the UTC+1 clock."""

import re
from dataclasses import dataclass
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

from quarteropt.config.series import CLOCK_ZONES, SeriesFile
from quarteropt.errors import InputError
from quarteropt.tables.layout import SeriesLayout
from quarteropt.tables.remarks import Notes
from quarteropt.tables.stamps import DAY, ZONE_MINUTES, days, scan
from quarteropt.tables.table import Table

HOUR = 3600
LEGAL_ZONE, _CET, _UTC = (CLOCK_ZONES[name] for name in ("legal", "cet", "utc"))
# Europe changes its clocks at one moment, so the hour that a file skips tells its zone.
_WEST, _EAST = "Europe/London", "Europe/Helsinki"
# Finer rows come from a logger, which keeps no exact beat.
LOGGER_SECONDS = 300
_CLOCKS = {
    LEGAL_ZONE: "German legal time",
    _CET: "UTC+1 all year",
    _WEST: "Western European time (UTC, and UTC+1 in summer)",
    _EAST: "Eastern European time (UTC+2, and UTC+3 in summer)",
}
# No `max_gap_hours` makes a year of fewer days than this.
_FEWEST_DAYS = 330
_ROWS_OF_A_RESOLUTION = 12
CHECK_CLOCK = "check `clock`: legal, cet, utc or a time zone such as Europe/Lisbon"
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
    day = days(dates, fields, settings.date_order, fix="Set `date_order` to day_first or month_first.")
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
    offsets = np.nan_to_num(rows.offsets[outer]).astype(int)
    legal = ends + HOUR if np.isnan(rows.offsets).any() else to_legal_time(ends - offsets + HOUR)
    own, german = (
        "start" if first == 0 and last != 0 else "end" if first == first_step and last == 0 else None
        for first, last in (ends % DAY, legal % DAY)
    )
    if own and german and own != german and not rows.offsets.any():
        if not fallback:
            notes.append(
                f"{rows.table.source}: its stamps are read as the {german}s of a German year's hours. If "
                f"they are the {own}s of a year in UTC, set `stamps: {own}`."
            )
        return fallback or german
    if side := own or german:
        return side
    if fallback or step < LOGGER_SECONDS or np.ptp(ends) < _FEWEST_DAYS * DAY:
        return fallback or "start"
    raise InputError(
        f"{rows.table.source}: does not show whether a time stamp starts or ends its {duration(step)}. "
        "Set `stamps` to start or end."
    )


def model_times(
    rows: Rows, layout: SeriesLayout, step_back: int, setting: str | None, notes: Notes
) -> tuple[np.ndarray, str]:
    """The rows' times, NaN where one does not exist, and the clock in words."""
    source, written, offsets = rows.table.source, rows.written, rows.offsets
    has_offsets, given = not np.isnan(offsets).any(), setting and CLOCK_ZONES.get(setting, setting)
    stated = None if given or has_offsets else _stated_zone(layout)
    # An offset in a heading is often just that of the day of the export, so the file's hours come first.
    zone = stated if stated and not stated.startswith("Etc/") else LEGAL_ZONE
    zone = given if given and given not in (_CET, _UTC) else zone
    legal = _on_clock(written, step_back, zone)
    if not given and not has_offsets:
        zone, legal = _best_zone(rows, step_back, zone, legal)
    absent, filled = np.isnan(legal), ~np.isnan(rows.values)
    # Where zeros are rare, an hour of them at just that time is no measurement.
    is_zero = rows.values == 0
    skips_an_hour = not (absent & filled & ~(is_zero & (is_zero.mean() < 0.01))).any()
    doubles_an_hour = _doubled(legal[filled]) - (absent & filled).sum() < _doubled(written[filled])
    shows_summer = skips_an_hour or doubles_an_hour

    def by_clock(name: str) -> np.ndarray:
        return legal if name == zone else _from_legal_time(written, name)

    if has_offsets:
        times = written - offsets.astype(float) + HOUR
        is_epoch = scan(rows.table.column(layout.date_column).cells[:1])["numeric"][0]
        overrides = given and (given == zone) == shows_summer and (shows_summer or not is_epoch)
        if not overrides and shows_summer and _doubled(times) > _doubled(legal):
            row = int(pd.Index(times).duplicated().argmax())
            raise rows.table.error(
                row,
                "its UTC offset makes it the same time as another row. Set `clock: legal` to ignore them.",
            )
        if given and (differ := np.count_nonzero(by_clock(given) != times)):
            winner = "`clock`" if overrides else "the offsets, which fit its hours"
            notes.append(f"{source}: {differ:,} UTC offsets disagree with `clock`. It is read by {winner}.")
        if not overrides:
            return times, "seconds since 1970 in UTC" if is_epoch else "times with their UTC offsets"

    if not given and not shows_summer:
        if stated:
            hours = round(np.nanmin(written - by_clock(stated)) / HOUR) + 1
            return written - HOUR * (hours - 1.0), f"UTC{hours:+} all year"
        if 21.5 * HOUR <= (written.min() - step_back) % DAY <= DAY - step_back and written.max() % DAY:
            raise InputError(
                f"{source}: has no daylight saving and starts before midnight, so it may be in UTC. "
                "Set `clock` to utc or cet."
            )
        notes.append(
            f"{source}: has no European daylight saving and is read as UTC+1. If it is UTC or another time "
            "zone, set `clock`."
        )
        given = _CET
    elif not given and zone not in (stated, LEGAL_ZONE):
        notes.append(
            f"{source}: changes its clocks at the hours of {_CLOCKS[zone]}, and is converted from that to "
            "UTC+1. If that is not its time zone, set `clock`."
        )
    elif not given and not stated and _doubled(legal) < _doubled(_from_legal_time(written, zone)):
        notes.append(
            f"{source}: is read as German legal time, with the hours at which clocks change ending in the "
            f"old time. If it is Eastern European time, set `clock: {_EAST}`."
        )
    times, zone = by_clock(given or zone), given or zone
    name = _CLOCKS.get(
        zone, re.sub(r"Etc/GMT([+-]\d+)", lambda hours: f"UTC{-int(hours[1]):+} all year", zone)
    )
    # Some exports list the hour that spring skips, empty or as zero.
    for row in np.flatnonzero(np.isnan(times) & (np.nan_to_num(rows.values) != 0))[:1]:
        raise rows.table.error(row, f"this time does not exist in {name}. Correct it, or {CHECK_CLOCK}.")
    return times, name


def _on_clock(written: np.ndarray, step_back: int, zone: str) -> np.ndarray:
    """The interval that ends as clocks change is stamped with the new time or with the old."""
    return min(
        (_from_legal_time(written - back, zone) + back for back in sorted({0, step_back})), key=_doubled
    )


def _best_zone(rows: Rows, step_back: int, zone: str, times: np.ndarray) -> tuple[str, np.ndarray]:
    """Another zone, if it gives more rows a time of their own and opens no more gaps than it closes."""
    filled, step = ~np.isnan(rows.values), usual_step(rows.written)

    def faults(times: np.ndarray) -> int:
        return _doubled(times[filled]) + int(np.count_nonzero(np.diff(np.sort(times[filled])) > 1.5 * step))

    for other in (LEGAL_ZONE, _WEST, _EAST):
        if other != zone and (doubled := _doubled(times[filled])):
            tried = _on_clock(rows.written, step_back, other)
            if _doubled(tried[filled]) < doubled and faults(tried) <= min(
                faults(times), faults(rows.written)
            ):
                zone, times = other, tried
    return zone, times


def _doubled(times: np.ndarray) -> int:
    """The number of rows that have no time of their own."""
    return int(np.count_nonzero(np.diff(np.sort(times)) == 0) + np.isnan(times).sum())


def _stated_zone(layout: SeriesLayout) -> str | None:
    """The zone in the stamps' headings or in a title. `CET` may mean either German clock, so it is none."""
    titles = (" ".join(row) for row in layout.titles)
    texts = [layout.table.heading(at) for at in (layout.date_column, layout.time_column)]
    text = " ".join(texts + [text for text in titles if re.match(r"(?i)\W*(zeit|time).?zone", text)])
    for name in re.findall(r"[A-Z][a-z]+/[A-Z][\w-]+", text):
        if name in available_timezones():
            return name
    if found := re.search(r"(?i)(?<![a-z])(?:(ees?t|oes?z)|wes?[tz]|bst)(?![a-z])", text):
        return _EAST if found[1] else _WEST
    if found := re.search(r"(?i)(?:utc|gmt)(?![a-z])\s*([+-]\s*(?:1[0-2]|0?\d))?", text):
        hours = int((found[1] or "0").replace(" ", ""))
        return f"Etc/GMT{-hours:+}" if hours else _UTC
    return None


def _from_legal_time(written: np.ndarray, zone: str) -> np.ndarray:
    """In the hour that autumn repeats, a time is summer time until it recurs or the rows step back."""
    summer, winter = (from_legal_time(written, np.full(len(written), first), zone) for first in (True, False))
    twice = np.flatnonzero(winter > summer)
    wall = pd.Series(written[twice])
    recurs = wall.groupby(wall).cumcount() % 2 == 1
    are_pairs = wall.duplicated(keep=False).groupby(wall // DAY).transform("all")
    is_second = (recurs | (~are_pairs & (wall.diff() < 0).groupby(wall // DAY).cummax())).to_numpy(bool)
    summer[twice[is_second]] = winter[twice[is_second]]
    return summer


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
        return " and ".join(map(duration, main))
    middle = steps[np.searchsorted(elapsed := (steps * counts).cumsum(), elapsed[-1] / 2)]
    return f"about {duration(middle if middle < 120 else 60 * round(middle / 60))}"


def duration(seconds: float) -> str:
    count, unit = (seconds / 60, "minute") if seconds >= 60 else (seconds, "second")
    return f"{count:.6g} {unit}{'s' * bool(count != 1)}"


def time_text(time: float) -> str:
    return f"{pd.Timestamp(int(time), unit='s'):%Y-%m-%d %H:%M}"
