"""Notes on single rows, which hold only if those rows are in the twelve months that are used."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from quarteropt.notes import note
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
        values = {
            "file": table.source,
            "line": table.lines[rows[used[0]]],
            "what": what if isinstance(what, str) else what(used),
        }
        if len(used) > 1:
            return note("{file}, line {line} and {more:,} more: {what!s}.", more=len(used) - 1, **values)
        return note("{file}, line {line}: {what!s}.", **values)

    return Remark(times, words)


def within(notes: Notes, first: int, end: int) -> Iterator[str]:
    for found in notes:
        if isinstance(found, str):
            yield found
        elif len(used := np.flatnonzero((first <= found.times) & (found.times < end))):
            yield found.words(used)
