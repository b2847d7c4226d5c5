"""Read a list of buildings: each row as a group's settings, with the cell that each came from."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from quarteropt.config.base import Key, key_text
from quarteropt.config.cells import Numeral, as_text, cell_value
from quarteropt.config.groups import Group
from quarteropt.config.merging import merged
from quarteropt.config.networks import plain_name
from quarteropt.config.shape import Shape
from quarteropt.config.sheets import Sheet, column_letters, read_sheets
from quarteropt.errors import InputError

MOST_ROWS = 100
_TOTAL = re.compile(
    r"(?:(?:gesamt|zwischen)?summe|(?:ins)?gesamt|(?:gesamt)?ergebnis|(?:grand |sub)?total|sum|mittelwert|"
    r"durchschnitt|average|σ|∑)(?: gesamt)?:?"
)
# Headings that can be no misspelt setting, and so need no #.
_REMARK = re.compile(
    r"#.*|(?:remark|note|comment)s?|address|(?:bemerkung|anmerkung|notiz)(?:en)?|kommentare?|adresse|anschrift",
    re.DOTALL,
)
_USUAL_MARK = {";": "comma", ",": "point"}
_Cells = dict[int, dict[int, Any]]


@dataclass
class BuildingList:
    """`groups` are the rows' settings. `places` has each one's columns, by the keys that they set."""

    source: str
    headings_row: int
    columns: dict[int, Key] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)
    groups: list[dict[str, Any]] = field(default_factory=list)
    places: list[dict[Key, int]] = field(default_factory=list)
    problems: dict[tuple[int, int], str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    def place(self, row: int, column: int | None) -> str:
        """Such as `row 4 (Haus A), column C (dwellings)`."""
        name = self.groups[self.rows.index(row)].get("name") if row in self.rows else None
        text = f"row {row}" + (f" ({name[:80]})" if name and name.isprintable() else "")
        if column is None:
            return text
        heading = f" ({key_text(self.columns[column])})" if column in self.columns else ""
        return f"{text}, column {column_letters(column)}{heading}"

    def column_of(self, index: int, key: Key) -> int | None:
        """The cell of a group that holds this key, or in which it belongs."""
        for places in (self.places[index], {own: column for column, own in self.columns.items()}):
            if found := [own for own in places if key[: len(own)] == own]:
                return places[max(found, key=len)]
        return next(
            (column for own, column in self.places[index].items() if key and own[: len(key)] == key), None
        )


def read_listing(
    path: Path, sheet_name: str | None, mark: str | None, defaults: dict[str, Any]
) -> BuildingList:
    """What is wrong with the file is raised, and what is wrong with a cell is among the `problems`."""
    sheet = _chosen(read_sheets(path, _known), sheet_name, path)
    listing = BuildingList(
        f"{path}, sheet {sheet.name!r}" if sheet.name else str(path), sheet.headings_row(_known)[1]
    )
    remarks = _read_headings(sheet, listing)
    cells: _Cells = {}
    for row in _building_rows(sheet, listing, remarks):
        cells[row] = {}
        for column, cell in sheet.rows[row].items():
            try:
                if key := listing.columns.get(column):
                    cells[row][column] = cell_value(cell, _shape(key), key)
                elif column not in remarks:
                    raise ValueError("has no heading; give it one, with # in front if it is a remark")
            except ValueError as error:
                listing.problems[row, column] = str(error)
    mark = mark or _decimal_mark(cells, listing, sheet.separator, defaults)
    for row, own in cells.items():
        group, places = _nested(own, listing.columns, mark)
        listing.rows.append(row)
        listing.groups.append(group)
        listing.places.append(places)
    return listing


def _key(heading: Any) -> Key:
    """`Pump.Max kW` is pump.max_kw. A list's entries are numbered: `metered_heat.bills[0].kwh`."""
    parts = [re.sub(r"[\s-]+", "_", part.strip()) for part in re.split(r"\.|\[(?=\d+\])", as_text(heading))]
    key: Key = ()
    for part in parts:
        shape = _shape(key)
        if shape.is_list and re.fullmatch(r"[0-9]{1,3}\]?", part):
            key += (int(part.rstrip("]")),)
        else:
            key += (part if shape.is_mapping else part.lower(),)
    return key


def _shape(key: Key) -> Shape:
    shape = Shape(Group)
    for part in key:
        shape = shape.child(part)
    return shape


def _known(cells: Iterable[Any]) -> int:
    return sum(_key(cell.strip()[:200])[0] in Group.model_fields for cell in cells if isinstance(cell, str))


def _chosen(sheets: list[Sheet], name: str | None, path: Path) -> Sheet:
    def listed(some: list[Sheet]) -> str:
        return ", ".join(repr(sheet.name) for sheet in some)

    if name is not None and any(sheet.name for sheet in sheets):
        named = [
            sheet for sheet in sheets if plain_name(sheet.name).casefold() == plain_name(name).casefold()
        ]
        if not named:
            raise InputError(
                f"{path}: has no sheet {name!r}. Set groups_file.sheet to one of {listed(sheets)}."
            )
        sheets = named
    scores = [(sheet.headings_row(_known)[0], sheet) for sheet in sheets]
    # One known word, such as `Name`, stands on many a sheet of notes.
    least = min(2, max((score for score, _ in scores), default=0))
    if not least:
        raise InputError(
            f"{path}: has no row of headings such as name, dwellings and floor_area_m2. They are a group's "
            "keys; `quarteropt init --list` writes a template."
        )
    found = [sheet for score, sheet in scores if score >= least]
    found = [sheet for sheet in found if not sheet.is_hidden] or found
    if len(found) > 1:
        raise InputError(
            f"{path}: has a list of buildings on each of the sheets {listed(found)}. Choose one, like "
            f"`groups_file: {{path: ..., sheet: {found[0].name!r}}}`."
        )
    return found[0]


def _read_headings(sheet: Sheet, listing: BuildingList) -> set[int]:
    """Returns the columns that are not read."""
    remarks = set()
    for column, heading in sorted(sheet.rows[listing.headings_row].items()):
        key, problem = _key(heading), None
        if _REMARK.fullmatch(as_text(heading).casefold()):
            remarks.add(column)
            continue
        if key in listing.columns.values():
            problem = f"repeats the heading {key_text(key)}; keep one of the two"
        for at, part in enumerate(key):
            above = _shape(key[:at])
            if above.is_list and not isinstance(part, int):
                problem = f"needs the entry's number, as in {key_text((*key[:at], 0, *key[at:]))}"
            elif above.type is not Any and not (above.is_list or above.is_mapping or above.fields):
                problem = f"{key_text(key[:at])} has no settings below it; remove .{key_text(key[at:])}"
        if problem:
            listing.problems[listing.headings_row, column] = problem
            remarks.add(column)
        else:
            listing.columns[column] = key
    return remarks


def _building_rows(sheet: Sheet, listing: BuildingList, remarks: set[int]) -> list[int]:
    """Without titles, remarks, totals and repeated headings."""
    top, rows = listing.headings_row, list[int]()
    name_at = next((column for column, key in listing.columns.items() if key == ("name",)), -1)
    for row, cells in sorted(sheet.rows.items()):
        own = {column: cell for column, cell in cells.items() if column not in remarks}
        if not own or cells == sheet.rows[top]:
            continue
        first, name = as_text(cells[min(cells)]), as_text(own.get(name_at, ""))
        has_number = any(re.fullmatch(r"[0-9][0-9., ]*", as_text(own[at])) for at in own if at != name_at)
        if any(
            re.match(r"#(?:\s|$|(?!N/A|NV)[^0-9#][^!?]*$)", text)
            for text in (first * (min(cells) in own), name)
        ):
            if has_number:
                listing.notices.append(f"{listing.source}: row {row} starts with #, so it is left out.")
        elif row < top:
            if name and has_number and len(own) > max(2, len(listing.columns) / 2):
                raise InputError(
                    f"{listing.source}, row {row}: stands above the headings in row {top}. Move it below "
                    "them, or start it with # if it is no building."
                )
        elif rows and _TOTAL.fullmatch((name or first).casefold()):
            listing.notices.append(
                f'{listing.source}: row {row}, "{name or first}", is no building and is left out.'
            )
        else:
            rows.append(row)
    if not 0 < len(rows) <= MOST_ROWS:
        raise InputError(
            f"{listing.source}: has {len(rows)} rows of buildings below the headings in row {top}; give 1 to "
            f"{MOST_ROWS}." + " Join buildings that share a plant into one group." * bool(rows)
        )
    _doubt_rows(sheet, listing, rows, name_at)
    return rows


def _doubt_rows(sheet: Sheet, listing: BuildingList, rows: list[int], name_at: int) -> None:
    """With `group_defaults` a name alone makes a building, so a footnote could pass as one."""
    is_bare = {row: set(sheet.rows[row]) == {name_at} for row in rows}
    for row in rows if not all(is_bare.values()) else ():
        if is_bare[row] and (row - 1 not in sheet.rows or sheet.widths.get(row) == 1):
            listing.problems[row, name_at] = (
                "stands apart and alone; start it with # if it is a remark, or fill in another cell"
            )
        elif is_bare[row]:
            listing.notices.append(
                f"{listing.source}: row {row} holds only a name, and is read as a building."
            )
    if hidden := [str(row) for row in rows if row in sheet.hidden_rows]:
        listing.notices.append(
            f"{listing.source}: hidden rows are read too: {', '.join(hidden)}. Start a name with # to leave "
            "its row out."
        )
    # A decimal comma between commas shifts the cells after it, even if the last of them are empty.
    usual = max(sheet.widths.get(listing.headings_row, 0), min(sheet.widths.get(row, 0) for row in rows))
    for row in rows:
        if sheet.separator == "," and sheet.widths[row] > usual:
            listing.problems[row, usual] = "lies beyond the headings; put quotes around any cell with a comma"


def _numerals(cells: _Cells) -> Iterator[tuple[int, int, Numeral]]:
    for row, own in cells.items():
        for column, value in own.items():
            entries = value if isinstance(value, list) else [value]
            yield from ((row, column, entry) for entry in entries if isinstance(entry, Numeral))


def _decimal_mark(cells: _Cells, listing: BuildingList, separator: str, defaults: dict[str, Any]) -> str:
    """The mark for cells such as 1.200. Other cells tell it, by their spelling or by what they can mean."""
    doubtful = [(row, column, own) for row, column, own in _numerals(cells) if own.is_open]
    if not doubtful:
        return "point"
    spelt = {(min(own.values), column) for _, column, own in _numerals(cells) if len(own.values) == 1}
    proven = set()
    for row in {row for row, _, _ in doubtful}:
        point, comma = (
            _refused(_nested(cells[row], listing.columns, mark)[0], defaults) for mark in ("point", "comma")
        )
        proven |= {mark for mark, against in (("point", comma - point), ("comma", point - comma)) if against}
    marks = proven | {mark for mark, _ in spelt}
    mark = min(marks, default="point")
    for row, column, own in doubtful:
        # One 0.85 among semicolons may be a slip of the hand, which says nothing of another column's 40.000.
        is_trusted = proven or _USUAL_MARK.get(separator, mark) == mark or (mark, column) in spelt
        if len(marks) != 1 or not is_trusted:
            small, large = sorted(own.values.values(), key=abs)
            listing.problems[row, column] = (
                f"{own.text} can mean {large:.10g} or {small:.10g}; leave out thousands marks, or set "
                "groups_file.decimal to comma or point"
            )
    return mark


def _refused(group: dict[str, Any], defaults: dict[str, Any]) -> set[Key]:
    try:
        Group.model_validate(merged(defaults, group))
    except ValidationError as error:
        return {detail["loc"] for detail in error.errors()}
    return set()


def _nested(
    cells: dict[int, Any], columns: dict[int, Key], mark: str
) -> tuple[dict[str, Any], dict[Key, int]]:
    """A row's settings, and their columns. A list's entries close up where some are empty."""

    def number(value: Any) -> Any:
        if isinstance(value, Numeral):
            return value.values.get(mark, next(iter(value.values.values())))
        return [number(entry) for entry in value] if isinstance(value, list) else value

    def built(entries: list[tuple[Key, int]], key: Key) -> Any:
        whole = [column for rest, column in entries if not rest]
        places.update((key, column) for column in whole)
        value = number(cells[whole[0]]) if whole else None
        parts = list(dict.fromkeys(rest[0] for rest, _ in entries if rest))

        def below(part: str | int, at: str | int) -> Any:
            return built([(rest[1:], column) for rest, column in entries if rest[:1] == (part,)], (*key, at))

        if parts and isinstance(parts[0], int):
            first = value if isinstance(value, list) else []
            return first + [below(part, at) for at, part in enumerate(sorted(parts), len(first))]
        if whole and not isinstance(value, dict):
            return value
        return merged(value or {}, {str(part): below(part, part) for part in parts})

    places: dict[Key, int] = {}
    return built([(columns[column], column) for column in sorted(cells)], ()), places
