"""Notes for the user, written so that the report can translate them."""

from typing import Any


def note(template: str, /, **values: Any) -> str:
    """The English text. `template` is a literal of whole sentences, and the values are numbers or names."""
    return template.format(**values)
