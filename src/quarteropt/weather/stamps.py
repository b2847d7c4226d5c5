"""Read a column of dates or times in DWD's spelling or a spreadsheet's."""

import datetime
import re

import numpy as np
import pandas as pd

from quarteropt.weather.table import MONTHS, Column

_FIX = "Write dates as 19790131 or 1979-01-31, or use the original file."
_COMPACT = re.compile(r"(\d{8})(?:(\d\d)(?::?(\d\d))?)?(?:[.,]0{1,2})?")
_GROUPED = re.compile(r"\d{1,3}([.,'’\s]\d{3}){2,3}([.,]0{1,2})?")
_SCIENTIFIC = re.compile(r"(\d)[.,](\d+)e\+(\d\d?)")
_SPELLED = re.compile(
    r"(?:[a-z]+\.?,\s*)?(\d{1,4}|[a-zä]{3,9})([./\s-]+)(\d{1,2}|[a-zä]{3,9})[.,/\s-]+(\d{1,4})"
    r"(?:[t,\s]+(\d{1,2})(?::(\d\d))?(?::00(?:\.0+)?)?\s*([ap]m)?\s*(?:z|utc|\+00:?00)?)?"
)
_SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "m")


def read_stamps(column: Column) -> pd.DatetimeIndex:
    """The stamps to the minute, on whatever clock the file uses."""
    cells = [cell.strip("'\"= \xa0").casefold() for cell in column.cells]
    if all(re.fullmatch(r"\d{5}([.,]\d+)?", cell) for cell in cells):
        days = np.array([float(cell.replace(",", ".")) for cell in cells])
        return pd.DatetimeIndex(_SPREADSHEET_EPOCH + np.round(days * 1440).astype("timedelta64[m]")).as_unit(
            "s"
        )

    digits = np.zeros(len(cells), dtype=np.int64)
    spelled: dict[int, re.Match[str]] = {}
    for row, cell in enumerate(cells):
        match = _COMPACT.fullmatch(cell)
        if not match and (grouped := _GROUPED.fullmatch(cell)):
            match = _COMPACT.fullmatch(re.sub(r"\D", "", cell.removesuffix(grouped[2] or "")))
        if not match and (scientific := _SCIENTIFIC.fullmatch(cell)):
            # Usable only if no digit was rounded away.
            match = (
                _COMPACT.fullmatch(scientific[1] + scientific[2])
                if len(scientific[2]) == int(scientific[3])
                else None
            )
        if match:
            digits[row] = int(match[1] + (match[2] or "00") + (match[3] or "00"))
        elif match := _SPELLED.fullmatch(cell):
            spelled[row] = match
        elif "e+" in cell:
            raise column.error(row, "so a spreadsheet has rounded the time away. Use the original file.")
        else:
            raise column.error(row, f"which is no date. {_FIX}")

    day_first = _day_comes_first(column, spelled)
    for row, match in spelled.items():
        digits[row] = _digits(match, day_first)
    stamps = _from_digits(column, digits)
    short_years = any(len(match[1]) != 4 and len(match[4]) < 4 for match in spelled.values())
    if short_years and stamps.has_duplicates:
        raise column.error(int(stamps.duplicated().argmax()), f"whose century is unclear. {_FIX}")
    return stamps


def _day_comes_first(column: Column, spelled: dict[int, re.Match[str]]) -> bool:
    """Whether 01/02/2020 is in February. Any day after the twelfth settles it for the whole column."""
    open_rows = {r: m for r, m in spelled.items() if m[1].isdigit() and len(m[1]) < 4 and m[3].isdigit()}
    if all("." in match[2] for match in open_rows.values()):
        return True
    day_first = any(int(match[1]) > 12 for match in open_rows.values())
    month_first = any(int(match[3]) > 12 for match in open_rows.values())
    if day_first == month_first:
        raise column.error(
            next(iter(open_rows)), f"and the column does not show which part is the month. {_FIX}"
        )
    return day_first


def _digits(match: re.Match[str], day_first: bool) -> int:
    """The stamp as the number YYYYMMDDhhmm. Parts that make no sense give an impossible date."""
    first, _, second, third, hours, minutes, half = match.groups()
    if first.isdigit() and len(first) == 4:
        year, month, day = first, second, third
    elif first.isdigit() and (day_first or not second.isdigit()):
        day, month, year = first, second, third
    else:
        month, day, year = first, second, third
    if not day.isdigit() or len(day) > 2:
        return 0
    full_year = int(year)
    if len(year) <= 2:
        this_year = datetime.date.today().year
        full_year = this_year - (this_year - full_year) % 100
    hour = int(hours or 0)
    if half:
        hour = hour % 12 + 12 * (half == "pm")
    month_number = int(month) if month.isdigit() else MONTHS.get(month[:3], 0)
    return (((full_year * 100 + month_number) * 100 + int(day)) * 100 + hour) * 100 + int(minutes or 0)


def _from_digits(column: Column, digits: np.ndarray) -> pd.DatetimeIndex:
    year, month, day = digits // 10**8, digits // 10**6 % 100, digits // 10**4 % 100
    hour, minute = digits // 100 % 100, digits % 100
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    valid = (year > 1700) & (year <= 2200) & (month >= 1) & (month <= 12) & (hour <= 24) & (minute < 60)
    valid &= days.astype("datetime64[M]") == months
    if not valid.all():
        raise column.error(int(valid.argmin()), f"which is no date. {_FIX}")
    return pd.DatetimeIndex(days.astype("datetime64[s]") + (hour * 60 + minute).astype("timedelta64[m]"))
