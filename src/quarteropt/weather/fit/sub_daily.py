"""Choose the records for each part of the course of the day, and keep track of where each came from."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr

from quarteropt.notes import note
from quarteropt.weather.fit import radiation as fit_radiation
from quarteropt.weather.fit import temperature
from quarteropt.weather.parameters import Parameters, from_dataset
from quarteropt.weather.records.dwd import HOURLY_CLOCK_CHANGE
from quarteropt.weather.records.gather import Records
from quarteropt.weather.records.pieces import EXPORTS, HOUR, OPEN_METEO, TEN_MINUTES, origin_name
from quarteropt.weather.seasons import by_year, year_spans
from quarteropt.weather.simulate.radiation import by_hour
from quarteropt.weather.validation import indicators
from quarteropt.weather.validation.indicators import Figure

_ORIGINS = {
    "hourly_radiation_from": "hours",
    "quarter_hour_radiation_from": "quarters",
    "temperature_course_from": "temperature",
}
_MIN_DAYS_PER_MONTH = 15


@dataclass
class SubDaily:
    """What hourly and 10-minute records give. `origins` become attributes of the model."""

    parameters: Parameters = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)
    hourly_figures: list[Figure] = field(default_factory=list)
    ramp_figures: list[Figure] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def update(self, better: Self) -> None:
        """Take over the parts that `better` has."""
        self.parameters |= better.parameters
        self.origins |= better.origins
        self.ramp_figures = better.ramp_figures or self.ramp_figures
        self.notes += better.notes


def inherit(bundled: xr.Dataset) -> SubDaily:
    """All parts as a bundled model has them, with the recorded ramps that its flicker was fitted to."""
    origins = {name: note("bundled model: {origin!s}", origin=bundled.attrs[name]) for name in _ORIGINS}
    recorded = bundled["reference"].to_series()
    ramps = [f._replace(value=recorded.get(f.key, np.nan)) for f in indicators.ramp_figures(np.zeros(1))]
    origins["ramp_station"] = bundled.attrs.get("ramp_station", "")
    return SubDaily(from_dataset(bundled), origins, ramp_figures=ramps)


def origins_note(origins: dict[str, str]) -> str:
    """Which parts of the course of the day are fitted to the user's files, and which are inherited."""
    return note(
        "Sources of the course of the day: hourly radiation ({hours!s}); radiation within the hour "
        "({quarters!s}); temperature ({temperature!s}).",
        **{part: origins[name] for name, part in _ORIGINS.items()},
    )


def fit_sub_daily(records: Records, years: tuple[int, int], site: tuple[float, float]) -> SubDaily:
    """The parts that the records can give, each from the best origin that has it."""
    result = SubDaily()
    # An export's hours are smoother than any station's, so they come first and are replaced.
    for origin in sorted(records.origins("ghi"), key=lambda origin: origin in EXPORTS)[::-1]:
        _add_radiation(result, records, origin, years, site)
    for origin in records.origins("temperature")[::-1]:
        _add_temperature(result, records, origin, years, site)
    if result.origins.get("hourly_radiation_from", "").startswith(OPEN_METEO):
        result.notes.append(
            note(
                "Open-Meteo's radiation is a grid cell's mean, so it varies less between hours than on a "
                "roof."
            )
        )
    return result


def _add_radiation(
    result: SubDaily, records: Records, origin: str, years: tuple[int, int], site: tuple[float, float]
) -> None:
    name, (_, latitude, longitude) = origin_name(origin), records.place(origin, site)
    quarters = fit_radiation.clock_quarters(records.get("ghi", TEN_MINUTES, origin))
    quarters, quarters_origin = _choose(quarters, years, name + ", " + note("10-minute solar"), result.notes)
    all_hours, all_clear = fit_radiation.whole_hours(records.get("ghi", HOUR, origin), latitude, longitude)
    hours, hours_origin = _choose(all_hours, years, name + ", " + note("hourly solar"), result.notes)
    hours_clear = all_clear[all_hours.index.isin(hours.index)]
    if quarters_origin:
        steps, clear = quarters.to_numpy(), fit_radiation.clear_steps(quarters.index, latitude, longitude)
        result.parameters |= fit_radiation.fit_quarters(by_hour(steps), clear)
        result.origins |= {"quarter_hour_radiation_from": quarters_origin, "ramp_station": origin}
        result.ramp_figures = list(indicators.ramp_figures(indicators.ramp_counts(steps)))
        if not hours_origin:
            hours = pd.DataFrame(by_hour(steps).mean(axis=-1), quarters.index)
            hours_clear, hours_origin = clear, quarters_origin
    if hours_origin:
        result.parameters |= fit_radiation.fit_hours(hours, hours_clear.mean(axis=-1))
        result.origins["hourly_radiation_from"] = hours_origin
        result.hourly_figures = list(indicators.hourly_figures(indicators.hourly_years(by_year(hours))))


def _add_temperature(
    result: SubDaily, records: Records, origin: str, years: tuple[int, int], site: tuple[float, float]
) -> None:
    hours = records.get("temperature", HOUR, origin)
    # Some of DWD's older hourly periods are on UTC+1 without saying so, so later ones are preferred.
    later = hours[(hours.index >= HOURLY_CLOCK_CHANGE) | (origin in EXPORTS)]
    for readings, label in (
        (records.get("temperature", TEN_MINUTES, origin), note("10-minute temperature")),
        (later if len(later) > 8760 else hours, note("hourly temperature")),
    ):
        if len(readings) < 2:
            continue
        days = temperature.solar_hour_readings(readings, records.place(origin, site).longitude)
        # A day without any change has only been filled with its mean.
        days = days[days.max(axis=1) > days.min(axis=1)]
        days, described = _choose(days, years, f"{origin_name(origin)}, {label}", result.notes)
        if described:
            result.parameters |= temperature.fit_course(days)
            result.origins["temperature_course_from"] = described
            return


def _choose(
    days: pd.DataFrame, years: tuple[int, int], label: str, notes: list[str]
) -> tuple[pd.DataFrame, str | None]:
    """The days within `years` if they cover all months, else all days, and their origin if they do."""
    for choice in (days[(days.index.year >= years[0]) & (days.index.year <= years[1])], days):
        if np.bincount(choice.index.month - 1, minlength=12).min() >= _MIN_DAYS_PER_MONTH:
            return choice, f"{label}, {year_spans(choice.index.year)}"
    if len(days):
        notes.append(
            note(
                "The records of {records!s} do not cover all months, so the course of the day ignores them.",
                records=label,
            )
        )
    return days, None
