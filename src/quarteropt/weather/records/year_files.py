"""Read one whole year of hourly weather: a DWD test reference year (2010, 2015, 2045) or an EPW file."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from quarteropt.axes import DAYS_PER_YEAR, day_axis
from quarteropt.errors import InputError
from quarteropt.text import decode
from quarteropt.weather.inputs import read_bytes
from quarteropt.weather.records.gather import unpack
from quarteropt.weather.records.table import RecordCells, RecordRows, filled_rows, find_header, split_line
from quarteropt.weather.sun import solar_lead_days

HOURS_PER_YEAR = DAYS_PER_YEAR * 24
_EPW_COLUMNS = {
    "month": 1,
    "day": 2,
    "hour": 3,
    "dry bulb temperature": 6,
    "global radiation": 13,
    "sky cover": 22,
}
_COMPUTED_RADIATION = 9


@dataclass(frozen=True)
class Year:
    """Hourly values by day and hour: radiation in W/m2 over an hour, readings at the hour's end.

    `clock_lead` and `radiation_lead` say by how many hours the clocks of the readings and of each day's
    radiation are ahead of UTC+1. Cloudiness is in oktas, with NaN where the sky could not be seen.
    """

    name: str
    latitude: float
    longitude: float
    ghi: np.ndarray
    temperature: np.ndarray
    cloudiness: np.ndarray
    clock_lead: float
    radiation_lead: np.ndarray
    notes: list[str]


def read_year(path: Path) -> Year:
    """Read a file, or the one such file in a zip. Its content says which kind it is."""
    years = []
    for source, data in unpack(read_bytes(path), str(path)):
        lines = decode(data).split("\n")
        if header := find_header(lines, lambda names: {"mm", "dd", "hh", "t", "b", "d"} <= {*names}):
            years.append(_test_reference_year(source, lines, *header))
        elif header := find_header(lines, lambda names: len(names) >= 9 and names[0] == "location"):
            years.append(_epw(source, lines, *header[:2]))
        elif any("mess_datum" in line.casefold() for line in lines[:20]):
            raise InputError(
                f"{source}: holds DWD station records. Set `weather.source: files` to fit to them."
            )
    if not years:
        raise InputError(
            f"{path}: is neither a DWD test reference year (with the columns MM DD HH t B D) nor an EPW file "
            "(which starts with LOCATION). Give one of those, with its header."
        )
    if len(years) > 1:
        raise InputError(
            f"{path}: holds {len(years)} years, but each entry is one scenario. Extract and list them."
        )
    return years[0]


def _test_reference_year(
    source: str, lines: list[str], position: int, separator: str, names: list[str]
) -> Year:
    # A spreadsheet splits the indented header into a leading empty cell that the rows lack.
    names = [name for name in names if name]
    rows = [
        (number, row[1:] if not row[0].strip() else row)
        for number, row in filled_rows(lines, position + 1, separator)
        if re.match(r"\W*\d", "".join(row[:2]))
    ]
    table = _table(source, names, rows, len(names))
    order, notes = _calendar_order(table, *(table.column(name) for name in ("mm", "dd", "hh")))
    if "n" not in names:
        raise InputError(f"{source}: has no column N, the cloudiness that the demand profiles need.")
    direct, diffuse = (_within(table.column(name), 0, 1500)[order] for name in ("b", "d"))
    cloudiness = _within(table.column("n"), 0, 9)[order]
    latitude, longitude = _place(source, "\n".join(lines[:position]), table)
    lead = np.zeros(DAYS_PER_YEAR)
    if "ik" in names:
        # Whatever the 2010 edition's header says, its measured radiation is in hours of true solar time,
        # and its computed radiation is centred on the full hour.
        computed = (table.column("ik").numbers()[order] == _COMPUTED_RADIATION).mean(axis=1) > 0.5
        lead = np.where(computed, -0.5, 24 * solar_lead_days(np.arange(DAYS_PER_YEAR) + 0.5, longitude))
    temperature = _within(table.column("t", "t"), -70, 60)[order]
    cloudiness[cloudiness == 9] = np.nan
    return Year(
        Path(source).name, latitude, longitude, direct + diffuse, temperature, cloudiness, 0, lead, notes
    )


def _place(source: str, header: str, table: RecordRows) -> tuple[float, float]:
    if {"rw", "hw"} <= {*table.names}:
        east, north = (table.column(name).numbers()[0] for name in ("rw", "hw"))
        return _from_lambert(east, north)
    angle = r"(\d{1,2})[^\d\n]{1,3}(\d{1,2})\W{1,3}"
    if match := re.search(rf"(?i)lage\W+{angle}N\D+{angle}[OE]", header):
        north_degrees, north_minutes, east_degrees, east_minutes = map(int, match.groups())
        return north_degrees + north_minutes / 60, east_degrees + east_minutes / 60
    raise InputError(
        f"{source}: its header lacks the line `Lage:`, which the sun's course needs. Use the original."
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


def _epw(source: str, lines: list[str], position: int, separator: str) -> Year:
    location = [cell.strip() for cell in split_line(lines[position], separator)]
    while not location[-1]:
        location.pop()
    # Counted from the end, since a town's name can hold the separator.
    latitude, longitude, zone = (
        float(_within(RecordCells(source, name, [location[at]], [position + 1]), -limit, limit)[0])
        for name, at, limit in (("latitude", -4, 90), ("longitude", -3, 180), ("time zone", -2, 14))
    )
    rows = [(n, row) for n, row in filled_rows(lines, position + 1, separator) if re.match(r"\W*\d", row[0])]
    table = _table(source, [], rows, max(_EPW_COLUMNS.values()) + 1)
    month, day, hour, dry_bulb, radiation, cover = (
        table.column(at, name) for name, at in _EPW_COLUMNS.items()
    )
    order, notes = _calendar_order(table, month, day, hour)
    tenths = _within(cover, 0, 99)[order]
    ghi, temperature = _within(radiation, 0, 1500)[order], _within(dry_bulb, -70, 70)[order]
    cloudiness = np.where(tenths <= 10, 0.8 * tenths, np.nan)
    lead = np.full(DAYS_PER_YEAR, zone - 1)
    return Year(Path(source).name, latitude, longitude, ghi, temperature, cloudiness, zone - 1, lead, notes)


def _table(source: str, names: list[str], rows: list[tuple[int, list[str]]], least: int) -> RecordRows:
    """A table whose rows all have the usual number of cells, since a lost or added one shifts the rest."""
    widths = [len(row) for _, row in rows]
    usual = max(int(np.median(widths or [0])), least)
    for (line, row), width in zip(rows, widths, strict=True):
        if width < usual or any(row[usual:]):
            raise InputError(
                f"{source}, line {line}: has {width} cells instead of {usual}. Use the original file."
            )
    if names and rows and any(rows[0][1][len(names) :]):
        raise InputError(
            f"{source}: its rows have more cells than its header has names. Use the original file."
        )
    return RecordRows(source, names, [row for _, row in rows], [line for line, _ in rows])


def _calendar_order(
    table: RecordRows, months: RecordCells, days: RecordCells, hours: RecordCells
) -> tuple[np.ndarray, list[str]]:
    """The row of each day and hour of the model year. 29 February is left out."""
    month, day, hour = _within(months, 1, 12), _within(days, 1, 31), _within(hours, 1, 24)
    keys = ((month * 100 + day) * 100 + hour).astype(int)
    leap = keys // 100 == 229
    dates = day_axis().astype("datetime64[D]").tolist()
    wanted = np.array([(date.month * 100 + date.day) * 100 + h for date in dates for h in range(1, 25)])
    distinct, counts = np.unique(keys[~leap], return_counts=True)
    for faulty, problem in (
        (np.setdiff1d(wanted, distinct), "is missing"),
        (distinct[counts > 1], "occurs more than once"),
        (np.setdiff1d(distinct, wanted), "does not exist"),
    ):
        if len(faulty):
            first = faulty[0]
            raise InputError(
                f"{table.source}: hour {first % 100} of day {first // 100 % 100} in month {first // 10_000} "
                f"{problem} ({len(faulty)} such hours). A given year needs each of its {HOURS_PER_YEAR} "
                "hours once."
            )
    order = np.flatnonzero(~leap)[np.argsort(keys[~leap])].reshape(DAYS_PER_YEAR, 24)
    return order, [f"{table.source}: 29 February is left out, as in every scenario."] * bool(leap.any())


def _within(column: RecordCells, low: float, high: float) -> np.ndarray:
    values = column.numbers()
    valid = (values >= low) & (values <= high)
    if not valid.all():
        raise column.error(
            int(valid.argmin()),
            f"but must be from {low} to {high} ({(~valid).sum()} such values). A given year can have no "
            "gaps; fill them or use another file.",
        )
    return values
