"""Read DWD's product files, its portal's exports, and what says where its stations are."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.tables.column import Column
from quarteropt.tables.stamps import read_stamps
from quarteropt.tables.table import Table
from quarteropt.weather.records.pieces import (
    DAY,
    HOUR,
    TEN_MINUTES,
    Content,
    NotAProductError,
    Piece,
    Place,
    Reading,
    degrees,
)
from quarteropt.weather.records.stations import listed_stations

HOURLY_CLOCK_CHANGE = pd.Timestamp("2001-04-01")
OBSCURED = (-1, 9)  # DWD's codes for a sky that cannot be seen, mostly for fog
_REMARK = r"#|total|sum|gesamt|ergebnis|mittel|mean|average|quelle|source"
_MISSING = -999
_READS = note(
    "The model reads cloudiness (NM, V_N), air temperature (TMK, TXK, TNK, TT_TU, TT_10) and global "
    "radiation (FG_STRAHL, FG_LBERG, GS_10)."
)

# Each quantity's names in the new layout, the old one and the portal, with the step that they imply.
_NAMES: dict[str, tuple[str, int | None]] = {
    name: meaning
    for names, meaning in {
        "nm p1d_n": ("cloudiness", DAY),
        "v_n pt1h_n": ("cloudiness", HOUR),
        "bedeckungsgrad gesamt_bedeckungsgrad": ("cloudiness", None),
        "tmk p1d_t2m": ("temperature", DAY),
        "tt_tu pt1h_t2m": ("temperature", HOUR),
        "tt_10 pt10m_t2m": ("temperature", TEN_MINUTES),
        "lufttemperatur": ("temperature", None),
        "txk lufttemperatur_maximum p1d_t2m_x": ("maximum", DAY),
        "tnk lufttemperatur_minimum p1d_t2m_n": ("minimum", DAY),
        "fg_strahl p1d_rad_g p1d_radg": ("ghi", DAY),
        "fg_lberg pt1h_rad_g pt1h_radg": ("ghi", HOUR),
        "gs_10 pt10m_rad_g pt10m_radg": ("ghi", TEN_MINUTES),
        "global_kw_j": ("ghi", None),
    }.items()
    for name in names.split()
}
_STATION, _TIME = ("stations_id", "sdo_id"), ("mess_datum", "zeitstempel")


def read(table: Table) -> Content | None:
    """None if the table is not DWD's. Of the metadata, only places and clocks are read."""
    header = table.find_header(lambda names: len(names) > 1 and bool({"mess_datum", *_STATION} & {*names}))
    if header is None:
        return None
    data = table.below(header)
    names = data.names
    if "geogr_breite" in names:
        return Content(places=_places(data))
    if "geobreite" in names:
        return Content(places={s.number: Place(s.name, *s.position) for s in listed_stations(table)})
    if {"von_datum", "bis_datum", "parameter", "zusatz_info"} <= {*names}:
        return Content(cet_periods=_cet_periods(data))
    if not any(name.startswith(_TIME) for name in names):
        return Content()
    time = _first(data, _TIME)
    from_portal = {"produkt_code", "wert"} <= {*names}
    used = ["wert"] if from_portal else [name for name in names if name in _NAMES]
    if not used or not time:
        raise NotAProductError(
            note(
                "{source}: is another DWD product, with the columns {columns}.",
                source=table.source,
                columns=", ".join(names).upper(),
            )
            + " "
            + _READS
        )
    if twice := [name for name in [*used, time] if names.count(name) > 1]:
        raise InputError(f"{table.source}: has two columns {twice[0].upper()}. Remove one.")
    data = _whole_rows(data.rejoined(time), time)
    if not len(data):
        raise InputError(f"{table.source}: has a header but no rows. Download it again or remove it.")
    content = Content()
    if from_portal:
        _add_portal(content, data, time)
    else:
        _add(content, data, time, {name: data.column(name, name.upper()) for name in used})
    return content


def _first(data: Table, names: tuple[str, ...]) -> str:
    return next((name for name in names if name in data.names), "")


def _whole_rows(data: Table, key: str) -> Table:
    """Without repeated headers, units, totals and footnotes. A lost or added cell would shift the rest."""
    first = data.column(0)
    data = data.where(~first.matches(_REMARK) & (first.matches(r"\d") | data.column(key).matches(r"\D*\d")))
    widths, width = data.widths, len(data.headings)
    faulty = widths > width
    if data.names[-1] == "eor":
        ended = data.column(width - 1).matches("eor")
        faulty |= ~ended & (2 * ended.sum() >= len(data))
    for row in np.flatnonzero(faulty)[:1]:
        fault = (
            f"has {widths[row]} cells where the header has {width}"
            if widths[row] != width
            else "lacks its `eor`"
        )
        raise data.error(
            row,
            f"{fault}. The file is cut off or was saved with a separator that also occurs in its values. "
            "Use the original.",
        )
    return data


def _places(data: Table) -> dict[str, Place]:
    """Each station's latest place."""
    number, name = _first(data, _STATION), _first(data, ("stationsname", "sdo_name"))
    if not (number and name and "geogr_laenge" in data.names):
        return {}
    data = data.where(data.column(number).matches(r"\d"))
    north, east = (degrees(data.column(key)) for key in ("geogr_breite", "geogr_laenge"))
    places = map(Place, data.column(name).cells, north, east)
    return {
        f"{station:05d}": place
        for station, place in zip(_stations(data), places, strict=True)
        if abs(place.latitude) <= 90 and abs(place.longitude) <= 180
    }


def _cet_periods(data: Table) -> list[tuple[str, pd.Timestamp, pd.Timestamp]]:
    """Those marked `MEZ (MD)`, from East Germany's archive. Under a plain `MEZ`, stamps are usually UTC."""
    data = data.where(data.column("parameter").matches("(tt_tu|lufttemperatur)$"))
    marked = data.where(data.column("zusatz_info").matches(r".*MEZ\W*MD\b"))
    if not len(marked):
        return []
    begun = read_stamps(data.column("von_datum"), past=True).times
    firsts, lasts = (read_stamps(marked.column(key), past=True).times for key in ("von_datum", "bis_datum"))
    # Where the next period begins on this one's last day, only that day's first stamp is still this one's.
    lasts += pd.to_timedelta(23 * ~lasts.isin(begun), "h")
    return [(f"{n:05d}", a, b) for n, a, b in zip(_stations(marked), firsts, lasts, strict=True)]


def in_utc(piece: Piece, periods: list[tuple[str, pd.Timestamp, pd.Timestamp]]) -> Piece:
    """With the clock that the station's `Metadaten_Parameter` gives its hourly temperatures."""
    if piece.kind != ("temperature", HOUR):
        return piece
    stamps, is_cet = piece.values.index, np.zeros(len(piece.values), bool)
    for station, first, last in periods:
        is_cet |= (station == piece.origin) & (stamps >= first) & (stamps <= last)
    if not is_cet.any():
        return piece
    values = piece.values.set_axis(stamps - pd.to_timedelta(60 * is_cet, "min"))
    clock = note("UTC+1 in the periods marked MEZ (MD), else UTC")
    return replace(piece, values=values[~values.index.duplicated()], clock=clock)


def _add_portal(content: Content, data: Table, time: str) -> None:
    """The portal has one column of values, and names the product in each row."""
    codes = data.column("produkt_code").cells
    others = []
    for code in pd.unique(codes):
        name = re.sub(r"^obs_deu_|_mn\d+$", "", code.casefold().replace("-", "_"))
        if name in _NAMES:
            rows = data.where(codes == code)
            _add(content, rows, time, {name: rows.column("wert", code)})
        else:
            others.append(code[:60])
    listed = ", ".join(others[:5]) + ", ..." * (len(others) > 5)
    if not content.pieces:
        raise NotAProductError(
            note("{source}: is another DWD product, {products}.", source=data.source, products=listed)
            + " "
            + _READS
        )
    if others:
        content.notes.append(
            note("{source}: its rows of {products} are not used.", source=data.source, products=listed)
        )


def _add(content: Content, data: Table, time: str, columns: dict[str, Column]) -> None:
    stamp_column = data.column(time, time.upper())
    stamps = read_stamps(stamp_column, past=True)
    for row in np.flatnonzero(np.nan_to_num(stamps.offsets))[:1]:
        raise stamp_column.error(row, "but DWD's stamps have no time zone. Use the original file.")
    stations = _stations(data)
    for name, column in columns.items():
        quantity, implied = _NAMES[name]
        kind = Reading(quantity, _step(stamp_column, stamps.times, implied))
        unit = {"cloudiness": note("oktas"), "ghi": "J/cm2"}.get(quantity, "C")
        values = column.numbers()
        values[values == _MISSING] = np.nan
        if quantity == "cloudiness":
            values[np.isin(values, OBSCURED)] = 8
        elif quantity == "ghi":
            values *= 10_000 / (60 * kind.step_minutes)
        times, clock = _utc(stamps.times, kind)
        series = pd.Series(content.possible(values, column, kind, unit), times)
        piece = Piece(
            data.source,
            None,
            kind,
            series,
            note("{column} in {unit!s}", column=column.name, unit=unit),
            clock,
        )
        for station, own in series.groupby(stations):
            content.add(replace(piece, origin=f"{station:05d}" if station else None, values=own))


def _stations(data: Table) -> np.ndarray:
    """Each row's station, or zeros if the user has deleted the column."""
    if not (name := _first(data, _STATION)):
        return np.zeros(len(data), dtype=int)
    column = data.column(name, name.upper())
    numbers = pd.Series(column.numbers()).ffill().to_numpy()
    # Station 5906 with a thousands mark reads as 5.906.
    numbers = np.where(numbers % 1 > 0, np.round(numbers * 1000), numbers)
    valid = (numbers > 0) & (numbers < 100_000)
    if not valid.all():
        raise column.error(int(valid.argmin()), "which is no station number. Use the original file.")
    return numbers.astype(int)


def _step(column: Column, stamps: pd.DatetimeIndex, implied: int | None) -> int:
    if (stamps == stamps.normalize()).all():
        if implied in (DAY, None):
            return DAY
        raise InputError(f"{column.source}: {column.name} has lost its time of day. Use the original file.")
    return implied or HOUR


def _utc(stamps: pd.DatetimeIndex, kind: Reading) -> tuple[pd.DatetimeIndex, str]:
    if kind.step_minutes == DAY:
        return stamps.normalize(), note("calendar days")
    # DWD stamps 10-minute files up to 1999 in UTC+1. The next file starts at 23:00 UTC on New Year's Eve.
    if kind.step_minutes == TEN_MINUTES and stamps.min() < pd.Timestamp("1999-12-31 23:00"):
        in_old_file = (stamps < pd.Timestamp("2000-01-01")) | (stamps.max() <= pd.Timestamp("2000-01-01"))
        return stamps - pd.to_timedelta(60 * in_old_file, "min"), note("UTC+1 up to 1999, then UTC")
    if kind == ("temperature", HOUR):
        read_early = (stamps >= HOURLY_CLOCK_CHANGE) & (stamps.minute == 0)
        return stamps - pd.to_timedelta(10 * read_early, "min"), "UTC"
    return stamps, "UTC"
