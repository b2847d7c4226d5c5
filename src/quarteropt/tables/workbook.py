"""Read the sheets of an Excel workbook as tables of text."""

import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pandas as pd

from quarteropt.errors import InputError
from quarteropt.tables.delimited import split
from quarteropt.tables.table import Table, check_size, trimmed

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_Sheets = Iterator[tuple[str, Iterable[Sequence[Any]]]]
_THREE_DECIMALS = re.compile(r"-?\d+\.\d{3}")
_LONGEST_CELL = 500


def is_workbook(data: bytes) -> bool:
    if not data.startswith(ZIP_MARK):
        return data.startswith(XLS_MARK)
    try:
        return "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False


def sheets(data: bytes, source: str) -> dict[str, Table]:
    """By name. Formulas give the values that Excel saved with them."""
    tables, cells = {}, 0
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which hold no values.
            for name, rows in _xls(data) if data.startswith(XLS_MARK) else _xlsx(data):
                tables[name] = _table(rows, f"{source}, sheet {name!r}")
                cells += tables[name].cells.size
                check_size(source, cells // 1000, 1000)
    except InputError:
        raise
    except Exception as error:  # The readers raise whatever their parsers do.
        raise InputError(
            f"{source}: is a damaged or password-protected workbook ({str(error)[:80]}). "
            "Open it in Excel and save it again, or as CSV."
        ) from None
    return tables


def _xlsx(data: bytes) -> _Sheets:
    import openpyxl

    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # Many exporters state a wrong size.
        yield sheet.title, sheet.iter_rows(values_only=True)


def _xls(data: bytes) -> _Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            time = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return time if cell.value > 1 else datetime.timedelta(days=cell.value)
        return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for sheet in book.sheets():
        yield sheet.name, ([value(cell) for cell in row] for row in sheet.get_rows())


def _table(rows: Iterable[Sequence[Any]], source: str) -> Table:
    grid, width = [], 1
    for row in rows:
        cells = ["" if value is None else _text(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        grid.append(cells)
        width = max(width, len(cells))
        check_size(source, len(grid), width)
    if width == 1:
        # Excel puts a CSV file whose separator it does not expect into the first column.
        return split("\n".join("".join(cells) for cells in grid), source)
    return trimmed(source, pd.DataFrame([row + [""] * (width - len(row)) for row in grid], dtype=object), "")


def _text(value: Any) -> str:
    if isinstance(value, float):
        text = f"{value:.15g}"
        return text + "0" if _THREE_DECIMALS.fullmatch(text) else text  # Else it could pass as thousands.
    if isinstance(value, datetime.datetime) and value.year <= 1900:
        value = value - datetime.datetime(1899, 12, 31)  # 24:00 in a column of times
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return f"{value:%Y-%m-%d}"
    return unicodedata.normalize("NFC", str(value)[:_LONGEST_CELL].replace("\n", " "))
