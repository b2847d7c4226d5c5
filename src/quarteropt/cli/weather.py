"""The subcommands `stations`, `fit` and `validate-weather`. Each imports what it needs when it runs."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from quarteropt.errors import InputError

if TYPE_CHECKING:
    from quarteropt.config.weather import Weather
    from quarteropt.weather.records.stations import Station

_BATCH = 10
_CLIMATE_PERIOD_YEARS = 30


def add_commands(subparsers: Any) -> None:
    years: dict[str, Any] = {"type": int, "nargs": 2, "metavar": ("FIRST", "LAST")}

    stations = subparsers.add_parser("stations", help="list usable DWD stations near a place")
    stations.add_argument("place", nargs="+", help="a station's name or number, or latitude and longitude")
    stations.add_argument("--years", **years, help="only stations that cover at least half of these years")
    stations.add_argument("--count", type=_positive, default=10, help="stations to list (default 10)")
    stations.add_argument(
        "--lists", nargs="+", metavar="PATH", help="local KL and ST station lists, or a folder"
    )
    stations.add_argument("--base-url", help="a mirror of DWD's climate folder")
    stations.add_argument("--cache-dir", help="where downloads are kept (default dwd-cache)")
    stations.add_argument("--refresh", action="store_true", help="download the lists again")
    stations.set_defaults(run=_stations)

    fit = subparsers.add_parser("fit", help="fit a weather model, such as a bundled one, to records")
    fit.add_argument("files", nargs="+", help="DWD's files, exports of Open-Meteo or PVGIS, or folders")
    fit.add_argument("--output", "-o", type=Path, required=True, help="the NetCDF file to write")
    fit.add_argument("--years", **years, help="default 1979 2011")
    fit.add_argument("--station", help="by default the one in the files")
    fit.add_argument("--radiation-station", help="a second station, for radiation")
    fit.add_argument(
        "--borrow",
        nargs="+",
        metavar="PATH",
        help="another station's sub-daily files, for what the first lacks",
    )
    fit.set_defaults(run=_fit)

    validate = subparsers.add_parser("validate-weather", help="compare simulated years with the records")
    validate.add_argument("model", help="mannheim, stuttgart, or a model file such as transitions.nc")
    validate.add_argument("--count", type=_positive, default=300, help="scenarios (default 300)")
    validate.add_argument("--seed", type=_natural, default=1, help="default 1")
    validate.add_argument("--plot", type=Path, metavar="PNG", help="also draw the comparison")
    validate.set_defaults(run=_validate)


def _natural(text: str, lowest: int = 0) -> int:
    if not text.isdecimal() or int(text) < lowest:
        raise argparse.ArgumentTypeError(f"{text} is not a whole number from {lowest}")
    return int(text)


def _positive(text: str) -> int:
    return _natural(text, 1)


def _settings(arguments: argparse.Namespace, *keys: str, **fixed: str) -> Weather:
    """Options checked by the rules of the config's `weather` section."""
    from pydantic import ValidationError

    from quarteropt.config.weather import Weather

    given = {key: value for key in keys if (value := getattr(arguments, key)) is not None}
    try:
        return Weather.model_validate(given | fixed)
    except ValidationError as error:
        problem = error.errors()[0]
        option = "".join(f"--{key}: ".replace("_", "-") for key in problem["loc"][:1])
        raise InputError(option + problem["msg"].removeprefix("Value error, ")) from None


def _stations(arguments: argparse.Namespace) -> None:
    from quarteropt.weather.records.stations import locate, usable_near
    from quarteropt.weather.sun import FAR_KM, distance_km

    weather = _settings(arguments, "years", "base_url", "cache_dir", "refresh")
    climate, solar = _local_lists(arguments.lists) if arguments.lists else _downloaded_lists(weather)
    name, position = locate(" ".join(arguments.place), climate + solar)
    if not arguments.lists:
        climate, solar = _served(weather, [climate, solar])
    choices = usable_near(position, climate, solar, weather.years if arguments.years else None)
    if not choices:
        raise InputError("--years: no station has climate and radiation records for half of these years.")
    print(f"Stations near {name}\n\n{'Station':42}{'km':>5}  {'Radiation from':42}{'km':>5}  Common years")
    for station, km, radiation, radiation_km, (first, last) in choices[: arguments.count]:
        print(
            f"{station.number} {station.name:36.36}{km:5.0f}  "
            f"{radiation.number} {radiation.name:36.36}{radiation_km:5.0f}  {first}-{last}"
        )
    station, km, radiation, _, (first, last) = choices[0]
    if km > FAR_KM:
        is_swap = min(distance_km((position[1], position[0]), own.position) for own in climate) <= FAR_KM
        ending = "; are latitude and longitude swapped?" if is_swap else "."
        print(f"\nThe nearest is {km:.0f} km away. DWD covers Germany{ending}")
    if not arguments.years:
        first = max(first, last - _CLIMATE_PERIOD_YEARS + 1)
    print(f'\nFor the first one, set\n\nweather:\n  source: dwd\n  station: "{station.number}"')
    if radiation.number != station.number:
        print(f'  radiation_station: "{radiation.number}"')
    print(
        f"  years: [{first}, {last}]\n\nThe lists do not show gaps, or whether cloudiness is observed; the "
        "fit does."
    )


def _downloaded_lists(weather: Weather) -> list[list[Station]]:
    from quarteropt.weather.records.download import LISTED, fetch_text
    from quarteropt.weather.records.stations import read_station_list

    names = {folder: f"{prefix}_Tageswerte_Beschreibung_Stationen.txt" for prefix, folder in LISTED.items()}
    return [read_station_list(fetch_text(weather, at + name, name), name) for at, name in names.items()]


def _served(weather: Weather, lists: list[list[Station]]) -> list[list[Station]]:
    """The lists without the stations that have no archive."""
    from quarteropt.weather.records.download import LISTED, archives, fetch_text

    served = [archives(fetch_text(weather, at, f"{prefix}_listing.html")) for prefix, at in LISTED.items()]
    return [[s for s in stations if s.number in have] for stations, have in zip(lists, served, strict=True)]


def _local_lists(entries: list[str]) -> list[list[Station]]:
    from quarteropt.tables.reading import read_bytes
    from quarteropt.weather.inputs import expand
    from quarteropt.weather.records.stations import read_station_list

    paths = expand(entries, "--lists")
    lists = [found for path in paths if (found := read_station_list(read_bytes(path), str(path)))]
    if len(lists) != 2:
        raise InputError(
            f"--lists: found {len(lists)} station lists in {', '.join(entries)}. Give exactly two: "
            "KL_Tageswerte_Beschreibung_Stationen.txt and ST_Tageswerte_Beschreibung_Stationen.txt."
        )
    # Both have the same columns, but far fewer stations measure radiation.
    return sorted(lists, key=len, reverse=True)


def _fit(arguments: argparse.Namespace) -> None:
    from quarteropt.files import write_netcdf
    from quarteropt.weather.fit.model import fit_model
    from quarteropt.weather.records.gather import read_records
    from quarteropt.weather.records.pieces import origin_name
    from quarteropt.weather.source import load_bundled

    weather = _settings(arguments, "files", "years", "station", "radiation_station", source="files")
    records = read_records(weather.files, weather.station, weather.radiation_station)
    lender = read_records(arguments.borrow) if arguments.borrow else None
    for own in (records, lender):
        if own and own.station not in own.places:
            raise InputError(
                f"The files do not say where {origin_name(own.station)}'s records are from. Add a station's "
                "Metadaten_Geographie file or a DWD station list, or keep the lines above an export's header."
            )
    model = fit_model(records, weather.years, records.places[records.station][1:], load_bundled(), lender)
    # The files' paths stay out, since a bundled model is shared.
    write_netcdf(model, arguments.output, {"station": records.station, "years": weather.years}, compress=True)
    for note in model.attrs["notes"].splitlines():
        print(f"Weather: {note}", file=sys.stderr)
    print(f"Wrote the model of {model.attrs['station_name']} to {arguments.output}")


def _validate(arguments: argparse.Namespace) -> None:
    from quarteropt.files import atomic, read_netcdf
    from quarteropt.weather.ensemble import simulate
    from quarteropt.weather.inputs import BUNDLED, bundled_path
    from quarteropt.weather.validation.compare import validate
    from quarteropt.weather.validation.plots import validation_figure

    bundled = {name: bundled_path(number) for number, name in BUNDLED.items()}
    try:
        model = read_netcdf(Path(bundled.get(arguments.model.lower(), arguments.model)))
        model["reference"]
    except (OSError, KeyError) as error:
        raise InputError(
            f"{arguments.model}: is not {', '.join(bundled)} or a weather model's file."
        ) from error
    numbers = range(1, model.sizes.get("scenario", arguments.count) + 1)
    batches = (numbers[start : start + _BATCH] for start in range(0, len(numbers), _BATCH))
    table = validate(model, (simulate(model, arguments.seed, batch) for batch in batches))
    print(
        table.drop(columns=["key", "topic"]).to_string(index=False, float_format="{:.2f}".format, na_rep="-")
    )
    cells = table.loc[table["topic"] == "table_a1", "deviation"].abs()
    if cells.notna().all():
        print(
            f"\nTable A.1's {len(cells)} cells deviate by {cells.mean():.1f} % on average, "
            f"{cells.max():.1f} % at worst."
        )
    if arguments.plot:
        with atomic(arguments.plot) as temporary:
            validation_figure(model, table).savefig(temporary, format="png")
