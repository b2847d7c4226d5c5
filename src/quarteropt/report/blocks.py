"""What a report is made of: chapters of paragraphs, tables and charts."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

Value = str | float | None
# A spreadsheet takes a cell that starts with one of these for a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Listing:
    """Written to `tables/<name>.csv`. A `folded` one opens on a click, and one not `shown` is only linked.

    `display` is what the page shows in its place, where figures read better as words.
    """

    name: str
    caption: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Value]]
    folded: bool = False
    shown: bool = True
    display: "Listing | None" = None
    kind = "table"

    def as_csv(self) -> str:
        text = io.StringIO()
        csv.writer(text).writerows(map(_csv_cell, row) for row in (self.columns, *self.rows))
        # The byte-order mark tells Excel that umlauts are UTF-8.
        return "\ufeff" + text.getvalue()

    def is_text(self, column: int) -> bool:
        return all(isinstance(row[column], str | None) for row in self.rows)


@dataclass(frozen=True)
class Chart:
    caption: str
    svg: str


@dataclass(frozen=True)
class Charts:
    """Charts that stand side by side where the screen is wide enough."""

    charts: Sequence[Chart]
    kind = "charts"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    kind = "bullets"


Block = str | Listing | Charts | Bullets


@dataclass(frozen=True)
class Chapter:
    key: str
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Division:
    """The chapters for one kind of reader."""

    key: str
    title: str
    chapters: Sequence[Chapter]


def number(value: Any) -> str:
    """Up to three significant digits, or all before the point. Text stays as it is."""
    if isinstance(value, str):
        return value
    if value is None or math.isnan(value):
        return "–"
    digits = (
        0
        if abs(value) >= 100 or value == round(value)
        else 1
        if abs(value) >= 10 or value == round(value, 1)
        else 2
    )
    return f"{round(value, digits) + 0:,.{digits}f}".replace("-", "−")


def euros(value: float) -> str:
    return f"{number(round(value))} EUR"


def cents(eur_per_kwh: float) -> str:
    return f"{round(100 * eur_per_kwh, 1) + 0:.1f} ct/kWh".replace("-", "−")


def kwh(value: float) -> str:
    """An amount that is not nothing is never shown as 0."""
    return "under 0.01 kWh" if 0 < value < 0.005 else f"{number(value)} kWh"


def percent(share: float) -> str:
    return f"{round(100 * share, 2 if abs(share) < 0.1 else 1):,.10g} %".replace("-", "−")


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def more_or_less(extra_eur: float) -> str:
    if not round(extra_eur):
        return "the same"
    return f"{euros(abs(extra_eur))} a year {'less' if extra_eur < 0 else 'more'}"


def _csv_cell(value: Value) -> str:
    if isinstance(value, str):
        return "'" + value if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    return "" if value is None or math.isnan(value) else f"{round(value, 6) + 0:.12g}"
