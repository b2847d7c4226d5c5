"""Notes on single rows, which hold only if those rows are in the twelve months that are used."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from quarteropt.tables.table import Table


class Remark(NamedTuple):
    """`words` is given the positions of the `times` that are used."""

    times: np.ndarray
    words: Callable[[np.ndarray], str]


Notes = list[str | Remark]


def on_rows(
    table: Table, rows: np.ndarray, times: np.ndarray, what: str | Callable[[np.ndarray], str]
) -> Remark:
    """`times` are those of the `rows`."""

    def words(used: np.ndarray) -> str:
        more = f" and {len(used) - 1:,} more" * (len(used) > 1)
        text = what if isinstance(what, str) else what(used)
        return f"{table.source}, line {table.lines[rows[used[0]]]}{more}: {text}."

    return Remark(times, words)


def within(notes: Notes, first: int, end: int) -> Iterator[str]:
    for note in notes:
        if isinstance(note, str):
            yield note
        elif len(used := np.flatnonzero((first <= note.times) & (note.times < end))):
            yield note.words(used)
