"""Read dates and times of day in any usual spelling.

A column has few shapes, such as `00.00.0000 00:00`. Each is matched once, and its digits are cut from all
its cells together, so that millions of rows take seconds.
"""

import datetime
import re
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from quarteropt.tables.column import MONTH_NUMBERS, Column

DAY = 86_400
_FIX = "Write it like 2023-12-31 23:45, or use the original file."
# `2A:00` and `02:00 B` are the two hours of the night on which summer time ends.
_TIME = (
    r"(?P<hour>00?)[ab]?(?:[:.](?P<minute>00)(?::(?P<second>00)(?:[.,](?P<tenth>0)0*)?)?)?"
    r"\s*(?P<half>[ap]\.?m\.?)?(?:\s*(?:uhr|[abh]\b))?\s*[(\[]?(?:(?P<zone>z|utc|gmt|bst|[cew]es?t|[mow]es?z)?"
    r"(?:(?P<sign>[+-])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?)?)[)\]]?(?:\s*\[\w+/\w+\])?"
)
_WEEKDAY = r"(?:(?:mo|di|mi|do|fr|sa|so|tu|we|th|su)[a-z]*\.?,?\s+)?"
_DATES = (
    r"(?P<year>0000)(?P<mark>[-/.])(?P<month>00?)(?P=mark)(?P<day>00?)",
    r"(?P<day>00?)(?P<open>[-/.]) ?(?P<month>00?)(?P=open) ?(?P<year>0000|00)",
    r"(?P<day>00?)(?:\.|st|nd|rd|th)?[- ]?(?P<name>[a-zä]{3,9})\.?,?[- ](?P<year>0000|00)",
    r"(?P<name>[a-zä]{3,9})\.? (?P<day>00?)(?:st|nd|rd|th)?,? (?P<year>0000)",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
)
_SPELLINGS = [
    re.compile(pattern)
    for pattern in (
        *(rf"{_WEEKDAY}{date}(?:(?:t|,?\s+|\s+-\s+|_){_TIME})?" for date in _DATES),
        rf"{_DATES[-1]}[t:_ ]?(?P<hour>00)(?::?(?P<minute>00)(?P<second>00)?)?(?P<zone>z)?",
        rf"(?=00?[ab]?:|00? ?(?:uhr|[ap]m)){_TIME}",  # On its own, 12.30 is a number.
    )
]
_UNTIL = re.compile(
    r"\s+(?:-|bis|to)\s+|\s*\u2013\s*|(?<=^00:00)-(?=00:00$)|(?<=^0:00)-(?=00?:00$)|/(?=0000-)"
    r"|(?:(?<=[./]0000)|(?<=0\.00))-(?=00?[./]00?[./])"
)
_ZONES = ("z utc gmt wet wez", "cet mez bst west wesz", "cest mesz eet oez", "eest oesz")
ZONE_MINUTES = {name: 60 * hours for hours, names in enumerate(_ZONES) for name in names.split()}
_SERIAL = re.compile(r"00000(?:[.,]0+)?")
_LONG_NUMBER = re.compile(r"(?P<digits>0{8,19}|0{1,3}(?:[.,'’\s]000){2,4})(?:[.,]0+)?|0[.,]0+[eE]\+00?")
_SERIAL_1970 = 25_569
_TO_ZEROS = str.maketrans("123456789", "0" * 9)
_LONGEST, _CHUNK = 90, 200_000
_FIELDS = np.dtype(
    [
        *((name, "i2") for name in ("year", "month", "day")),
        ("second", "i4"),
        ("offset", "f4"),
        ("open", "S1"),
        *((name, "?") for name in ("dated", "timed", "ranged", "numeric", "short_year")),
    ]
)


@dataclass(frozen=True)
class Stamps:
    """Times as written, to the second, and the UTC offsets in minutes that stand with them, or NaN."""

    times: pd.DatetimeIndex
    offsets: np.ndarray


def read_stamps(column: Column, date_order: str | None = None, *, past: bool = False) -> Stamps:
    """Of a range, such as `00:00 - 00:15`, the start. Epoch stamps have the offset 0.

    `date_order` is `day_first` or `month_first`. With `past`, a year of two digits is never in the future.
    """
    fields = scan(column.cells)
    seconds = DAY * days(column, fields, date_order, past=past) + fields["second"]
    times = pd.DatetimeIndex(seconds.astype("datetime64[s]"))
    if past and fields["short_year"].any() and times.has_duplicates:
        raise column.error(int(times.duplicated().argmax()), f"whose century is unclear. {_FIX}")
    return Stamps(times, fields["offset"].astype(float))


def is_stamp(cell: str) -> bool:
    """Whether a cell is spelled like a date or a time."""
    return len(cell) <= _LONGEST and _spelling(cell.translate(_TO_ZEROS)) is not None


def range_ends(cells: np.ndarray) -> np.ndarray:
    """What follows the dash in each range, or else nothing."""
    dashes = (_UNTIL.search(cell.translate(_TO_ZEROS).lower()) for cell in cells)
    return np.array(
        [cell[dash.end() :] if dash else "" for cell, dash in zip(cells, dashes, strict=True)], object
    )


def shared_date_order(first: Column, last: Column, fix: str) -> str:
    """Of the columns of periods' first and last days, only one may have days after the twelfth."""
    fields = np.append(scan(first.cells), scan(last.cells))
    both = replace(first, cells=np.append(first.cells, last.cells), lines=np.tile(first.lines, 2))
    return _date_order(both, fields, fields["open"] != b"", fix)


def scan(cells: np.ndarray) -> np.ndarray:
    """Each cell's `_FIELDS`. One that is no stamp is neither `dated` nor `timed`."""
    fields = np.zeros(len(cells), _FIELDS)
    fields["offset"] = np.nan
    for first in range(0, len(cells), _CHUNK):
        shapes = "\n".join(cells[first : first + _CHUNK]).translate(_TO_ZEROS).split("\n")
        codes, distinct = pd.factorize(np.array(shapes, object))
        groups = np.split(first + np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])
        for shape, rows in zip(distinct, groups, strict=True):
            if len(shape) > _LONGEST:
                continue
            if _SERIAL.fullmatch(shape) or _LONG_NUMBER.fullmatch(shape):
                fields[rows] = _from_numbers(cells[rows], shape)
            elif spelling := _spelling(shape):
                fields[rows] = _from_spelling(cells[rows], *spelling)
    return fields


@lru_cache(maxsize=4096)
def _spelling(shape: str) -> tuple[re.Match[str], bool] | None:
    """The match of a stamp, or of the start of a range, and which of the two it is."""

    def instant(text: str) -> re.Match[str] | None:
        match = next(filter(None, (pattern.fullmatch(text) for pattern in _SPELLINGS)), None)
        name = match and match.groupdict().get("name")
        return None if name and name[:3] not in MONTH_NUMBERS else match

    if "0" not in shape or len(shape := shape.lower()) > _LONGEST:
        return None
    start, *ends = map(instant, _UNTIL.split(shape))
    if len(ends) == 1 and start and ends[0] and (start["hour"] or ends[0].groupdict().get("year")):
        return start, True
    return (match, False) if (match := instant(shape)) else None


def _from_spelling(cells: np.ndarray, match: re.Match[str], ranged: bool) -> np.ndarray:
    digits = cells.astype(f"U{len(match.string)}").view(np.int32).reshape(len(cells), -1) - ord("0")
    parts = {name: text for name, text in match.groupdict().items() if text}

    def number(name: str) -> np.ndarray:
        start, end = match.span(name) if name in parts else (0, 0)
        return digits[:, start:end] @ 10 ** np.arange(end - start)[::-1]

    fields = np.zeros(len(cells), _FIELDS)
    fields["year"], fields["day"] = number("year"), number("day")
    fields["month"] = MONTH_NUMBERS[parts["name"][:3]] if "name" in parts else number("month")
    hour, minute = number("hour"), number("minute")
    if "half" in parts:
        hour = hour % 12 + 12 * parts["half"].startswith("p")
    fields["second"] = 3600 * hour + 60 * minute + number("second") + (number("tenth") >= 5)
    fields["offset"] = ZONE_MINUTES.get(parts.get("zone", ""), np.nan)
    if "sign" in parts:
        fields["offset"] = int(parts["sign"] + "1") * (60 * number("zone_hour") + number("zone_minute"))
    is_time = (minute < 60) & (fields["second"] <= DAY)
    fields["dated"], fields["timed"] = is_time & ("year" in parts), is_time & ("hour" in parts)
    fields["open"], fields["short_year"] = parts.get("open", ""), len(parts.get("year", "")) == 2
    fields["ranged"] = ranged
    return fields


def _from_numbers(cells: np.ndarray, shape: str) -> np.ndarray:
    """A spreadsheet's day numbers, 2023123123 in any number format, or seconds since 1970 and finer."""
    fields = np.zeros(len(cells), _FIELDS)
    fields["offset"] = np.nan
    if number := _LONG_NUMBER.fullmatch(shape):
        places = [at for at, mark in enumerate(number["digits"] or shape.partition("+")[0]) if mark == "0"]
        whole = np.array([bool(number["digits"]) or cell.endswith(f"{len(places) - 1:02}") for cell in cells])
        plain = cells.astype(f"U{len(shape)}").view("U1").reshape(len(cells), -1)[:, places]
        plain = np.ascontiguousarray(plain).view(f"U{len(places)}").ravel()
        if len(places) in (8, 10, 12, 14) and (spelling := _spelling("0" * len(places))):
            fields = _from_spelling(plain, *spelling)
            fields["dated"] &= (
                whole & (fields["year"] > 1700) & (fields["month"] <= 12) & (fields["day"] <= 31)
            )
        if fields["dated"].mean() > 0.5 or len(places) not in (10, 13, 16, 19):
            fields["numeric"] = True
            return fields
        seconds = plain.astype("U10").astype(np.int64)
        fields["offset"], fields["dated"], fields["timed"] = 0, whole & (seconds < 1.9e9), True
    else:
        serials = np.array([float(cell.replace(",", ".")) for cell in cells])
        seconds = np.round(DAY * (serials - _SERIAL_1970)).astype(np.int64)
        # Five decimals are too few for seconds.
        seconds = (seconds + 30) // 60 * 60 if len(shape) <= 11 else seconds
        fields["dated"], fields["timed"] = serials < 70_000, len(shape) > 5
    dates = pd.DatetimeIndex(seconds.astype("datetime64[s]"))
    fields["year"], fields["month"], fields["day"] = dates.year, dates.month, dates.day
    fields["second"], fields["numeric"] = seconds % DAY, True
    return fields


def days(
    column: Column, fields: np.ndarray, date_order: str | None, *, past: bool = False, fix: str = _FIX
) -> np.ndarray:
    """The days since 1970 of a column's `scan`."""
    for row in np.flatnonzero(~fields["dated"])[:1]:
        if "e+" in column.cells[row].lower():
            raise column.error(row, "so a spreadsheet has rounded the time away. Use the original file.")
        raise column.error(row, f"which is no date. {_FIX}")
    year, month, day = (fields[name].astype(np.int32) for name in ("year", "month", "day"))
    latest = datetime.date.today().year if past else 2069
    year = np.where(fields["short_year"], latest - (latest - year) % 100, year)
    is_open = fields["open"] != b""
    if (date_order or _date_order(column, fields, is_open, fix)) == "month_first":
        month, day = np.where(is_open, day, month), np.where(is_open, month, day)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    dates = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    valid = (year > 1700) & (year <= 2200) & (month >= 1) & (month <= 12)
    for row in np.flatnonzero(~valid | (dates.astype("datetime64[M]") != months))[:1]:
        raise column.error(row, f"which is no date. {'Check `date_order`.' if date_order else _FIX}")
    return dates.astype(np.int64)


def _date_order(column: Column, fields: np.ndarray, is_open: np.ndarray, fix: str) -> str:
    """Whether 01/02/2020 is in January. The days after the twelfth settle it for the whole column."""
    day_first, month_first = (np.count_nonzero(is_open & (fields[name] > 12)) for name in ("day", "month"))
    if day_first == month_first and (is_open & (fields["open"] != b".")).any():
        raise column.error(
            int(is_open.argmax()), f"and the column does not show which part is the month. {fix}"
        )
    return "month_first" if month_first > day_first else "day_first"
