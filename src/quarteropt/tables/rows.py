"""Sort a table's rows into series: leave out those that sum up others, and tell interleaved series apart."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from quarteropt.config.series import SeriesFile
from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.tables import choice
from quarteropt.tables.clock import HOUR, LOGGER_SECONDS, distinct, usual_step, written_times
from quarteropt.tables.column import is_number
from quarteropt.tables.layout import SeriesLayout, sample
from quarteropt.tables.meanings import PRICE, Meaning
from quarteropt.tables.names import Size, import_note, listed, meant, named, quoted, shared_word, terms
from quarteropt.tables.remarks import Notes, on_rows
from quarteropt.tables.stamps import DAY

_MOST_SERIES, _MOST_NUMBERED = 1000, 60


class Series(NamedTuple):
    """Positions in the table. `parts` numbers each row's tariff, where several share a time."""

    rows: np.ndarray
    parts: np.ndarray | None = None
    label: str = ""


@dataclass
class Sorter:
    layout: SeriesLayout
    written: np.ndarray
    settings: SeriesFile
    meaning: Meaning
    notes: Notes

    def series(self) -> list[Series]:
        """Those that add up to what is meant."""
        self.headings, self.wanted = choice.headings(self.layout), dict[int, str]()
        self.spans = np.zeros(len(self.written))
        if self.layout.end_columns:
            ends = replace(self.layout, date_column=self.layout.end_columns[0])
            with suppress(InputError):
                ends = replace(ends, time_column=self.layout.end_columns[1])
                self.spans = written_times(ends, self.settings)[0] - self.written
        rows = np.arange(len(self.written))
        for heading, label in self.settings.rows.items():
            rows = self._named_rows(rows, heading, label)
        return list(self._split(rows, ""))

    def _labels(self, at: int, rows: np.ndarray) -> pd.Series:
        codes, texts = pd.factorize(self.layout.table.column(at).cells[rows])
        return pd.Series(np.array([" ".join(text.split()) for text in texts], object)[codes], dtype=object)

    def _named_rows(self, rows: np.ndarray, heading: str, label: str) -> np.ndarray:
        source, columns = self.layout.table.source, named(self.headings, heading)
        if len(columns) != 1:
            raise InputError(f"{source}: `rows` must name one of {listed(self.headings)}, not {heading!r}.")
        cells = self._labels(columns[0], rows)
        texts, found = {text: text for text in cells.unique()}, []
        for word in terms(texts, label):
            if not (matches := named(texts, word)):
                raise InputError(
                    f"{source}: has no {word!r} under {heading!r}. Set `rows` to one of {quoted(texts)}."
                )
            found += matches
        self.wanted[columns[0]] = label
        if len(found) > 1 and (left_out := [text for text in texts if text not in found]):
            self.notes.append(
                note("{file}: `rows` leaves out the rows with {names}.", file=source, names=quoted(left_out))
            )
        self._note_import(columns[0], rows, texts, self.meaning.choose({text: text for text in found}))
        return rows[cells.isin(found)]

    def _size(self, at: int, rows: np.ndarray) -> Size[str]:
        return lambda label: choice.size(self.layout.where(rows[self._labels(at, rows) == label]))

    def _note_import(self, at: int, rows: np.ndarray, texts: Mapping[str, str], read: list[str]) -> None:
        source = self.layout.table.source
        self.notes += import_note(source, texts, read, self.meaning, self._size(at, rows))

    def _split(self, rows: np.ndarray, name: str, settled: tuple[int, ...] = ()) -> Iterator[Series]:
        """Narrow the rows down until each time occurs once, or else share them out among the series."""
        table, meaning, rows = self.layout.table, self.meaning, self._without(rows, self._sums(rows))
        splits = self._label_columns(rows)
        for at, texts in splits.items():
            # A second choice among what is left would no longer see the feed-in.
            is_settled = at in settled or " + " in self.wanted.get(at, "")
            chosen = [] if is_settled else meant(texts, meaning, self._size(at, rows))
            if chosen and (left_out := [label for label in texts if label not in chosen]):
                self.notes.append(
                    note(
                        "{file}: holds several series. The rows with {names} under {column} are read, and "
                        "not those with {others}. Set `rows` for others.",
                        file=table.source,
                        names=quoted(chosen),
                        column=repr(table.column(at).name),
                        others=quoted(left_out),
                    )
                )
                self._note_import(at, rows, texts, chosen)
                yield from self._split(rows[self._labels(at, rows).isin(chosen)], name, (*settled, at))
                return
        tariffs = [at for at, texts in splits.items() if meaning.are_parts(list(texts.values()))]
        adding = [at for at in splits if at in self.wanted and at not in tariffs] + tariffs
        if not splits:
            # Hours beside their quarters. Other doubled rows are the clock's to deal with.
            spans = pd.Series(self.spans[rows]).where(self.spans[rows] > 0)
            is_longer = spans > 1.5 * spans.groupby(self.written[rows]).transform("min")
            yield Series(self._without(rows, is_longer.to_numpy()), None, name)
        elif meaning is PRICE or not adding:
            at, texts = next(iter(splits.items()))
            heading, word = table.heading(at) or at + 1, shared_word(list(texts))
            or_add = f", or add some up, like `rows: {{{heading!r}: {word!r}}}`" * (meaning is not PRICE)
            raise InputError(
                f"{table.source}: holds several series, {quoted(texts)}. Choose one, like "
                f"`rows: {{{heading!r}: {next(iter(texts))[:80]!r}}}`{or_add}."
            )
        else:
            codes, labels = pd.factorize(self._labels(adding[0], rows))
            self.notes.append(
                note("{file}: the rows with {names} are added up.", file=table.source, names=quoted(labels))
            )
            if adding[0] in tariffs and len(distinct(self.written[rows])) < 0.9 * len(rows):
                yield Series(rows, codes, name)
                return
            for code, label in enumerate(labels):
                yield from self._split(rows[codes == code], label)

    def _label_columns(self, rows: np.ndarray) -> dict[int, dict[str, str]]:
        """The columns that tell series apart, best first, each with its labels in words."""
        times, few, found = self.written[rows], sample(self.layout.table), []
        once = len(distinct(times))
        # Loggers share no times, but their rows take turns.
        shares = once < 0.998 * len(rows)
        is_loose = (times % LOGGER_SECONDS > 0).mean() > 0.3 and usual_step(times) <= 1.1 * HOUR
        for at, heading in self.headings.items() if shares or is_loose else ():
            numbers = [cell for cell in pd.unique(few.column(at).cells) if is_number(cell)]
            is_value = self.meaning.units_in(heading) or not all(map(str.isdigit, numbers))
            if at not in self.wanted and (is_value or len(numbers) > _MOST_NUMBERED * shares):
                continue
            codes, labels = pd.factorize(self._labels(at, rows))
            if not 1 < len(labels) <= _MOST_SERIES:
                continue
            pairs = len(distinct(times * _MOST_SERIES + codes))
            turns = is_loose and (np.diff(codes[np.argsort(times, kind="stable")]) != 0).mean() > 0.3
            if turns or (shares and pairs - once > 0.3 * (len(rows) - once)):
                found.append((-pairs, at, {x: f"{heading} {x}" if x.isdigit() else x for x in labels}))
        return {at: texts for _, at, texts in sorted(found)}

    def _sums(self, rows: np.ndarray) -> np.ndarray:
        """The rows that run over hours, and those without a step of their own that hold a day's worth."""
        times, step = self.written[rows], usual_step(self.written[rows])
        is_sum = (self.spans[rows] > 2 * HOUR) & (0 < np.median(self.spans[rows]) <= HOUR)
        if self.meaning is PRICE or step < LOGGER_SECONDS - 30:
            return is_sum
        is_last = times % DAY >= DAY - 60
        is_spare = pd.Series(times).duplicated(keep=False).to_numpy() | (
            is_last & ((times % 60 == 0).mean() > 0.9)
        )
        if 0 < is_spare.mean() < 0.15:
            values = pd.Series(choice.values(self.layout.where(rows)))
            days = values[~is_spare].groupby(times[~is_spare] // DAY).sum(min_count=12)
            least = np.fmin(*(days[days > 0].reindex(times // DAY - back).to_numpy() for back in (0, 1)))
            is_sum |= is_spare & (values.to_numpy() >= 0.98 * least)
        return is_sum

    def _without(self, rows: np.ndarray, is_sum: np.ndarray) -> np.ndarray:
        sums, what = rows[is_sum], note("a row that sums up others is left out")
        self.notes.append(on_rows(self.layout.table, sums, self.written[sums], what))
        return rows[~is_sum]
