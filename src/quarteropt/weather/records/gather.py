"""Gather zips, files and folders into one station's records."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from quarteropt.errors import InputError
from quarteropt.text import decode
from quarteropt.weather.inputs import expand, is_hidden, read_bytes
from quarteropt.weather.records.dwd import DAY, Content, Kind, NotAProductError, Piece, Place, read_product

BROKEN_ARCHIVE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_DWD_EXTRAS = ("metadaten", "beschreibung", "description", "protokoll", "stationsmetadaten")


@dataclass(frozen=True)
class Records:
    """The series of a station, with radiation perhaps from a second one. See `Piece` for units and clocks."""

    station: str
    radiation_station: str
    series: dict[Kind, pd.Series]
    places: dict[str, Place]
    notes: list[str]

    def get(self, quantity: str, step_minutes: int = DAY) -> pd.Series:
        """The valid values, which may be none."""
        empty = pd.Series([], pd.DatetimeIndex([]), dtype=float)
        return self.series.get(Kind(quantity, step_minutes), empty).dropna()

    def place(self, station: str, site: tuple[float, float]) -> Place:
        """Where a station is. If the files do not say, at the main station, or else at the site."""
        return self.places.get(station) or self.places.get(self.station) or Place("", *site)


def read_records(
    entries: Iterable[str | Path], station: str | None = None, radiation_station: str | None = None
) -> Records:
    """Read everything in `entries`. Their order, names and overlaps do not change the result."""
    found = _read_all(list(entries))
    station = _main_station(found.pieces, station, radiation_station)
    radiation_station = radiation_station or station
    _refuse_strangers(found.pieces, station, radiation_station)
    by_kind: dict[Kind, list[Piece]] = {}
    for piece in found.pieces:
        if piece.station in (None, radiation_station if piece.kind.quantity == "ghi" else station):
            by_kind.setdefault(piece.kind, []).append(piece)
    series = {kind: _merge(pieces) for kind, pieces in by_kind.items()}
    return Records(station, radiation_station, series, found.places, list(dict.fromkeys(found.notes)))


def unpack(data: bytes, source: str, depth: int = 0) -> Iterator[tuple[str, bytes]]:
    """The name and content of a file, or of each file in an archive."""
    if depth > 3 or not data.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\x1f\x8b")):
        yield source, data
        return
    try:
        if data.startswith(b"\x1f\x8b"):
            members = {source: gzip.decompress(data)}
        else:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                names = [
                    n for n in archive.namelist() if not n.endswith("/") and not is_hidden(Path(n).parts)
                ]
                members = {f"{source}/{name}": archive.read(name) for name in sorted(names)}
    except BROKEN_ARCHIVE as error:
        raise InputError(
            f"{source}: the archive is damaged or cut off ({error}). Download it again."
        ) from error
    if {f"{source}/[Content_Types].xml", f"{source}/mimetype"} & members.keys():
        raise NotAProductError(
            f"{source}: is a spreadsheet workbook. Save it as CSV, or use the original file."
        )
    for name, content in members.items():
        yield from unpack(content, name, depth + 1)


def _read_all(entries: list[str | Path]) -> Content:
    found = Content()
    named = {Path(entry).expanduser() for entry in entries}
    for path in expand(entries):
        contents, refusals = _read_file(path)
        if refusals and not any(content.pieces for content in contents) and path in named:
            raise refusals[0]
        found.notes += [f"Skipped {refusal}" for refusal in refusals]
        for content in contents:
            found.pieces += content.pieces
            found.notes += content.notes
            for station, place in content.places.items():
                # Editions of the metadata differ by metres; any fixed choice keeps the order irrelevant.
                found.places[station] = max(place, found.places.get(station, place))
    if not found.pieces:
        raise InputError(
            "\n".join(
                [
                    f"weather.files: no DWD climate or solar records in {', '.join(map(str, entries))}. Give "
                    "the station's tageswerte_KL and tageswerte_ST zips, or the produkt_*.txt files in them.",
                    *found.notes[:5],
                ]
            )
        )
    return found


def _read_file(path: Path) -> tuple[list[Content], list[NotAProductError]]:
    contents, refusals = [], []
    try:
        members = list(unpack(read_bytes(path), str(path)))
    except NotAProductError as refusal:
        return [], [refusal]
    for source, data in members:
        try:
            contents.append(read_product(decode(data), source))
        except NotAProductError as refusal:
            if not Path(source).name.casefold().startswith(_DWD_EXTRAS):
                refusals.append(refusal)
    return contents, refusals


def _main_station(pieces: list[Piece], station: str | None, radiation_station: str | None) -> str:
    present = {piece.station: piece.source for piece in pieces if piece.station}
    for key, wanted in (("station", station), ("radiation_station", radiation_station)):
        if wanted and present and wanted not in present:
            raise InputError(
                f"weather.{key} is {wanted}, but the files are from {_listing(present)}. "
                "Change the setting or the files."
            )
    if station:
        return station
    climate = {p.station: p.source for p in pieces if p.station and p.kind == ("temperature", DAY)} or present
    candidates = {
        number: source for number, source in climate.items() if number != radiation_station
    } or climate
    if not candidates:
        raise InputError("weather.station: the files have no STATIONS_ID column. Set the station's number.")
    if len(candidates) > 1:
        raise InputError(
            f"weather.files: mixes the stations {_listing(candidates)}. Keep one station's files; only "
            "radiation may come from a second one, named in `weather.radiation_station`."
        )
    return next(iter(candidates))


def _refuse_strangers(pieces: list[Piece], station: str, radiation_station: str) -> None:
    for piece in pieces:
        if piece.station in (None, station, radiation_station):
            continue
        fix = "Remove the file."
        if piece.kind.quantity == "ghi" and radiation_station == station:
            fix = f'Remove the file, or set `weather.radiation_station: "{piece.station}"` to use it.'
        raise InputError(
            f"{piece.source}: is from station {piece.station}, not from station {station}. {fix}"
        )


def _listing(stations: dict[str, str]) -> str:
    return " and ".join(f"{number} ({source})" for number, source in sorted(stations.items()))


def _merge(pieces: list[Piece]) -> pd.Series:
    """Where files overlap, take the checked historical one, which starts first, and its latest edition."""

    def rank(piece: Piece) -> tuple[pd.Timestamp, float, int, float]:
        values = piece.values
        return values.index[0], -values.index[-1].timestamp(), -values.count(), values.sum()

    joined = pd.concat([piece.values for piece in sorted(pieces, key=rank)])
    return joined[~joined.index.duplicated()].sort_index()
