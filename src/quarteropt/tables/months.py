"""Spell out weeks, months, quarters and years as ranges of dates, however a table arranges them."""

import calendar
import datetime
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from quarteropt.errors import InputError
from quarteropt.tables.column import MONTH_NUMBERS
from quarteropt.tables.meanings import OF_THE_BILL
from quarteropt.tables.stamps import scan
from quarteropt.tables.table import Table

# Longer tables are of days or less, unless they hold hundreds of meters.
_MOST_ROWS = 20_000
_NAME = (
    r"(?P<name>jan(?:uar|uary)?|jän(?:ner)?|feb(?:r|er|ruar|ruary)?|m(?:ä|ae)rz?|mrz|mar(?:ch)?|apr(?:il)?"
    r"|ma[iy]|jun[ei]?|jul[iy]?|aug(?:ust)?|sep(?:t|tember)?|o[ck]t(?:ober)?|nov(?:ember)?|de[cz](?:ember)?)\.?"
)
_YEAR, _MONTH = r"(?P<year>(?:19|20)\d\d)", r"(?P<month>0?[1-9]|1[0-2])"
_QUARTER = r"(?:q ?(?P<quarter>[1-4])|(?P<nth>[1-4])\. ?(?:quartal|quarter))"
_NAMED = [
    re.compile(pattern)
    for pattern in (
        rf"(?:{_NAME}|{_QUARTER})(?:[ ,/'’_-]*(?P<year>(?:19|20)?\d\d))?",
        rf"{_YEAR}[ ,/_-]*(?:{_NAME}|{_QUARTER})",
        rf"{_MONTH} ?[/-] ?{_YEAR}",
        rf"{_YEAR}(?: ?[/-] ?|m){_MONTH}",
        rf"(?P<month>0[1-9]|1[0-2])\.{_YEAR}",
    )
]
# Only their heading tells these from numbers.
_NUMBERED = [
    re.compile(pattern)
    for pattern in (
        _MONTH,
        rf"{_MONTH}[.,]{_YEAR}",
        rf"{_YEAR}\.?(?P<month>\d\d)",
        rf"{_MONTH}/(?P<year>\d\d)",
    )
]
_WEEKS = [
    re.compile(pattern)
    for pattern in (rf"(?:kw ?)?(?P<week>\d\d?)(?:[ /]+{_YEAR})?", rf"{_YEAR}[ /-]*k?w ?(?P<week>\d\d?)")
]
_ANY_YEAR = re.compile(rf"(?<![\d.,/-]){_YEAR}(?![\d/-]|[.,]\d)")
_SHARED_YEAR = re.compile(r"(\d\d?\.\d\d?\.)( ?(?:-|\u2013|bis) ?\d\d?\.\d\d?\.(\d{4}|\d\d))")
_HEADINGS = {
    "year": r"(?:kalender|verbrauchs|abrechnungs)?jahr|(?:calendar.|billing.)?year",
    "month": r"\w*monat|(?:\w+.)?month|(?:monat|month).(?:jahr|year)|periode?|zeitraum",
    "day": "tag|day",
    "week": "(?-i:KW)|(?:kalender)?woche|week",
}
_Named = tuple[int | None, int, int]  # The year, the first month and the number of months.


def is_period(cell: str) -> bool:
    return _named(cell) is not None


def spelled_out(table: Table, year: int | None) -> Table:
    """A period's cell becomes `2024-01-01/2024-01-31`. `year` is that of months which name none."""
    if not 0 < len(table) <= _MOST_ROWS or table.cells.shape[1] * len(table) > 50 * _MOST_ROWS:
        return table
    table = _upright(replace(table, cells=table.cells.map(_with_both_years)))
    places = {key: _find(table, pattern) for key, pattern in _HEADINGS.items()}
    by_column = {
        at: [_named(cell, numbered=at == places["month"]) for cell in table.column(at).cells]
        for at in table.cells
    }
    if table.row(0) == ["sep"]:  # Excel's `sep=;` is no September.
        by_column[0][0] = None
    at = max(by_column, key=lambda at: sum(map(bool, by_column[at])))
    found, years = by_column[at], _years(table, places["year"])
    if not any(found) and (by_weeks := _by_weeks(table, places["week"], years, year)):
        return by_weeks
    if not any(found) and places["year"] is not None:
        at = places["year"]
        found = [
            (own, 1, 12) if own and cell else None
            for own, cell in zip(years, table.column(at).cells, strict=True)
        ]
    rows = [row for row, period in enumerate(found) if period]
    if not rows or _has_dates(table, rows):
        return table
    periods = {row: (period[0] or years[row], *period[1:]) for row in rows if (period := found[row])}
    if not any(own for own, _, _ in periods.values()):
        if melted := _by_year_columns(table, at, periods):
            return melted
        year = year or _stated_year(table, rows[0])
        if np.count_nonzero(np.diff([first for _, first, _ in periods.values()]) <= -9):
            year = None
    cells, days = table.cells.copy(), places["day"]
    for row, (own, first, months) in periods.items():
        if not (own := own or year):
            raise table.error(
                row,
                f"{cells.iat[row, at][:60]!r} names no year. Write it like `Januar 2024`, or set `year` if "
                "all months are of one.",
            )
        day = "" if days is None else cells.iat[row, days]
        cells.iat[row, at] = f"{own}-{first:02}-{day}" if day.isdecimal() else _range(own, first, months)
        for other in {places["year"], days} - {None, at}:
            cells.iat[row, other] = ""
    return replace(table, cells=cells)


def _named(cell: str, *, numbered: bool = False) -> _Named | None:
    text = " ".join(cell[:40].casefold().split())
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _NAMED + _NUMBERED * numbered)), None)
    if match is None:
        return None
    parts = {name: own for name, own in match.groupdict().items() if own}
    year = int(parts["year"]) + 2000 * (len(parts["year"]) == 2) if "year" in parts else None
    if quarter := parts.get("quarter") or parts.get("nth"):
        return year, 3 * int(quarter) - 2, 3
    month = MONTH_NUMBERS[parts["name"].replace("ae", "ä")[:3]] if "name" in parts else int(parts["month"])
    return (year, month, 1) if 1 <= month <= 12 else None


def _range(year: int, first: int, months: int) -> str:
    last = first + months - 1
    return f"{year}-{first:02}-01/{year}-{last:02}-{calendar.monthrange(year, last)[1]}"


def _with_both_years(cell: str) -> str:
    """Bills write `01.01.-31.01.2024`."""
    match = _SHARED_YEAR.fullmatch(cell)
    return match[1] + match[3] + match[2] if match else cell


def _find(table: Table, heading: str) -> int | None:
    """The column of the last such cell near the top, since titles come before the headings."""
    cells = (cell for row in table.rows(30)[::-1] for cell in enumerate(row))
    return next((at for at, cell in cells if re.fullmatch(heading, cell, re.IGNORECASE)), None)


def _years(table: Table, at: int | None) -> list[int | None]:
    """A year may be written only beside its first month."""
    years: list[int | None] = []
    for cell in [""] * len(table) if at is None else table.column(at).cells:
        years.append(int(cell) if re.fullmatch(_YEAR, cell) else years[-1] if years and not cell else None)
    return years


def _has_dates(table: Table, rows: list[int]) -> bool:
    """Whether the months are only a remark beside the dates that count."""
    for at in table.cells:
        cells = table.column(at).cells
        fields = scan(cells)
        is_dated = fields["dated"] & ~fields["numeric"]
        if 2 * is_dated.sum() > len(rows) and not OF_THE_BILL.search(
            " ".join(cells[: is_dated.argmax()][-2:])
        ):
            return True
    return False


def _by_weeks(table: Table, at: int | None, years: list[int | None], year: int | None) -> Table | None:
    """Calendar weeks, as `7`, `KW 7/2024` or `2024-W07`."""
    if at is None:
        return None
    cells, count = table.cells.copy(), 0
    for row, cell in enumerate(table.column(at).cells):
        if match := next(filter(None, (pattern.fullmatch(cell.casefold()) for pattern in _WEEKS)), None):
            own = match["year"] or years[row] or year or _stated_year(table, row)
            try:
                days = [
                    datetime.date.fromisocalendar(int(own or 0), int(match["week"]), day) for day in (1, 7)
                ]
            except ValueError:
                raise table.error(
                    row, f"{cell!r} is no week of a known year. Write it like `2024-W07`."
                ) from None
            cells.iat[row, at], count = "/".join(map(str, days)), count + 1
    return replace(table, cells=cells) if count else None


def _upright(table: Table) -> Table:
    """Turn a table that has a column for each month."""
    head = next((at for at, row in enumerate(table.rows(30)) if sum(map(is_period, row)) >= 4), None)
    if head is None or head + 1 == len(table) or len(table) > 2000:
        return table
    turned = pd.DataFrame(table.cells.iloc[head:].to_numpy().T, dtype=object)
    turned.index = pd.Index([f"{table.lines[head + 1]}, column {at + 1}" for at in range(len(turned))])
    return replace(table, cells=pd.concat([table.cells.iloc[:head], turned]).fillna("").astype(object))


def _by_year_columns(table: Table, at: int, periods: dict[int, _Named]) -> Table | None:
    """Stack a table that has a column for each year."""
    first = min(periods)
    headings = table.row(first - 1) if first else []
    years = {place: match for place, text in enumerate(headings) if (match := _ANY_YEAR.search(text))}
    years.pop(at, None)
    names = {_ANY_YEAR.sub("", match.string).strip() for match in years.values()}
    if len(years) < 2:
        return None
    if len(names) > 1:
        raise InputError(f"{table.source}: has several series for each year. Keep one column for each year.")
    titles = [[" ".join(row), ""] for row in table.rows(first - 1)] + [[headings[at], ""]]
    rows = [*titles, ["month", names.pop() or "value"]] + [
        [_range(int(match["year"]), month, months), table.cells.iat[row, place]]
        for place, match in years.items()
        for row, (_, month, months) in periods.items()
    ]
    lines = [*table.lines[:first], table.lines[first - 1], *np.tile(table.lines[list(periods)], len(years))]
    return replace(table, cells=pd.DataFrame(rows, lines, dtype=object), separator=table.separator)


def _stated_year(table: Table, first: int) -> int | None:
    """The one year in the titles, the headings and a sheet's name."""
    words = [cell for row in table.rows(first) for cell in row] + table.source.split(", sheet ")[1:]
    years = {int(year) for text in words for year in _ANY_YEAR.findall(text)}
    return years.pop() if len(years) == 1 else None
