"""Read a short table of settings from a CSV file or workbook.

Unlike the time series of `tables/`, its text stays as typed, and a workbook's numbers and dates stay what
they are. It needs no pandas, since every command loads a config.
"""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from quarteropt.errors import InputError
from quarteropt.text import decode

MAX_BYTES, MAX_UNPACKED_BYTES = 5_000_000, 20_000_000
HEADINGS_WITHIN = 50
_ZIP_MARK, _XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SEPARATORS = ";,\t|"
_STATED_SEPARATOR = re.compile(r'"?sep=(.)"?[;,\t ]*\n', re.IGNORECASE)
# How well a row's cells would do as headings.
Score = Callable[[Iterable[Any]], int]


class Uncalculated:
    """A formula that was saved without its value."""


@dataclass
class Sheet:
    """Rows count from 1 and columns from 0. Only filled cells are kept. A workbook has no `separator`."""

    name: str = ""
    rows: dict[int, dict[int, Any]] = field(default_factory=dict)
    separator: str = ""
    widths: dict[int, int] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    is_hidden: bool = False

    def enter(self, row: int, column: int, value: Any) -> None:
        if isinstance(value, str):
            value = re.sub("[\u200b\ufeff]", "", value).strip()
            # Exporters guard text against spreadsheets as ="007".
            value = value[2:-1] if re.fullmatch(r'="[^"]*"', value) else value
        if value is not None and value != "":
            self.rows.setdefault(row, {})[column] = value

    def spread(self, first: int, last: int, column: int) -> None:
        """A cell that is merged over several rows holds for each of them."""
        value = self.rows.get(first, {}).get(column)
        for row in [row for row in self.rows if first < row <= last]:
            self.enter(row, column, value)

    def headings_row(self, score: Score) -> tuple[int, int]:
        """The best score near the top, and the first row that has it."""
        scores = [(score(self.rows[row].values()), row) for row in sorted(self.rows)[:HEADINGS_WITHIN]]
        return max(scores, key=lambda found: found[0], default=(0, 0))


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def read_sheets(path: Path, score: Score) -> list[Sheet]:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Relative paths start at the working directory."
        ) from None
    if len(data) > MAX_BYTES:
        raise _too_large(path)
    if not data.startswith((_ZIP_MARK, _XLS_MARK)):
        return [_split(decode(data), path, score)]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which hold no values.
            sheets = list(_xls(data) if data.startswith(_XLS_MARK) else _xlsx(data, path))
    except InputError:
        raise
    except Exception:  # The readers raise whatever their parsers do.
        raise InputError(
            f"{path}: is no Excel workbook, or a damaged or password-protected one. Save it as .xlsx or CSV."
        ) from None
    return [_unpacked(sheet, path, score) for sheet in sheets]


def _too_large(path: Path) -> InputError:
    return InputError(f"{path}: is too large for a list of buildings. Save the list as a file of its own.")


def _split(text: str, path: Path, score: Score) -> Sheet:
    """At the separator that gives the best headings."""
    separators, first = _SEPARATORS, 1
    if stated := _STATED_SEPARATOR.match(text):
        text, separators, first = text[stated.end() :], stated[1] + separators, 2

    def records(text: str, separator: str) -> Iterator[list[str]]:
        return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != " ")

    def merit(separator: str) -> tuple[int, int]:
        top = list(records(text[:50_000], separator))[: 4 * HEADINGS_WITHIN]
        return max(((score(cells), len(cells)) for cells in top), default=(0, 0))

    try:
        sheet = Sheet(separator=max(separators, key=merit))
        # An open quote swallows this last, empty line.
        *found, last = records(text + "\n\n", sheet.separator)
    except (csv.Error, ValueError):
        raise InputError(f"{path}: cannot be split into rows and columns. Is it a CSV file?") from None
    for row, cells in enumerate([*found, last], first):
        swallows = any(
            "\n" in cell and cell.count(sheet.separator) >= len(found[0]) - 1 > 0 for cell in cells
        )
        if (cells and cells is last) or swallows:
            raise InputError(f'{path}, row {row}: a quote (") is left open. Close or remove it.')
        sheet.widths[row] = len(cells)
        for column, cell in enumerate(cells):
            sheet.enter(row, column, cell)
    return _unpacked(sheet, path, score)


def _unpacked(sheet: Sheet, path: Path, score: Score) -> Sheet:
    """Excel puts a CSV file whose separator it does not expect into the first column."""
    if not sheet.rows or any(set(cells) != {0} for cells in sheet.rows.values()):
        return sheet
    if sheet.headings_row(score)[0] or max(sheet.rows) > 10_000:
        return sheet
    lines = [str(sheet.rows.get(row, {0: ""})[0]) for row in range(1, max(sheet.rows) + 1)]
    if not any(score(re.split(f"[{_SEPARATORS}]", line.replace('"', ""))) > 1 for line in lines):
        return sheet
    inner = _split("\n".join(lines), path, score)
    inner.name, inner.is_hidden, inner.hidden_rows = sheet.name, sheet.is_hidden, sheet.hidden_rows
    return inner


def _xlsx(data: bytes, path: Path) -> Iterator[Sheet]:
    import openpyxl

    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise _too_large(path)
    # Programs that calculate nothing save 0 for each formula, and ask Excel to calculate on opening.
    awaits_excel = re.search(b'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
    values, formulas = (openpyxl.load_workbook(io.BytesIO(data), data_only=only) for only in (True, False))
    for own, typed in zip(values.worksheets, formulas.worksheets, strict=True):
        hidden = {row for row, size in own.row_dimensions.items() if size.hidden}
        sheet = Sheet(own.title, hidden_rows=hidden, is_hidden=own.sheet_state != "visible")
        # `iter_rows` would make a cell for each place up to the last that has a colour.
        for (row, column), cell in own._cells.items():
            value = cell.value
            if typed.cell(row, column).data_type == "f":
                is_absent = value is None and cell.data_type == "n"
                value = Uncalculated() if is_absent or (awaits_excel and value == 0) else value
            elif type(value) is int and re.fullmatch("00+", cell.number_format):
                value = str(value).zfill(len(cell.number_format))
            sheet.enter(row, column - 1, value)
        for merged in own.merged_cells.ranges:
            sheet.spread(merged.min_row, merged.max_row, merged.min_col - 1)
        yield sheet


def _xls(data: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), formatting_info=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            time = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return time if cell.value > 1 else datetime.timedelta(days=cell.value)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for own in book.sheets():
        hidden = {row + 1 for row, size in own.rowinfo_map.items() if size.hidden}
        sheet = Sheet(own.name, hidden_rows=hidden, is_hidden=bool(own.visibility))
        for row, cells in enumerate(own.get_rows(), 1):
            for column, cell in enumerate(cells):
                sheet.enter(row, column, value(cell))
        for first, last, column, _ in own.merged_cells:
            sheet.spread(first + 1, last, column)
        yield sheet
