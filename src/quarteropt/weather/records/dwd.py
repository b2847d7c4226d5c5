"""Recognise one DWD text file by its content and read the quantities that the model uses."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from quarteropt.errors import InputError
from quarteropt.weather.records.stamps import read_stamps
from quarteropt.weather.records.stations import read_station_list
from quarteropt.weather.records.table import RecordCells, RecordRows, filled_rows, find_header, normal_name

DAY, HOUR, TEN_MINUTES = 1440, 60, 10
HOURLY_CLOCK_CHANGE = pd.Timestamp("2001-04-01")
_REMARK = re.compile(r"(?i)#|total|sum|gesamt|ergebnis|mittel|mean|average|quelle|source")
_MISSING = -999
_FAULTY_SHARE = 0.02

# Each quantity's columns in the new and the old layout, with the step that a name implies.
_COLUMNS: dict[str, tuple[str, int | None]] = {
    "nm": ("cloudiness", DAY),
    "bedeckungsgrad": ("cloudiness", None),
    "tmk": ("temperature", DAY),
    "tt_tu": ("temperature", HOUR),
    "tt_10": ("temperature", TEN_MINUTES),
    "lufttemperatur": ("temperature", None),
    "txk": ("maximum", DAY),
    "lufttemperatur_maximum": ("maximum", DAY),
    "tnk": ("minimum", DAY),
    "lufttemperatur_minimum": ("minimum", DAY),
    "fg_strahl": ("ghi", DAY),
    "fg_lberg": ("ghi", HOUR),
    "gs_10": ("ghi", TEN_MINUTES),
    "global_kw_j": ("ghi", None),
}


class Place(NamedTuple):
    name: str
    latitude: float
    longitude: float


class Kind(NamedTuple):
    quantity: str
    step_minutes: int


@dataclass(frozen=True)
class Piece:
    """One quantity of one station from one file, in oktas, C or mean W/m2.

    Days carry their date. Shorter steps carry UTC: the end of the interval for radiation, and the
    instant of the reading for temperature.
    """

    source: str
    station: str | None
    kind: Kind
    values: pd.Series


@dataclass
class Content:
    pieces: list[Piece] = field(default_factory=list)
    places: dict[str, Place] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


class NotAProductError(InputError):
    """The file is of no use to the model. Fatal if the user named it, but not if it only lies in a folder."""


def read_product(text: str, source: str) -> Content:
    """What a product or metadata file holds. Metadata other than the station's place give nothing."""
    lines = text.split("\n")
    header = find_header(
        lines, lambda names: len(names) > 1 and bool({"mess_datum", "stations_id"} & {*names})
    )
    if header is None:
        raise NotAProductError(f"{source}: {_what_else(text)}")
    position, separator, names = header
    if "geogr_breite" in names:
        return Content(places=_places(_table(source, lines, position, separator, names, "stations_id")))
    if "geobreite" in names:
        listed = read_station_list(text, source)
        return Content(places={station.number: Place(station.name, *station.position) for station in listed})
    if not any(name.startswith("mess_datum") for name in names):
        return Content()
    used = [name for name in names if name in _COLUMNS]
    if not used or "mess_datum" not in names:
        raise NotAProductError(
            f"{source}: is another DWD product, with the columns {', '.join(names).upper()}. The model reads "
            "daily climate (kl: NM, TMK), solar (FG_STRAHL, FG_LBERG, GS_10) and air temperature "
            "(TT_TU, TT_10) files."
        )
    if twice := [name for name in [*used, "mess_datum"] if names.count(name) > 1]:
        raise InputError(f"{source}: has two columns {twice[0].upper()}. Remove one.")
    table = _table(source, lines, position, separator, names, "mess_datum")
    if not table.rows:
        raise InputError(f"{source}: has a header but no rows. Download it again or remove it.")
    return _content(table, used)


def _what_else(text: str) -> str:
    head = text[:20_000].casefold()
    if not head.strip():
        return "is empty. Download it again or remove it."
    if "\n***" in head or "data periods" in head:
        return "is a test reference year or an EPW file. Set `weather.source: years` to use it as a scenario."
    if "<html" in head:
        return "is a web page, not a DWD product. Download the zip that it links to."
    return "has no header with MESS_DATUM, so it is no DWD product. Give DWD's zip or its produkt_*.txt."


def _table(
    source: str, lines: list[str], position: int, separator: str, names: list[str], key: str
) -> RecordRows:
    key_at = names.index(key)
    width = max(at for at, name in enumerate(names) if name) + 1
    end_at = names.index("eor") if "eor" in names else None
    rows, numbers = [], []
    for number, row in filled_rows(lines, position + 1, separator):
        whole = end_at is not None and len(row) > end_at and row[end_at] == "eor"
        if not (whole and row[key_at][-1:].isdigit()):
            if _is_remark(row, key_at):
                continue
            if separator == " " and len(row) == width + 1 and ":" in row[key_at + 1]:
                row[key_at : key_at + 2] = [" ".join(row[key_at : key_at + 2])]
            misplaced = "eor" in map(normal_name, row[:end_at]) if end_at else False
            if len(row) < (end_at or 0) or misplaced or any(cell.strip() for cell in row[width:]):
                raise InputError(
                    f"{source}, line {number}: has {len(row)} cells where the header has {width}. The file "
                    "is cut off or was saved with a separator that also occurs in its values. Use the "
                    "original."
                )
        rows.append(row)
        numbers.append(number)
    return RecordRows(source, names, rows, numbers)


def _is_remark(row: list[str], key_at: int) -> bool:
    """Whether a row is a repeated header, a line of units, a total or a footnote."""
    first = row[0].strip()
    if _REMARK.match(first):
        return True
    dated = key_at < len(row) and any(character.isdigit() for character in row[key_at])
    alone = not any(cell.strip() for cell in row[1:])
    return not first[:1].isdigit() and (alone or not dated)


def _places(table: RecordRows) -> dict[str, Place]:
    """Each station's latest place."""
    if not {"geogr_laenge", "stationsname"} <= {*table.names}:
        return {}
    rows = zip(
        table.column("stations_id").numbers(),
        table.column("stationsname").cells,
        table.column("geogr_breite").numbers(),
        table.column("geogr_laenge").numbers(),
        strict=True,
    )
    return {
        f"{station:05.0f}": Place(unicodedata.normalize("NFC", name), float(north), float(east))
        for station, name, north, east in rows
        if abs(north) <= 90 and abs(east) <= 180
    }


def _content(table: RecordRows, used: list[str]) -> Content:
    content = Content()
    stamps = read_stamps(table.column("mess_datum"))
    stations = _stations(table)
    for name in used:
        quantity, implied = _COLUMNS[name]
        kind = Kind(quantity, _step(table.source, stamps, implied))
        values = pd.Series(_values(table.column(name), kind, content.notes), _utc(stamps, kind))
        for station in np.unique(stations):
            own = values[stations == station]
            if own.index.has_duplicates and (clashes := int((own.groupby(level=0).nunique() > 1).sum())):
                content.notes.append(
                    f"{table.source}: {clashes} stamps occur twice with different {name.upper()}; "
                    "the first row of each is used."
                )
            own = own[~own.index.duplicated()].sort_index()
            content.pieces.append(Piece(table.source, f"{station:05d}" if station else None, kind, own))
    return content


def _stations(table: RecordRows) -> np.ndarray:
    """Each row's station, or zeros if the user has deleted the column."""
    if "stations_id" not in table.names:
        return np.zeros(len(table.rows), dtype=int)
    column = table.column("stations_id")
    numbers = pd.Series(column.numbers()).ffill().to_numpy()
    # Station 5906 with a thousands mark reads as 5.906.
    numbers = np.where(numbers % 1 > 0, np.round(numbers * 1000), numbers)
    valid = (numbers > 0) & (numbers < 100_000)
    if not valid.all():
        raise column.error(int(valid.argmin()), "which is no station number. Use the original file.")
    return numbers.astype(int)


def _step(source: str, stamps: pd.DatetimeIndex, implied: int | None) -> int:
    if (stamps == stamps.normalize()).all():
        if implied in (DAY, None):
            return DAY
        raise InputError(f"{source}: MESS_DATUM has lost its time of day. Use the original file.")
    return implied or HOUR


def _utc(stamps: pd.DatetimeIndex, kind: Kind) -> pd.DatetimeIndex:
    if kind.step_minutes == DAY:
        return stamps.normalize()
    # DWD stamps 10-minute files up to 1999 in UTC+1. The next file starts at 23:00 UTC on New Year's Eve.
    if kind.step_minutes == TEN_MINUTES and stamps.min() < pd.Timestamp("1999-12-31 23:00"):
        in_old_file = (stamps < pd.Timestamp("2000-01-01")) | (stamps.max() <= pd.Timestamp("2000-01-01"))
        return stamps - pd.to_timedelta(60 * in_old_file, "min")
    if kind == ("temperature", HOUR):
        return stamps - pd.to_timedelta(10 * (stamps >= HOURLY_CLOCK_CHANGE), "min")
    return stamps


def _values(column: RecordCells, kind: Kind, notes: list[str]) -> np.ndarray:
    values = column.numbers()
    values[values == _MISSING] = np.nan
    low, high, unit = -60.0, 55.0, "C"
    if kind.quantity == "cloudiness":
        values[values == -1] = np.nan  # DWD's code for a sky that cannot be seen
        low, high, unit = 0, 8, "oktas"
    elif kind.quantity == "ghi":
        values *= 10_000 / (60 * kind.step_minutes)
        values[(values < 0) & (values > -20)] = 0  # a pyranometer's offset at night
        low, high, unit = 0, 480 if kind.step_minutes == DAY else 1600, "J/cm2"
    faulty = (values < low) | (values > high)
    if faulty.any():
        problem = column.error(
            int(faulty.argmax()), f"which is impossible in {unit} ({faulty.sum()} such values)."
        )
        if faulty.sum() > _FAULTY_SHARE * np.isfinite(values).sum():
            raise InputError(f"{problem} Was the unit or the decimal mark changed? Use the original file.")
        notes.append(f"{problem} They count as missing.")
        values[faulty] = np.nan
    return values
