"""Say in which file, and at which key or cell, each problem of a config was written."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from quarteropt.config.base import Key, key_text
from quarteropt.config.interpret import Fault
from quarteropt.config.listing import BuildingList

MAX_SHOWN = 50
_ABSENT = object()
# A file, a place in it, and what is wrong there.
_Line = tuple[str, str, str]


@dataclass
class Layer:
    """One file's settings. `listings` gave the `groups` below their keys: its own, and its concepts'."""

    source: str
    settings: dict[str, Any]
    listings: dict[Key, BuildingList] = field(default_factory=dict)


def report(problems: list[Fault], layers: list[Layer], settings: dict[str, Any]) -> str:
    """Empty if nothing is wrong. `settings` are the layers, merged."""
    found = [
        (listing.source, listing.place(*cell), message)
        for layer in layers
        for listing in layer.listings.values()
        for cell, message in sorted(listing.problems.items())
    ]
    found += [line for problem in problems for line in _placed(problem, problems, layers, settings)]
    by_source: dict[str, dict[str, str]] = {}
    for source, place, message in found:
        by_source.setdefault(source, {}).setdefault(place, message)
    lines = []
    for source, messages in by_source.items():
        lines.append(f"{source} has {len(messages)} problem{'s' * (len(messages) > 1)}:")
        lines += [f"  {place}: {message}" for place, message in list(messages.items())[:MAX_SHOWN]]
        if len(messages) > MAX_SHOWN:
            lines.append(f"  and {len(messages) - MAX_SHOWN} more")
    return "\n".join(lines)


def _placed(
    problem: Fault, problems: list[Fault], layers: list[Layer], settings: dict[str, Any]
) -> Iterator[_Line]:
    key, message = problem.key, problem.message
    above = key[:4] if key[:2] == ("analyses", "sensitivities") else ()
    where, inner = key[len(above) : len(above) + 2], key[len(above) + 2 :]
    if problem.source or len(where) < 2 or where[0] != "groups" or not isinstance(where[1], int):
        yield problem.source or _source(key, layers), key_text(key), message
        return
    index, group = where[1], _at(settings, (*above, *where))
    own, defaults = _at(group, inner), (*above, "group_defaults", *inner)
    if inner and own is _ABSENT and _at(settings, defaults) is not _ABSENT:
        alike = [p for p in problems if p.message == message and p.key[len(above) + 2 :] == inner]
        name = _at(group, ("name",))
        whose = (
            f", for {name}"
            if len(alike) == 1 < len(settings.get("groups", ())) and isinstance(name, str)
            else ""
        )
        yield _source(defaults, layers), key_text(defaults) + whose * (not above), message
        return
    replacing = [layer for layer in layers if isinstance(_at(layer.settings, (*above, "groups")), list)]
    listing = replacing[-1].listings.get(above) if replacing else None
    if not listing:
        yield _source(key, layers), key_text(key), message
    elif index < len(listing.rows) and _at(listing.groups[index], inner) == own:
        yield from _in_list(listing, index, inner, message)
    else:
        # The index counts the rows, which this file does not show.
        name = _at(group, ("name",))
        named = (*above, "groups", name if isinstance(name, str) else index - len(listing.rows), *inner)
        yield _source(key, layers), key_text(named), message


def _in_list(listing: BuildingList, index: int, key: Key, message: str) -> Iterator[_Line]:
    """A fault of a heading is told once, and not for each row."""
    row, column = listing.rows[index], listing.column_of(index, key)
    if column is None:
        if message.startswith("is missing") and len(key) == 1:
            fix = "add that column" + ", or set it in group_defaults" * (key != ("name",))
            yield listing.source, f"row {listing.headings_row}, {key[0]}", f"is not among the headings; {fix}"
        else:
            yield listing.source, f"{listing.place(row, None)}, {key_text(key)}".rstrip(", "), message
    elif message.startswith("unknown setting") and len(key) <= len(listing.columns[column]):
        message = re.sub(r"(?<= )\S*groups\[\d+\]\.| Check the indentation", "", message)
        for at in (at for at, own in listing.columns.items() if own[: len(key)] == key):
            remark = (
                f"{message.rstrip('.')}{'.' * (message[-1] != '?')} A heading that starts with # is not read"
            )
            yield listing.source, listing.place(listing.headings_row, at), remark
    else:
        below = key_text(key[len(listing.columns[column]) :])
        is_told = (row, column) in listing.problems
        yield listing.source, listing.place(row, column) + f", {below}" * bool(below and not is_told), message


def _at(value: Any, key: Key) -> Any:
    for part in key:
        if isinstance(value, dict):
            value = value.get(part, _ABSENT)
        elif isinstance(value, list) and isinstance(part, int) and part < len(value):
            value = value[part]
        else:
            return _ABSENT
    return value


def _source(key: Key, layers: list[Layer]) -> str:
    """The last layer that sets the key, or else the most of its path."""

    def depth(value: Any, key: Key) -> int:
        for level, part in enumerate(key):
            if isinstance(value, dict) and isinstance(part, int):
                return max(
                    (depth(change, key[level + 1 :]) + level + 1 for change in value.values()), default=0
                )
            if not isinstance(value, dict):
                break  # A list or a single value replaces all that earlier layers had below it.
            if part not in value:
                return level
            value = value[part]
        return len(key)

    return max(reversed(layers), key=lambda layer: depth(layer.settings, key)).source
