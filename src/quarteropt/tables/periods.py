"""Read what a meter saw as amounts in periods of any length: hours, days, months, or between two readings.

Times are seconds since 1970 on about the local clock. Weather goes by the day, so an hour does not matter.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from quarteropt.config.series import AirFile, HeatFile
from quarteropt.errors import InputError
from quarteropt.notes import note, note_n
from quarteropt.tables import choice, clock, counter, zone
from quarteropt.tables.clock import FIX_ORDER, HOUR, Rows
from quarteropt.tables.layout import SeriesLayout
from quarteropt.tables.meanings import (
    AIR,
    COUNTER,
    HEAT,
    NAMES_FUEL,
    NAMES_HEAT,
    NAMES_ROOMS,
    NAMES_WATER,
    USED,
)
from quarteropt.tables.names import listed
from quarteropt.tables.remarks import Notes
from quarteropt.tables.series import Chosen, chosen_series, each_time_once, naming, series_values
from quarteropt.tables.stamps import DAY, days, scan, shared_date_order

_SHORTEST_MONTH = 27 * DAY


@dataclass(frozen=True)
class Periods:
    """In time order and without overlap. `amounts` are kWh, or litres if `unit` is a volume or a flow."""

    source: str
    starts: np.ndarray
    ends: np.ndarray
    amounts: np.ndarray
    unit: str


def read_periods(file: HeatFile, notes: Notes) -> Iterator[Periods]:
    """One series, or several that add up."""
    for chosen in chosen_series(file, HEAT, notes):
        with naming(chosen.label):
            periods = _periods(chosen, file, notes)
        yield periods


def read_air(file: AirFile, notes: Notes) -> pd.Series:
    """Temperatures by their time."""
    chosen, *others = chosen_series(file, AIR, notes)
    table = chosen.layout.table
    if others or len(chosen.positions) > 1:
        raise InputError(f"{table.source}: temperatures cannot be added up. Set `column` or `rows` to one.")
    column = table.column(chosen.positions[0])
    if file.column is None and HEAT.units_in(column.name):
        raise InputError(
            f"{table.source}: has no column of temperatures. Give another file, or set `column`."
        )
    air = column.numbers(file.decimal)
    air[air == -999] = np.nan
    for row in np.flatnonzero((air < -50) | (air > 50))[:1]:
        raise column.error(row, "which is no outdoor temperature in C. Correct it, or set `column`.")
    if clock.usual_step(chosen.written) > 1.1 * DAY:
        raise InputError(f"{table.source}: its rows are more than a day apart. Give each day's temperature.")
    notes.append(
        note(
            "{file}: read the outdoor temperatures under {column}.",
            file=table.source,
            column=repr(column.name),
        )
    )
    return pd.Series(air, chosen.written.astype("datetime64[s]")).dropna().sort_index()


def _periods(chosen: Chosen, file: HeatFile, notes: Notes) -> Periods:
    layout = chosen.layout
    _check_subject(chosen, file, notes)
    rows, unit, is_counter = series_values(chosen, file, HEAT, notes)
    rows = rows.where(np.argsort(rows.written, kind="stable"))
    source, names = (
        rows.table.source,
        " + ".join(repr(layout.table.column(at).name) for at in chosen.positions),
    )
    is_fine = len(rows.written) > 24 and 0 < clock.usual_step(rows.written) <= 1.1 * HOUR
    ends = None if is_fine else _stated_ends(layout, rows, file)
    if not is_fine:
        rows, ends = _local(rows, ends)
        _note_blanks(rows, notes)
    if is_fine:
        starts, ends, values = _by_hours(rows, layout, file, is_counter, notes)
    elif is_counter := _is_counter(rows, file, names, is_counter, ends is not None, unit):
        times = _reading_times(rows, ends, layout, file)
        starts, ends, values = counter.between_readings(times, rows.values, rows.table, notes)
    else:
        starts, ends = (rows.written, ends) if ends is not None else _spans(rows, layout, file, notes)
        starts, ends, values = _without_overlap(rows, starts, ends, notes)
    kind = HEAT.units[unit]
    if file.year:
        inside = _dates((starts + ends) // 2).year == file.year
        starts, ends, values = starts[inside], ends[inside], values[inside]
    if not len(starts):
        raise InputError(f"{source}: has no period with a value. Check `column` and `year`, or add readings.")
    read = {"file": source, "column": names, "unit": unit}
    notes.append(
        note("{file}: read {column} as meter readings in {unit}.", **read)
        if is_counter
        else note("{file}: read {column} as each period's consumption in {unit}.", **read)
    )
    return Periods(
        source, starts, ends, values * kind.factor * (1 if kind.is_amount else (ends - starts) / HOUR), unit
    )


def _check_subject(chosen: Chosen, file: HeatFile, notes: Notes) -> None:
    layout, source = chosen.layout, chosen.layout.table.source
    texts = choice.headings(layout)
    read = " ".join(texts[at] for at in chosen.positions)
    others = {
        text: units
        for at, text in texts.items()
        if at not in chosen.positions and (units := HEAT.units_in(text))
    }
    if file.column is None and HEAT.other_subject(read) is None:
        has_water = any(
            NAMES_WATER.search(text) and not HEAT.units[units[0]].is_water for text, units in others.items()
        )
        if has_water and NAMES_ROOMS.search(read) and not NAMES_WATER.search(read):
            raise InputError(
                f"{source}: has rooms and hot water apart. Set `column` to `A + B` to add them up, or to one "
                f"of {listed(texts)}."
            )
        if NAMES_HEAT.search(read) and not NAMES_FUEL.search(read) and any(map(NAMES_FUEL.search, others)):
            raise InputError(
                f"{source}: has both fuel and heat. Set `column` to the one that `efficiency` is meant for: "
                f"{listed(texts)}."
            )
    if found := choice.doubt(layout, chosen.positions, file, HEAT):
        notes.append(
            note(
                "{file}: {words} does not sound like a building's gas, oil or heat. It is used as that.",
                file=source,
                words=repr(found[0]),
            )
        )


def _dates(times: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(times.astype("datetime64[s]"))


def _local(rows: Rows, ends: np.ndarray | None) -> tuple[Rows, np.ndarray | None]:
    """In UTC, a German month starts on the last day of the one before."""
    legal = clock.to_legal_time(rows.written + HOUR)
    if not (rows.offsets == 0).all() or (legal % DAY).any():
        return rows, ends
    return replace(rows, written=legal), None if ends is None else clock.to_legal_time(ends + HOUR)


def _note_blanks(rows: Rows, notes: Notes) -> None:
    if len(blanks := np.flatnonzero(np.isnan(rows.values))):
        notes.append(
            note_n(
                "{file}, line {line}: has no value, and is left out.",
                "{file}: {n:,} rows have no value and are left out, the first in line {line}.",
                len(blanks),
                file=rows.table.source,
                line=rows.table.lines[blanks[0]],
            )
        )


def _by_hours(
    rows: Rows, layout: SeriesLayout, file: HeatFile, is_counter: bool, notes: Notes
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    step, side = clock.usual_step(rows.written), file.stamps or layout.side
    with suppress(InputError):
        side = side or clock.stamp_side(rows, step, None, [])
    side, times = side or "start", rows.written.astype(float)
    with suppress(InputError):
        times, _ = zone.model_times(rows, layout, step * (side == "end"), file.clock, [])
    rows, times = each_time_once(rows, times, is_counter, notes)
    if is_counter:
        starts, seconds, values, _ = counter.amounts(times, rows.values, rows.table, np.inf, 0, notes)
        return starts, starts + seconds, values
    seconds = clock.lengths(times, side, rows.table)
    starts = times - seconds * (side == "end")
    return starts, starts + seconds, rows.values


def _stated_ends(layout: SeriesLayout, rows: Rows, file: HeatFile) -> np.ndarray | None:
    """Of rows that give a range, or a second date."""
    column, last = rows.table.column(layout.date_column), replace(layout, table=rows.table).last_days
    if last is None:
        return None
    fields = scan(last.cells)
    order = file.date_order or shared_date_order(column, last, FIX_ORDER)
    if layout.end_columns and layout.end_columns[1] != layout.end_columns[0]:
        fields["second"] = scan(rows.table.column(layout.end_columns[1]).cells)["second"]
    ends = DAY * days(last, fields, order) + fields["second"]
    for row in np.flatnonzero(ends < rows.written)[:1]:
        raise last.error(row, "which is before the period starts. Correct it.")
    # A last day counts, unless the next period starts on it. 23:59 stands for midnight.
    apart = rows.written[1:] - ends[:-1]
    is_last_day = np.count_nonzero((apart == 0) & (ends > rows.written)[:-1]) <= np.count_nonzero(
        apart == DAY
    )
    return np.where(ends % DAY == 0, ends + DAY * is_last_day, ends + -ends % DAY * (-ends % DAY <= 60))


def _is_counter(rows: Rows, file: HeatFile, names: str, seems_so: bool, has_ends: bool, unit: str) -> bool:
    """Consumption falls each spring. Fewer values than that shows may rise by chance."""
    if file.cumulative is not None or not HEAT.units[unit].is_amount:
        return bool(file.cumulative)
    known = rows.values > 0
    steps = np.diff(rows.values[known])
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    is_long = len(steps) >= 7 and np.ptp(rows.written[known]) > 270 * DAY
    is_yearly = clock.usual_step(rows.written) > 300 * DAY
    if seems_so or (is_long and not is_yearly and falls <= 0.2 * rises > 0):
        return True
    if COUNTER.search(names):
        if falls <= max(0.25 * rises, 1):
            return True
    elif falls or not rises or has_ends or USED.search(names):
        return False
    raise InputError(
        f"{rows.table.source}: does not show whether {names} holds meter readings or each period's "
        "consumption. Set `cumulative` to true or false."
    )


def _reading_times(rows: Rows, ends: np.ndarray | None, layout: SeriesLayout, file: HeatFile) -> np.ndarray:
    """A reading with a date alone is taken at noon, but at midnight where each is of a month's turn."""
    written = rows.written
    if ends is not None:
        if file.stamps is None and layout.end_columns is None:
            raise InputError(
                f"{rows.table.source}: does not show whether a reading is of its period's start or end. Set "
                "`stamps` to start or end."
            )
        return written if file.stamps == "start" else ends
    side = file.stamps or _month_side(written)
    is_timed = scan(rows.table.column(layout.time_column).cells)["timed"].all()
    if (written % DAY).any() or (is_timed and _month_side(written) != "end"):
        return written
    return written + {"start": 0, None: DAY // 2, "end": DAY}[side]


def _month_side(written: np.ndarray) -> str | None:
    dates = _dates(written)
    if len(dates) > 1 and clock.usual_step(written) < _SHORTEST_MONTH:
        return None
    return (
        "start" if dates.is_month_start.mean() > 0.8 else "end" if dates.is_month_end.mean() > 0.8 else None
    )


def _spans(rows: Rows, layout: SeriesLayout, file: HeatFile, notes: Notes) -> tuple[np.ndarray, np.ndarray]:
    """The starts and ends of amounts that have one date each. A start of -1 is unknown."""
    written, source = rows.written, rows.table.source
    times, step = clock.distinct(written), clock.usual_step(written)
    if len(times) < 2:
        raise InputError(
            f"{source}: has only one date. Give the period's first and last day, `von` and `bis`."
        )
    side = file.stamps or _side_of_readings(rows, layout)
    if step <= 1.1 * DAY:
        # A day's amount is of the day that it names, unless it is what was used up to a reading.
        is_late = (written % DAY >= 23 * HOUR).all()
        is_before = side == "end" and (file.stamps or (written % DAY).any())
        starts = written - step * bool(is_late or is_before or (step < 0.9 * DAY and layout.side == "end"))
        following = np.append(times, times[-1] + step)[np.searchsorted(times, written) + 1] - written
        return starts, starts + np.where(following < 1.5 * step, following, step)
    side = side or layout.side or _month_side(written)
    is_weekly = step == 7 * DAY and _dates(times).day_of_week.max() == 0
    if side is None and is_weekly:
        side = "start"
    if side is None:
        notes.append(
            note(
                "{file}: each amount is read as what was used since the row before. If a date starts its "
                "period, set `stamps: start`.",
                file=source,
            )
        )
    is_start = side == "start"
    edges = (
        written if is_start else _reading_times(rows, None, layout, file.model_copy(update={"stamps": None}))
    )
    dates, months = _dates(edges), round(float(np.diff(times).min()) / DAY / 30.44)
    # On a steady beat, a row that is missing is a gap, and the outer rows are whole periods too.
    if months and dates.day.nunique() == 1 and np.median(np.diff(times)) < 31 * DAY * (months + 0.5):
        others = (dates + pd.DateOffset(months=months if is_start else -months)).as_unit("s").asi8
    elif (np.diff(times) == step).mean() > 0.8 and not (np.diff(times) % step).any() and len(times) > 2:
        others = edges + (step if is_start else -step)
    else:
        known = np.concatenate([[-1], clock.distinct(edges), [-1]])
        others = known[np.searchsorted(known[1:-1], edges) + 2 * is_start]
    return (np.where(others < 0, -1, edges), others) if is_start else (others, edges)


def _side_of_readings(rows: Rows, layout: SeriesLayout) -> str | None:
    """Readings beside the amounts show to which side of its date an amount belongs."""
    for at in layout.others:
        steps = np.diff(choice.values(replace(layout, table=rows.table), at))
        if not np.count_nonzero(steps < 0) <= 0.2 * np.count_nonzero(steps > 0) > 0.3:
            continue
        for side, amounts in (("end", rows.values[1:]), ("start", rows.values[:-1])):
            known = (steps > 0) & (amounts > 0)
            ratios = amounts[known] / steps[known]
            if len(ratios) > 1 and np.quantile(np.abs(ratios / np.median(ratios) - 1), 0.7) < 0.03:
                return side
    return None


def _without_overlap(
    rows: Rows, starts: np.ndarray, ends: np.ndarray, notes: Notes
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    table, values = rows.table, rows.values
    for row in np.flatnonzero((starts == -1) & (values > 0)):
        notes.append(
            note(
                "{file}, line {line}: this amount is left out, since only one end of its period is known.",
                file=table.source,
                line=table.lines[row],
            )
        )
    kept = np.flatnonzero((starts != -1) & (ends > starts) & ~np.isnan(values))
    repeats = np.append(False, np.all([np.diff(own[kept]) == 0 for own in (starts, ends, values)], axis=0))
    if repeats.any():
        notes.append(
            note(
                "{file}: {count:,} rows repeat another and are left out.",
                file=table.source,
                count=int(repeats.sum()),
            )
        )
        kept = kept[~repeats]
    # The day on which clocks change is an hour longer or shorter.
    for at in np.flatnonzero(starts[kept[1:]] < ends[kept[:-1]] - HOUR)[:1]:
        first, last = _dates(np.array([starts[kept[at]], ends[kept[at]] - 1]))
        raise table.error(
            kept[at + 1],
            f"overlaps line {table.lines[kept[at]]}, which runs from {first:%Y-%m-%d} to {last:%Y-%m-%d}. "
            "Correct the dates, remove one of them, or set `rows` if they are of different meters.",
        )
    return starts[kept], np.minimum(ends[kept], np.append(starts[kept[1:]], ends[kept[-1:]])), values[kept]
