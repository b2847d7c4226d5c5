"""A grid of text cells whose rows know their lines in the file."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import repeat

import numpy as np
import pandas as pd

from quarteropt.errors import InputError
from quarteropt.tables.column import Column

MAX_BYTES = 100_000_000
MAX_LINES = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 30_000_000
_HEADER_WITHIN = 100
# Spreadsheets guard text with a leading apostrophe, or as ="0123".
_PADDING = " \t\xa0\u200b\ufeff\"'="


@dataclass(frozen=True)
class Table:
    """`cells` is indexed by line, and has "" where a row is short. A workbook's `separator` is empty."""

    source: str
    cells: pd.DataFrame
    separator: str
    headings: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def lines(self) -> np.ndarray:
        return self.cells.index.to_numpy()

    @property
    def names(self) -> list[str]:
        return [normal_name(heading) for heading in self.headings]

    @property
    def widths(self) -> np.ndarray:
        """Each row's number of cells, up to the last that holds anything."""
        widths = np.zeros(len(self), int)
        for at in self.cells:
            widths[self.cells[at].to_numpy() != ""] = at + 1
        return widths

    def row(self, position: int) -> list[str]:
        cells = self.cells.iloc[position].tolist()
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def rows(self, count: int) -> list[list[str]]:
        """The first rows, such as the titles above a header."""
        return [self.row(position) for position in range(min(count, len(self)))]

    def find_header(self, is_header: Callable[[list[str]], bool]) -> int | None:
        """The position of the first row near the top whose `normal_name`s pass the test."""
        for position in range(min(_HEADER_WITHIN, len(self))):
            if is_header([normal_name(cell) for cell in self.row(position)]):
                return position
        return None

    def below(self, header: int) -> "Table":
        """The rows after a header, with its cells as headings."""
        return replace(self, cells=self.cells.iloc[header + 1 :], headings=self.row(header))

    def where(self, rows: np.ndarray | slice) -> "Table":
        """The rows of a mask, of positions or of a slice."""
        return replace(self, cells=self.cells.iloc[rows])

    def rejoined(self, key: str) -> "Table":
        """Where spaces separate the cells, put each time of day back beside its date in column `key`."""
        at = self.names.index(key)
        if self.separator != " " or self.cells.shape[1] <= len(self.headings):
            return self
        split = (self.widths == len(self.headings) + 1) & self.column(at + 1).matches(r"\d+:\d")
        cells = self.cells.to_numpy(copy=True)
        cells[split, at] += " " + cells[split, at + 1]
        cells[split, at + 1 : -1], cells[split, -1] = cells[split, at + 2 :], ""
        return replace(self, cells=pd.DataFrame(cells, self.cells.index, dtype=object))

    def heading(self, position: int) -> str:
        return self.headings[position] if position < len(self.headings) else ""

    def column(self, key: str | int, name: str | None = None) -> Column:
        """By position or `normal_name`. Messages call it `name`, or else by its heading."""
        position = self.names.index(key) if isinstance(key, str) else key
        exists = position < self.cells.shape[1]
        cells = self.cells[position].to_numpy() if exists else np.full(len(self), "", object)
        name = name or self.heading(position)[:60] or f"column {position + 1}"
        return Column(
            self.source, name, cells, self.lines, self.separator, lambda: self.cells[:200].to_numpy().ravel()
        )

    def error(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.source}, line {self.lines[row]}: {problem}")


def normal_name(cell: str) -> str:
    """`Mess-Datum` as `mess_datum`."""
    return re.sub(r"[\s.-]+", "_", cell.strip("# ").casefold())


def check_size(source: str, lines: int, columns: int) -> None:
    for count, limit, what in (
        (lines, MAX_LINES, "lines"),
        (columns, MAX_COLUMNS, "columns"),
        (lines * columns, MAX_CELLS, "cells (lines times columns)"),
    ):
        if count > limit:
            raise InputError(
                f"{source}: has more than the limit of {limit:,} {what}. Export only what is needed."
            )


def trimmed(source: str, cells: pd.DataFrame, separator: str) -> Table:
    """The table of a frame with one row per line, less its empty rows and the padding of its cells."""
    columns, filled = {}, np.zeros(len(cells), bool)
    for at in cells:
        column = np.fromiter(map(str.strip, cells[at].to_numpy(), repeat(_PADDING)), object, len(cells))
        filled |= column != ""
        columns[at] = column
    frame = pd.DataFrame(columns, np.arange(1, len(cells) + 1), dtype=object, copy=False)
    return Table(source, frame if filled.all() else frame[filled], separator)
