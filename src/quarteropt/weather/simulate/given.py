"""Turn given years of hourly weather into scenarios at 15 minutes, with nothing random in them."""

from pathlib import Path

import numpy as np
import xarray as xr

from quarteropt.axes import DAYS_PER_YEAR, MINUTES_PER_DAY, WEATHER_STEP_MINUTES
from quarteropt.errors import InputError
from quarteropt.weather.ensemble import as_ensemble
from quarteropt.weather.records.year_files import HOURS_PER_YEAR, Year, read_year
from quarteropt.weather.simulate.radiation import ratio, scale_below
from quarteropt.weather.simulate.temperature import with_daily_means
from quarteropt.weather.sun import STEPS_PER_DAY, distance_note, sky, year_sky
from quarteropt.weather.validation import indicators
from quarteropt.weather.validation.compare import with_reference

_LOST_SHARE = 0.001


def given_years(paths: list[Path], site: tuple[float, float]) -> xr.Dataset:
    """A model whose scenario k is the k-th file, moved in time so that its noon is the site's noon."""
    years = [read_year(path) for path in paths]
    ghi = np.array([_radiation(year, site) for year in years], dtype=np.float32)
    temperature = np.array([_temperature(year, site[1]) for year in years], dtype=np.float32)
    cloudiness = np.array([_daily_cloudiness(year) for year in years])
    notes = []
    for year, kept in zip(years, ghi, strict=True):
        notes += year.notes + distance_note(year.name, (year.latitude, year.longitude), site)
        if (lost := 1 - kept.mean() / year.ghi.mean()) > _LOST_SHARE:
            notes.append(
                f"{year.name}: {lost:.1%} of its radiation is more than the site's sun gives, and is cut."
            )
        if hidden := int(np.isnan(year.cloudiness).all(axis=1).sum()):
            notes.append(
                f"{year.name}: {hidden} days have no cloud amount (fog, mostly) and count as overcast."
            )

    hourly_ghi, hourly_temperature = np.array([[year.ghi, year.temperature] for year in years]).swapaxes(0, 1)
    daily = (hourly_ghi.mean(axis=2), hourly_temperature.mean(axis=2), np.ptp(hourly_temperature, axis=2))
    figures = [
        *indicators.daily_figures(np.floor(cloudiness + 0.5), *daily),
        *indicators.hourly_figures(indicators.hourly_years(hourly_ghi)),
    ]
    model = as_ensemble(range(1, len(years) + 1), ghi, temperature, cloudiness)
    names = [year.name for year in years]
    origin = "given hourly values, interpolated"
    return with_reference(model, figures).assign_attrs(
        station="",
        station_name=", ".join(names) if len(names) <= 3 else f"{len(names)} given years",
        files="\n".join(names),
        latitude=years[0].latitude,
        longitude=years[0].longitude,
        hourly_radiation_from="given hourly values",
        quarter_hour_radiation_from=origin,
        temperature_course_from=origin,
        credit="Given weather years, interpolated to 15 minutes by quarteropt",
        notes="\n".join(dict.fromkeys(notes)),
    )


def _radiation(year: Year, site: tuple[float, float]) -> np.ndarray:
    """Spread each hour's energy over its minutes along the site's sun, and keep each day's total."""
    if not year.ghi.any():
        raise InputError(f"{year.name}: its global radiation is 0 throughout. Use a file that has it.")
    minutes = np.arange(DAYS_PER_YEAR * MINUTES_PER_DAY) + 0.5
    clear = sky(minutes / MINUTES_PER_DAY, *site).clear
    lead = year.radiation_lead + (site[1] - year.longitude) / 15
    position = minutes / 60 + np.repeat(lead, MINUTES_PER_DAY)
    hour = np.floor(position).astype(int) % HOURS_PER_YEAR

    def hourly_mean(values: np.ndarray) -> np.ndarray:
        return np.bincount(hour, values, HOURS_PER_YEAR) / 60

    given, hour_clear = year.ghi.ravel(), hourly_mean(clear)
    lit = np.flatnonzero(hour_clear > 0)
    index = np.minimum(ratio(given, hour_clear), 2)
    course = clear * np.interp(position, lit + 0.5, index[lit])
    course *= ratio(given, hourly_mean(course))[hour]
    steps = course.reshape(DAYS_PER_YEAR, STEPS_PER_DAY, WEATHER_STEP_MINUTES).mean(axis=2)
    return scale_below(steps, year.ghi.mean(axis=1), year_sky(*site).top).ravel()


def _temperature(year: Year, longitude: float) -> np.ndarray:
    hours = (np.arange(DAYS_PER_YEAR * STEPS_PER_DAY) + 0.5) * WEATHER_STEP_MINUTES / 60
    position = hours + year.clock_lead + (longitude - year.longitude) / 15
    course = np.interp(position, np.arange(1, HOURS_PER_YEAR + 1), year.temperature.ravel())
    return with_daily_means(course.reshape(DAYS_PER_YEAR, -1), year.temperature.mean(axis=1)).ravel()


def _daily_cloudiness(year: Year) -> np.ndarray:
    """The mean of the hours in which the sky could be seen."""
    seen = np.isfinite(year.cloudiness).sum(axis=1)
    if (seen == 0).mean() > 0.5:
        raise InputError(
            f"{year.name}: has no cloud cover on {(seen == 0).sum()} days, and the demand profiles need it. "
            "Use a file that has it."
        )
    return np.where(seen > 0, np.nansum(year.cloudiness, axis=1) / np.maximum(seen, 1), 8)
