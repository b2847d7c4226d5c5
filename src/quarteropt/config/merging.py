"""Lay settings over others, and remember which of a section's values were written."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel


def names_a_file(key: Any) -> bool:
    """Such a section may be written as its path alone."""
    return str(key).rpartition("_")[2] == "file"


def merged(base: Mapping[str, Any], overlay: Mapping[str, Any]) -> dict[str, Any]:
    """Mappings merge, and all else replaces."""
    result = dict(base)
    for key, value in overlay.items():
        below = result.get(key)
        if isinstance(below, str) and isinstance(value, dict) and names_a_file(key):
            below = {"path": below}
        result[key] = merged(below, value) if isinstance(below, dict) and isinstance(value, dict) else value
    return result


def unset_the_rest(value: Any, given: Any) -> None:
    """pydantic counts as set whatever a validator has added to its input, or has put in place of a null."""
    if isinstance(value, BaseModel) and isinstance(given, Mapping):
        value.model_fields_set.intersection_update(
            key for key, own in given.items() if own is not None or getattr(value, key) is None
        )
        for key in value.model_fields_set:
            unset_the_rest(getattr(value, key), given[key])
    elif isinstance(value, list) and isinstance(given, list):
        for item, own in zip(value, given, strict=True):
            unset_the_rest(item, own)
