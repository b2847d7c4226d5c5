"""A table of the report, and its file."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

Value = str | float | None
# A spreadsheet takes a cell that starts with one of these for a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Listing:
    """Written to `tables/<name>.csv`. A column whose heading is no text is left out, with its cells."""

    name: str
    caption: str
    columns: Sequence[str]
    rows: list[list[Value]] = field(default_factory=list)

    def add(self, *cells: Value) -> str:
        """Returns nothing to print, for a template's sake."""
        self.rows.append(list(cells))
        return ""

    def finished(self) -> "Listing":
        def kept(cells: Sequence) -> list:
            return [cell for cell, head in zip(cells, self.columns, strict=True) if isinstance(head, str)]

        return Listing(self.name, self.caption, kept(self.columns), list(map(kept, self.rows)))

    def as_csv(self) -> str:
        text = io.StringIO()
        csv.writer(text).writerows(map(_csv_cell, row) for row in (self.columns, *self.rows))
        # The byte-order mark tells Excel that umlauts are UTF-8.
        return "\ufeff" + text.getvalue()

    def is_text(self, column: int) -> bool:
        cells = [row[column] for row in self.rows if row[column] is not None]
        return bool(cells) and all(isinstance(cell, str) for cell in cells)


def counted(count: int, thing: str) -> str:
    """For the terminal."""
    return f"{count:,} {thing}{'s' * (count != 1)}"


def _csv_cell(value: Value) -> str:
    if isinstance(value, str):
        return "'" + value if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    return "" if value is None or math.isnan(value) else f"{round(value, 6) + 0:.12g}"
