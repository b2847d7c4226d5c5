"""What all sections of the config have in common."""

from collections.abc import Iterable
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import InitErrorDetails

Use = Literal["space_heating", "hot_water"]
Key = tuple[str | int, ...]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def visible_name(name: str) -> str:
    if not name.strip() or any(character < " " for character in name):
        raise ValueError("must be one line of visible text")
    return name


def refuse(problems: Iterable[tuple[Key, Any, str]]) -> None:
    """Let a validator report any number of (key below the validated value, value, message)."""
    details = [
        InitErrorDetails(type="value_error", loc=key, input=value, ctx={"error": ValueError(message)})
        for key, value, message in problems
    ]
    if details:
        raise ValidationError.from_exception_data("config", details)


def key_text(key: Key) -> str:
    # pydantic appends "[key]" where a mapping's key is at fault.
    parts = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in key if part != "[key]")
    return "".join(parts).lstrip(".")
