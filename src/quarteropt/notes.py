"""Notes for the user, written so that the report can translate them.

A note is stored as English text, and the report finds its template again in the catalogue. So a template is a
literal, and its fields say what they hold:

- `{name}` is the user's own text, a key or a whole number, and stays as it is.
- `{kwh:,.0f}` is a number and `{day:%Y-%m-%d}` a date, which take the language's format.
- `{what!s}` is the product's own words: another note, or several with ", " or "; " between them.

Notes may be joined with spaces.
"""

from typing import Any


def note(template: str, /, **values: Any) -> str:
    return template.format(**values)


def note_n(one: str, many: str, /, n: int, **values: Any) -> str:
    """The template that fits the count `n`."""
    return (one if n == 1 else many).format(n=n, **values)
