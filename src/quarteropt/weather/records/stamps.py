"""Read a column of dates or times in DWD's spelling or a spreadsheet's."""

import datetime
import re

import numpy as np
import pandas as pd

from quarteropt.dates import SERIAL_EPOCH, Date, parse_stamp
from quarteropt.weather.records.table import RecordCells

_FIX = "Write dates as 19790131 or 1979-01-31, or use the original file."
_COMPACT = re.compile(r"(\d{8})(?:(\d\d)(?::?(\d\d))?)?(?:[.,]0{1,2})?")
_GROUPED = re.compile(r"\d{1,3}([.,'’\s]\d{3}){2,3}([.,]0{1,2})?")
_SCIENTIFIC = re.compile(r"(\d)[.,](\d+)e\+(\d\d?)")
_BARE_HOUR = re.compile(r"([-./]\d+[ t]\d\d?)$")


def read_stamps(column: RecordCells) -> pd.DatetimeIndex:
    """The stamps to the minute, on whatever clock the file uses."""
    cells = [cell.strip("'\"= \xa0").casefold() for cell in column.cells]
    if all(re.fullmatch(r"\d{5}([.,]\d+)?", cell) for cell in cells):
        minutes = np.round([1440 * float(cell.replace(",", ".")) for cell in cells])
        return pd.DatetimeIndex(np.datetime64(SERIAL_EPOCH, "s") + minutes.astype("timedelta64[m]"))

    digits = np.zeros(len(cells), dtype=np.int64)
    spelled: dict[int, Date] = {}
    for row, cell in enumerate(cells):
        if match := _COMPACT.fullmatch(cell) or _COMPACT.fullmatch(_plain_digits(cell)):
            digits[row] = int(match[1] + (match[2] or "00") + (match[3] or "00"))
        elif (stamp := parse_stamp(_BARE_HOUR.sub(r"\1:00", cell))) and stamp.date:
            minute, offset = stamp.time or (0, None)
            if offset:
                raise column.error(row, "but DWD's stamps have no time zone. Use the original file.")
            spelled[row], digits[row] = stamp.date, minute // 60 * 100 + minute % 60
        elif "e+" in cell:
            raise column.error(row, "so a spreadsheet has rounded the time away. Use the original file.")
        else:
            raise column.error(row, f"which is no date. {_FIX}")

    month_first, this_year = _month_comes_first(column, spelled), datetime.date.today().year
    for row, (year, month, day, open_mark, century_is_guessed) in spelled.items():
        if century_is_guessed:
            year = this_year - (this_year - year) % 100  # Records lie in the past.
        if open_mark and month_first:
            month, day = day, month
        digits[row] += ((year * 100 + month) * 100 + day) * 10_000
    stamps = _from_digits(column, digits)
    if stamps.has_duplicates and any(date.century_is_guessed for date in spelled.values()):
        raise column.error(int(stamps.duplicated().argmax()), f"whose century is unclear. {_FIX}")
    return stamps


def _plain_digits(cell: str) -> str:
    """A stamp that a spreadsheet has formatted as a number, unless a digit was rounded away."""
    if grouped := _GROUPED.fullmatch(cell):
        return re.sub(r"\D", "", cell.removesuffix(grouped[2] or ""))
    scientific = _SCIENTIFIC.fullmatch(cell)
    return scientific[1] + scientific[2] if scientific and len(scientific[2]) == int(scientific[3]) else ""


def _month_comes_first(column: RecordCells, spelled: dict[int, Date]) -> bool:
    """Whether 01/02/2020 is in January. Any day after the twelfth settles it for the whole column."""
    open_rows = {row: date for row, date in spelled.items() if date.open_mark}
    if all(date.open_mark == "." for date in open_rows.values()):
        return False
    month_first = any(date.month > 12 for date in open_rows.values())
    if month_first == any(date.day > 12 for date in open_rows.values()):
        raise column.error(
            next(iter(open_rows)), f"and the column does not show which part is the month. {_FIX}"
        )
    return month_first


def _from_digits(column: RecordCells, digits: np.ndarray) -> pd.DatetimeIndex:
    year, month, day = digits // 10**8, digits // 10**6 % 100, digits // 10**4 % 100
    hour, minute = digits // 100 % 100, digits % 100
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    valid = (year > 1700) & (year <= 2200) & (month >= 1) & (month <= 12) & (hour <= 24) & (minute < 60)
    valid &= days.astype("datetime64[M]") == months
    if not valid.all():
        raise column.error(int(valid.argmin()), f"which is no date. {_FIX}")
    return pd.DatetimeIndex(days.astype("datetime64[s]") + (hour * 60 + minute).astype("timedelta64[m]"))
