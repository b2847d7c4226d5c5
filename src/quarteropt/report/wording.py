"""The Jinja templates, and the plain sentences of `words.txt` that page and terminal share."""

import math
import re
from collections.abc import Callable
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from quarteropt.config import data_sheet
from quarteropt.language import Fixed, Language, language_of
from quarteropt.report import figures, parts

TEMPLATES = Path(__file__).parent / "templates"


@cache
def environment() -> jinja2.Environment:
    found = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=jinja2.select_autoescape(["html"]),
        extensions=["jinja2.ext.do"],
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    found.filters |= {"whole": _whole, "fixed": _fixed, "wrappable": _wrappable}
    found.globals |= {"figures": figures, "parts": parts, "data_sheet": data_sheet, "math": math, "zip": zip}
    found.globals |= {"by_sign": _by_sign, "moment": datetime.fromisoformat}
    return found


def _whole(value: float | None) -> int | None:
    return None if value is None else round(value)


def _fixed(value: float | None, digits: int, factor: float = 1) -> Fixed | None:
    return None if value is None else Fixed(factor * value, digits)


def _wrappable(text: str) -> list[str]:
    """Cut long words where they may wrap, so that no name or key widens its table beyond the screen."""
    return re.sub(r"[^\s-]{4,12}[._](?=[^\W\d]{5})|[^\s\xad-]{22}(?=[^\s-]{4})", "\\g<0>\0", text).split("\0")


def _by_sign(eur: float, less: str, same: str, more: str) -> str:
    """The sentence for a difference, as it is shown in whole euros."""
    return same if not round(eur) else less if eur < 0 else more


class Words:
    """Each macro of `words.txt` as a function that returns plain text, which a page still has to escape."""

    def __init__(self, language: Language) -> None:
        self.context = {"language": language, "_": language.say, "_n": language.say_n, "words": self}
        self._macros = environment().get_template("words.txt").make_module(self.context)

    def lines(self, name: str, *arguments: Any, **named: Any) -> list[str]:
        text = getattr(self._macros, name)(*arguments, **named)
        return [line.strip() for line in text.split("\n") if line.strip()]

    def __getattr__(self, name: str) -> Callable[..., str]:
        getattr(self._macros, name)
        return lambda *arguments, **named: " ".join(self.lines(name, *arguments, **named))


@cache
def words_in(code: str) -> Words:
    return Words(language_of(code))
