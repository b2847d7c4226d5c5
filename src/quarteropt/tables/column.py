"""One column of text cells, and its numbers however a spreadsheet has saved them."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from quarteropt.config.numerals import MISSING, readings
from quarteropt.errors import InputError

_MONTHS = "jan|jän feb mar|mär|mrz apr may|mai jun jul aug sep oct|okt nov dec|dez"
MONTH_NUMBERS = {name: at + 1 for at, names in enumerate(_MONTHS.split()) for name in names.split("|")}
_MARKS = ("point", "comma")
_UNIT = re.compile(r"^(?:€|eur)|\s*(?:[km]?wh?|(?:€|eur|ct|cent)(?:/[km]wh)?|l|m³)$")
_DAY_AND_MONTH = re.compile(r"(\d{1,2})\. ?([a-zä]{3})")
_PLAIN = re.compile(r"-?[0-9]+([.,])(?:[0-9]{1,2}|[0-9]{4,})|-?(?:0|[0-9]{4,})([.,])[0-9]{3}")
_GROUPED = re.compile(r"-?[0-9]{1,3}(?:(?:\.[0-9]{3})+(,)|(?:,[0-9]{3})+(\.))[0-9]")
_BARE = re.compile(r"[1-9][0-9]{0,2}")


@dataclass(frozen=True)
class Column:
    """Trimmed cells, with what a message needs to point at one, and some `neighbours` from its table."""

    source: str
    name: str
    cells: np.ndarray
    lines: np.ndarray
    separator: str = ""
    neighbours: Callable[[], Iterable[str]] = tuple

    def error(self, row: int, problem: str) -> InputError:
        return InputError(
            f"{self.source}, line {self.lines[row]}: {self.name} is {self.cells[row][:60]!r}, {problem}"
        )

    def matches(self, pattern: str) -> np.ndarray:
        """Which cells start with the pattern, in any case."""
        match = re.compile(pattern, re.IGNORECASE).match
        return np.fromiter((match(cell) is not None for cell in self.cells), bool, len(self.cells))

    def numbers(self, mark: str | None = None, *, strict: bool = False) -> np.ndarray:
        """The cells' values, with NaN for those that are blank or marked as missing.

        `mark` is the decimal mark, `point` or `comma`; by default the cells decide. A German spreadsheet
        leaves the points in cells that it took for text, so a cell may have the other mark, and a column
        of nothing but 1.234 has decimals. `strict` refuses both, for values with no known range.
        """
        codes, distinct = pd.factorize(self.cells)
        both = np.fromiter(map(either_way, distinct), np.dtype((float, 2)), len(distinct))
        at = _MARKS.index(mark or self._mark(distinct, both, strict))
        values = both[:, at]
        if not strict or not self.separator:
            values = np.where(np.isinf(values), both[:, 1 - at], values)
        for code in np.flatnonzero(np.isinf(values))[:1]:
            other = f" with a decimal {_MARKS[at]}" * bool(np.isfinite(both[code]).any())
            raise self.error(
                int((codes == code).argmax()), f"which is no number{other}. Correct it, or leave it empty."
            )
        return values[codes]

    def _mark(self, distinct: np.ndarray, both: np.ndarray, strict: bool) -> str:
        readable = np.isfinite(both)
        point, comma = (readable & ~readable[:, ::-1]).sum(axis=0)
        open_cells = distinct[readable.all(axis=1) & (both[:, 0] != both[:, 1])]
        if point or comma or not len(open_cells):
            return "point" if point > comma else "comma"
        cell = open_cells[0]
        written, other = _MARKS[::-1] if "," in cell else _MARKS
        # Grouped thousands leave small numbers bare, while a format with three decimals marks them all.
        if any(map(_BARE.fullmatch, distinct)):
            return other
        if not strict or (self.separator, written) in ((",", "point"), (";", "comma")):
            return written
        # An amount such as 5.213,89 beside it shows how this file groups its thousands.
        if (
            len(marks := {match[1] or match[2] for match in map(_GROUPED.match, self.neighbours()) if match})
            == 1
        ):
            return "comma" if marks == {","} else "point"
        small, large = sorted(either_way(cell), key=abs)
        raise self.error(
            int((self.cells == cell).argmax()),
            f"which can mean {small:g} or {large:g}. Set `decimal` to comma or point, beside `path`.",
        )


def either_way(cell: str) -> tuple[float, float]:
    """The value with a decimal point and with a decimal comma: NaN if missing, infinite if no number."""
    if plain := _PLAIN.fullmatch(cell):
        value = float(cell.replace(",", "."))
        return (value, np.inf) if (plain[1] or plain[2]) == "." else (np.inf, value)
    text = cell.casefold()
    if text in MISSING:
        return np.nan, np.nan
    # A German spreadsheet takes 5.3 for the fifth of March and saves "05. Mrz".
    if (date := _DAY_AND_MONTH.fullmatch(text)) and MONTH_NUMBERS.get(date[2], 10) < 10:
        value = float(f"{date[1]}.{MONTH_NUMBERS[date[2]]}")
        return value, value
    if text.endswith("-"):  # As accounting systems write it.
        text = "-" + text[:-1]
    found = readings(text) or readings(_UNIT.sub("", text[:60]))
    return found.get("point", np.inf), found.get("comma", np.inf)


def is_number(cell: str) -> bool:
    return any(abs(value) < np.inf for value in either_way(cell))
