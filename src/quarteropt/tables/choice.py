"""Choose the sheets, the columns and the unit that are meant, or say which setting would."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from quarteropt.errors import InputError
from quarteropt.tables.column import either_way, is_number
from quarteropt.tables.layout import SeriesLayout, find_layout, sample
from quarteropt.tables.meanings import (
    DRAWN,
    DWELLING,
    ELECTRICITY,
    FED_IN,
    GERMAN_ZONE,
    OWN_USE,
    PRICE,
    TOTAL,
    USED,
    Meaning,
)
from quarteropt.tables.table import Table

_Key = TypeVar("_Key")
Size = Callable[[_Key], float]
_LISTED = 20
_NUMBERING = re.compile(r"\d+[a-z]?\b|\d+|(?<=[ _])[A-Z]\b")


def named(candidates: Mapping[_Key, str], wanted: str) -> list[_Key]:
    """The candidates that equal the user's words, or else those that contain them. `Flat 1` is not in 12."""
    word = " ".join(wanted.casefold().split())
    names = {key: " ".join(text.casefold().split()) for key, text in candidates.items()}
    within = [
        key for key, name in names.items() if word in name and not (word.isdigit() and type(key) is int)
    ]
    whole = re.compile(r"(?<!\d)" * word[:1].isdigit() + re.escape(word) + r"(?!\d)" * word[-1:].isdigit())
    return (
        [key for key, name in names.items() if name == word]
        or [key for key in names if isinstance(key, int) and str(key + 1) == word]
        or [key for key in within if whole.search(names[key])]
        or within[: 1 if len(within) == 1 else 0]
    )


def terms(candidates: Mapping[_Key, str], wanted: str) -> list[str]:
    """The names in `A + B`."""
    return [wanted] if named(candidates, wanted) else wanted.split(" + ")


def shared_word(texts: list[str]) -> str:
    """A setting that would add some of the series up."""
    counts = Counter(text.split()[0].rstrip("0123456789") for text in texts if text)
    word, count = max(counts.items(), key=lambda item: item[1] * bool(item[0]), default=("", 0))
    return word if word and count > 1 else " + ".join(texts[:2])


def _are_siblings(texts: list[str]) -> bool:
    """Whether they are several dwellings, or differ only in a number or a letter."""
    is_numbered = len({_NUMBERING.sub("", text) for text in texts}) == 1
    return len(set(texts)) > 1 and (is_numbered or all(map(DWELLING.search, texts)))


def meant(texts: Mapping[_Key, str], meaning: Meaning, size: Size[_Key]) -> list[_Key]:
    """The sheets, labels or columns whose words fit best, and with them any that could be the demand too."""
    chosen = meaning.choose(texts)
    if meaning is PRICE or not chosen:
        return chosen
    name = texts[chosen[0]]
    rivals = {
        key: texts[key]
        for key in meaning.choose(texts, possible=True)
        if key not in chosen and meaning.units_in(texts[key]) == meaning.units_in(name)
        if not meaning.parts.search(texts[key])
    }
    plain = [text for text in rivals.values() if not (DRAWN.search(text) or OWN_USE.search(text))]
    is_import = DRAWN.search(name) and not USED.search(name)
    are_flats = _are_siblings(plain) or any(map(DWELLING.search, plain))
    in_doubt = (
        (plain and is_import and any(map(FED_IN.search, texts.values())))
        or (are_flats and not TOTAL.search(name))
        # A demand is not far below the import, and an own use above the import may be the whole demand.
        or any(size(key) > (1 if is_import else 2) * sum(map(size, chosen)) for key in rivals)
    )
    return [key for key in texts if key in chosen or (in_doubt and key in rivals)]


def import_note(
    source: str, texts: Mapping[_Key, str], read: list[_Key], meaning: Meaning, size: Size[_Key]
) -> Iterator[str]:
    """Beside a feed-in, a series is the import if it is called so, or if no other is."""
    names = [texts[key] for key in read]
    if meaning is not ELECTRICITY or not names:
        return
    if all(OWN_USE.search(name) and not DRAWN.search(name) for name in names):
        yield f"{source}: {quoted(names)} sounds like a plant's own use, which is not the households' demand."
    elif all(map(DRAWN.search, names)) or not any(
        DRAWN.search(text) or DWELLING.search(text) for text in texts.values()
    ):
        for key in (key for key, text in texts.items() if FED_IN.search(text) and key not in read):
            if size(key) != 0:
                yield (
                    f"{source}: {quoted(names)} is read beside the feed-in or yield {texts[key][:80]!r}. "
                    "A grid import behind a PV plant is not the demand, since it lacks the PV power that is "
                    "used on site. If it is one, give the whole consumption instead."
                )
                return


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


def listed(texts: Mapping[int, str]) -> str:
    return ", ".join(f"{at + 1} {text[:80]!r}" for at, text in list(texts.items())[:_LISTED])


def quoted(labels: Iterable[str]) -> str:
    texts = [repr(label[:80]) for label in labels]
    return ", ".join(texts[:_LISTED]) + f" and {len(texts) - _LISTED} more" * (len(texts) > _LISTED)


def sheets(
    tables: dict[str, Table], source: str, wanted: str | None, meaning: Meaning, notes: list[str]
) -> list[SeriesLayout]:
    """Those that add up to what is `wanted` or meant. Sheets that continue each other are joined."""
    texts = {name: name for name in tables}
    found = [named(texts, word) for word in terms(texts, wanted)] if wanted is not None else [list(tables)]
    if not all(found):
        has = f"Its sheets are {quoted(tables)}." if any(tables) else "It is a text file; remove `sheet`."
        raise InputError(f"{source}: has no sheet {wanted!r}. {has}")
    names = [name for some in found for name in some]
    longest = max(len(tables[name]) for name in names)
    layouts, faults = {}, []
    # Short sheets are covers and summaries.
    for name in (name for name in names if len(found) > 1 or 5 * len(tables[name]) >= longest):
        try:
            layouts[name] = find_layout(tables[name])
        except InputError as fault:
            faults.append(fault)
    if not layouts or (faults and wanted):
        raise faults[0]

    def size_of(name: str) -> float:
        with suppress(InputError):
            return size(layouts.get(name) or find_layout(tables[name]))
        return 0

    chosen = meant({name: name for name in layouts}, meaning, size_of) * (len(found) == 1) or list(layouts)
    notes += import_note(source, texts, chosen, meaning, size_of)
    first, *others = parts = [layouts[name] for name in chosen]
    if not others:
        return parts
    starts = {part.table.column(part.date_column).cells[0] for part in parts}
    apart = len(starts) < len(parts) or any(part.table.headings != first.table.headings for part in others)
    if meaning is not PRICE and wanted and apart and (len(found) > 1 or _are_siblings(chosen)):
        notes.append(f"{source}: the sheets {quoted(chosen)} are added up.")
        return parts
    if apart:
        adding = ", or to `A + B`" * (meaning is not PRICE)
        raise InputError(f"{source}: has several tables. Set `sheet` to one of {quoted(tables)}{adding}.")
    if faults:
        raise faults[0]
    frames = [
        part.table.cells.set_axis([f"{line} of {name!r}" for line in part.table.lines])
        for name, part in zip(chosen, parts, strict=True)
    ]
    return [replace(first, table=replace(first.table, source=source, cells=pd.concat(frames).fillna("")))]


def value_columns(
    layout: SeriesLayout, wanted: str | None, meaning: Meaning, notes: list[str]
) -> list[list[int]]:
    """The series that the user names, or else the one that can be meant, each as the columns that make it."""
    source, texts = layout.table.source, headings(layout)
    if not texts:
        raise InputError(f"{source}: has only dates and times. Add a column of values.")
    numeric, empty = _numeric(layout, meaning)
    if wanted is None:
        series = [_meant_columns(layout, numeric, empty, meaning)]
    else:
        found = {word: named(texts, word) for word in terms(texts, wanted)}
        flats = meaning.choose({at: texts[at] for at in found.get(wanted, []) if at in numeric | empty})
        if meaning is not PRICE and _are_siblings([texts[at] for at in flats]):
            notes.append(f"{source}: the columns {quoted(texts[at] for at in flats)} are added up.")
            series = [flats] if meaning.are_parts([texts[at] for at in flats]) else [[at] for at in flats]
        else:
            for word, columns in found.items():
                if len(columns) != 1:
                    raise InputError(
                        f"{source}: has {'several columns' if columns else 'no column'} like {word!r}. Set "
                        f"`column` to one of {listed({at: texts[at] for at in columns or texts})}."
                    )
            series = [list(dict.fromkeys(columns[0] for columns in found.values()))]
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
    if len(columns) == 1 or (columns and meaning.are_parts([texts[at] for at in columns])):
        return columns
    if columns and _say_the_same(layout, columns, meaning):
        return columns[:1]
    if columns:
        fault = "has several columns of numbers"
    else:
        fault = f"has no column of {meaning.name}" if numeric else "has no column of numbers beside the dates"
    shown = listed({at: texts[at] for at in columns or texts})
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
