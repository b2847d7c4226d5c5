"""Write the config reference from the schema: `python -m quarteropt.config.reference docs/config.md`."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from quarteropt.config.schema import Config
from quarteropt.config.shape import Shape
from quarteropt.config.yaml_text import MAX_BYTES

_INTRODUCTION = f"""\
# Config reference

Generated from the schema by `python -m quarteropt.config.reference docs/config.md`.

- A config is YAML or JSON of at most {MAX_BYTES // 10**6} MB, and names only what it changes.
- Files apply in their order over the defaults, then `--config`. Mappings merge and lists replace, so a
  list of `groups` stands alone: its entries take the defaults under `groups[]`, not group 1's demands.
- A mapping in place of a list of named entries changes those that it names, as in
  `groups: {{Block: {{dwellings: 20}}}}`.
- Relative paths start at the working directory, the folder that holds `results/`.
- Units are in the names. Shares are fractions: 7 % is `0.07`.
- Text needs no quotes: `station: 05906`, `name: no` and `start: 22:00` are read as typed. Keys and choices
  may be in any letter case. A decimal comma is understood outside braces and brackets.
- Unknown keys, repeated keys and numbers that can be read two ways, such as `149.000`, are refused.
"""
_KINDS = {bool: "true, false", str: "text", int: "whole number", float: "number"}


def reference() -> str:
    return "\n".join([_INTRODUCTION, *_section(Shape(Config), "", None, {})])


def _section(shape: Shape, key: str, instance: BaseModel | None, seen: dict[Any, str]) -> Iterator[str]:
    """`instance` holds the defaults where they differ from those of the section's class."""
    yield f"## `{key}`\n" if key else "## Top level\n"
    if key and shape.type.__doc__:
        yield " ".join(shape.type.__doc__.split()) + "\n"
    yield "| Key | Default | Allowed | Meaning |\n|---|---|---|---|"
    below = []
    for name, field in shape.fields.items():
        child = Shape.of(field)
        default = getattr(instance, name) if instance else field.get_default(call_default_factory=True)
        inner = child.child(0) if child.is_list else child
        allowed = _allowed(child)
        if inner.fields:
            path = f"{key}.{name}".lstrip(".") + "[]" * child.is_list
            own = default if isinstance(default, BaseModel) else None
            target = seen.setdefault((inner.type, repr(own)), path)
            if target == path:
                below.append((inner, path, own))
            anchor = target.replace(".", "").replace("[]", "")
            allowed = f"{allowed} [`{target}`](#{anchor})".strip()
        meaning = (field.description or "").replace("|", "\\|")
        yield f"| `{name}` | {_default(field, default, instance)} | {allowed} | {meaning} |"
    yield ""
    for inner, path, own in below:
        yield from _section(inner, path, own, seen)


def _default(field: FieldInfo, value: Any, instance: BaseModel | None) -> str:
    if field.is_required() and instance is None:
        return "required"
    if isinstance(value, BaseModel):
        return ""
    if isinstance(value, list):
        value = [v.model_dump(exclude_defaults=True) if isinstance(v, BaseModel) else v for v in value]
    return f"`{json.dumps(_plain(to_jsonable_python(value)), ensure_ascii=False)}`"


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _allowed(shape: Shape) -> str:
    if shape.choices:
        return ", ".join(f"`{choice}`" for choice in shape.choices)
    if shape.is_list:
        most = shape.limit("max_length")
        return f"list{f' (at most {most:,})' if most else ''}; each: {_allowed(shape.child(0))}".strip()
    if shape.is_mapping:
        return "mapping"
    kind = _KINDS.get(shape.type, "")
    low, high = _plain(shape.limit("ge", "gt")), _plain(shape.limit("le", "lt"))
    if low is None or high is None:
        return kind
    start, end = (f"{limit:,}" if abs(limit) >= 10_000 else str(limit) for limit in (low, high))
    return f"{kind}, {'above ' * (shape.limit('gt') is not None)}{start} to {end}"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(reference(), encoding="utf-8")
