"""Read numbers as people and spreadsheets write them."""

import re
from collections.abc import Iterable

# Cells that stand for no value, in lower case.
MISSING = {"", "-", "--", "---", "\u2013", "n/a", "n/e", "na", "nan", "null", "none", "#nv", "#n/a", "k.a."}
MISSING |= {"\u2014", "n.a.", "n.v.", "k. a.", "unavailable", "unknown"}
_SPACES = "[ '\u2019\xa0\u202f\u2009]"


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:(?:\{thousands}[0-9]{{3}})+|(?:{_SPACES}[0-9]{{3}})+)"
    return re.compile(
        rf"[-+]?(?:(?:{grouped}|[0-9]+)(?:\{decimal}[0-9]*)?|\{decimal}[0-9]+)(?:[eE][-+]?[0-9]+)?"
    )


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_DROPPED = {"point": re.compile(f",|{_SPACES}"), "comma": re.compile(rf"\.|{_SPACES}")}


def readings(text: str) -> dict[str, float]:
    """The value under each decimal mark, `point` or `comma`, with which the text is a number."""
    text = text.strip().replace("\u2212", "-")
    return {
        mark: float(_DROPPED[mark].sub("", text).replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }


def decimal_mark(cells: Iterable[dict[str, float]]) -> str | None:
    """The mark that most of a column's `readings` need, or None if each is a number under both."""
    votes = [next(iter(values)) for values in cells if len(values) == 1]
    return max(("comma", "point"), key=votes.count) if votes else None
