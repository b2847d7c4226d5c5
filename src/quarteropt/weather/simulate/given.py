"""Turn given years of hourly weather into scenarios at 15 minutes, with nothing random in them."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from quarteropt.axes import DAYS_PER_YEAR, MINUTES_PER_DAY, WEATHER_STEP_MINUTES, day_axis
from quarteropt.errors import InputError
from quarteropt.notes import note, note_n
from quarteropt.weather.ensemble import as_ensemble
from quarteropt.weather.records import physics
from quarteropt.weather.records.year_files import HOURS_PER_YEAR, Year, read_year
from quarteropt.weather.simulate.radiation import ratio, scale_below
from quarteropt.weather.simulate.temperature import with_daily_means
from quarteropt.weather.sun import STEPS_PER_DAY, distance_note, sky, year_sky
from quarteropt.weather.validation import indicators
from quarteropt.weather.validation.compare import with_reference

_LOST_SHARE = 0.001
_MIN_CLOUD_HOURS = 3


def given_years(paths: list[Path], site: tuple[float, float]) -> xr.Dataset:
    """A model whose scenario k is the k-th file, moved in time so that its noon is the site's noon."""
    years, cloudiness = zip(*(_checked(read_year(path, site)) for path in paths), strict=True)
    ghi = np.array([_radiation(year, site) for year in years], dtype=np.float32)
    temperature = np.array([_temperature(year, site[1]) for year in years], dtype=np.float32)
    notes = []
    for year, kept in zip(years, ghi, strict=True):
        notes += year.notes + distance_note(year.place.name, year.place[1:], site)
        if (lost := 1 - kept.mean() / year.ghi.mean()) > _LOST_SHARE:
            notes.append(
                note(
                    "{name}: {share:.1%} of its radiation is more than the site's sun gives, and is cut.",
                    name=year.place.name,
                    share=lost,
                )
            )

    hourly_ghi, hourly_temperature = np.array([[year.ghi, year.temperature] for year in years]).swapaxes(0, 1)
    daily = (hourly_ghi.mean(axis=2), hourly_temperature.mean(axis=2), np.ptp(hourly_temperature, axis=2))
    figures = [
        *indicators.daily_figures(np.floor(np.array(cloudiness) + 0.5), *daily),
        *indicators.hourly_figures(indicators.hourly_years(hourly_ghi)),
    ]
    model = as_ensemble(range(1, len(years) + 1), ghi, temperature, np.array(cloudiness))
    names = [year.place.name for year in years]
    origin = "given hourly values, interpolated"
    return with_reference(model, figures).assign_attrs(
        station="",
        station_name=", ".join(names) if len(names) <= 3 else note("{count:d} given years", count=len(names)),
        files="\n".join(names),
        latitude=years[0].place.latitude,
        longitude=years[0].place.longitude,
        hourly_radiation_from="given hourly values",
        quarter_hour_radiation_from=origin,
        temperature_course_from=origin,
        credit=note("Given weather years, interpolated to 15 minutes by quarteropt"),
        notes="\n".join(" ".join(text.splitlines()) for text in dict.fromkeys(notes)),
    )


def _radiation(year: Year, site: tuple[float, float]) -> np.ndarray:
    """Spread each hour's energy over its minutes along the site's sun, and keep each day's total."""
    minutes = np.arange(DAYS_PER_YEAR * MINUTES_PER_DAY) + 0.5
    clear = sky(minutes / MINUTES_PER_DAY, *site).clear
    lead = year.radiation_lead + (site[1] - year.place.longitude) / 15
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
    position = hours + year.clock_lead + (longitude - year.place.longitude) / 15
    course = np.interp(position, np.arange(1, HOURS_PER_YEAR + 1), year.temperature.ravel())
    return with_daily_means(course.reshape(DAYS_PER_YEAR, -1), year.temperature.mean(axis=1)).ravel()


def _checked(year: Year) -> tuple[Year, np.ndarray]:
    """The year with its radiation on the sun's clock, and its daily cloudiness."""
    name, notes, dates = year.place.name, list(year.notes), pd.DatetimeIndex(day_axis())
    if not year.ghi.any():
        raise InputError(f"{name}: its global radiation is 0 throughout. Use a file that has it.")
    ghi = pd.Series(year.ghi.mean(axis=1), dates)
    physics.check_level(ghi, year.place, name, notes)
    hours = np.arange(HOURS_PER_YEAR) - 0.5 - np.repeat(year.radiation_lead, 24)
    middles = pd.Series(year.ghi.ravel(), dates[0] + pd.to_timedelta(hours, "h"))
    error = physics.clock_error(middles, year.place, name, notes).reshape(-1, 24)[:, 12]

    suggested = physics.cloud_from_radiation(ghi, year.place)
    clouds = pd.DataFrame(year.cloudiness, dates)
    okta = clouds.mean(axis=1).where(clouds.count(axis=1) >= _MIN_CLOUD_HOURS)
    okta = physics.check_cloud(okta, suggested, name, notes)
    if lacking := okta.isna().sum():
        notes.append(
            note_n(
                "{name}: has no cloudiness on {n} day, so it is estimated from their radiation.",
                "{name}: has no cloudiness on {n} days, so it is estimated from their radiation.",
                lacking,
                name=name,
            )
        )
    moved = replace(year, radiation_lead=year.radiation_lead - error / 60, notes=notes)
    return moved, okta.fillna(suggested).to_numpy()
