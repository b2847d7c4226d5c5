"""What every reader of records returns, and the limits that each value must keep."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.tables.column import Column

DAY, HOUR, TEN_MINUTES = 1440, 60, 10
OPEN_METEO, PVGIS = EXPORTS = ("Open-Meteo", "PVGIS")
NIGHT_OFFSET = 50  # W/m2 that a pyranometer can read below zero
_FAULTY_SHARE = 0.02
LABELS = {
    "ghi": note("radiation"),
    "temperature": note("temperature"),
    "cloudiness": note("cloudiness"),
    "maximum": note("highest temperature"),
    "minimum": note("lowest temperature"),
}


class Place(NamedTuple):
    name: str
    latitude: float
    longitude: float


class Reading(NamedTuple):
    quantity: str
    step_minutes: int

    def __str__(self) -> str:
        if self.step_minutes == DAY:
            return note("daily {quantity!s}", quantity=LABELS[self.quantity])
        if self.step_minutes == HOUR:
            return note("hourly {quantity!s}", quantity=LABELS[self.quantity])
        return note(
            "{minutes:d}-minute {quantity!s}", minutes=self.step_minutes, quantity=LABELS[self.quantity]
        )


@dataclass(frozen=True)
class Piece:
    """One quantity of one station or provider from one file, in oktas, C or mean W/m2.

    Days carry their date. Shorter steps carry UTC: the end of the interval for radiation, and else the
    instant of the reading. `column` and `clock` say in words how the file gave it.
    """

    source: str
    origin: str | None
    kind: Reading
    values: pd.Series
    column: str
    clock: str


@dataclass
class Content:
    pieces: list[Piece] = field(default_factory=list)
    places: dict[str, Place] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    # A station, and the first and last stamp of a period in which its hourly temperatures are in UTC+1.
    cet_periods: list[tuple[str, pd.Timestamp, pd.Timestamp]] = field(default_factory=list)

    def add(self, piece: Piece) -> None:
        """Add a piece in the order of time, with each stamp once."""
        values = piece.values
        if values.index.has_duplicates and (clashes := int((values.groupby(level=0).nunique() > 1).sum())):
            self.notes.append(
                note(
                    "{source}: {count:d} stamps occur twice with different {column!s}; the first row of "
                    "each is used.",
                    source=piece.source,
                    count=clashes,
                    column=piece.column,
                )
            )
        values = values[~values.index.duplicated()].sort_index()
        self.pieces.append(Piece(**vars(piece) | {"values": values}))

    def possible(self, values: np.ndarray, column: Column, kind: Reading, unit: str) -> np.ndarray:
        """`values` without the few that cannot be. Many mean that the column is not in `unit`."""
        low, high = (0, 8) if kind.quantity == "cloudiness" else (-60, 55)
        if kind.quantity == "ghi":
            values = np.where((values < 0) & (values > -NIGHT_OFFSET), 0, values)
            low, high = 0, 480 if kind.step_minutes == DAY else 1600
        faulty = (values < low) | (values > high)
        if faulty.any():
            row = int(faulty.argmax())
            problem = note(
                "{source}, line {line:d}: {column} is {cell}, which is impossible in {unit!s} "
                "({count:d} such values).",
                source=column.source,
                line=column.lines[row],
                column=column.name,
                cell=repr(column.cells[row][:60]),
                unit=unit,
                count=faulty.sum(),
            )
            if faulty.sum() > _FAULTY_SHARE * np.isfinite(values).sum():
                raise InputError(
                    f"{problem} Was the unit or the decimal mark changed? Use the original file."
                )
            self.notes.append(problem + " " + note("They count as missing."))
        return np.where(faulty, np.nan, values)


class NotAProductError(InputError):
    """The file is of no use to the model. Fatal if the user named it, but not if it only lies in a folder."""


def origin_name(origin: str) -> str:
    return origin if origin in EXPORTS else note("station {number}", number=origin)


def degrees(column: Column) -> list[float]:
    """Degrees are never thousands, so whichever mark they have is the decimal one."""
    return column.numbers("comma" if column.matches(".*,").any() else "point").tolist()


def export_place(source: str, latitude: float, longitude: float) -> Place:
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise InputError(
            f"{source}: its latitude and longitude are no place on Earth. Use the original file."
        )
    return Place(f"{latitude:.2f} N, {longitude:.2f} E", float(latitude), float(longitude))


def utc_name(hours: float) -> str:
    return f"UTC{hours:+g}" if hours else "UTC"


def reading_note(source: str, columns: Iterable[str], clocks: Iterable[str], period: str) -> str:
    """The line that tells the user how a file was understood."""
    columns, clocks = (", ".join(dict.fromkeys(parts)) for parts in (columns, clocks))
    return note(
        "Read {file}: {columns!s}; clock: {clocks!s}; {period!s}.",
        file=Path(source).name,
        columns=columns,
        clocks=clocks,
        period=period,
    )


def reading_notes(pieces: list[Piece]) -> list[str]:
    by_source: dict[str, list[Piece]] = {}
    for piece in pieces:
        by_source.setdefault(piece.source, []).append(piece)
    return sorted(
        reading_note(
            source,
            (note("{quantity!s} from {column!s}", quantity=p.kind, column=p.column) for p in own),
            (p.clock for p in own),
            _period(own),
        )
        for source, own in by_source.items()
    )


def _period(pieces: list[Piece]) -> str:
    # A day that only the change to UTC touches is not covered.
    spans = [
        (valid[0] + margin, valid[-1] - margin)
        for piece in pieces
        if len(valid := piece.values.dropna().index)
        for margin in [pd.Timedelta(hours=3 * (piece.kind.step_minutes < DAY))]
    ]
    if not spans:
        return note("no values")
    first, last = min(first for first, _ in spans), max(last for _, last in spans)
    return note("{first:%Y-%m-%d} to {last:%Y-%m-%d}", first=first, last=last)
