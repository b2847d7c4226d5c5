"""Turn the text of a config into the values that the schema expects at each key."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from quarteropt.config.base import Key
from quarteropt.config.groups import Group
from quarteropt.config.numerals import readings
from quarteropt.config.shape import Shape
from quarteropt.config.study import Variation
from quarteropt.config.yaml_text import Pairs, Unquoted

_NOTHING = ("", "~", "null", "none")
_TRUTH = dict.fromkeys(("true", "yes", "on", "ja", "wahr"), True)
_TRUTH |= dict.fromkeys(("false", "no", "off", "nein", "falsch"), False)
# A setting with a lower ceiling is never written with a thousands mark, so 9.875 kWp is just that.
_THOUSANDS_FROM = 100_000


@dataclass(frozen=True)
class Fault:
    key: Key
    message: str
    source: str | None = None


def shape_below(shape: Shape, name: str | int, root: Shape) -> Shape:
    """A concept's change and the groups' defaults are parts of sections, so the schema leaves them open."""
    if shape.type is Variation and name == "change":
        return root
    return Shape(Group) if name == "group_defaults" and name in shape.fields else shape.child(name)


def interpret(value: Any, shape: Shape, key: Key, problems: list[Fault], root: Shape | None = None) -> Any:
    """What does not fit the schema passes unchanged, for validation to report."""
    root = root or shape
    if isinstance(value, Pairs | Mapping):
        return _mapping(
            value if isinstance(value, Pairs) else list(value.items()), shape, key, problems, root
        )
    if isinstance(value, list | tuple):
        return [interpret(item, shape.child(at), (*key, at), problems, root) for at, item in enumerate(value)]
    if isinstance(value, Unquoted) and value.lower() in _NOTHING:
        is_word = value.isalpha() and ((shape.type is str and not shape.optional) or value in shape.choices)
        value = value if is_word else None
    if value is None:
        return {} if shape.fields and not shape.optional else None
    if shape.is_list and isinstance(value, str):
        return [interpret(value, shape.child(0), (*key, 0), problems)]
    if isinstance(value, str):
        return _scalar(value, shape, key, problems)
    if isinstance(value, bool) and shape.type in (int, float):
        return str(value)  # Else it would pass as 0 or 1.
    return str(value) if shape.type is str and type(value) is int else value


def _mapping(
    pairs: list[tuple[Any, Any]], shape: Shape, key: Key, problems: list[Fault], root: Shape
) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for written, value in pairs:
        name = str(written)
        if name.strip().lower() in shape.fields:
            name = name.strip().lower()
        if name in result:
            problems.append(Fault((*key, name), "is given twice; join the two or remove one"))
        result[name] = interpret(value, shape_below(shape, name, root), (*key, name), problems, root)
    return result


def _scalar(text: str, shape: Shape, key: Key, problems: list[Fault]) -> Any:
    word = text.strip().lower()
    if shape.choices:
        return next((choice for choice in shape.choices if str(choice).lower() == word), _guess(text))
    if shape.type is bool:
        return _TRUTH.get(word, str(text))
    if shape.type in (int, float):
        return _number(str(text), shape, key, problems)
    return _guess(text) if shape.type is Any and isinstance(text, Unquoted) else str(text)


def _guess(text: str) -> Any:
    """For the solver's options, of which the schema knows nothing."""
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    if re.fullmatch(r"[-+]?[0-9]{1,18}", text):
        return int(text)
    return (
        float(text) if re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", text) else str(text)
    )


def _number(text: str, shape: Shape, key: Key, problems: list[Fault]) -> Any:
    values = sorted(set(readings(text.replace("_", "")).values()), key=abs)
    if not values:
        return text
    if len(values) > 1:
        small, large = values
        ceiling = shape.limit("le", "lt") or float("inf")
        is_price = "eur" in str(key[-1]).split("_")
        if shape.type is int and small != int(small):
            values = [large]
        elif abs(large) <= ceiling and (
            "," in text or ceiling >= _THOUSANDS_FROM or is_price or shape.type is int
        ):
            plain = f"{small:g}" if round(large) % 10 == 0 else f"{small:.4f}"
            message = f"{text} can mean {large:.0f} or {small:g}; write {large:.0f} or {plain}"
            problems.append(Fault(key, message))
            return large
    return int(values[0]) if values[0].is_integer() and abs(values[0]) < 2**53 else values[0]
