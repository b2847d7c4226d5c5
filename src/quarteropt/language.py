"""One language's sentences, numbers, lists and dates."""

import io
import math
from collections.abc import Iterable
from datetime import date, datetime
from functools import cache, cached_property
from gettext import GNUTranslations
from pathlib import Path
from string import Formatter
from typing import Any

from babel import Locale, dates, lists, numbers
from babel.messages import Catalog, mofile, pofile

from quarteropt.note_reader import NoteReader

LOCALES = Path(__file__).parent / "locale"


class Fixed(float):
    """A figure that is shown with so many decimals, and stored with all."""

    digits: int

    def __new__(cls, value: float, digits: int) -> "Fixed":
        figure = super().__new__(cls, value)
        figure.digits = digits
        return figure


class Language(Formatter):
    """Messages are `str.format` templates. Beside Python's own, a field may have one of these formats:

    `n` for any figure, `eur`, `ct` for euros a kWh, `kwh`, `%` for a share, `list` for names, and `day` or
    `time` for a moment of the model's year.
    """

    def __init__(self, code: str) -> None:
        self.code, self.locale = code, Locale.parse({"en": "en_GB"}.get(code, code))
        self.catalogue, compiled = Catalog(code), io.BytesIO()
        if code != "en":
            with (LOCALES / f"{code}.po").open("rb") as file:
                self.catalogue = pofile.read_po(file, code)
        mofile.write_mo(compiled, self.catalogue)
        self._translations = GNUTranslations(io.BytesIO(compiled.getvalue()))
        marks = numbers.get_group_symbol(self.locale) + numbers.get_decimal_symbol(self.locale)
        self._marks = str.maketrans(",.", marks)
        # English lines also go to terminals and files, where a plain space is easier to search for.
        self._space = " " if code == "en" else "\N{NO-BREAK SPACE}"

    def say(self, template: str, /, **values: Any) -> str:
        return self.vformat(self._translations.gettext(template), (), values)

    def say_n(self, one: str, many: str, /, n: int, **values: Any) -> str:
        return self.vformat(self._translations.ngettext(one, many, n), (), values | {"n": n})

    def noted(self, text: str) -> str:
        """A stored note. One whose template is unknown, such as an older release's, stays English."""
        return text if self.code == "en" else self._reader.translated(text)

    @cached_property
    def _reader(self) -> NoteReader:
        return NoteReader(self.catalogue, self.locale, self._marks)

    def format_field(self, value: Any, spec: str) -> str:
        if spec == "list":
            return lists.format_list(list(value), locale=self.locale)
        if isinstance(value, date) and "%" in spec:
            return format(value, spec) if self.code == "en" else self._reader.dates(format(value, spec))
        if isinstance(value, datetime):
            skeleton = "MMMMd" if spec == "day" else "Hm"
            return dates.format_skeleton(skeleton, value, locale=self.locale)
        if spec == "kwh" and 0 < value < 0.005:
            return self.say("under 0.01 kWh")
        match spec:
            case "":
                return str(value)
            case "n":
                return self.number(value)
            case "eur":
                figure, unit = self.number(round(value)), "EUR"
            case "ct":
                figure, unit = self.number(Fixed(100 * value, 1)), "ct/kWh"
            case "kwh":
                figure, unit = self.number(value), "kWh"
            case "%":
                figure, unit = self.amount(round(100 * value, 2 if abs(value) < 0.1 else 1)), "%"
            case _:
                return format(value, spec).translate(self._marks).replace("-", "−")
        return f"{figure}{self._space}{unit}"

    def number(self, value: Any) -> str:
        """Up to three significant digits, or all before the point. Text stays as it is."""
        if isinstance(value, str):
            return value
        if value is None or math.isnan(value):
            return "–"
        if isinstance(value, Fixed):
            digits = value.digits
        elif abs(value) >= 100 or value == round(value):
            digits = 0
        else:
            digits = 1 if abs(value) >= 10 or value == round(value, 1) else 2
        pattern = "#,##0" + "." * bool(digits) + "0" * digits
        return numbers.format_decimal(round(float(value), digits) + 0, pattern, self.locale).replace("-", "−")

    def amount(self, value: float) -> str:
        """With all its digits, as a user typed it."""
        return self.format_field(value + 0, ",.10g")

    def month(self, number: int, width: Any = "abbreviated") -> str:
        return dates.get_month_names(width, "stand-alone", self.locale)[number]

    def months(self, numbers: Iterable[int]) -> str:
        """In the order of a heating season."""
        return ", ".join(self.month(number) for number in sorted(set(numbers), key=lambda m: (m + 5) % 12))


@cache
def language_of(code: str) -> Language:
    return Language(code)
