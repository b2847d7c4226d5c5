"""Recognise dates and times of day in the cells of a table."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

_TIME = (
    r"(?P<hour>\d{1,2})[:.](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?\s*(?P<half>[ap]\.?m\.?)?(?:\s*uhr)?"
    r"\s*\(?(?P<zone>z|(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?|utc|gmt|ces?t|mes?z)?\)?"
)
_TIME_ONLY = re.compile(_TIME)
_WEEKDAY = r"(?:(?:mo|di|mi|do|fr|sa|so|tu|we|th|su)[a-z]*\.?,?\s+)?"
_DATES = tuple(
    re.compile(rf"{_WEEKDAY}{date}(?:(?:t|,?\s+|\s+-\s+|_)(?P<rest>\d.*))?")
    for date in (
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        r"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)",
        r"(?P<day>\d\d?)(?:\.|st|nd|rd|th)?[- ]?(?P<name>[a-zä]{3,9})\.?,?[- ](?P<year>\d{4}|\d\d)",
        r"(?P<name>[a-zä]{3,9})\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{4})",
        r"(?P<year>(?:19|20)\d\d)(?P<month>[01]\d)(?P<day>[0-3]\d)",
    )
)
_COMPACT = re.compile(r"((?:19|20)\d\d[01]\d[0-3]\d)t?([0-2]\d)([0-5]\d)?(?:00)?(z?)")
_UNTIL = re.compile(r"\s+(?:-|\u2013|bis|to)\s+|\u2013")
_MONTHS = "jan|jän feb mar|mär|mrz apr may|mai jun jul aug sep oct|okt nov dec|dez"
MONTH_NUMBERS = {name: at + 1 for at, names in enumerate(_MONTHS.split()) for name in names.split("|")}
_ZONE_MINUTES = {"z": 0, "utc": 0, "gmt": 0, "cet": 60, "mez": 60, "cest": 120, "mesz": 120}
_SERIAL = re.compile(r'^"?([3-6][0-9]{4})([.,][0-9]+)?"?(?=[;\t,|])', re.MULTILINE)
SERIAL_EPOCH = datetime(1899, 12, 30)


class Date(NamedTuple):
    """If `open_mark` is set, day and month stand as written on either side of it and may be swapped."""

    year: int
    month: int
    day: int
    open_mark: str = ""
    century_is_guessed: bool = False


class Time(NamedTuple):
    minute: int
    utc_offset: int | None = None


class Stamp(NamedTuple):
    """What one cell holds. Of a range, such as `00:00 - 00:15`, that is the start."""

    date: Date | None
    time: Time | None
    is_range: bool = False


def with_serials_as_dates(text: str) -> str:
    """Spell out the day numbers at the lines' start, which a spreadsheet saves for unformatted dates."""

    def spelled(serial: re.Match[str]) -> str:
        minutes = round(1440 * float(serial[2].replace(",", "."))) if serial[2] else 0
        time = SERIAL_EPOCH + timedelta(days=int(serial[1]), minutes=minutes)
        return f"{time:%Y-%m-%d %H:%M}" if serial[2] else f"{time:%Y-%m-%d}"

    return _SERIAL.sub(spelled, text)


def parse_stamp(cell: str) -> Stamp | None:
    text = " ".join(cell.lower().split())
    if compact := _COMPACT.fullmatch(text):
        text = f"{compact[1]} {compact[2]}:{compact[3] or '00'}{compact[4]}"
    if re.fullmatch(r"\d\d?:\d\d-\d\d?:\d\d", text):
        text = text.replace("-", " - ")
    if stamp := _instant(text):
        return stamp
    parts = [_instant(part) for part in _UNTIL.split(text)]
    if len(parts) == 2 and parts[0] and parts[0].time and parts[1]:
        return parts[0]._replace(is_range=True)
    return None


def _instant(text: str) -> Stamp | None:
    for pattern in _DATES:
        if match := pattern.fullmatch(text):
            date = _date(match.groupdict())
            time = _time(match["rest"]) if match["rest"] else None
            return Stamp(date, time) if date and (time or not match["rest"]) else None
    time = _time(text) if ":" in text else None  # On its own, 12.30 is a number.
    return Stamp(None, time) if time else None


def _date(parts: dict[str, str]) -> Date | None:
    year = int(parts["year"])
    short = year < 100
    year += 0 if not short else 2000 if year < 70 else 1900
    if "first" in parts:
        return Date(year, int(parts["second"]), int(parts["first"]), parts["mark"], short)
    month = MONTH_NUMBERS.get(parts["name"][:3]) if "name" in parts else int(parts["month"])
    return Date(year, month, int(parts["day"]), "", short) if month else None


@lru_cache(maxsize=4096)
def _time(text: str) -> Time | None:
    match = _TIME_ONLY.fullmatch(text)
    if not match:
        return None
    hour, minute = int(match["hour"]), int(match["minute"])
    if minute > 59 or 60 * hour + minute > 1440:
        return None
    if match["half"]:
        hour = hour % 12 + 12 * match["half"].startswith("p")
    # Spreadsheets store times as fractions of a day, so 00:15 can come back as 00:14:59.
    minute += float((match["second"] or "0").replace(",", ".")) >= 30
    return Time(60 * hour + minute, _offset(match["zone"]))


def _offset(zone: str | None) -> int | None:
    match = re.search(r"([+-])(\d\d?):?(\d\d)?$", zone or "")
    if match:
        return (60 * int(match[2]) + int(match[3] or 0)) * (1 if match[1] == "+" else -1)
    return _ZONE_MINUTES[zone] if zone else None
