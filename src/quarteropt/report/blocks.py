"""What a report is made of: sections of paragraphs, tables and charts."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from quarteropt.axes import use_name

Value = str | float | None
# A spreadsheet takes a cell that starts with one of these for a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Table:
    """Written to `tables/<name>.csv`. A `folded` one opens on a click, and one not `shown` is only linked."""

    name: str
    caption: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Value]]
    folded: bool = False
    shown: bool = True
    kind = "table"

    def as_csv(self) -> str:
        text = io.StringIO()
        csv.writer(text).writerows(map(_csv_cell, row) for row in (self.columns, *self.rows))
        # The byte-order mark tells Excel that umlauts are UTF-8.
        return "\ufeff" + text.getvalue()

    def is_text(self, column: int) -> bool:
        return any(isinstance(row[column], str) for row in self.rows)


@dataclass(frozen=True)
class Chart:
    caption: str
    svg: str


@dataclass(frozen=True)
class Charts:
    """Charts that stand side by side where the screen is wide enough."""

    charts: Sequence[Chart]
    kind = "charts"


Block = str | Table | Charts


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    blocks: Sequence[Block]


def number(value: Any) -> str:
    """Three significant digits, or all before the point. Text stays as it is."""
    if isinstance(value, str):
        return value
    if value is None or math.isnan(value):
        return "–"
    digits = 0 if abs(value) >= 100 or value == round(value) else 1 if abs(value) >= 10 else 2
    return f"{round(value, digits) + 0:,.{digits}f}".replace("-", "−")


def euros(value: float) -> str:
    return f"{number(round(value))} EUR"


def percent(share: float) -> str:
    return f"{number(100 * share)} %"


def tank_name(tank: dict[str, Any]) -> str:
    return f"{tank['group']}, {use_name(tank['use'])}"


def _csv_cell(value: Value) -> str:
    if isinstance(value, str):
        return "'" + value if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    return "" if value is None or math.isnan(value) else f"{round(value, 6) + 0:.12g}"
