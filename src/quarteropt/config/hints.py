"""What an unknown key surely meant: a misspelling, another word, or a setting at the wrong depth.

A wrong hint is worse than none, since the config then runs and means something else. So no hint leads from
one section into another, out of an entry of a list, or to a key with another unit.
"""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import cache
from typing import Any

from quarteropt.config.base import Key, key_text
from quarteropt.config.interpret import Fault, shape_below
from quarteropt.config.schema import Config
from quarteropt.config.shape import Shape

# A setting, and other words for it in its own section, without their units.
_SYNONYMS = {
    "dwellings": "households flats apartments wohnungen wohneinheiten",
    "latitude": "lat",
    "longitude": "lon lng",
    "floor_area_m2": "area wohnfläche fläche",
    "persons_per_dwelling": "persons",
    "boiler": "kessel gas_boiler",
    "fuel_eur_per_kwh": "gas oil fuel_price gas_price oil_price",
    "power_limit_kw": "grid_connection grid_limit hausanschluss",
    "power_limit_rules": "blocking blocking_times dimming sperrzeiten",
    "heating_eur_per_kwh": "heat_pump heat_pump_price",
    "price_eur_per_t": "co2 co2_price",
    "price_eur": "investment cost total lump_sum preis",
    "sensitivities": "concepts variants variations",
    "compare": "offers",
    "reference": "baseline",
}
# Where a setting is often looked for, and where it is.
_ELSEWHERE: dict[Key, str] = {
    ("concepts",): "analyses.sensitivities",
    ("subsidy",): "costs.subsidy_share",
    ("tariff", "fuel_eur_per_kwh"): "boiler.fuel_eur_per_kwh",
    ("tariff", "gas_eur_per_kwh"): "boiler.fuel_eur_per_kwh",
    **{("heat_pump", key): f"groups[0].pump.{key}" for key in ("rated_kw", "min_kw", "max_kw", "table")},
}
_UNITS = {
    "eur",
    "ct",
    "per",
    "wh",
    "kwh",
    "mwh",
    "w",
    "kw",
    "mw",
    "kwp",
    "c",
    "k",
    "m",
    "m2",
    "m3",
    "kg",
    "t",
}
_UNITS |= {"deg", "year", "years", "litre", "litres", "minutes", "hours", "days", "seconds"}
# A key of these words alone takes its meaning from its section, so elsewhere it may mean anything.
_VAGUE = {
    "name",
    "price",
    "investment",
    "efficiency",
    "lifetime",
    "upkeep",
    "count",
    "weight",
    "level",
    "min",
}
_VAGUE |= {"max", "step", "steps", "model", "source", "enabled", "optimise", "unit", "factor", "path", "file"}
_VAGUE |= {"start", "end", "group", "groups", "side", "run", "method", "length", "depth", "loss", "standing"}
_VAGUE |= {"low", "high", "flow", "air", "heat", "cold", "hot", "table", "files", "first", "items", "change"}


def shape_at(key: Key) -> Shape:
    shape = root = Shape(Config)
    for part in key:
        shape = shape_below(shape, part, root)
    return shape


def unknown_keys(settings: Any, key: Key) -> Iterator[Fault]:
    fields = shape_at(key).fields
    for name, value in settings.items() if fields and isinstance(settings, dict) else ():
        if name in fields:
            yield from unknown_keys(value, (*key, name))
        else:
            yield Fault((*key, name), unknown((*key, name), value))


def unknown(key: Key, value: Any) -> str:
    return f"unknown setting; {_suggestion(key, value)}"


def _suggestion(key: Key, value: Any) -> str:
    name, above = str(key[-1]), key[:-1]
    siblings = tuple(shape_at(above).fields)
    if name.isdigit() and value is None:
        return "inside braces a comma ends the value, so write a decimal point"
    if ":" in name:
        return "put a space after the colon"
    word = re.sub("[- ]", "_", name.lower())
    first, _, rest = word.partition(".")
    if first in siblings and rest.partition(".")[0] in shape_at((*above, first)).fields:
        return f"write {rest} on a line of its own, indented under `{first}:`"
    if place := _ELSEWHERE.get((*above, word)):
        return f"did you mean {place}?"
    if near := _meant(word, siblings):
        return f'did you mean "{near}"?'
    if homes := _homes(word, above, value):
        return f"does it belong at {' or '.join(map(key_text, homes))}? Check the indentation"
    return f"known here are {', '.join(siblings)}"


def _parted(name: str) -> tuple[str, list[str]]:
    """What a key is about, and its unit."""
    parts = name.split("_")
    return "_".join(part for part in parts if part not in _UNITS), [part for part in parts if part in _UNITS]


@cache
def _meant(word: str, names: tuple[str, ...]) -> str | None:
    """The one name that the word is, but for a slip, a unit that is left out, or a synonym."""
    stem, unit = _parted(word)

    def is_same(name: str) -> bool:
        own_stem, own_unit = _parted(name)
        others = _SYNONYMS.get(name, "").split()
        says_it = stem == own_stem or any(stem == other or _is_slip(stem, other) for other in others)
        return bool(stem) and says_it and unit in ([], own_unit)

    for found in (
        [name for name in names if name.replace("_", "") == word.replace("_", "")],
        [name for name in names if _is_slip(word, name)],
        [name for name in names if is_same(name)],
    ):
        if len(found) == 1:
            return found[0]
    return None


def _is_slip(word: str, name: str) -> bool:
    """A letter more, less, wrong or swapped, or two in a long key, that make no other word of the schema."""
    if min(len(word), len(name)) < 4 or abs(len(word) - len(name)) > 2:
        return False
    typed, right = set(word.split("_")) - set(name.split("_")), set(name.split("_")) - set(word.split("_"))
    is_plural = {part.rstrip("s") for part in typed} == {part.rstrip("s") for part in right}
    is_rate = word.endswith("_per_kw") and name == f"{word}h"
    if not (is_plural or is_rate) and typed <= _UNITS | _vocabulary():
        return False
    edits = [op for op in SequenceMatcher(None, word, name).get_opcodes() if op[0] != "equal"]
    wrong = sum(max(end - start, stop - begin) for _, start, end, begin, stop in edits)
    # In a short word, another letter makes another word: rent and unit, pool and cool.
    if len(word) == len(name) < 6:
        return wrong <= 2 and sorted(word) == sorted(name)
    return wrong <= 1 + (len(name) >= 10 or sorted(word) == sorted(name))


def _homes(name: str, above: Key, value: Any) -> list[Key]:
    """Its one place below this section or above it. A group's two circuits count as one."""
    if set(name.split("_")) <= _VAGUE | _UNITS:
        return []
    below = [(*above, *place) for place in _places(shape_at(above).type) if place[-1] == name]
    # A group's overlay or a network's plant is no second home, and an offer or a future is no setting.
    below = [place for place in below if not any(isinstance(part, int) for part in place[len(above) :])] or [
        place for place in below if place[len(above)] in ("groups", "pv", "roofs")
    ]
    if below:
        is_one = len({shape_at(place[:-1]).type for place in below}) == 1 and len(below) <= 2
        return below if is_one else []
    while above and not isinstance(above[-1], int) and above != ("group_defaults",):
        above = above[:-1]
        # The quarter's single values, such as its power limit, mean something else within a section.
        if name in shape_at(above).fields and (above or isinstance(value, dict | list)):
            return [(*above, name)]
    return []


@cache
def _vocabulary() -> set[str]:
    return {part for place in _places(Config) for part in str(place[-1]).split("_")}


@cache
def _places(section: Any) -> list[Key]:
    def places(shape: Shape, key: Key) -> Iterator[Key]:
        if shape.is_list:
            yield from places(shape.child(0), (*key, 0))
        for field in shape.fields:
            yield (*key, field)
            yield from places(shape.child(field), (*key, field))

    return list(places(Shape(section), ()))
