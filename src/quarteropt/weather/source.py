"""The weather model that the settings ask for."""

from __future__ import annotations

from typing import TYPE_CHECKING

from quarteropt.errors import InputError
from quarteropt.weather.inputs import MANNHEIM, bundled_path, input_files

if TYPE_CHECKING:
    import xarray as xr

    from quarteropt.config.schema import Site
    from quarteropt.config.weather import Weather

__all__ = ["input_files", "weather_model"]


def weather_model(weather: Weather, site: Site) -> xr.Dataset:
    """The content of `transitions.nc`. Its warnings are in the attribute `notes`."""
    from quarteropt.weather.parameters import with_described_axes
    from quarteropt.weather.sun import distance_note

    position = (site.latitude, site.longitude)
    if weather.source == "years":
        from quarteropt.weather.simulate.given import given_years

        model = given_years(input_files(weather), position)
        notes = model.attrs["notes"].splitlines()
    else:
        model = _bundled(weather) if weather.source == "bundled" else _fitted(weather, position)
        place = (model.attrs["latitude"], model.attrs["longitude"])
        notes = [
            *model.attrs["notes"].splitlines(),
            *distance_note(model.attrs["station_name"], place, position),
        ]
    return with_described_axes(model).assign_attrs(
        source=weather.source,
        site_latitude=site.latitude,
        site_longitude=site.longitude,
        notes="\n".join(notes),
    )


def load_bundled(station: str = MANNHEIM) -> xr.Dataset:
    import xarray as xr

    return xr.load_dataset(bundled_path(station), engine="netcdf4")


def _bundled(weather: Weather) -> xr.Dataset:
    model = load_bundled(weather.station or MANNHEIM)
    first, last = model.attrs["first_year"], model.attrs["last_year"]
    if weather.years != (first, last):
        raise InputError(
            f"weather.years: the bundled model of {model.attrs['station_name']} is fitted to "
            f"{first}-{last}, not {weather.years[0]}-{weather.years[1]}. Remove the setting, or fit those "
            "years with `weather.source: dwd` or `files`."
        )
    # The notes of its fit advise on settings that a bundled model does not have; the docs give them.
    return model.assign_attrs(notes="", fit_notes=model.attrs["notes"])


def _fitted(weather: Weather, position: tuple[float, float]) -> xr.Dataset:
    from quarteropt.weather.fit.model import fit_model
    from quarteropt.weather.records.gather import read_records

    if weather.source == "dwd":
        from quarteropt.weather.records.download import fetch_station

        files = [str(path) for path in fetch_station(weather)]
    else:
        files = weather.files
    records = read_records(files, weather.station, weather.radiation_station)
    return fit_model(records, weather.years, position, load_bundled())
