"""Split text into cells, at the separator under which most of it is numbers and dates."""

import csv
import io
import re
from itertools import repeat

import pandas as pd

from quarteropt.errors import InputError
from quarteropt.tables.column import is_number
from quarteropt.tables.months import is_period
from quarteropt.tables.stamps import is_stamp
from quarteropt.tables.table import Table, check_size, trimmed

_SEPARATORS = (";", "\t", ",", "|", " ")
_SAMPLE_LINES = 40
_LINES_IN_A_CELL = 5
_WORD = re.compile(r"[^ \t]+")
_MARKED = re.compile(r"[;\t]|, .*, ")
_OPENS_CELL = re.compile(r'(?:^|[;\t,|]) *"[^"]*$')


def split(text: str, source: str) -> Table:
    count = text.count("\n")
    check_size(source, count, 1)
    sample = _sample(text)
    if sample and sum(map(_is_wrapped, sample)) > len(sample) / 2:
        lines = (_cells(line, ";")[0] if _is_wrapped(line) else line for line in text.split("\n"))
        text = "\n".join(lines)
        sample = _sample(text)
    is_marked = sum(bool(_MARKED.search(line.strip())) for line in sample) > 0.9 * len(sample)
    separator = max(_SEPARATORS[: -1 if is_marked else None], key=lambda mark: _understood(sample, mark))
    # The usual width refuses most files that are too large before all their lines are looked at.
    check_size(source, count, min((_width(line, separator) for line in sample), default=1))
    data, count, width = _tidied(text, separator)
    check_size(source, count, width)
    try:
        cells = pd.read_csv(
            io.BytesIO(data),
            sep=r"\s+" if separator == " " else separator,
            header=0,
            names=range(width),
            index_col=False,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError:
        cells = None
    if cells is None or len(cells) != count:
        raise InputError(f"{source}: cannot be split into rows and columns. Is a quote left open?")
    return trimmed(source, cells, separator)


def _sample(text: str) -> list[str]:
    """Lines from all over the text, so that a long preamble does not decide."""
    starts = {text.rfind("\n", 0, len(text) * at // _SAMPLE_LINES) + 1 for at in range(_SAMPLE_LINES)}
    return [line for start in sorted(starts) if (line := text[start : start + 2000].partition("\n")[0])]


def _cells(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True)) or [""]
    except csv.Error:
        return [line]


def _is_wrapped(line: str) -> bool:
    """A spreadsheet that did not know the separator keeps the whole line as one quoted cell."""
    line = line.rstrip(";")
    return len(line) > 2 and line[0] == line[-1] == '"' and '"' not in line[1:-1].replace('""', "")


def _understood(sample: list[str], separator: str) -> tuple[int, int]:
    rows = [row for line in sample if len(row := _cells(line, separator)) > 1]
    cells = [cell.strip(" \t\xa0\"'=") for row in rows for cell in row[:50]]
    return sum(len(cell) for cell in cells if _is_known(cell)), len(rows) * (separator != " ")


def _is_known(cell: str) -> bool:
    """A month's name alone would speak for the space in `January 2024,5`."""
    return is_number(cell) or is_stamp(cell) or (not cell.isalpha() and is_period(cell))


def _width(line: str, separator: str) -> int:
    return len(_WORD.findall(line)) if separator == " " else line.rstrip(separator).count(separator) + 1


def _tidied(text: str, separator: str) -> tuple[bytes, int, int]:
    """A header of full width and then one row per line; the number of lines; and that width."""
    ends = separator + " "
    lines = [line.rstrip(ends) for line in text.replace("\x00", "\ufffd").split("\n")]
    if '"' in text:
        _close_quotes(lines)
    counts = (
        map(len, map(_WORD.findall, lines)) if separator == " " else map(str.count, lines, repeat(separator))
    )
    width = max(1, max(counts) + (separator != " "))
    count, text = len(lines), "\n".join([separator.join("x" * width), *lines, ""])
    del lines
    return text.encode(errors="replace"), count, width


def _close_quotes(lines: list[str]) -> None:
    """Move a heading that is broken over lines onto its first, and drop any other lone quote."""
    odd = [at for at, line in enumerate(lines) if line.count('"') % 2]
    for at, end in zip(odd, [*odd[1:], -1], strict=False):
        if lines[at].count('"') % 2 == 0:
            continue
        if 0 < end - at < _LINES_IN_A_CELL and _OPENS_CELL.search(lines[at]):
            lines[at : end + 1] = [" ".join(lines[at : end + 1]), *[""] * (end - at)]
        else:
            lines[at] = "".join(lines[at].rsplit('"', 1))
