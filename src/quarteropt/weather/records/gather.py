"""Gather zips, files and folders into the records of one place."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.tables.table import Table
from quarteropt.weather.inputs import expand
from quarteropt.weather.records import dwd, open_meteo, opening, pvgis, year_files
from quarteropt.weather.records.pieces import (
    DAY,
    EXPORTS,
    Content,
    NotAProductError,
    Piece,
    Place,
    Reading,
    origin_name,
    reading_notes,
)
from quarteropt.weather.sun import distance_km

_READERS = (dwd.read, pvgis.read, open_meteo.read)
_EXTRAS = re.compile(
    r"(?i)metadaten|beschreibung|description|protokoll|stationsmetadaten|.*\.(html|pdf|xml)$"
)
_SAME_PLACE_KM = 30  # about the width of a reanalysis's cell


@dataclass(frozen=True)
class Records:
    """Series by their origin, which is a station's number or an export's provider, and by their kind.

    `station` is the origin that names the place, and `radiation_station` the first choice for radiation.
    """

    station: str
    radiation_station: str
    series: dict[tuple[str, Reading], Piece]
    places: dict[str, Place]
    notes: list[str]

    def origins(self, quantity: str) -> list[str]:
        """Those that have a quantity, best first: measurements, and for radiation then satellites."""
        order = [self.station, *EXPORTS]
        if quantity == "ghi":
            order = [self.radiation_station, *EXPORTS[::-1], self.station]
        present = {
            o for (o, kind), p in self.series.items() if kind.quantity == quantity and p.values.count()
        }
        return [origin for origin in dict.fromkeys(order) if origin in present]

    def get(self, quantity: str, step_minutes: int = DAY, origin: str | None = None) -> pd.Series:
        """The valid values, which may be none."""
        origin = origin or (self.radiation_station if quantity == "ghi" else self.station)
        piece = self.series.get((origin, Reading(quantity, step_minutes)))
        return piece.values.dropna() if piece else pd.Series([], pd.DatetimeIndex([]), dtype=float)

    def place(self, origin: str, site: tuple[float, float]) -> Place:
        """If the files do not say, it is at the main station, or else at the site."""
        return self.places.get(origin) or self.places.get(self.station) or Place("", *site)


def read_records(
    entries: Iterable[str | Path], station: str | None = None, radiation_station: str | None = None
) -> Records:
    """Read everything in `entries`. Their order, names and overlaps do not change the result."""
    found = _read_all(list(entries))
    station = _main_station(found.pieces, station, radiation_station)
    pieces = [
        dwd.in_utc(
            replace(piece, origin=piece.origin or _role(piece, station, radiation_station)), found.cet_periods
        )
        for piece in found.pieces
    ]
    sunny = {piece.origin for piece in pieces if piece.kind.quantity == "ghi" and piece.values.count()}
    choices = EXPORTS[::-1] if station in EXPORTS else (station, *EXPORTS[::-1])
    radiation_station = radiation_station or next((o for o in choices if o in sunny), station)
    used = _chosen(pieces, station, radiation_station, found.notes)
    groups: dict[tuple[str, Reading], list[Piece]] = {}
    for piece in used:
        groups.setdefault((str(piece.origin), piece.kind), []).append(piece)
    series = {key: _merge(group) for key, group in groups.items()}
    notes = list(dict.fromkeys([*reading_notes(used), *found.notes]))
    return Records(station, radiation_station, series, found.places, notes)


def _read_table(table: Table) -> Content:
    for reader in _READERS:
        if (content := reader(table)) is not None:
            return content
    if year_files.is_year(table):
        raise NotAProductError(
            note(
                "{source}: is a test reference year or an EPW file. Set `weather.source: years` to use it "
                "as a scenario.",
                source=table.source,
            )
        )
    raise NotAProductError(opening.unknown(table.source))


def _role(piece: Piece, station: str, radiation_station: str | None) -> str:
    """The station of a file that names none."""
    return radiation_station or station if piece.kind.quantity == "ghi" else station


def _read_all(entries: list[str | Path]) -> Content:
    found = Content()
    named = {Path(entry).expanduser() for entry in entries}
    for path in expand(entries):
        contents, refusals = _read_file(path)
        # The descriptions that come with the records are passed over in silence.
        aloud = [refusal for source, refusal in refusals if not _EXTRAS.match(Path(source).name)]
        if path in named and not any(content.pieces for content in contents):
            for refusal in aloud or [
                r for source, r in refusals if source == str(path) and path.suffix != ".txt"
            ]:
                raise refusal
        found.notes += [note("Skipped {refusal!s}", refusal=refusal) for refusal in aloud]
        for content in contents:
            found.pieces += content.pieces
            found.notes += content.notes
            found.cet_periods += content.cet_periods
            for origin, place in content.places.items():
                known = found.places.get(origin, place)
                if origin in EXPORTS and distance_km(known[1:], place[1:]) > _SAME_PLACE_KM:
                    raise InputError(
                        f"{path}: is {origin}'s weather at {place.name}, but another file is for "
                        f"{known.name}. Keep one place's files."
                    )
                # Editions of the metadata differ by metres; any fixed choice keeps the order irrelevant.
                found.places[origin] = max(place, known)
    if not found.pieces:
        problem = (
            f"weather.files: no weather records in {', '.join(map(str, entries))}. Give a station's "
            "tageswerte_KL and tageswerte_ST zips, or an export of DWD's portal, Open-Meteo or PVGIS."
        )
        raise InputError("\n".join([problem, *found.notes[:5]]))
    return found


def _read_file(path: Path) -> tuple[list[Content], list[tuple[str, NotAProductError]]]:
    contents, refusals = [], []
    for source, data in opening.members(path):
        try:
            tables = opening.tables(source, data)
        except NotAProductError as refusal:
            tables = []
            refusals.append((source, refusal))
        for table in tables:
            try:
                contents.append(_read_table(table))
            except NotAProductError as refusal:
                refusals.append((source, refusal))
    return contents, refusals


def _main_station(pieces: list[Piece], station: str | None, radiation_station: str | None) -> str:
    measured = [piece for piece in pieces if piece.origin not in EXPORTS]
    present = {piece.origin: piece.source for piece in measured or pieces if piece.origin}
    for key, wanted in (("station", station), ("radiation_station", radiation_station)):
        if wanted and present and wanted not in present:
            raise InputError(
                f"weather.{key} is {wanted}, but the files are from {_listing(present)}. "
                "Change the setting or the files."
            )
    if station or not measured:
        return station or min(present)
    climate = {p.origin: p.source for p in measured if p.origin and p.kind == ("temperature", DAY)}
    climate = (
        climate or {p.origin: p.source for p in measured if p.origin and p.kind.quantity != "ghi"} or present
    )
    candidates = {
        number: source for number, source in climate.items() if number != radiation_station
    } or climate
    if not candidates:
        raise InputError("weather.station: the files have no STATIONS_ID column. Set the station's number.")
    if len(candidates) > 1:
        raise InputError(
            f"weather.files: mixes the stations {_listing(candidates)}. Keep one station's files, or choose "
            "among those of one file with `weather.station`. Only radiation may come from a second one, "
            "named in `weather.radiation_station`."
        )
    return next(iter(candidates))


def _chosen(pieces: list[Piece], station: str, radiation_station: str, notes: list[str]) -> list[Piece]:
    """The pieces that have a role. A file of nothing but other stations is refused."""
    ours = (station, radiation_station, *EXPORTS)
    wanted = {piece.source for piece in pieces if piece.origin in ours}
    used, others = [], set()
    for piece in pieces:
        sunny = piece.kind.quantity == "ghi"
        if piece.source not in wanted:
            fix = "Remove the file."
            if sunny and radiation_station in (station, *EXPORTS):
                fix = f'Remove the file, or set `weather.radiation_station: "{piece.origin}"` to use it.'
            raise InputError(
                f"{piece.source}: is from station {piece.origin}, not from station {station}. {fix}"
            )
        role = radiation_station if sunny else station
        # The station's own finer radiation still shows the course of the day.
        if piece.origin in (role, *EXPORTS) or (piece.origin == station and piece.kind.step_minutes < DAY):
            used.append(piece)
        elif piece.origin in ours:
            notes.append(
                note(
                    "{source}: station {station}'s {quantity!s} is not used, since that comes from "
                    "{origin!s}.",
                    source=piece.source,
                    station=piece.origin,
                    quantity=piece.kind,
                    origin=origin_name(role),
                )
            )
        else:
            others.add(piece.source)
    notes += [
        note("{source}: the rows of other stations are not used.", source=source) for source in sorted(others)
    ]
    return used


def _listing(origins: dict[str, str]) -> str:
    listed = [f"{origin} ({source})" for origin, source in sorted(origins.items())]
    return " and ".join(listed[:5]) + f" and {len(listed) - 5} more" * (len(listed) > 5)


def _merge(pieces: list[Piece]) -> Piece:
    """Where files overlap, take the checked historical one, which starts first, and its latest edition."""

    def rank(piece: Piece) -> tuple[pd.Timestamp, float, int, float]:
        values = piece.values
        return values.index[0], -values.index[-1].timestamp(), -values.count(), values.sum()

    pieces = sorted(pieces, key=rank)
    # An export's last days can be empty, while a gap in DWD's checked records is meant.
    joined = pd.concat([p.values.dropna() if p.origin in EXPORTS else p.values for p in pieces])
    source = pieces[0].source + f" (+{len(pieces) - 1})" * (len(pieces) > 1)
    return replace(pieces[0], source=source, values=joined[~joined.index.duplicated()].sort_index())
