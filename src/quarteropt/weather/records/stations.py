"""Read DWD's station lists, and find the stations that can serve a place."""

import difflib
import re
import unicodedata
from typing import NamedTuple

from quarteropt.errors import InputError
from quarteropt.tables.reading import to_table
from quarteropt.tables.table import Table
from quarteropt.text import decode
from quarteropt.weather.sun import distance_km

MIN_YEARS = 3
# Stations that closed long ago describe a colder climate than a new tank will meet.
_RECENT_YEARS = (1979, 9999)
_STATES = (
    r"Baden-W\S+|Bayern|Berlin|Brandenburg|Bremen|Hamburg|Hessen|Mecklenburg-Vorpommern|Niedersachsen|"
    r"Nordrhein-Westfalen|Rheinland-Pfalz|Saarland|Sachsen(-Anhalt)?|Schleswig-Holstein|Th\S+ringen|Tirol"
)
_AFTER_NAME = re.compile(rf"\s({_STATES})(\s+(?!{_STATES})\S+)?\s*$")  # the state, and perhaps `Abgabe`
_NUMBER = r"[+-]?\d+(?:[.,]\d+)?"


class Station(NamedTuple):
    number: str
    name: str
    latitude: float
    longitude: float
    first_year: int
    last_year: int

    @property
    def position(self) -> tuple[float, float]:
        return self.latitude, self.longitude


class StationPair(NamedTuple):
    """A climate station, the radiation station that suits it best, and the years that both cover."""

    station: Station
    km: float
    radiation: Station
    radiation_km: float
    years: tuple[int, int]


def read_station_list(content: bytes | str, source: str) -> list[Station]:
    """The stations of a `*_Beschreibung_Stationen.txt`, or none if the file is something else."""
    head = decode(content[:20_000]) if isinstance(content, bytes) else content[:20_000]
    return listed_stations(to_table(content, source)) if "geobreite" in head.casefold() else []


def listed_stations(table: Table) -> list[Station]:
    """The columns' widths have changed over the years, so only their order is relied on."""
    header = table.find_header(lambda names: {"stations_id", "geobreite"} <= {*names})
    if header is None:
        return []
    data = table.below(header)
    data = data.where(data.column(0).matches(r"\d"))
    stations = []
    for row, cells in enumerate(data.cells.to_numpy()):
        try:
            number, first, last, _, north, east = (cell.strip().replace(",", ".") for cell in cells[:6])
            name = _AFTER_NAME.sub("", " ".join(cells[6:]).strip()).strip()
            span = (int(re.findall(r"\d{4}", date)[0]) for date in (first, last))
            stations.append(Station(f"{int(number):05d}", name, float(north), float(east), *span))
        except (ValueError, IndexError):
            raise data.error(row, "is no station's row. Download the list again.") from None
    return stations


def locate(place: str, stations: list[Station]) -> tuple[str, tuple[float, float]]:
    """What to call a place that is given as coordinates or as a station's name or number, and where it is."""
    if match := re.fullmatch(rf"({_NUMBER})\s*°?N?[,;\s]+({_NUMBER})\s*°?[EO]?", place.strip()):
        north, east = (float(part.replace(",", ".")) for part in match.groups())
        if abs(north) > 90 or abs(east) > 180:
            raise InputError(
                f"{place}: is not on Earth. Give latitude and longitude in degrees, as in 49.5,8.5."
            )
        return f"{north:g} N, {east:g} E", (north, east)
    wanted = _plain(place)
    ranked = sorted(stations, key=lambda station: (-station.last_year, station.first_year))
    for pattern in (rf"^{wanted}$", rf"^{wanted}\b", rf"\b{wanted}\b", rf"^{wanted}"):
        for station in ranked if wanted else []:
            if station.number == wanted.zfill(5) or re.search(pattern, _plain(station.name)):
                return f"{station.name} ({station.latitude:g} N, {station.longitude:g} E)", station.position
    names = {_plain(station.name): station.name for station in stations}
    close = " or ".join(names[name] for name in difflib.get_close_matches(wanted, names))
    raise InputError(
        f"{place}: no DWD station has this name or number{f'; did you mean {close}?' if close else '.'} "
        "Any place can be given as latitude and longitude, as in 49.5,8.5."
    )


def usable_near(
    position: tuple[float, float], climate: list[Station], solar: list[Station], years: tuple[int, int] | None
) -> list[StationPair]:
    """Climate stations by distance, each with the nearest radiation station that shares enough years.

    Enough is half of `years`, or 15 years since 1979 if none are asked for.
    """
    first, last = years or _RECENT_YEARS
    needed = max(MIN_YEARS, (last - first + 2) // 2) if years else 15
    choices = []
    for station in climate:
        km = distance_km(position, station.position)
        pairs = []
        for other in solar:
            span = (
                max(first, station.first_year, other.first_year),
                min(last, station.last_year, other.last_year),
            )
            if span[1] - span[0] + 1 >= needed:
                pairs.append(
                    StationPair(station, km, other, distance_km(station.position, other.position), span)
                )
        if pairs:
            choices.append(min(pairs, key=lambda choice: choice.radiation_km))
    return sorted(choices, key=lambda choice: choice.km)


def _plain(name: str) -> str:
    """Lower-case words in which München, Muenchen and Munchen are the same."""
    letters = unicodedata.normalize("NFKD", name.casefold()).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"\w+", re.sub(r"([aou])e", r"\1", letters)))
