"""Read one whole year of hourly weather: a DWD test reference year, an EPW file or a provider's export."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from quarteropt.axes import DAYS_PER_YEAR, time_axis
from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.tables.column import Column, either_way
from quarteropt.tables.table import Table
from quarteropt.weather.records import dwd, open_meteo, opening, pvgis
from quarteropt.weather.records.pieces import (
    HOUR,
    NIGHT_OFFSET,
    Content,
    NotAProductError,
    Piece,
    Place,
    reading_note,
    reading_notes,
    utc_name,
)
from quarteropt.weather.sun import sky, solar_lead_days

HOURS_PER_YEAR = DAYS_PER_YEAR * 24
# Month, day and hour from 1, as in 123124.
_HOURS = pd.DatetimeIndex(time_axis(HOUR))
_KEYS = np.asarray((_HOURS.month * 100 + _HOURS.day) * 100 + _HOURS.hour + 1)
_EPW_FIELDS = 35
_EPW_MISSING_RADIATION, _EPW_MISSING_COVER = 9999, 99
_COMPUTED_RADIATION = 9
_SPARE_DAYS = 30


@dataclass(frozen=True)
class Year:
    """Hourly values by day and hour: radiation in W/m2 over an hour, readings at the hour's end.

    `clock_lead` and `radiation_lead` say by how many hours the clocks of the readings and of each day's
    radiation are ahead of UTC+1. Cloudiness is in oktas, with NaN where the file has none.
    """

    place: Place
    ghi: np.ndarray
    temperature: np.ndarray
    cloudiness: np.ndarray
    clock_lead: float
    radiation_lead: np.ndarray
    notes: list[str] = field(default_factory=list)


def read_year(path: Path, site: tuple[float, float]) -> Year:
    """Read a file, or the one such file in a zip. An export that names no place is taken to be the site's."""
    years: list[Year] = []
    refusals = []
    for source, data in opening.members(path):
        try:
            years += filter(None, (_year(table, site) for table in opening.tables(source, data)))
        except NotAProductError as refusal:
            refusals += [refusal] * (source == str(path) and str(refusal) != opening.unknown(source))
    if not years:
        raise next(iter(refusals), None) or InputError(
            f"{path}: is neither a DWD test reference year (with the columns MM DD HH t B D), an EPW file "
            "(which starts with LOCATION) nor a year from PVGIS or Open-Meteo. Give one, with its header."
        )
    if len(years) > 1:
        raise InputError(
            f"{path}: holds {len(years)} years, but each entry is one scenario. Extract and list them."
        )
    return years[0]


def is_year(table: Table) -> bool:
    return _reference_header(table) is not None or _epw_header(table) is not None


def _year(table: Table, site: tuple[float, float]) -> Year | None:
    if (header := _reference_header(table)) is not None:
        return _test_reference_year(table, header)
    if (header := _epw_header(table)) is not None:
        return _epw(table, header)
    if content := pvgis.read(table) or open_meteo.read(table):
        return _exported_year(table.source, content, site)
    if table.find_header(lambda names: bool({"mess_datum", "sdo_id"} & {*names})) is not None:
        raise InputError(
            f"{table.source}: holds DWD station records. Set `weather.source: files` to fit to them."
        )
    return None


def _reference_header(table: Table) -> int | None:
    return table.find_header(lambda names: {"mm", "dd", "hh", "t", "b", "d"} <= {*names})


def _epw_header(table: Table) -> int | None:
    # The statistics that come with an EPW file have a line `Location -- Aachen`, too.
    return table.find_header(
        lambda names: len(names) >= 8 and names[0] == "location" and table.separator != " "
    )


def _test_reference_year(table: Table, header: int) -> Year:
    data = table.below(header)
    data = data.where(data.column(0).matches(r"\d") | data.column(1).matches(r"\d"))
    # A spreadsheet may split the indented header into a leading empty cell that the rows lack.
    names = [name for name in data.names if name]
    indent = int(len(data) > 0 and not any(data.column(0).cells))
    _same_widths(data, indent + len(names), indent + len(names))

    def column(name: str) -> Column:
        return data.column(indent + names.index(name), name if name == "t" else name.upper())

    notes: list[str] = []
    rows = _calendar_rows(column("mm"), column("dd"), column("hh"), notes)[..., -1]
    ghi = np.add(*(_radiation(column(name), column(name).numbers()) for name in ("b", "d")))[rows]
    cloudiness = column("n").numbers()[rows] if "n" in names else np.full(rows.shape, np.nan)
    cloudiness[np.isin(cloudiness, dwd.OBSCURED)] = 8
    cloudiness[(cloudiness < 0) | (cloudiness > 8)] = np.nan
    if {"rw", "hw"} <= {*names}:
        east, north = (_within(column(name), column(name).numbers(), 1e6, 7e6)[0] for name in ("rw", "hw"))
        position = _from_lambert(east, north)
    else:
        position = _stated_position(table, header)
    lead, clock = np.zeros(DAYS_PER_YEAR), "UTC+1"
    if "ik" in names:
        # Whatever the 2010 edition's header says, its measured radiation is in hours of true solar time,
        # and its computed radiation is centred on the full hour.
        computed = (column("ik").numbers()[rows] == _COMPUTED_RADIATION).mean(axis=1) > 0.5
        lead = np.where(computed, -0.5, 24 * solar_lead_days(np.arange(DAYS_PER_YEAR) + 0.5, position[1]))
        clock += ", " + (
            note("radiation at the stamp") if computed.mean() > 0.5 else note("radiation in true solar time")
        )
    temperature = _within(column("t"), column("t").numbers(), -70, 60)[rows]
    columns = [
        note("temperature from t in C"),
        note("radiation from B + D in W/m2"),
        *[note("cloudiness from N in oktas")] * ("n" in names),
    ]
    notes.insert(0, reading_note(table.source, columns, [clock], note("1 January to 31 December, hourly")))
    return Year(Place(Path(table.source).name, *position), ghi, temperature, cloudiness, 0, lead, notes)


def _stated_position(table: Table, header: int) -> tuple[float, float]:
    angle = r"(\d{1,2})[^\d\n]{1,3}(\d{1,2})\W{1,3}"
    titles = "\n".join(map(" ".join, table.rows(header)))
    if match := re.search(rf"(?i)lage\W+{angle}N\D+{angle}[OE]", titles):
        north_degrees, north_minutes, east_degrees, east_minutes = map(int, match.groups())
        return north_degrees + north_minutes / 60, east_degrees + east_minutes / 60
    raise InputError(
        f"{table.source}: its header lacks the line `Lage:`, which the sun's course needs. Use the original."
    )


def _from_lambert(easting: float, northing: float) -> tuple[float, float]:
    """Latitude and longitude from EPSG:3034, the conic projection with standard parallels 35 and 65 N."""
    radius, eccentricity = 6_378_137.0, 0.0818191910428
    parallels = np.radians([35, 65, 52])

    def flattening(latitude: np.ndarray) -> np.ndarray:
        sine = eccentricity * np.sin(latitude)
        return ((1 - sine) / (1 + sine)) ** (eccentricity / 2)

    scale = np.cos(parallels) / np.sqrt(1 - (eccentricity * np.sin(parallels)) ** 2)
    tangent = np.tan(np.pi / 4 - parallels / 2) / flattening(parallels)
    cone = np.log(scale[0] / scale[1]) / np.log(tangent[0] / tangent[1])
    size = radius * scale[0] / (cone * tangent[0] ** cone)
    east, to_apex = easting - 4_000_000, size * tangent[2] ** cone - (northing - 2_800_000)
    latitude = parallels[2]
    for _ in range(5):
        latitude = np.pi / 2 - 2 * np.arctan(
            (np.hypot(east, to_apex) / size) ** (1 / cone) * flattening(latitude)
        )
    return float(np.degrees(latitude)), float(10 + np.degrees(np.arctan2(east, to_apex) / cone))


def _epw(table: Table, header: int) -> Year:
    latitude, longitude, zone = _location(table, header)
    data = table.below(header)
    data = data.where(
        data.column(0).matches(r"\d") | data.column(1).matches(r"\d\d?$") & data.column(0).matches("$")
    )
    usual = int(np.median(data.widths)) if len(data) else 0
    _same_widths(data, max(min(usual, 24), 14), max(usual, _EPW_FIELDS))
    notes: list[str] = []
    rows = _calendar_rows(data.column(1, "month"), data.column(2, "day"), data.column(3, "hour"), notes)
    lead, clock = zone - 1, utc_name(zone)
    if (offset := pvgis.time_offset(table.source, table.rows(header + 8))) is not None:
        # PVGIS counts it from the hour's end in UTC, whatever time zone it names.
        lead = -1.5 - offset
        clock += ", " + note(
            "radiation moved by {minutes:+.0f} minutes for its irradiance time offset",
            minutes=60 * (zone - 1 - lead),
        )
    steps = (np.arange(rows.size).reshape(rows.shape) + 0.5) / rows.shape[-1]
    sun = sky((steps - lead) / 24, latitude, longitude)
    ghi, radiation = _epw_radiation(data, rows, sun.height)
    unit = "W/m2"
    # The format leaves open whether a part of an hour has its mean power or its own energy.
    if rows.shape[-1] > 1 and ghi.sum() < 0.3 * sun.top.sum():
        ghi, unit = ghi * rows.shape[-1], note("Wh/m2 a step")
    dry_bulb = data.column(6, "dry bulb temperature")
    temperature = _within(dry_bulb, dry_bulb.numbers(), -70, 70)[rows[..., -1]]
    cloudiness, cover = _epw_cloudiness(data)
    columns = [
        note("temperature from dry bulb in C"),
        note("radiation from {column!s} in {unit!s}", column=radiation, unit=unit),
        *cover,
    ]
    period = note("1 January to 31 December in steps of {minutes:.3g} minutes", minutes=60 / rows.shape[-1])
    notes.insert(0, reading_note(table.source, columns, [clock], period))
    place, leads = Place(Path(table.source).name, latitude, longitude), np.full(DAYS_PER_YEAR, lead)
    return Year(place, ghi.mean(axis=-1), temperature, cloudiness[rows[..., -1]], zone - 1, leads, notes)


def _location(table: Table, header: int) -> tuple[float, float, float]:
    """Latitude, longitude and time zone. A name can hold the separator, and tools add or omit fields."""
    numbers = [min(either_way(cell), key=abs) for cell in table.row(header)]
    for at in (*range(6, len(numbers) - 3), len(numbers) - 4, 6):
        latitude, longitude, zone, *_ = [*numbers[at:], np.nan]
        # A station without a number has a 0 before its latitude.
        on_earth = 0 < abs(latitude) <= 90 and -180 <= longitude <= 360 and -12 <= zone <= 14
        if on_earth and zone % 0.25 == 0:
            return latitude, longitude - 360 * (longitude > 180), zone
    raise table.error(
        header,
        "has no latitude, longitude and time zone. Write it as LOCATION,town,state,country,source,station,"
        "latitude,longitude,time zone,elevation.",
    )


def _epw_radiation(data: Table, rows: np.ndarray, height: np.ndarray) -> tuple[np.ndarray, str]:
    """Building simulators use only direct and diffuse radiation, so some files lack the global one."""
    column = data.column(13, "global radiation")
    ghi, direct, diffuse = (data.column(at).numbers() for at in (13, 14, 15))
    for values in (ghi, direct, diffuse):
        values[values >= _EPW_MISSING_RADIATION] = np.nan
    summed, dark = np.zeros(len(data)), np.ones(len(data), bool)
    summed[rows], dark[rows] = direct[rows] * height + diffuse[rows], height == 0
    lacking = np.isnan(ghi) | (not np.nansum(ghi) and np.nansum(summed) > 0)
    ghi = np.where(lacking, np.where(dark, np.nan_to_num(summed), summed), ghi)
    name = "global horizontal"
    if count := (lacking & ~dark).sum():
        name = note(
            "global horizontal, and in {count:,} rows that lack it from direct normal and diffuse,",
            count=count,
        )
    return _radiation(column, ghi)[rows], name


def _epw_cloudiness(data: Table) -> tuple[np.ndarray, list[str]]:
    """Oktas by row, and the column that they are from, if there is one."""
    for at, name in ((22, "total sky cover"), (23, "opaque sky cover")):
        cover = data.column(at, name).numbers()
        in_percent = ((cover > 10) & (cover < _EPW_MISSING_COVER)).mean() > 0.1
        full = 100 if in_percent else 10
        oktas = np.where(cover == -1, 8, np.where((cover >= 0) & (cover <= full), 8 / full * cover, np.nan))
        if np.isfinite(oktas).any():
            return oktas, [
                note(
                    "cloudiness from {column} in {unit!s}",
                    column=name,
                    unit="%" if in_percent else note("tenths"),
                )
            ]
    return oktas, []


def _exported_year(source: str, content: Content, site: tuple[float, float]) -> Year:
    pieces = {p.kind.quantity: p for p in content.pieces if p.kind.step_minutes == HOUR}
    if not {"ghi", "temperature"} <= pieces.keys():
        raise InputError(f"{source}: a given year needs hourly temperature and radiation. Export both.")
    hours, minutes, notes = {}, {}, content.notes
    pieces = _twelve_months(source, pieces, notes)
    for quantity, piece in pieces.items():
        values = piece.values if quantity == "cloudiness" else piece.values.dropna()
        times = values.index - pd.Timedelta(minutes=30 * (quantity == "ghi"))
        keys = np.asarray((times.month * 100 + times.day) * 100 + times.hour + 1)
        hours[quantity] = values.to_numpy()[_in_order(source, keys, notes)]
        minutes[quantity] = times[0].minute
    span = pieces["ghi"].values.index
    reading = reading_notes(list(pieces.values()))[0]
    if span[-1] - span[0] > pd.Timedelta(days=370):
        reading = reading.removesuffix(".") + ", " + note("as the months of a typical year") + "."
    position = next(iter(content.places.values()), Place("", *site))[1:]
    return Year(
        Place(Path(source).name, *position),
        hours["ghi"],
        hours["temperature"],
        hours.get("cloudiness", np.nan * hours["ghi"]),
        -minutes["temperature"] / 60,
        np.full(DAYS_PER_YEAR, -0.5 - minutes["ghi"] / 60),
        [reading, *notes],
    )


def _twelve_months(source: str, pieces: dict[str, Piece], notes: list[str]) -> dict[str, Piece]:
    """Without the spare days around a calendar year, or after the first twelve months."""
    hours, day, year = pieces["temperature"].values.dropna().index, pd.Timedelta("1D"), pd.DateOffset(years=1)
    # The months of a typical year are far apart, but have no hours to spare.
    if np.count_nonzero((hours.month != 2) | (hours.day != 29)) <= HOURS_PER_YEAR:
        return pieces
    first, end = hours[0], hours[-1] + day / 24
    # Whole days from the first stamp keep the midnight of the file's own clock.
    starts = [first + (pd.Timestamp(y, 1, 1) - first).round("D") for y in range(first.year, end.year + 1)]
    start = next((start for start in starts if first <= start and start + year <= end), first)
    before, after, kept = (start - first) / day, (end - (start + year)) / day, {}
    if max(before, after) > _SPARE_DAYS:
        raise InputError(
            f"{source}: holds more than a year, but each entry is one scenario. Export the years one by "
            "one, or set `weather.source: files` to fit to them all."
        )
    for quantity, piece in pieces.items():
        own = max(start, piece.values.index[0])
        kept[quantity] = replace(piece, values=piece.values[own : own + year - day / 1440])
    notes.append(
        note(
            "{file}: holds more than twelve months. Days left out: {before:.3g} at its start and "
            "{after:.3g} at its end.",
            file=Path(source).name,
            before=before,
            after=after,
        )
    )
    return kept


def _same_widths(data: Table, least: int, most: int) -> None:
    """A lost or an added cell shifts the rest of its row."""
    widths = data.widths
    for row in np.flatnonzero((widths < least) | (widths > most))[:1]:
        usual = most if widths[row] > most else f"at least {least}"
        raise data.error(row, f"has {widths[row]} cells instead of {usual}. Use the original file.")


def _calendar_rows(months: Column, days: Column, hours: Column, notes: list[str]) -> np.ndarray:
    """The rows of the model year by day, hour and part of the hour. Hours count from 1, or from 0."""
    month, day, hour = (
        _within(column, column.numbers(), low, high)
        for column, low, high in ((months, 1, 12), (days, 1, 31), (hours, 0, 24))
    )
    keys = ((month * 100 + day) * 100 + hour + (24 not in hour and 0 in hour)).astype(int)
    starts = np.flatnonzero(np.diff(keys, prepend=0))
    lengths = np.unique(np.diff(starts, append=len(keys)))
    parts = int(lengths[0]) if len(lengths) == 1 else 1
    return parts * _in_order(months.source, keys[::parts], notes)[..., None] + np.arange(parts)


def _in_order(source: str, keys: np.ndarray, notes: list[str]) -> np.ndarray:
    """The position in `keys` of each day and hour of the model year. 29 February is left out."""
    leap = keys // 100 == 229
    distinct, counts = np.unique(keys[~leap], return_counts=True)
    for faulty, problem in (
        (np.setdiff1d(_KEYS, distinct), "is missing"),
        (distinct[counts > 1], "occurs more than once"),
        (np.setdiff1d(distinct, _KEYS), "does not exist"),
    ):
        for first in faulty[:1]:
            raise InputError(
                f"{source}: hour {first % 100} of day {first // 100 % 100} in month {first // 10_000} "
                f"{problem} ({len(faulty)} such hours). A given year needs each of its {HOURS_PER_YEAR} "
                "hours once."
            )
    if leap.any():
        notes.append(note("{file}: 29 February is left out, as in every scenario.", file=Path(source).name))
    return np.flatnonzero(~leap)[np.argsort(keys[~leap])].reshape(DAYS_PER_YEAR, 24)


def _radiation(column: Column, values: np.ndarray) -> np.ndarray:
    return np.maximum(_within(column, values, -NIGHT_OFFSET, 1500), 0)


def _within(column: Column, values: np.ndarray, low: float, high: float) -> np.ndarray:
    valid = (values >= low) & (values <= high)
    if not valid.all():
        raise column.error(
            int(valid.argmin()),
            f"but must be from {low:.0f} to {high:.0f} ({(~valid).sum()} such values). A given year can have "
            "no gaps; fill them or use another file.",
        )
    return values
