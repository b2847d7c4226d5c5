"""Choose the rows, the columns and the unit that are meant, or say which setting would."""

from collections.abc import Mapping
from typing import TypeVar

import numpy as np
import pandas as pd

from quarteropt.errors import InputError
from quarteropt.tables.clock import distinct
from quarteropt.tables.column import either_way, is_number
from quarteropt.tables.layout import SeriesLayout, sample
from quarteropt.tables.meanings import GERMAN_ZONE, PRICE, Meaning

_Key = TypeVar("_Key")
_MOST_SERIES = 60
_LISTED = 20


def named(candidates: Mapping[_Key, str], wanted: str) -> list[_Key]:
    """The candidates that equal the user's words, or else those that contain them."""
    word = " ".join(wanted.casefold().split())
    names = {key: " ".join(text.casefold().split()) for key, text in candidates.items()}
    return (
        [key for key, name in names.items() if name == word]
        or [key for key in names if isinstance(key, int) and str(key + 1) == word]
        or [key for key, name in names.items() if word in name and not (word.isdigit() and type(key) is int)]
    )


def _headings(layout: SeriesLayout) -> dict[int, str]:
    headings = {at: layout.table.heading(at) for at in layout.others}
    texts = list(headings.values())
    return {
        at: f"{layout.above(at)} {text}".strip() if not text or texts.count(text) > 1 else text
        for at, text in headings.items()
    }


def _listed(headings: Mapping[int, str]) -> str:
    return ", ".join(f"{at + 1} {text[:80]!r}" for at, text in list(headings.items())[:_LISTED])


def _quoted(labels: list[str]) -> str:
    return ", ".join(repr(label[:80]) for label in labels[:_LISTED])


def wanted_rows(layout: SeriesLayout, wanted: Mapping[str, str]) -> np.ndarray:
    """The mask of the rows that the setting `rows` names."""
    table, headings = layout.table, _headings(layout)
    keep = np.ones(len(table), bool)
    for heading, label in wanted.items():
        columns = named(headings, heading)
        if len(columns) != 1:
            raise InputError(f"{table.source}: `rows` must name one of {_listed(headings)}, not {heading!r}.")
        cells = pd.Series(table.column(columns[0]).cells, dtype=object)
        labels = list(cells[keep].unique())
        if not (found := named({text: text for text in labels}, label)):
            raise InputError(
                f"{table.source}: has no {label!r} under {heading!r}. Set `rows` to one of {_quoted(labels)}."
            )
        keep &= cells.isin(found).to_numpy()
    return keep


def one_series(
    layout: SeriesLayout, times: np.ndarray, keep: np.ndarray, meaning: Meaning, notes: list[str]
) -> tuple[np.ndarray, np.ndarray | None]:
    """Narrow a mask of rows until each time occurs once. If parts must be added up, each row's part too."""
    table = layout.table
    while (once := len(distinct(times[keep]))) < 0.998 * keep.sum():
        splits = []
        for at, heading in _headings(layout).items():
            codes, labels = pd.factorize(table.column(at).cells[keep])
            is_value = meaning.units_in(heading) or any(is_number(x) and not x.isdigit() for x in labels[:99])
            if 1 < len(labels) <= _MOST_SERIES and not is_value:
                pairs = len(distinct(times[keep] * _MOST_SERIES + codes))
                if pairs - once > 0.3 * (keep.sum() - once):
                    texts = {label: f"{heading} {label}" if label.isdigit() else label for label in labels}
                    splits.append((pairs, at, texts, meaning.choose(texts)))
        if not splits:
            break  # Doubled rows, which the clock deals with.
        splits.sort(key=lambda split: -split[0])
        for _, at, texts, chosen in splits:
            column = table.column(at)
            are_parts = meaning is not PRICE and meaning.are_parts([texts[label] for label in chosen])
            if chosen and (len(chosen) < len(texts) or are_parts):
                break
        else:
            _, at, texts, _ = splits[0]
            raise InputError(
                f"{table.source}: holds several series, {_quoted(list(texts))}. Choose one, like "
                f"`rows: {{{table.heading(at) or at + 1!r}: {next(iter(texts))[:80]!r}}}`."
            )
        if left_out := [label for label in texts if label not in chosen]:
            notes.append(
                f"{table.source}: holds several series. The rows with {_quoted(chosen)} under "
                f"{column.name!r} are read, and not those with {_quoted(left_out)}. Set `rows` for others."
            )
        keep = keep & pd.Series(column.cells, dtype=object).isin(chosen).to_numpy()
        if len(chosen) > 1 and are_parts:
            notes.append(f"{table.source}: the rows with {_quoted(chosen)} are added up.")
            return keep, pd.factorize(column.cells[keep])[0]
    return keep, None


def value_columns(layout: SeriesLayout, wanted: str | None, meaning: Meaning) -> list[int]:
    """The columns that the user names, or else those that can be meant. Several add up to the whole."""
    source, headings = layout.table.source, _headings(layout)
    if not headings:
        raise InputError(f"{source}: has only dates and times. Add a column of values.")
    if wanted is not None:
        words = [wanted] if named(headings, wanted) else wanted.split(" + ")
        found = [named(headings, word) for word in words]
        for word, columns in zip(words, found, strict=True):
            if len(columns) != 1:
                raise InputError(
                    f"{source}: has {'several columns' if columns else 'no column'} like {word!r}. Set "
                    f"`column` to one of {_listed({at: headings[at] for at in columns or headings})}."
                )
        return list(dict.fromkeys(columns[0] for columns in found))

    cells = {at: _filled_cells(layout, at) for at in headings}
    numeric = {at: headings[at] for at, few in cells.items() if 2 * sum(map(is_number, few)) > len(few)}
    varied = {at: text for at, text in numeric.items() if meaning.units_in(text) or not _is_label(cells[at])}
    columns = meaning.choose(varied or numeric)
    # An empty column of the right meaning must not hand over to a full one of another.
    empty = {at: headings[at] for at, few in cells.items() if not few and meaning.units_in(headings[at])}
    best = meaning.choose({at: headings[at] for at in columns} | empty)
    if best and set(best) <= set(empty) and (not columns or GERMAN_ZONE.search(headings[best[0]])):
        raise InputError(
            f"{source}: the column {headings[best[0]]!r} has no values. Export it again, or set `column`."
        )
    if len(columns) == 1 or (columns and meaning.are_parts([headings[at] for at in columns])):
        return columns
    if columns and _say_the_same(layout, columns, meaning):
        return columns[:1]
    if columns:
        fault = "has several columns of numbers"
    else:
        fault = f"has no column of {meaning.name}" if numeric else "has no column of numbers beside the dates"
    shown = _listed({at: headings[at] for at in columns or headings})
    raise InputError(f"{source}: {fault}. Set `column` to a heading or a number, or to `A + B`: {shown}.")


def _filled_cells(layout: SeriesLayout, at: int) -> list[str]:
    """Some of a column's cells that are not missing, however few those are."""
    for table in (sample(layout.table), layout.table):
        distinct = pd.unique(table.column(at).cells)[:2000]
        if filled := [cell for cell in distinct if not np.isnan(either_way(cell)[0])]:
            return filled
    return []


def _is_label(cells: list[str]) -> bool:
    """A meter's number or a status is one of a few whole numbers, and a row number only rises."""
    if not all(cell.isdecimal() and len(cell) < 40 for cell in cells):
        return len(cells) == 1
    steps = np.diff([float(cell) for cell in cells])
    return len(cells) <= 3 or bool((steps > 0).all() and (steps == 1).mean() > 0.4)


def _say_the_same(layout: SeriesLayout, columns: list[int], meaning: Meaning) -> bool:
    """Whether the columns are one series in several units, such as kWh and kW."""
    few = sample(layout.table)
    units = {tuple(meaning.units_in(few.heading(at))) for at in columns}
    if len(units) < len(columns):
        return False
    shares = np.array([np.nan_to_num(few.column(at).numbers()) for at in columns])
    shares /= np.maximum(np.abs(shares).sum(axis=1, keepdims=True), 1e-300)
    return bool(np.abs(shares - shares[0]).sum(axis=1).max() < 0.02)


def unit_of(layout: SeriesLayout, column: int, given: str | None, meaning: Meaning, notes: list[str]) -> str:
    """The configured unit, or the one that the file names nearest to the values."""
    source, few = layout.table.source, sample(layout.table)
    if given and given not in meaning.units:
        raise InputError(f"{source}: {given} is no unit of electricity. Set `unit` to kW, kWh or the like.")

    def text(at: int) -> str:
        # A lone W or L beside a value is a meter's status flag ("wahrer Wert"), unless the heading says unit.
        is_flag = not named({0: few.heading(at)}, "einheit") + named({0: few.heading(at)}, "unit")
        return " ".join(cell[:60] for cell in pd.unique(few.column(at).cells) if len(cell) > is_flag)

    places = (
        few.heading(column),
        text(column),
        " ".join(text(at) for at in layout.others),
        layout.above(column),
        " ".join(cell for row in layout.titles for cell in row),
        " ".join(few.heading(at) for at in layout.stamp_columns),
    )
    found = next(filter(None, map(meaning.units_in, places)), [])
    if given and found and given not in found:
        notes.append(f"{source}: names {' and '.join(found)}, but is read as {given}, as `unit` says.")
    if given or len(found) == 1:
        return given or found[0]
    fault = f"names both {' and '.join(found)}" if found else "names no unit"
    raise InputError(
        f"{source}: {fault} for {few.column(column).name!r}. Set `unit` to one of {', '.join(meaning.units)}."
    )
