"""Find the table in a CSV file: its separator, headings, time stamps and values."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from quarteropt.config.numerals import MISSING, decimal_mark, readings
from quarteropt.config.series import SeriesFile
from quarteropt.dates import parse_stamp, with_serials_as_dates
from quarteropt.errors import InputError
from quarteropt.text import decode

MAX_BYTES = 100_000_000
_SEPARATORS = ";\t,|"
_SAMPLE_ROWS = 200
_UNIT = re.compile(r"^€|\s*(?:[km]?wh?|(?:€|eur|ct|cent)(?:/[km]wh)?)$", re.IGNORECASE)
_SPREADSHEET_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    path: Path
    separator: str
    titles: str
    headings: Row
    rows: list[Row]
    stamp_columns: list[int]
    date_column: int

    @property
    def sample(self) -> list[Row]:
        return _sample(self.rows)

    def fault(self, row: int, message: str) -> InputError:
        return InputError(f"{self.path}, line {self.rows[row].line}: {message}")


def read_table(path: Path) -> Table:
    text = _text(path)
    if not any(_dated_rows(text, mark, path) for mark in _SEPARATORS):
        text = with_serials_as_dates(text)
    separator = max(_SEPARATORS, key=lambda mark: _dated_rows(text, mark, path))
    rows = list(_rows(text, separator, path))
    stamp_columns, date_column = _stamp_columns(_sample(rows), path)
    dated = [len(row.cells) > 1 and _has_date(row.cell(date_column)) for row in rows]
    # A title may hold a date too, but not three lines in a row.
    first = next((at for at in range(len(rows)) if all(dated[at : at + 3])), 0)
    last = len(rows) - dated[::-1].index(True) if any(dated) else len(rows)
    for row, is_dated in zip(rows[first:last], dated[first:last], strict=True):
        cell = row.cell(date_column)
        if not is_dated and cell[:1].isdigit() and not _has_date(cell):
            raise InputError(
                f"{path}, line {row.line}: {cell[:40]!r} is no date. Write it like 31.12.2023 23:45."
            )
    data = [row for row, is_dated in zip(rows[first:], dated[first:], strict=True) if is_dated]
    if len(data) < 3:
        raise InputError(f"{path}: has too few rows with a date and a value. It needs a whole year.")
    titles, headings = _head(rows[:first], date_column)
    return Table(path, separator, titles, headings, data, stamp_columns, date_column)


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Relative paths start at the working directory."
        ) from None
    if len(data) > MAX_BYTES:
        raise InputError(
            f"{path}: is above the limit of {MAX_BYTES // 10**6} MB. Export one year of one meter."
        )
    if data.startswith(_SPREADSHEET_MARKS):
        raise InputError(f"{path}: is a workbook or a zip archive. Save or extract the table as CSV.")
    return unicodedata.normalize("NFC", decode(data))


def _rows(text: str, separator: str, path: Path) -> Iterator[Row]:
    """Rows that hold anything, without empty cells at their end."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(reader.line_num, cells)
    except csv.Error as error:
        raise InputError(
            f"{path}, line {reader.line_num}: is no CSV ({error}). Is a quote left open?"
        ) from None


def _has_date(cell: str) -> bool:
    stamp = parse_stamp(cell)
    return bool(stamp and stamp.date)


def _dated_rows(text: str, separator: str, path: Path) -> int:
    rows = islice(_rows(text[:100_000], separator, path), _SAMPLE_ROWS)
    return sum(any(map(_has_date, row.cells)) for row in rows if len(row.cells) > 1)


def _sample(rows: list[Row]) -> list[Row]:
    # An odd stride visits all times of day.
    return rows[:: len(rows) // _SAMPLE_ROWS | 1]


def _stamp_columns(sample: list[Row], path: Path) -> tuple[list[int], int]:
    """The columns with dates or times that change from row to row, and the first of them with dates."""
    columns, dated = [], []
    for column in range(max((len(row.cells) for row in sample), default=0)):
        stamps = [stamp for row in sample if (stamp := parse_stamp(row.cell(column)))]
        if len(stamps) > len(sample) / 2:
            columns.append(column)
            if sum(stamp.date is not None for stamp in stamps) > len(stamps) / 2:
                dated.append((len(set(stamps)) == 1, column))
    if not dated:
        raise InputError(
            f"{path}: has no column of dates. Each row needs a date, a time and a value, "
            "like `31.12.2023 23:45;1,25`, separated by semicolons, commas or tabs."
        )
    date_column = min(dated)[1]
    return [column for column in columns if column == date_column or (True, column) not in dated], date_column


def _head(rows: list[Row], date_column: int) -> tuple[str, Row]:
    """The title rows' text and the headings, joined with a row of units below them."""
    headings = rows.pop() if rows and len(rows[-1].cells) > 1 else Row(0, [])
    is_units = headings.cell(date_column)[:1] in ("", "[", "(")
    if is_units and rows and len(rows[-1].cells) >= len(headings.cells) > 0:
        above = rows.pop()
        headings = Row(
            above.line, [f"{name} {headings.cell(at)}".strip() for at, name in enumerate(above.cells)]
        )
    return " ".join(cell for row in rows for cell in row.cells), headings


def _readings(cell: str) -> dict[str, float]:
    return readings(cell) or readings(_UNIT.sub("", cell))


def value_column(table: Table, wanted: str | None, preferred: Sequence[re.Pattern[str]]) -> int:
    """The column that the user names, or else the only one that can be meant."""
    _check_width(table)
    sample = table.sample
    width = max(len(row.cells) for row in (*sample, table.headings))
    others = [column for column in range(width) if column not in table.stamp_columns]
    if not others:
        raise InputError(f"{table.path}: has only dates and times. Add a column of values.")
    if wanted is not None:
        columns = _named(table, others, wanted)
    else:
        columns = [
            at for at in others if sum(bool(_readings(row.cell(at))) for row in sample) > len(sample) / 4
        ]
        for pattern in preferred:
            columns = [at for at in columns if pattern.search(table.headings.cell(at))] or columns
        if not any(pattern.search(table.headings.cell(at)) for pattern in preferred for at in columns):
            columns = [at for at in columns if not _is_label([row.cell(at) for row in sample])] or columns
    if len(columns) == 1:
        return columns[0]
    listed = ", ".join(f"{at + 1} {table.headings.cell(at)!r}" for at in (columns or others)[:20])
    if wanted is None:
        fault = "has several columns of numbers" if columns else "has no column of numbers beside the dates"
    else:
        fault = f"has {'several columns' if columns else 'no column'} like {wanted!r}"
    raise InputError(f"{table.path}: {fault}. Set `column` to a heading or a number: {listed}.")


def _check_width(table: Table) -> None:
    if table.separator != "," or not table.headings.cells:
        return
    for at, row in enumerate(table.rows):
        if len(row.cells) > len(table.headings.cells):
            raise table.fault(
                at,
                "has more cells than headings. Is the comma both separator and decimal mark? Use semicolons.",
            )


def _is_label(cells: list[str]) -> bool:
    """A meter's number never changes, and a row number only rises."""
    if len(set(cells)) == 1:
        return True
    return all(cell.isdecimal() for cell in cells) and len(set(np.diff([float(cell) for cell in cells]))) == 1


def _named(table: Table, columns: list[int], wanted: str) -> list[int]:
    word = " ".join(wanted.casefold().split())
    names = {at: " ".join(table.headings.cell(at).casefold().split()) for at in columns}
    return (
        [at for at in columns if names[at] == word]
        or [at for at in columns if str(at + 1) == word]
        or [at for at in columns if word in names[at] and not word.isdigit()]
    )


def numbers(table: Table, column: int, settings: SeriesFile) -> np.ndarray:
    """The column's values, with NaN where the file marks one as missing."""
    cells = [row.cell(column) for row in table.rows]
    found = {cell: _readings(cell) for cell in dict.fromkeys(cells) if cell.lower() not in MISSING}
    mark = settings.decimal or decimal_mark(found.values()) or _mark_by_separator(table, found, cells)
    for cell, values in found.items():
        if not np.isfinite(values.get(mark, np.nan)):
            fault = f"is no number with a decimal {mark}" if values else "is no number"
            raise table.fault(
                cells.index(cell), f"{cell[:40]!r} {fault}. Correct it, or leave the cell empty."
            )
    return np.array([found[cell][mark] if cell in found else np.nan for cell in cells])


def _mark_by_separator(table: Table, found: dict[str, dict[str, float]], cells: list[str]) -> str:
    cell = next((cell for cell, values in found.items() if len(set(values.values())) > 1), None)
    if cell is None or (table.separator == "," and "." in cell):
        return "point"
    if table.separator == ";" and "," in cell:
        return "comma"
    small, large = sorted(found[cell].values(), key=abs)
    raise table.fault(
        cells.index(cell), f"{cell} can mean {small:g} or {large:g}. Set `decimal` to comma or point."
    )
