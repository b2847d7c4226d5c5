"""Split text into columns and read their numbers, however a spreadsheet has saved them."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from quarteropt.errors import InputError

SEPARATORS = (";", "\t", ",", "|", " ")
_MONTH_NAMES = "jan/jän feb mar/mär/mrz apr may/mai jun jul aug sep oct/okt nov dec/dez"
MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES.split(), 1) for name in names.split("/")}
_HEADER_WITHIN = 100
_BLANKS = {"", "-", "--", "---", "na", "n/a", "#n/a", "#nv", "nan", "null", "none"}
_GROUP_MARKS = re.compile(r"(?<=\d)[\s'’](?=\d{3})")
_DAY_AND_MONTH = re.compile(r"(\d{1,2})\. ?([a-zä]{3})")


@dataclass(frozen=True)
class Column:
    """Cells as typed, with what a message needs to point at one."""

    source: str
    name: str
    cells: list[str]
    lines: list[int]

    def error(self, row: int, problem: str) -> InputError:
        return InputError(
            f"{self.source}, line {self.lines[row]}: {self.name} is {self.cells[row]!r}, {problem}"
        )

    def numbers(self) -> np.ndarray:
        """The cells' values, with NaN for blank ones."""
        codes, distinct = pd.factorize(np.array(self.cells, dtype=object))
        mark = _decimal_mark(list(distinct))
        values = np.empty(len(distinct))
        for code, cell in enumerate(distinct):
            try:
                values[code] = _number(cell, mark)
            except ValueError:
                raise self.error(
                    int(np.argmax(codes == code)),
                    "which is no number. Mend the cell or use the original file.",
                ) from None
        return values[codes]


@dataclass(frozen=True)
class Table:
    source: str
    names: list[str]
    rows: list[list[str]]
    lines: list[int]

    def column(self, key: str | int, name: str | None = None) -> Column:
        position = key if isinstance(key, int) else self.names.index(key)
        cells = [row[position].strip() if position < len(row) else "" for row in self.rows]
        return Column(self.source, name or self.names[position].upper(), cells, self.lines)


def find_header(
    lines: list[str], is_header: Callable[[list[str]], bool]
) -> tuple[int, str, list[str]] | None:
    """The header's position, separator and names, below any title rows."""
    for position, line in enumerate(lines[:_HEADER_WITHIN]):
        for separator in SEPARATORS:
            names = [normal_name(cell) for cell in split_line(line[:5000], separator)]
            if is_header(names):
                return position, separator, names
    return None


def normal_name(cell: str) -> str:
    return re.sub(r"[\s.-]+", "_", cell.strip(" \t\xa0\"'#\ufeff").casefold())


def split_line(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split(None if separator == " " else separator)
    try:
        cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]
    # A spreadsheet that did not know the separator keeps the whole line as one quoted cell.
    if cells and separator in cells[0].strip() and not any(cells[1:]):
        return split_line(cells[0], separator) if cells[0] != line else cells
    return cells


def filled_rows(lines: list[str], start: int, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Line number and cells of each row from `start` that is not empty."""
    for number, line in enumerate(lines[start:], start + 1):
        if line.strip(' \t\xa0;,|"\x1a'):
            yield number, split_line(line, separator)


def _decimal_mark(cells: list[str]) -> str:
    """The column's decimal mark. One before exactly three digits may group thousands, so it has no vote."""
    votes = [match[1] for cell in cells if (match := re.search(r"([.,])(\d{1,2}|\d{4,})$", cell))]
    if votes:
        return max(".,", key=votes.count)
    marks = [match[1] for cell in cells if (match := re.search(r"([.,])\d{3}$", cell))]
    if not marks:
        return "."
    mark = max(".,", key=marks.count)
    # Grouping leaves small numbers bare, while a format with three decimals marks them all.
    bare = any(re.fullmatch(r"\d{2,3}", cell) for cell in cells)
    fraction = any(re.match(r"-?0[.,]", cell) for cell in cells)
    return {".": ",", ",": "."}[mark] if bare and not fraction else mark


def _number(cell: str, mark: str) -> float:
    text = _GROUP_MARKS.sub("", cell.casefold().replace("−", "-").strip("'\"= \xa0"))
    if text in _BLANKS:
        return np.nan
    # A German spreadsheet takes 5.3 for the fifth of March and saves "05. Mrz".
    if (date := _DAY_AND_MONTH.fullmatch(text)) and MONTHS.get(date[2], 10) < 10:
        return int(date[1]) + MONTHS[date[2]] / 10
    group = "," if mark == "." else "."
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{group}]\d{{3}})+([{mark}]\d*)?", text):
        text = text.replace(group, "")
    if not re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,2})?", text):
        raise ValueError(cell)
    return float(text.replace(",", "."))
