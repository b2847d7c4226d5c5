"""Find the time series in a table: its dated rows, its headings, and the columns that hold times."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from quarteropt.errors import InputError
from quarteropt.tables.column import Column, is_number
from quarteropt.tables.meanings import OF_THE_BILL
from quarteropt.tables.stamps import is_stamp, range_ends, scan
from quarteropt.tables.table import Table

_SAMPLE_ROWS = 400
_START = re.compile(r"\b(von|ab|van|from|start\w*)\b|beginn?\b|anfang|start\b", re.IGNORECASE)
_END = re.compile(r"\b(bis|tot|to|until|end|ending|end(zeit|time|datum|date)\w*)\b|ende\b", re.IGNORECASE)
_READ_ON = re.compile(r"(?i)ab(?:ge)?les|\bread|stichtag|liefer|deliver|getankt|rel[eè]v")
_ABOUT = re.compile(r"(?i)nummer|number|\b(nr|id|m(in|ax)(imum)?)\b|fa[ck]tor|:$")
_HOUR = re.compile(r"(?:stunde|hour|std\.?|h)\W*(\d\d?)?[ab]?", re.IGNORECASE)
_TOTAL = r"summe|gesamt|total|ergebnis|mittel|average|tagessumme"
_TIME_WORD = re.compile(r"(?i)dat(um|e|a)\b|zeit\b|time|stempel|tijd|heure|\b(tag|day|von|from)\b")
_ZONE = r"(?:utc|gmt|bst|[cew]es?t|[mow]es?z)$"
_ONLY_UNIT = re.compile(r"[\[(]?(?:[km]?(?:w|var)h?|(?:€|eur|ct)/[km]wh|l|m[3³]|%|-)?[\])]?", re.IGNORECASE)


class UndatedError(InputError):
    """A table that is no series at all, such as a workbook's cover."""


@dataclass(frozen=True)
class SeriesLayout:
    """`table` has only dated rows. `side` is `start` or `end` if the file says which a stamp is.

    `end_columns` are those of the date and the time at which a row ends, if it has two stamps.
    """

    table: Table
    titles: list[list[str]]
    date_column: int
    time_column: int
    zone_column: int | None
    stamp_columns: list[int]
    side: str | None
    end_columns: tuple[int, int] | None

    def where(self, rows: np.ndarray) -> "SeriesLayout":
        return self if len(rows) == len(self.table) else replace(self, table=self.table.where(rows))

    @property
    def others(self) -> list[int]:
        width = max(len(self.table.headings), int(sample(self.table).widths.max()))
        return [at for at in range(width) if at not in self.stamp_columns]

    @property
    def last_days(self) -> Column | None:
        """The dates on which the rows end, if they have their own."""
        column = self.table.column(self.date_column)
        if self.end_columns and self.end_columns[0] != self.date_column:
            return self.table.column(self.end_columns[0])
        is_range = scan(range_ends(column.cells[:1]))["dated"].any()
        return replace(column, cells=range_ends(column.cells)) if is_range else None

    def above(self, column: int) -> str:
        """What the title rows say over a column, such as its register or its unit."""
        return " ".join(row[column] for row in self.titles if column < len(row))


def sample(table: Table) -> Table:
    """Rows from all over, in pairs of neighbours, and in no rhythm that the file could share."""
    if len(table) <= _SAMPLE_ROWS:
        return table
    starts = np.random.default_rng(0).integers(len(table), size=_SAMPLE_ROWS // 2)
    rows = np.unique(np.minimum([*starts, *(starts + 1)], len(table) - 1))
    return table.where(rows)


def find_layout(table: Table, *, any_step: bool = False) -> SeriesLayout:
    """With `any_step`, a row may stand for a day or any longer period, and a single row will do."""
    dates, _ = _stamp_columns(table, any_step)
    titles, data = _dated_rows(table, dates[0], any_step)
    dates, times = _stamp_columns(data, any_step)
    if not times:
        data = _with_times(data, dates[0])
        dates, times = _stamp_columns(data, any_step)
    if any_step and (not times or _is_by_days(data, dates, times)):
        return _by_days(data, titles, dates)
    if not times:
        raise InputError(f"{table.source}: has dates but no times of day. It needs hourly or finer values.")
    names = {at: _words(data.heading(at)) for at in times}
    time = next((at for at in times if _START.search(names[at])), times[0])
    date = max((at for at in dates if at <= time), default=dates[0])
    is_range = scan(data.column(time).cells[:1])["ranged"][0]
    is_end = {at: bool(_END.search(name)) for at, name in names.items()}
    is_start = is_range or _START.search(names[time]) or (any(is_end.values()) and not is_end[time])
    side = "start" if is_start else "end" if is_end[time] else None
    if date != time:
        data = data.where(~data.column(time).matches(_TOTAL))
    few = sample(data)
    # WEST is Portugal's summer time, but all year round it is a building's name.
    zones = [
        at
        for at in few.cells
        if few.column(at).matches(_ZONE).all() and not few.column(at).matches("west").all()
    ]
    zone = min(zones, key=lambda at: abs(at - time - 0.5), default=None)
    scans = {at: scan(few.column(at).cells) for at in few.cells}
    stamps = [at for at, f in scans.items() if ((f["dated"] | f["timed"]) & ~f["numeric"]).mean() > 0.5]
    ends = [(max((d for d in dates if d <= at), default=date), at) for at in times if at != time]
    stamps += [*dates, *times, *zones]
    return SeriesLayout(data, titles, date, time, zone, stamps, side, ends[0] if ends else None)


def _words(heading: str) -> str:
    return re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", heading)


def _is_by_days(table: Table, dates: list[int], times: list[int]) -> bool:
    """Whether the times stand with the dates, which are mostly a day or more apart."""
    cells = table.column(dates[0]).cells[:_SAMPLE_ROWS]
    return set(times) <= set(dates) and 2 * len(np.unique(scan(cells)[["year", "month", "day"]])) > len(cells)


def _by_days(table: Table, titles: list[list[str]], dates: list[int]) -> SeriesLayout:
    """Of several dates, such as a bill's own, those of the period or of the reading count."""
    few, names = sample(table), {at: _words(table.heading(at)) for at in dates}
    own = [at for at in dates if not OF_THE_BILL.search(names[at])] or dates
    starts, ends = ([at for at in own if side.search(names[at])] for side in (_START, _END))
    first = next(iter(starts or [at for at in own if at not in ends] or own))
    last = next((at for at in ends or own if at != first), None)
    side = "start" if last is not None or starts else "end" if ends or _READ_ON.search(names[first]) else None
    scans = {at: scan(few.column(at).cells) for at in few.cells}
    stamps = [at for at, f in scans.items() if ((f["dated"] | f["timed"]) & ~f["numeric"]).mean() > 0.5]
    return SeriesLayout(
        table, titles, first, first, None, [*dates, *stamps], side, None if last is None else (last, last)
    )


def _stamp_columns(table: Table, any_step: bool) -> tuple[list[int], list[int]]:
    """The columns whose dates change from row to row, and those whose times of day do."""
    few, dates, times, numbers = sample(table), [], [], []
    lone: dict[int, int] = {}
    for at in few.cells:
        cells = few.column(at).cells
        fields = scan(cells[cells != ""])
        dated, timed = fields[fields["dated"]], fields[fields["timed"]]
        has_days = 2 * len(dated) > len(fields) and len(np.unique(dated[["year", "month", "day"]])) > 1
        if any_step and (spelled := np.count_nonzero(~dated["numeric"])):
            lone[at] = int(spelled)
        has_times = 2 * len(timed) > len(cells) and np.ptp(timed["second"]) > 0
        if 2 * fields["numeric"].sum() > len(fields):
            numbers += [(at, has_times)] * bool(has_days)
            continue
        dates += [at] * bool(has_days)
        times += [at] * bool(has_times)
    # A few bills may be fewer than their title rows.
    if not dates and (not numbers or len(table) < 10):
        dates = [at for at, count in lone.items() if count == max(lone.values())]
    # A meter reading can look like a day number, so numbers count only where no date is spelled out.
    if not dates and numbers:
        first, has_times = numbers[0]
        alike = [at for at, _ in numbers if _is_close(few, first, at)]
        dates, times = alike, times or alike * bool(has_times)
    if not dates and any_step:
        raise UndatedError(
            f"{table.source}: has no column of dates or months. Each row needs one and a value, like "
            "`31.12.2023;1,25` or `Dezember 2023;1,25`, separated by semicolons, commas or tabs."
        )
    if not dates:
        raise InputError(
            f"{table.source}: has no column of dates that run over a year. Each row needs a date, a time and "
            "a value, like `31.12.2023 23:45;1,25`, separated by semicolons, commas or tabs."
        )
    return dates, times


def _is_close(table: Table, one: int, other: int) -> bool:
    days = [scan(table.column(at).cells)[["year", "month", "day"]] for at in (one, other)]
    return bool((days[0] == days[1]).mean() > 0.8)


def _dated_rows(table: Table, at: int, any_step: bool) -> tuple[list[list[str]], Table]:
    """The title rows, and the dated rows under their headings."""
    column = table.column(at)
    dated, blank = scan(column.cells)["dated"], column.cells == ""
    if blank.mean() > 0.5 and (len(table) > _SAMPLE_ROWS or not any_step):
        # Only the first row of each day has the date.
        latest = np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))
        table = replace(table, cells=table.cells.copy())
        table.cells[at] = pd.Series(column.cells[latest], table.cells.index, object)
        dated = dated[latest]
    # A title may hold a date too, but not three lines in a row.
    runs = np.flatnonzero(dated[:-2] & dated[1:-1] & dated[2:])
    if any_step and len(table) <= _SAMPLE_ROWS:
        runs = _rows_of_values(table, at, dated)
    if not len(runs):
        need = "Give each row both" if any_step else "It needs a whole year"
        kind = UndatedError if any_step else InputError
        raise kind(f"{table.source}: has too few rows with a date and a value. {need}.")
    first = int(runs[0])
    titles, headings = _head(table.where(slice(max(first - 100, 0), first)).rows(100), at)
    table, dated[:first] = replace(table, headings=headings), False
    inside = np.flatnonzero(~dated[first : runs[-1]]) + first
    if any_step:
        inside = inside[[not _is_total(table.row(row)) for row in inside.tolist()]]
    strays = table.where(inside).column(at)
    for row in np.flatnonzero(strays.matches(r"\d|#+$"))[:1]:
        raise strays.error(row, "which is no date. Write it like 31.12.2023 23:45.")
    if any_step:
        _refuse_lost_rows(table, at, dated)
    if at > 0:
        dated &= ~table.column(0).matches(f"(?:{_TOTAL})\\W*$") | (
            table.column(0).cells == table.row(first)[0]
        )
    table = table.where(dated)
    if table.separator == "," and headings:
        for row in np.flatnonzero(table.widths > len(headings))[:1]:
            raise table.error(
                row,
                "has more cells than headings. Is the comma both separator and decimal mark? Use semicolons.",
            )
    return titles, table


def _rows_of_values(table: Table, at: int, dated: np.ndarray) -> np.ndarray:
    """The dated rows that hold a number, and the dated rows right above the first, which may be blank."""
    rows = [row for row in np.flatnonzero(dated).tolist() if _has_number(table.row(row), at)]
    while rows and rows[0] > 0 and dated[rows[0] - 1]:
        rows.insert(0, rows[0] - 1)
    return np.array(rows, int)


def _refuse_lost_rows(table: Table, at: int, dated: np.ndarray) -> None:
    """Each bill counts, so one with a slip in its date must not pass for a title or a footnote."""
    rows, column = np.flatnonzero(dated), table.column(at)
    for row in range(max(rows[0] - 1, 0), min(rows[-1] + 2, len(table))):
        cells = [] if dated[row] else table.row(row)
        is_among = row < rows[-1] and len(cells) == len(table.headings) and cells != table.headings
        is_like = re.search(r"\d|^#+$", column.cells[row]) or (is_among and column.cells[row])
        if (
            _has_number(cells, at)
            and is_like
            and not _is_total(cells)
            and not _ABOUT.search(column.cells[row])
        ):
            raise column.error(row, "which is no date. Write it like 31.12.2023 or Dezember 2023.")


def _has_number(row: list[str], date_column: int) -> bool:
    return any(map(is_number, row[:date_column] + row[date_column + 1 :]))


def _is_total(row: list[str]) -> bool:
    return bool(re.search(f"(?i){_TOTAL}|sum\\b|durchschnitt|\\bjahr\\b|\\byear\\b", " ".join(row)))


def _has_figures(row: list[str]) -> bool:
    """Headings may be meters' numbers, but then one of them names the time."""
    if re.search(f"(?i){_TOTAL}|sum\\b", row[0]):
        return any(map(is_number, row))
    return is_number(row[-1]) and not _TIME_WORD.search(" ".join(row))


def _head(rows: list[list[str]], date_column: int) -> tuple[list[list[str]], list[str]]:
    """The title rows and the headings, joined with a row of units below them."""
    if len(rows) > 1 and len(rows[-1]) == 1 < len(rows[-2]) and rows[-1][0][0] in "#-*":
        rows.pop()
    # Sums and other figures may stand between the headings and the values.
    last = len(rows) - 1
    while last > 0 and _has_figures(rows[last]):
        last -= 1
    if rows and len(rows[last]) >= len(rows[-1]) and not is_number(rows[last][-1]):
        del rows[last + 1 :]
    headings = rows.pop() if rows and len(rows[-1]) > 1 else []
    is_units = "".join(headings[date_column : date_column + 1])[:1] in ("", "[", "(")
    is_units |= (
        all(map(_ONLY_UNIT.fullmatch, headings[date_column + 1 :])) and len(headings) > date_column + 1
    )
    if is_units and rows and len(rows[-1]) >= len(headings) > 0:
        below = headings + [""] * len(rows[-1])
        headings = [f"{name} {unit}".strip() for name, unit in zip(rows.pop(), below, strict=False)]
    return rows, headings


def _with_times(table: Table, date: int) -> Table:
    """Spell out the times of a table that numbers its hours, or has a row per day and a column per time."""
    hours = {at: match for at, name in enumerate(table.headings) if (match := _HOUR.fullmatch(name))}
    times = {at: name for at, name in enumerate(table.headings) if is_stamp(name)}
    times = times or {at: f"{int(match[1]) - 1}:00" for at, match in hours.items() if match[1]}
    if len(times) >= 23:
        cells = {
            0: np.repeat(table.column(date).cells, len(times)),
            1: np.tile(np.array([*times.values()], object), len(table)),
            2: np.column_stack([table.column(at).cells for at in times]).ravel(),
        }
        labels = [at for at in range(min(times)) if at != date]
        cells |= {3 + n: np.repeat(table.column(at).cells, len(times)) for n, at in enumerate(labels)}
        frame = pd.DataFrame(cells, np.repeat(table.lines, len(times)), dtype=object)
        return replace(table, cells=frame, headings=["date", "time", "value", *map(table.heading, labels)])
    for at in hours:
        numbers = table.column(at).numbers()
        if np.isin(numbers, range(26)).all():
            # On a day of 23 or 25 hours, the count runs on while the clock is changed at 02:00.
            last = pd.Series(numbers).groupby(table.column(date).cells).transform("max").to_numpy()
            count = pd.Series(numbers).groupby(table.column(date).cells).transform("nunique").to_numpy()
            hour, longer = numbers - numbers.min(), last - numbers.min() - 23
            hour -= np.where(
                (np.abs(longer) == 1) & (count == 24 + longer) & (hour >= 2.5 + longer / 2), longer, 0
            )
            frame = table.cells.copy()
            frame[at] = pd.Series([f"{start:.0f}:00" for start in hour], frame.index, object)
            return replace(table, cells=frame)
    return table
