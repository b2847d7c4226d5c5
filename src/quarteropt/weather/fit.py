"""Turn a station's records into a weather model, and say what the user should know about it."""

import calendar
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from quarteropt.errors import InputError
from quarteropt.weather import fit_radiation, indicators, temperature
from quarteropt.weather.calibration import MIN_YEARS_FOR_SPREAD
from quarteropt.weather.daily import daily_top
from quarteropt.weather.fit_daily import fit_daily
from quarteropt.weather.indicators import Figure
from quarteropt.weather.parameters import Parameters, from_dataset, to_dataset
from quarteropt.weather.products import HOUR, HOURLY_CLOCK_CHANGE, TEN_MINUTES, Place
from quarteropt.weather.radiation import by_hour
from quarteropt.weather.records import Records
from quarteropt.weather.seasons import by_year, model_day
from quarteropt.weather.sun import FAR_KM, distance_km
from quarteropt.weather.validation import with_reference

CREDIT = "Datenbasis: Deutscher Wetterdienst; statistics fitted by quarteropt"
PARTS = {
    "hourly_radiation_from": "hourly radiation",
    "quarter_hour_radiation_from": "radiation within the hour",
    "temperature_course_from": "the daily course of temperature",
}
_MIN_DAYS_PER_MONTH = 75  # three years, with a few gaps
_MIN_SUB_DAILY_DAYS_PER_MONTH = 15
_FEW_YEARS = 15
_NEEDS = {
    "cloudiness": ("daily cloudiness (NM)", "tageswerte_KL"),
    "temperature": ("daily mean temperature (TMK)", "tageswerte_KL"),
    "ghi": ("global radiation (FG_STRAHL)", "tageswerte_ST"),
}


@dataclass
class _SubDaily:
    """What hourly and 10-minute records give, and for each of `PARTS` where it came from."""

    parameters: Parameters = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)
    figures: list[Figure] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def fit_model(
    records: Records,
    years: tuple[int, int],
    site: tuple[float, float],
    fallback: xr.Dataset | None,
    lender: Records | None = None,
) -> xr.Dataset:
    """Fit a model. Sub-daily behaviour that `records` lack comes from `lender`, else from `fallback`.

    `site` stands in for the coordinates of a station whose files do not give them.
    """
    place = records.places.get(records.station)
    sun_place = _place(records, records.radiation_station, site)
    days = _days(records, years, sun_place)
    sub_daily = _fit_sub_daily(records, years, site)
    borrowed = _fit_sub_daily(lender, years, site) if lender else _SubDaily()
    parameters = (from_dataset(fallback) if fallback else {}) | borrowed.parameters | sub_daily.parameters
    origins = {part: f"bundled model: {fallback.attrs[part]}" for part in PARTS} if fallback else {}
    origins |= borrowed.origins | sub_daily.origins
    model = to_dataset(parameters | fit_daily(days, parameters))

    columns = (by_year(days[name]) for name in ("cloudiness", "ghi", "temperature", "range"))
    notes = [*records.notes, *_coverage_notes(days, years), *_place_notes(records), *sub_daily.notes]
    return with_reference(model, [*indicators.daily_figures(*columns), *sub_daily.figures]).assign_attrs(
        station=records.station,
        station_name=place.name if place else f"station {records.station}",
        radiation_station=records.radiation_station,
        latitude=place.latitude if place else np.nan,
        longitude=place.longitude if place else np.nan,
        first_year=years[0],
        last_year=years[1],
        **origins,
        credit=CREDIT,
        notes="\n".join(notes),
    )


def _place(records: Records, station: str, site: tuple[float, float]) -> Place:
    return records.places.get(station) or records.places.get(records.station) or Place("", *site)


def _days(records: Records, years: tuple[int, int], sun_place: Place) -> pd.DataFrame:
    """Every calendar day of the chosen years, with NaN in the gaps."""
    ghi = records.get("ghi")
    if ghi.empty:
        hours = fit_radiation.solar_hours(records.get("ghi", HOUR), sun_place.longitude)
        quarters = fit_radiation.clock_quarters(records.get("ghi", TEN_MINUTES))
        ghi = hours.mean(axis=1).combine_first(quarters.mean(axis=1))
    series = {
        "cloudiness": np.floor(records.get("cloudiness") + 0.5),
        "temperature": records.get("temperature"),
        "ghi": ghi,
        "range": records.get("maximum") - records.get("minimum"),
    }
    dates = pd.date_range(f"{years[0]}-01-01", f"{years[1]}-12-31", unit="s")
    days = pd.DataFrame({name: values.reindex(dates) for name, values in series.items()})
    _require_enough(records, series, days, years)
    clearness = days["ghi"] / daily_top()[model_day(dates)]
    if not 0.2 < clearness.mean() < 0.75:
        raise InputError(
            f"weather.files: station {records.radiation_station}'s radiation averages "
            f"{days['ghi'].mean() * 8.76:.0f} kWh/m2 a year, which is implausible. It must be in J/cm2, "
            "as in DWD's original files."
        )
    return days


def _require_enough(
    records: Records, series: dict[str, pd.Series], days: pd.DataFrame, years: tuple[int, int]
) -> None:
    for name, (label, product) in _NEEDS.items():
        if series[name].empty:
            station = records.radiation_station if name == "ghi" else records.station
            other = (
                "set `weather.radiation_station` to one that measures it"
                if name == "ghi"
                else "choose another"
            )
            raise InputError(
                f"weather: the records of station {station} hold no {label}. Add its {product} file, or {other}; "
                "`quarteropt stations PLACE` lists usable stations."
            )
    complete = days[list(_NEEDS)].notna().all(axis=1)
    usable = complete & complete.shift(1, fill_value=False)
    counts = np.bincount(days.index.month[usable] - 1, minlength=12)
    if counts.min() < _MIN_DAYS_PER_MONTH:
        cover = "; ".join(f"{label} {_spans(series[name].index.year)}" for name, (label, _) in _NEEDS.items())
        raise InputError(
            f"weather.years: too little data in {years[0]}-{years[1]}. {calendar.month_name[counts.argmin() + 1]} "
            f"has {counts.min()} complete days that follow another, and each month needs {_MIN_DAYS_PER_MONTH} "
            f"(three years). The records cover: {cover}. Choose years that all three cover, or add the "
            "historical files."
        )


def _spans(years: Iterable[int]) -> str:
    """Years as in "1979-2011, 2018"."""
    ordered = np.unique(list(years))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _coverage_notes(days: pd.DataFrame, years: tuple[int, int]) -> list[str]:
    notes = []
    counts = days.groupby(days.index.year).count()
    for name, (label, _) in _NEEDS.items():
        if len(absent := counts.index[counts[name] < 183]):
            notes.append(
                f"The records have little or no {label} in {_spans(absent)}; the fit uses the other days."
            )
    complete = int((counts[list(_NEEDS)] >= indicators.MIN_DAYS_IN_YEAR).sum().min())
    if complete < _FEW_YEARS:
        spread = (
            " The spread between years is the bundled model's." if complete < MIN_YEARS_FOR_SPREAD else ""
        )
        notes.append(
            f"Only {complete} complete years in {years[0]}-{years[1]}: rare cold spells may be missing, and the "
            f"space-heating tank too small. Widen `weather.years` if you can.{spread}"
        )
    okta = days["cloudiness"].dropna()
    for last_before, first_after, change in (
        ("2001-03-31", "2001-04-01", "April 2001, from three observations a day to hourly ones"),
        ("2015-12-31", "2017-01-01", "2016-2018, when instruments replaced most observers"),
    ):
        before, after = okta[:last_before], okta[first_after:]
        if min(len(before), len(after)) >= 180:
            notes.append(
                f"The years span DWD's change in cloud observation of {change}. Overcast days (8 oktas) are "
                f"{100 * (before == 8).mean():.0f} % before and {100 * (after == 8).mean():.0f} % after. "
                "The model mixes both; to avoid that, choose `weather.years` on one side."
            )
    if counts["range"].sum() == 0:
        notes.append(
            "The records have no TXK and TNK, so the daily temperature range is the bundled model's."
        )
    return notes


def _place_notes(records: Records) -> list[str]:
    place, sun_place = (records.places.get(number) for number in (records.station, records.radiation_station))
    if place is None:
        return [
            f"The files do not say where station {records.station} is, so it is taken to be at the site. "
            "Add its Metadaten_Geographie file to have the distance checked."
        ]
    if sun_place and (apart := distance_km(place[1:], sun_place[1:])) > FAR_KM:
        return [
            f"The radiation station {sun_place.name} is {apart:.0f} km from {place.name}, which weakens the link "
            "between clouds, sun and temperature. `quarteropt stations PLACE` lists nearer ones."
        ]
    return []


def _fit_sub_daily(records: Records, years: tuple[int, int], site: tuple[float, float]) -> _SubDaily:
    result = _SubDaily()

    def choose(days: pd.DataFrame, label: str, station: str) -> tuple[pd.DataFrame, str] | None:
        """The days within `years` if they cover all seasons, else all days if those do."""
        for choice in (days[(days.index.year >= years[0]) & (days.index.year <= years[1])], days):
            if np.bincount(choice.index.month - 1, minlength=12).min() >= _MIN_SUB_DAILY_DAYS_PER_MONTH:
                return choice, f"station {station}, {label}, {_spans(choice.index.year)}"
        if len(days):
            result.notes.append(
                f"The {label} records of station {station} do not cover all months and are not used."
            )
        return None

    station = records.radiation_station
    _, latitude, longitude = _place(records, station, site)
    hourly = None
    if chosen := choose(
        fit_radiation.clock_quarters(records.get("ghi", TEN_MINUTES)), "10-minute solar", station
    ):
        days, origin = chosen
        quarters, clear = by_hour(days.to_numpy()), fit_radiation.clear_steps(days.index, latitude, longitude)
        result.parameters |= fit_radiation.fit_quarters(quarters, clear)
        result.origins["quarter_hour_radiation_from"] = origin
        result.figures += indicators.ramp_figures(indicators.ramp_counts(days.to_numpy()))
        hourly = pd.DataFrame(quarters.mean(axis=-1), days.index), clear, origin
    if chosen := choose(
        fit_radiation.solar_hours(records.get("ghi", HOUR), longitude), "hourly solar", station
    ):
        hourly = chosen[0], fit_radiation.clear_steps(chosen[0].index, latitude, None), chosen[1]
    if hourly:
        days, clear, result.origins["hourly_radiation_from"] = hourly
        result.parameters |= fit_radiation.fit_hours(days, clear.mean(axis=-1))
        result.figures += indicators.hourly_figures(indicators.hourly_years(by_year(days)))

    longitude = _place(records, records.station, site).longitude
    hours = records.get("temperature", HOUR)
    # Some older hourly periods are on UTC+1 without saying so in the file, so later ones are preferred.
    for readings, label in (
        (records.get("temperature", TEN_MINUTES), "10-minute temperature"),
        (
            hours[HOURLY_CLOCK_CHANGE:] if len(hours[HOURLY_CLOCK_CHANGE:]) > 8760 else hours,
            "hourly temperature",
        ),
    ):
        if len(readings) > 1 and (
            chosen := choose(temperature.solar_hour_readings(readings, longitude), label, records.station)
        ):
            result.parameters |= temperature.fit_course(chosen[0])
            result.origins["temperature_course_from"] = chosen[1]
            break
    return result
