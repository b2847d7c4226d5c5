"""What an unknown key may have meant: a setting in another place, a misspelling, or another word for one."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import cache
from itertools import takewhile
from operator import eq
from typing import Any

from quarteropt.config.base import Key, key_text
from quarteropt.config.schema import Config
from quarteropt.config.shape import Shape

# A setting, and other words for it, without their units.
_SYNONYMS = {
    "dwellings": "households flats apartments wohnungen",
    "building": "type",
    "latitude": "lat",
    "longitude": "lon lng",
    "floor_area_m2": "area",
    "persons_per_dwelling": "persons",
    "boiler": "gas oil kessel gas_boiler district_heat district_heating",
    "boiler_kw": "boiler",
    "fuel_eur_per_kwh": "gas oil fuel fuel_price gas_price oil_price price",
    "power_limit_kw": "connection grid_connection grid_limit max_power hausanschluss",
    "power_limit_rules": "blocking blocking_times dimming sperrzeiten",
    "metering": "meter meters",
    "heating_eur_per_kwh": "heat_pump heat_pump_price heating_price",
    "subsidy_share": "subsidy grant funding",
    "emissions": "co2",
    "price_eur_per_t": "co2 co2_price",
    "sensitivities": "concepts variants variations",
    "compare": "offers",
    "reference": "baseline",
}
# Many keys share these, so they say nothing about which one was meant.
_UNITS = {"eur", "ct", "per", "kwh", "kw", "kwp", "c", "k", "m2", "kg", "t", "deg", "year"}
_ALIKE, _MOST_PLACES = 0.8, 3


def shape_at(key: Key) -> Shape:
    shape = Shape(Config)
    for part in key:
        shape = shape.child(part)
    return shape


def suggestion(key: Key, value: Any) -> str:
    name, siblings = str(key[-1]), tuple(shape_at(key[:-1]).fields)
    if name.isdigit() and value is None:
        return "inside braces a comma ends the value, so write a decimal point"
    if ":" in name:
        return "put a space after the colon"
    word = name.lower().replace("-", "_").replace(" ", "_")
    if word in siblings:
        return f'did you mean "{word}"?'
    near = _meant(word, siblings)
    # A section's name with a single value is more likely a setting of this section, such as `boiler: 50`.
    homes = [
        home for home in _homes(word, key) if isinstance(value, dict) or not (near and _is_section(home))
    ]
    if homes and not (near and _likeness(word, near) >= 0.9):
        return f"does it belong at {_listed(homes)}? Check the indentation"
    if near:
        return f'did you mean "{near}"?'
    if far := _meant(word, tuple(dict.fromkeys(str(place[-1]) for place in _all_places()))):
        return f"did you mean {_listed(_homes(far, key))}?"
    return f"known here are {', '.join(siblings)}"


def _is_section(key: Key) -> bool:
    return bool(shape_at(key).fields)


def _listed(places: list[Key]) -> str:
    return " or ".join(map(key_text, places[:_MOST_PLACES]))


def _stem(name: str) -> str:
    return "_".join(part for part in name.split("_") if part not in _UNITS) or name


def _likeness(one: str, other: str) -> float:
    """From 0 to 1. Words that cannot be alike get 0, which is quick to tell."""
    matcher = SequenceMatcher(None, one, other)
    return matcher.ratio() if matcher.real_quick_ratio() > 0.7 and matcher.quick_ratio() > 0.7 else 0.0


@cache
def _meant(word: str, names: tuple[str, ...]) -> str | None:
    """The name that is spelt most like the word, means the same, or starts with it."""
    stem = _stem(word)

    def score(name: str) -> float:
        spelt = _likeness(stem, _stem(name))
        # One wrong letter in a short word, or in a unit, counts as much as in a long one.
        if len(word) == len(name) > 2 and sum(map(str.__ne__, word, name)) == 1:
            spelt = max(spelt, _ALIKE)
        if sorted(word) == sorted(name) or _likeness(word, name) >= 0.93:
            spelt = max(spelt, 0.9)
        synonym = max((_likeness(stem, other) for other in _SYNONYMS.get(name, "").split()), default=0)
        return max(spelt, synonym * (synonym >= 0.88), _ALIKE * name.startswith(f"{word}_"))

    best = max(names, key=lambda name: (score(name), _likeness(word, name)), default=None)
    return best if best and score(best) >= _ALIKE else None


def _homes(name: str, key: Key) -> list[Key]:
    """The places of a setting that are nearest to `key`, and in its entry of a list."""
    found = [
        (*key[:2], *place[2:]) if place[:2] == (key[0], 0) and len(key) > 2 else place
        for place in _all_places()
        if place[-1] == name
    ]
    if key[0] != "groups":
        # A group's overlay is no second home of the quarter's setting.
        found = [place for place in found if place[0] != "groups" or place[2:] not in found]
    shared = [len(list(takewhile(bool, map(eq, place, key)))) for place in found]
    return [place for place, depth in zip(found, shared, strict=True) if depth == max(shared)]


@cache
def _all_places() -> list[Key]:
    def places(shape: Shape, key: Key) -> Iterator[Key]:
        if shape.is_list:
            yield from places(shape.child(0), (*key, 0))
        for field in shape.fields:
            yield (*key, field)
            yield from places(shape.child(field), (*key, field))

    return list(places(Shape(Config), ()))
