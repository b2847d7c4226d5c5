"""Translate a note that was stored as English text, by finding the template that it was written with."""

import re
from collections.abc import Iterator
from datetime import date
from functools import cache
from string import Formatter
from typing import NamedTuple

from babel import Locale, dates
from babel.messages import Catalog

_NUMBER = r"[-+−]?(?:\d[\d,]*(?:\.\d+)?(?:e[-+]\d+)?|nan|inf)%?"
_SENTENCES, _ITEMS, _NO_JOINT = r"(?<=[.?]) ", r"(?<=[.?]) |[,;] ", r"(?!)"
# A longer text is a long list of the user's names, and trying each of its joints would take minutes.
_MOST_JOINTS = 40
# A name in quotes is the user's, whatever words it has. Characters of private use stand in for such names.
_QUOTED, _FIRST_MARK = r"(?<!\w)'[^']*'(?!\w)", 0xF0000


class Slot(NamedTuple):
    name: str
    spec: str
    is_note: bool

    @property
    def is_date(self) -> bool:
        return bool(re.search(r"%-?[A-Za-z]", self.spec))

    def holds(self, text: str) -> bool:
        return not self.spec or self.is_date or bool(re.fullmatch(_NUMBER, text))


class Rendition(NamedTuple):
    """`known` counts the characters that templates account for. The right reading has the most."""

    known: int
    text: str
    is_part: bool = False


def pieces(template: str) -> Iterator[tuple[str, Slot | None]]:
    """Each stretch of words, with the field that follows it."""
    for words, name, spec, conversion in Formatter().parse(template):
        yield words, None if name is None else Slot(name, spec or "", conversion == "s")


def forms(message: str | tuple[str, ...] | list[str] | None) -> list[str]:
    """A catalogue's singular, and any plural."""
    return [message] if isinstance(message, str) else list(message or ())


class NoteReader:
    def __init__(self, catalogue: Catalog, locale: Locale, marks: dict[int, int]) -> None:
        self._locale, self._marks = locale, marks
        self._templates = [
            (max((words for words, _ in pieces(english)), key=len), english, own)
            for message in catalogue
            if message.id and not message.fuzzy
            for english, own in zip(forms(message.id), forms(message.string), strict=True)
            if own
        ]
        self._read = cache(self._best)

    def translated(self, text: str) -> str:
        quoted = re.findall(_QUOTED, text)
        marks = (chr(_FIRST_MARK + at) for at in range(len(quoted)))
        reading = self._read(re.sub(_QUOTED, lambda _: next(marks), text), _SENTENCES)
        return reading.text.translate(dict(enumerate(quoted, _FIRST_MARK)))

    def _best(self, text: str, joints: str) -> Rendition:
        found = [Rendition(0, text), *self._as_one(text)]
        # A part's name starts with its group's, which is no list of notes whatever commas it has.
        joined = [] if any(own.is_part for own in found) else list(re.finditer(joints, text))
        for joint in joined if len(joined) <= _MOST_JOINTS else ():
            head, tail = self._read(text[: joint.start()], _NO_JOINT), self._read(text[joint.end() :], joints)
            found.append(Rendition(head.known + tail.known, head.text + joint[0] + tail.text))
        return max(found, key=lambda rendition: rendition.known)

    def _as_one(self, text: str) -> Iterator[Rendition]:
        is_whole = text.endswith((".", "?"))
        for longest, english, own in self._templates:
            if longest not in text or is_whole > _is_whole(english):
                continue
            for texts in _fillings(list(pieces(english)), text):
                values = {slot: self._value(slot, filling) for slot, filling in texts.items()}
                known = len(text) - sum(len(texts[slot]) - value.known for slot, value in values.items())
                words = "".join(words + (values[slot].text if slot else "") for words, slot in pieces(own))
                yield Rendition(known, words, english.startswith("{group}, "))

    def _value(self, slot: Slot, text: str) -> Rendition:
        if slot.is_note:
            return self._read(text, _ITEMS)
        if slot.is_date:
            return Rendition(0, self.dates(text))
        if slot.spec:
            text = text.translate(self._marks).replace("%", "\N{NO-BREAK SPACE}%").replace("-", "−")
        return Rendition(0, text)

    def dates(self, text: str) -> str:
        """Dates as a note writes them, in the language's own form."""

        def day(match: re.Match[str]) -> str:
            return dates.format_date(date.fromisoformat(match[0]), "medium", self._locale)

        text = re.sub(r"\d{4}-\d\d-\d\d", day, text)
        for width in ("wide", "abbreviated"):
            own = dates.get_month_names(width, locale=self._locale)
            for number, english in dates.get_month_names(width, locale="en").items():
                text = re.sub(rf"(?<=\d)(?= {english}\b)", ".", text)
                text = re.sub(rf"\b{english}\b(?!\.)", own[number], text)
        return text


def _is_whole(template: str) -> bool:
    """A phrase such as `{what} from {where}` would fit many a sentence by chance."""
    return template.endswith((".", "?")) or (template[0].isupper() and template.endswith("!s}"))


def _fillings(parts: list[tuple[str, Slot | None]], text: str) -> Iterator[dict[Slot, str]]:
    """Each way in which a template's fields give the text."""
    (words, slot), *rest = parts
    if not text.startswith(words):
        return
    text, following = text[len(words) :], rest[0][0] if rest else ""
    if slot is None:
        yield from [{}] * (not text)
    elif not rest:
        yield from [{slot: text}] * slot.holds(text)
    else:
        for end in (match.start() for match in re.finditer(f"(?={re.escape(following)})", text)):
            if slot.holds(text[:end]):
                yield from ({slot: text[:end]} | later for later in _fillings(rest, text[end:]))
