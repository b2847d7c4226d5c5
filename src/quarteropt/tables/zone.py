"""Work out which clock a file keeps, and convert its times to UTC+1."""

import re
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

from quarteropt.config.series import CLOCK_ZONES
from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.tables.clock import HOUR, LEGAL_ZONE, Rows, from_legal_time, usual_step
from quarteropt.tables.layout import SeriesLayout
from quarteropt.tables.remarks import Notes
from quarteropt.tables.stamps import DAY, scan

_CET, _UTC = CLOCK_ZONES["cet"], CLOCK_ZONES["utc"]
# Europe changes its clocks at one moment, so the hour that a file skips tells its zone.
_WEST, _EAST = "Europe/London", "Europe/Helsinki"
_CLOCKS = {
    LEGAL_ZONE: note("German legal time"),
    _CET: note("UTC{hours} all year", hours="+1"),
    _WEST: note("Western European time (UTC, and UTC+1 in summer)"),
    _EAST: note("Eastern European time (UTC+2, and UTC+3 in summer)"),
}
CHECK_CLOCK = "check `clock`: legal, cet, utc or a time zone such as Europe/Lisbon"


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
            notes.append(
                note(
                    "{file}: {count:,} UTC offsets disagree with `clock`. It is read by `clock`.",
                    file=source,
                    count=differ,
                )
                if overrides
                else note(
                    "{file}: {count:,} UTC offsets disagree with `clock`. It is read by the offsets, which "
                    "fit its hours.",
                    file=source,
                    count=differ,
                )
            )
        if not overrides:
            return times, note("seconds since 1970 in UTC") if is_epoch else note(
                "times with their UTC offsets"
            )

    if not given and not shows_summer:
        if stated:
            hours = round(np.nanmin(written - by_clock(stated)) / HOUR) + 1
            return written - HOUR * (hours - 1.0), note("UTC{hours} all year", hours=f"{hours:+}")
        if 21.5 * HOUR <= (written.min() - step_back) % DAY <= DAY - step_back and written.max() % DAY:
            raise InputError(
                f"{source}: has no daylight saving and starts before midnight, so it may be in UTC. "
                "Set `clock` to utc or cet."
            )
        notes.append(
            note(
                "{file}: has no European daylight saving and is read as UTC+1. If it is UTC or another time "
                "zone, set `clock`.",
                file=source,
            )
        )
        given = _CET
    elif not given and zone not in (stated, LEGAL_ZONE):
        notes.append(
            note(
                "{file}: changes its clocks at the hours of {clock!s}, and is converted from that to UTC+1. "
                "If that is not its time zone, set `clock`.",
                file=source,
                clock=_CLOCKS[zone],
            )
        )
    elif not given and not stated and _doubled(legal) < _doubled(_from_legal_time(written, zone)):
        notes.append(
            note(
                "{file}: is read as German legal time, with the hours at which clocks change ending in the "
                "old time. If it is Eastern European time, set `clock: {zone}`.",
                file=source,
                zone=_EAST,
            )
        )
    times, zone = by_clock(given or zone), given or zone
    name = _CLOCKS.get(
        zone,
        re.sub(
            r"Etc/GMT([+-]\d+)", lambda hours: note("UTC{hours} all year", hours=f"{-int(hours[1]):+}"), zone
        ),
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
