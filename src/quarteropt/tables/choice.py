"""Choose the sheets, the columns and the unit that are meant, or say which setting would."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from quarteropt.config.series import SeriesFile
from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.tables.column import either_way, is_number
from quarteropt.tables.layout import SeriesLayout, UndatedError, find_layout, sample
from quarteropt.tables.meanings import AIR, AMOUNT, ELECTRICITY, GERMAN_ZONE, HEAT, HOT_WATER, PRICE, Meaning
from quarteropt.tables.months import spelled_out
from quarteropt.tables.names import are_siblings, import_note, listed, meant, named, quoted, terms
from quarteropt.tables.remarks import Notes
from quarteropt.tables.table import Table

_COVER_ROWS = 100


def values(layout: SeriesLayout, at: int | None = None) -> np.ndarray:
    """Of a column, by default the likeliest. NaN if they cannot be read, which is for others to report."""
    if at is None:
        numeric = _numeric(layout, ELECTRICITY)[0]
        at = next(iter(ELECTRICITY.choose(numeric) or numeric), None)
    with suppress(InputError):
        if at is not None:
            return layout.table.column(at).numbers()
    return np.full(len(layout.table), np.nan)


def size(layout: SeriesLayout, at: int | None = None) -> float:
    """The sum of a series, or the rise of its readings."""
    known = values(layout, at)
    signs = np.sign(np.diff(known := np.abs(known[~np.isnan(known)])))
    return float(np.ptp(known) if abs(signs.sum()) > 0.9 * np.abs(signs).sum() else known.sum())


def headings(layout: SeriesLayout) -> dict[int, str]:
    own = {at: layout.table.heading(at) for at in layout.others}
    texts = list(own.values())
    return {
        at: f"{layout.above(at)} {text}".strip() if not text or texts.count(text) > 1 else text
        for at, text in own.items()
    }


def sheets(
    tables: dict[str, Table], source: str, file: SeriesFile, meaning: Meaning, notes: Notes
) -> list[SeriesLayout]:
    """Those that add up to what is named or meant. Sheets that continue each other are joined."""
    texts, wanted = {name: name for name in tables}, file.sheet
    found = [named(texts, word) for word in terms(texts, wanted)] if wanted is not None else [list(tables)]
    if not all(found):
        has = f"Its sheets are {quoted(tables)}." if any(tables) else "It is a text file; remove `sheet`."
        raise InputError(f"{source}: has no sheet {wanted!r}. {has}")
    names = [name for some in found for name in some]
    longest = max(len(tables[name]) for name in names)
    fewest = 0 if len(found) > 1 or longest < _COVER_ROWS else longest / 5
    layouts, faults = {}, []

    def layout_of(name: str) -> SeriesLayout:
        if meaning is HEAT or meaning is AIR:
            return find_layout(spelled_out(tables[name], file.year), any_step=True)
        return find_layout(tables[name])

    # Short sheets are covers and summaries.
    for name in (name for name in names if len(tables[name]) >= fewest):
        try:
            layouts[name] = layout_of(name)
        except InputError as fault:
            faults.append(fault)
    if not layouts or (faults and wanted):
        raise faults[0]

    def size_of(name: str) -> float:
        with suppress(InputError):
            return size(layouts.get(name) or layout_of(name))
        return 0

    chosen = meant({name: name for name in layouts}, meaning, size_of) * (len(found) == 1) or list(layouts)
    notes += import_note(source, texts, chosen, meaning, size_of)
    first, *others = parts = [layouts[name] for name in chosen]
    if not others:
        return parts
    starts = {part.table.column(part.date_column).cells[0] for part in parts}
    apart = len(starts) < len(parts) or any(part.table.headings != first.table.headings for part in others)
    if meaning is not PRICE and wanted and apart and (len(found) > 1 or are_siblings(chosen)):
        notes.append(note("{file}: the sheets {names} are added up.", file=source, names=quoted(chosen)))
        return parts
    if apart:
        adding = ", or to `A + B`" * (meaning is not PRICE)
        raise InputError(f"{source}: has several tables. Set `sheet` to one of {quoted(tables)}{adding}.")
    for broken in faults:
        if not isinstance(broken, UndatedError):
            raise broken
    frames = [
        part.table.cells.set_axis([f"{line} of {name!r}" for line in part.table.lines])
        for name, part in zip(chosen, parts, strict=True)
    ]
    return [replace(first, table=replace(first.table, source=source, cells=pd.concat(frames).fillna("")))]


def value_columns(
    layout: SeriesLayout, wanted: str | None, meaning: Meaning, notes: Notes
) -> list[list[int]]:
    """The series that the user names, or else the one that can be meant, each as the columns that make it."""
    source, texts = layout.table.source, headings(layout)
    if not texts:
        raise InputError(f"{source}: has only dates and times. Add a column of values.")
    numeric, empty = _numeric(layout, meaning)
    if wanted is None:
        series = [_meant_columns(layout, numeric, empty, meaning)]
    else:
        series, single = [], []
        for word in terms(texts, wanted):
            columns = named(texts, word)
            flats = meaning.choose({at: texts[at] for at in columns if at in numeric | empty})
            if meaning is not PRICE and are_siblings(names := [texts[at] for at in flats]):
                notes.append(
                    note("{file}: the columns {names} are added up.", file=source, names=quoted(names))
                )
                series += [flats] if meaning.are_parts(names) else [[at] for at in flats]
            elif len(columns) == 1:
                single += columns
            else:
                raise InputError(
                    f"{source}: has {'several columns' if columns else 'no column'} like {word!r}. Set "
                    f"`column` to one of {listed({at: texts[at] for at in columns or texts})}."
                )
        single = [at for at in dict.fromkeys(single) if not any(at in columns for columns in series)]
        series = [list(columns) for columns in dict.fromkeys(map(tuple, [*series, single])) if columns]
    read = [at for columns in series for at in columns]
    notes += import_note(source, texts, read, meaning, lambda at: size(layout, at))
    return series


def _numeric(layout: SeriesLayout, meaning: Meaning) -> tuple[dict[int, str], dict[int, str]]:
    """The headings of the columns of values, and of those that have a unit but are empty."""
    texts = headings(layout)
    cells = {at: _filled_cells(layout, at) for at in texts}
    numeric = {at: texts[at] for at, few in cells.items() if 2 * sum(map(is_number, few)) > len(few)}
    varied = {at: text for at, text in numeric.items() if meaning.units_in(text) or not _is_label(cells[at])}
    return varied or numeric, {at: texts[at] for at in cells if not cells[at] and meaning.units_in(texts[at])}


def _meant_columns(
    layout: SeriesLayout, numeric: dict[int, str], empty: dict[int, str], meaning: Meaning
) -> list[int]:
    source, texts = layout.table.source, headings(layout)
    columns = meant(numeric, meaning, lambda at: size(layout, at))
    # An empty column of the right meaning must not hand over to a full one of another.
    best = meaning.choose({at: texts[at] for at in columns} | empty)
    if best and set(best) <= set(empty) and (not columns or GERMAN_ZONE.search(texts[best[0]])):
        raise InputError(
            f"{source}: the column {texts[best[0]]!r} has no values. Export it again, or set `column`."
        )
    if len(columns) == 1 < len(numeric) and meaning is HOT_WATER and _is_temperature(layout, columns[0]):
        raise InputError(
            f"{source}: the column {texts[columns[0]]!r} has no unit, and its values look like a "
            f"temperature. Set `column` to the one that is meant: {listed(numeric)}."
        )
    if len(columns) == 1 or (columns and meaning.are_parts([texts[at] for at in columns])):
        return columns
    if columns and meaning is not AIR and _say_the_same(layout, columns, meaning):
        return columns[:1]
    if columns:
        fault = "has several columns of numbers"
    elif numeric:
        text = next(iter(numeric.values()))
        fault = f"has no column of {meaning.name}: {text[:80]!r} sounds like {meaning.barred_topic(text)}"
    else:
        fault = "has no column of numbers beside the dates"
    shown = listed({at: texts[at] for at in columns or texts})
    raise InputError(f"{source}: {fault}. Set `column` to a heading or a number, or to `A + B`: {shown}.")


def _is_temperature(layout: SeriesLayout, at: int) -> bool:
    """`Hot water` may name either. Draws come and go, and a counter rises, but a temperature stays level."""
    known = values(layout, at)
    if AMOUNT.search(layout.table.heading(at)) or not (known > 0).any():
        return False
    low, high = np.nanquantile(known, [0.1, 0.9])
    return bool(0.3 * high < low and high > 20 and size(layout, at) > np.nanmax(known))


def doubt(
    layout: SeriesLayout, columns: list[int], file: SeriesFile, meaning: Meaning
) -> tuple[str, str] | None:
    """A heading, label or title that speaks of something else, and of what, unless the user asked for it."""
    few, texts = sample(layout.table), headings(layout)
    asked = {at for heading in file.rows for at in named(texts, heading)}
    labels = {at: " ".join(cells) for at in texts if len(cells := pd.unique(few.column(at).cells)) <= 4}
    numeric = _numeric(layout, meaning)[0]
    for at in columns:
        names = [texts[at], *(cell for column, cell in labels.items() if column not in numeric)]
        sheet = layout.table.source.removeprefix(str(file.location)).removeprefix(", ")
        # The titles over several columns speak of them all.
        titles = [sheet, layout.above(at)] + [" ".join(row) for row in layout.titles[-20:]] * (
            len(numeric) == 1
        )
        given = [texts[at]] * bool(file.column) + [sheet] * bool(file.sheet) + [*map(labels.get, asked)]
        if (
            found := meaning.doubt(*([text[:200] for text in some[:25]] for some in (names, titles)))
        ) and found[0] not in given:
            return found[0].strip()[:80], found[1]
    return None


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


def unit_of(layout: SeriesLayout, column: int, given: str | None, meaning: Meaning, notes: Notes) -> str:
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
        notes.append(
            note(
                "{file}: names {units}, but is read as {unit}, as `unit` says.",
                file=source,
                units=", ".join(found),
                unit=given,
            )
        )
    if given or len(found) == 1:
        return given or found[0]
    fault = f"names both {' and '.join(found)}" if found else "names no unit"
    raise InputError(
        f"{source}: {fault} for {few.column(column).name!r}. Set `unit` to one of {', '.join(meaning.units)}."
    )
