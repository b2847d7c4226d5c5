"""Split text into columns and read their numbers, however a spreadsheet has saved them."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from quarteropt.config.numerals import MISSING, decimal_mark, readings
from quarteropt.dates import MONTH_NUMBERS
from quarteropt.errors import InputError

SEPARATORS = (";", "\t", ",", "|", " ")
_HEADER_WITHIN = 100
_DAY_AND_MONTH = re.compile(r"(\d{1,2})\. ?([a-zä]{3})")


@dataclass(frozen=True)
class RecordCells:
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
        texts = [cell.casefold().strip("'\"= \xa0") for cell in distinct]
        found = [_readings(text) for text in texts]
        mark = decimal_mark(found) or _mark_before_three_digits(texts)
        # A German spreadsheet leaves the points in cells that it took for text, so both marks can occur.
        values = np.array([both.get(mark, next(iter(both.values()), np.inf)) for both in found])[codes]
        if np.isinf(values).any():
            raise self.error(
                int(np.isinf(values).argmax()), "which is no number. Mend the cell or use the original file."
            )
        return values


@dataclass(frozen=True)
class RecordRows:
    source: str
    names: list[str]
    rows: list[list[str]]
    lines: list[int]

    def column(self, key: str | int, name: str | None = None) -> RecordCells:
        position = key if isinstance(key, int) else self.names.index(key)
        cells = [row[position].strip() if position < len(row) else "" for row in self.rows]
        return RecordCells(self.source, name or self.names[position].upper(), cells, self.lines)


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


def _readings(text: str) -> dict[str, float]:
    if text in MISSING:
        return dict.fromkeys(("point", "comma"), np.nan)
    # A German spreadsheet takes 5.3 for the fifth of March and saves "05. Mrz".
    if (date := _DAY_AND_MONTH.fullmatch(text)) and MONTH_NUMBERS.get(date[2], 10) < 10:
        return readings(f"{date[1]},{MONTH_NUMBERS[date[2]]}")
    return readings(text)


def _mark_before_three_digits(texts: list[str]) -> str:
    """Grouped thousands leave small numbers bare, while a format with three decimals marks them all."""
    bare = any(re.fullmatch(r"\d{2,3}", text) for text in texts)
    return "comma" if any("," in text for text in texts) != bare else "point"
