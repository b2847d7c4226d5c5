"""Turn a spreadsheet's cell into the value that the schema expects under its heading."""

import datetime
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from quarteropt.config.base import Key
from quarteropt.config.interpret import Fault, interpret
from quarteropt.config.numerals import MISSING, readings
from quarteropt.config.shape import Shape
from quarteropt.config.sheets import Uncalculated
from quarteropt.config.yaml_text import read_value
from quarteropt.errors import InputError

_EXCEL_ERROR = re.compile(r"#{3,}|#(?:N/A|NV|[A-ZÄÖÜ/0]+[!?])")
_DAY_AND_MONTH = re.compile(
    r"[0-3][0-9](?:\. ?|-)(?:Jan|Feb|M[aä]r|Mrz|Apr|Ma[iy]|Ju[nl]|Aug|Sep|O[ck]t|Nov|De[cz])"
)
_DATE_FIX = "was made a date by the spreadsheet; format the column as {}, and type it again"
# As a cell's format shows the unit that ends a key. Any other unit is no number.
_UNITS = {
    "eur": "€|eur", "kwh": "kwh", "kw": "kw", "m2": "m²|m2|qm", "m3": "m³|m3", "litres": "l", "c": "°c?",
    "k": "k", "m": "m", "year": "a",
}  # fmt: skip
_NONE = ("null", "none")


@dataclass(frozen=True)
class Numeral:
    """A number as text, with its value under each decimal mark that it can have."""

    text: str
    values: dict[str, float]

    @property
    def is_open(self) -> bool:
        return len(set(self.values.values())) > 1


def as_text(cell: Any) -> str:
    if isinstance(cell, datetime.datetime) and cell.year <= 1900:
        cell = cell - datetime.datetime(1899, 12, 31)  # 24:00 in a column of times
    if isinstance(cell, datetime.timedelta):
        return "{:02}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        cell = cell.date()
    return unicodedata.normalize("NFC", f"{cell:.15g}" if isinstance(cell, float) else str(cell))


def cell_value(cell: Any, shape: Shape, key: Key) -> Any:
    """Numbers in text come as `Numeral`s. What does not fit passes, for validation to report.

    A `ValueError` says what is wrong with the cell, and the fix.
    """
    if isinstance(cell, Uncalculated):
        raise ValueError("is a formula without a saved value; open the workbook in Excel and save it again")
    text, is_name = as_text(cell), key == ("name",)
    if _EXCEL_ERROR.fullmatch(text):
        raise ValueError(f"shows the spreadsheet's error {text}; correct the cell")
    is_date = isinstance(cell, datetime.date) or bool(_DAY_AND_MONTH.fullmatch(text))
    if is_name:
        if is_date:
            raise ValueError(f"{text} {_DATE_FIX.format('text')}")
        return re.sub(r"\s*[\n\t\xa0]\s*", " ", text)
    if text.casefold() in _NONE and text.casefold() not in shape.choices:
        return interpret(None, shape, key, [])
    if text.casefold() in MISSING:
        raise ValueError(f'"{text}" is no value; give one, or leave the cell empty for the default')
    if shape.is_list and not (shape.child(0).fields or shape.child(0).is_list):
        item = shape.child(0)
        entries = _entries(text, item) if isinstance(cell, str) and not is_date else [cell]
        return [cell_value(entry, item, key) for entry in entries]
    if text.startswith(("{", "[")) and (shape.fields or shape.is_list or shape.is_mapping):
        return _settings(text, shape, key)
    if shape.type in (int, float):
        if is_date:
            raise ValueError(f"{text} {_DATE_FIX.format('numbers')}")
        if type(cell) in (int, float):
            return _whole(float(text))
        return _numeral(text, shape, key)
    if shape.type is bool and text.casefold() in ("0", "1", "x"):
        return text != "0"
    if "path" in shape.fields:
        return {"path": text}
    return interpret(re.sub("[ -]", "_", text) if shape.choices and "/" not in text else text, shape, key, [])


def _entries(text: str, item: Shape) -> list[str]:
    """`8; 12,5`, `8 12.5` or `[8, 12.5]`."""
    body = text[1:-1] if text[0] + text[-1] == "[]" else text
    entries = [entry.strip("\"'") for entry in re.split(r"\s*[;|]\s*|,?\s+", body.strip()) if entry]
    if len(entries) != 1 or "," not in body:
        return entries
    if item.type is float and body == text:
        raise ValueError(
            f"the comma in {text} can part entries or mark decimals; write a list like [8, 12.5]"
        )
    return entries[0].split(",")


def _settings(text: str, shape: Shape, key: Key) -> Any:
    problems: list[Fault] = []
    try:
        value = interpret(read_value(text, Path("cell")), shape, key, problems)
    except InputError:
        raise ValueError("is not valid YAML; check its brackets, commas and quotes") from None
    if problems:
        raise ValueError(f"{problems[0].key[-1]}: {problems[0].message}")
    return value


def _numeral(text: str, shape: Shape, key: Key) -> Numeral | str:
    name = next(part for part in reversed(key) if isinstance(part, str))
    above, _, below = name.partition("_per_")
    unit = _UNITS.get(above.split("_")[-1], "$^")
    per = rf"(?:/\(?(?:{_UNITS.get(below, '$^')}|a)(?:[ */]?a)?\)?)?"
    bare = re.sub(rf"^(?:{unit})\s*|\s*(?:{unit}){per}$", "", text.removeprefix("'"), flags=re.IGNORECASE)
    is_fraction = name.endswith(("efficiency", "factor")) or (shape.limit("le", "lt") or 100) <= 1
    is_share = is_fraction and bare.endswith("%")
    values = readings(bare.removesuffix("%") if is_share else bare)
    values = {
        mark: _whole(float(f"{value / 100:.15g}") if is_share else value) for mark, value in values.items()
    }
    return Numeral(text, values) if values else text


def _whole(value: float) -> float:
    return int(value) if value.is_integer() and abs(value) < 2**53 else value
