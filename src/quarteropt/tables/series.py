"""Read the time series of a given meaning from a user's file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from quarteropt.config.series import DemandFile, HeatFile, PriceFile, SeriesFile
from quarteropt.errors import InputError
from quarteropt.notes import note, note_n
from quarteropt.tables import choice, clock, zone
from quarteropt.tables.clock import HOUR, Rows
from quarteropt.tables.counter import amounts, rises_like_a_counter
from quarteropt.tables.layout import SeriesLayout
from quarteropt.tables.meanings import HEAT, PRICE, READINGS, Meaning
from quarteropt.tables.reading import read_bytes, to_sheets
from quarteropt.tables.remarks import Notes, Remark
from quarteropt.tables.rows import Sorter

_FEW_ROWS = 1000


@dataclass(frozen=True)
class TimeSeries:
    """Intervals in time order, in seconds since 1970 on the UTC+1 clock, without those that have no value.

    `rates` are in kW, litres an hour or EUR/kWh. `span` is that of all rows, with or without a value.
    `how` says in words what was read, and `label` which of several series that add up. `doubt` says what
    the file's words hold against it. New Year on its own clock is `late` seconds after that of UTC+1.
    """

    source: str
    starts: np.ndarray
    seconds: np.ndarray
    rates: np.ndarray
    lines: np.ndarray
    span: tuple[int, int]
    unit: str
    how: str
    label: str
    doubt: tuple[str, str] | None
    late: int

    def within(self, first: int, end: int) -> "TimeSeries":
        at = (self.starts + self.seconds > first) & (self.starts < end)
        return replace(
            self, starts=self.starts[at], seconds=self.seconds[at], rates=self.rates[at], lines=self.lines[at]
        )


class Chosen(NamedTuple):
    """One series' rows and columns, and each row's time as written, its UTC offset and its tariff."""

    layout: SeriesLayout
    positions: list[int]
    written: np.ndarray
    offsets: np.ndarray
    parts: np.ndarray | None
    label: str


def read_series(file: DemandFile | PriceFile, meaning: Meaning, notes: Notes) -> Iterator[TimeSeries]:
    """One, or several that add up, such as those of flats. Each has its own times, gaps and counter."""
    for chosen in chosen_series(file, meaning, notes):
        with naming(chosen.label):
            series = _series(chosen, file, meaning, notes)
        yield series


def chosen_series(file: SeriesFile, meaning: Meaning, notes: Notes) -> Iterator[Chosen]:
    source = str(file.location)
    tables = to_sheets(read_bytes(file.location), source)
    for layout in choice.sheets(tables, source, file, meaning, notes):
        written, offsets = clock.written_times(layout, file)
        found = Sorter(layout, written, file, meaning, notes).series()
        rows = np.sort(np.concatenate([series.rows for series in found]))
        in_year = (
            written[rows].astype("datetime64[s]").astype("datetime64[Y]").astype(int) + 1970 == file.year
        )
        used = layout.where(rows[in_year] if in_year.sum() > _FEW_ROWS else rows)
        for positions in choice.value_columns(used, file.column, meaning, notes):
            for at, parts, label in found:
                yield Chosen(layout.where(at), positions, written[at], offsets[at], parts, label)


@contextmanager
def naming(label: str) -> Iterator[None]:
    """Say in which of several series a fault is."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error) + f" This is in the rows of {label[:80]!r}." * bool(label)) from None


def _series(chosen: Chosen, file: DemandFile | PriceFile, meaning: Meaning, notes: Notes) -> TimeSeries:
    layout = chosen.layout
    rows, unit_name, is_counter = series_values(chosen, file, meaning, notes)
    source, unit = rows.table.source, meaning.units[unit_name]
    step = clock.usual_step(rows.written)
    if step == 0:
        raise InputError(
            f"{source}: has only one time, in line {rows.table.lines[0]}. It needs a whole year."
        )
    if step > 1.1 * HOUR:
        raise InputError(
            f"{source}: its rows are {clock.duration(step)} apart. Export hourly or quarter-hourly values."
        )
    # A reading is of a moment, and an exchange names a price by its start.
    fallback = "end" if is_counter else "start" if meaning is PRICE else None
    side = file.stamps or layout.side or clock.stamp_side(rows, step, fallback, notes)
    times, clock_name = zone.model_times(rows, layout, step * (side == "end"), file.clock, notes)
    span = int(np.nanmin(times)) - step * (side == "end"), int(np.nanmax(times)) + step * (side == "start")
    late = int(np.nanmax(times - rows.written))
    rows, times = each_time_once(rows, times, is_counter, notes)

    if is_counter:
        starts, seconds, values, at = amounts(times, rows.values, rows.table, file.max_gap_hours, late, notes)
        lines = rows.table.lines[at]
    else:
        seconds, values, lines = clock.lengths(times, side, rows.table), rows.values, rows.table.lines
        starts = times - seconds * (side == "end")
    if len(starts) < 2:
        raise InputError(f"{source}: has too few rows with a value. It needs a whole year.")
    rates = values * unit.factor * (HOUR / seconds if unit.is_amount else 1)
    steps = clock.steps_text(seconds)
    if is_counter:
        stamps = note("meter readings every {steps!s}", steps=steps)
    elif side == "end":
        stamps = note("steps of {steps!s}, stamped at their end", steps=steps)
    else:
        stamps = note("steps of {steps!s}, stamped at their start", steps=steps)
    how = note(
        "{columns!s} in {unit}; {stamps!s}; {clock!s}",
        columns=_columns_text(chosen, file),
        unit=unit_name,
        stamps=stamps,
        clock=clock_name,
    )
    doubt = choice.doubt(layout, chosen.positions, file, meaning)
    return TimeSeries(source, starts, seconds, rates, lines, span, unit_name, how, chosen.label, doubt, late)


def _columns_text(chosen: Chosen, file: SeriesFile) -> str:
    table, positions = chosen.layout.table, chosen.positions
    if table.heading(positions[0]):
        names = " + ".join(repr(table.column(at).name) for at in positions)
        columns = note_n("column {names}", "columns {names}", len(positions), names=names)
    else:
        columns = note_n(
            "column {names}",
            "columns {names}",
            len(positions),
            names=" + ".join(str(at + 1) for at in positions),
        )
    rows = (
        note("rows with {label} under {column}", label=repr(label), column=repr(heading))
        for heading, label in file.rows.items()
    )
    return ", ".join([columns, *rows])


def series_values(
    chosen: Chosen, file: DemandFile | HeatFile | PriceFile, meaning: Meaning, notes: Notes
) -> tuple[Rows, str, bool]:
    """The series' rows, their unit, and whether they are meter readings."""
    layout, positions, written, offsets, parts, _ = chosen
    table, written = layout.table, clock.on_the_beat(written)
    columns = [table.column(at) for at in positions]
    names = " + ".join(repr(column.name) for column in columns)
    unit, *others = {choice.unit_of(layout, at, file.unit, meaning, notes) for at in positions}
    if others:
        raise InputError(f"{table.source}: {names} differ in their units. Set `column` to one of them.")

    values = np.column_stack([column.numbers(file.decimal, strict=True) for column in columns])
    for row, at in np.argwhere((values < 0) & (meaning is not PRICE))[:1]:
        fix = "Export the consumption without feed-in"
        fix = "Set a credit off against the bill that it corrects" if meaning is HEAT else fix
        raise table.error(row, f"a demand of {values[row, at]:g} is negative. {fix}.")
    for row, at in np.argwhere(np.abs(values) > 1e15)[:1]:
        raise columns[at].error(row, "which no meter shows. Correct it, or leave it empty.")
    if meaning is PRICE and file.column is None and ((~np.isnan(values)).sum(axis=1) > 1).any():
        raise InputError(
            f"{table.source}: has the prices {names.replace(' + ', ' and ')}. Set `column` to one."
        )
    lacking = np.flatnonzero(np.isnan(values).any(axis=1) & ~np.isnan(values).all(axis=1))
    if len(lacking) and not meaning.are_parts([column.name for column in columns]):
        source, lines = table.source, table.lines[lacking]
        notes.append(
            Remark(
                written[lacking],
                lambda used: note(
                    "{file}, line {line}: a blank in {names} adds nothing ({count:,} such rows).",
                    file=source,
                    line=lines[used[0]],
                    names=names,
                    count=len(used),
                ),
            )
        )
    if parts is not None:
        first, values = _side_by_side(written, parts, values)
        table, written, offsets = table.where(first), written[first], offsets[first]

    rows = clock.in_order(Rows(table, written, offsets, values))
    frame = pd.DataFrame(rows.values)
    is_counter = not isinstance(file, PriceFile) and _is_counter(
        rows, file, names, meaning.units[unit].is_amount
    )
    # A register that is not counting may be left blank.
    total = (frame.ffill().bfill() if is_counter else frame).sum(axis=1).where(frame.notna().any(axis=1))
    return replace(rows, values=total.to_numpy()), unit, is_counter


def _side_by_side(
    written: np.ndarray, parts: np.ndarray, values: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The first row of each time, and its values with a column for each part."""
    # The count tells apart the two hours that have the same time in autumn.
    count = pd.Series(written).groupby([written, parts]).cumcount().to_numpy()
    codes, distinct = pd.factorize(written * (count.max() + 1) + count)
    spread = np.full((len(distinct), parts.max() + 1, values.shape[1]), np.nan)
    spread[codes, parts] = values
    return np.unique(codes, return_index=True)[1], spread.reshape(len(distinct), -1)


def _is_counter(rows: Rows, file: DemandFile | HeatFile, names: str, is_amount: bool) -> bool:
    is_counter = file.cumulative
    if is_counter is None:
        values = rows.values[np.argsort(rows.written, kind="stable")]
        is_called_so = bool(READINGS.search(names))
        is_counter = any(rises_like_a_counter(column, is_called_so) for column in values.T)
    if is_counter and not is_amount:
        raise InputError(
            f"{rows.table.source}: its values are like meter readings, but its unit is a power or a flow. "
            "Set `unit`, or `cumulative: false`."
        )
    return is_counter


def each_time_once(rows: Rows, times: np.ndarray, is_counter: bool, notes: Notes) -> tuple[Rows, np.ndarray]:
    """The rows with a time and a value, in order. Only a meter and its successor may share a time."""
    order = np.flatnonzero(~np.isnan(times) & ~np.isnan(rows.values))
    order = order[np.argsort(times[order], kind="stable")]
    twice = np.diff(times[order]) == 0
    same = twice & (np.diff(rows.values[order]) == 0)
    for at in np.flatnonzero(twice & ~same & (not is_counter or twice.mean() > 0.01))[:1]:
        raise rows.table.error(
            order[at + 1],
            f"has the same time as line {rows.table.lines[order[at]]}. Remove one of them, set `rows`, or "
            f"{zone.CHECK_CLOCK}.",
        )
    if same.any():
        source, repeated = rows.table.source, times[order[1:][same]]
        notes.append(
            Remark(
                repeated,
                lambda used: note(
                    "{file}: {count:,} rows repeat another and are left out.", file=source, count=len(used)
                ),
            )
        )
        order = order[np.append(True, ~same)]
    if len(order) < 3:
        raise InputError(f"{rows.table.source}: has too few rows with a value. It needs a whole year.")
    return rows.where(order), times[order].astype(np.int64)
