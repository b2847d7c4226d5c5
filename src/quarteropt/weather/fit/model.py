"""Turn a station's records into a weather model, and say what the user should know about it."""

import calendar

import numpy as np
import pandas as pd
import xarray as xr

from quarteropt.errors import InputError
from quarteropt.weather.fit import radiation as fit_radiation
from quarteropt.weather.fit.calibration import MIN_YEARS_FOR_SPREAD
from quarteropt.weather.fit.daily import fit_daily
from quarteropt.weather.fit.sub_daily import fit_sub_daily, inherit
from quarteropt.weather.parameters import to_dataset
from quarteropt.weather.records.dwd import HOUR, TEN_MINUTES, Place
from quarteropt.weather.records.gather import Records
from quarteropt.weather.seasons import by_year, model_day, year_spans
from quarteropt.weather.simulate.daily import daily_top
from quarteropt.weather.sun import FAR_KM, distance_km
from quarteropt.weather.validation import indicators
from quarteropt.weather.validation.compare import with_reference

CREDIT = "Datenbasis: Deutscher Wetterdienst; statistics fitted by quarteropt"
_MIN_DAYS_PER_MONTH = 75  # three years, with a few gaps
_FEW_YEARS = 15
_NEEDS = {
    "cloudiness": ("daily cloudiness (NM)", "tageswerte_KL"),
    "temperature": ("daily mean temperature (TMK)", "tageswerte_KL"),
    "ghi": ("global radiation (FG_STRAHL)", "tageswerte_ST"),
}


def fit_model(
    records: Records,
    years: tuple[int, int],
    site: tuple[float, float],
    fallback: xr.Dataset,
    lender: Records | None = None,
) -> xr.Dataset:
    """Fit a model. Sub-daily behaviour that `records` lack comes from `lender`, else from `fallback`.

    `site` stands in for the coordinates of a station whose files do not give them.
    """
    place = records.places.get(records.station)
    sun_place = records.place(records.radiation_station, site)
    days = _days(records, years, sun_place)
    own = fit_sub_daily(records, years, site)
    sub_daily = inherit(fallback)
    if lender:
        sub_daily.update(fit_sub_daily(lender, years, site))
    sub_daily.update(own)
    model = to_dataset(sub_daily.parameters | fit_daily(days, sub_daily.parameters))

    columns = (by_year(days[name]) for name in ("cloudiness", "ghi", "temperature", "range"))
    figures = [*indicators.daily_figures(*columns), *own.hourly_figures, *sub_daily.ramp_figures]
    notes = [*records.notes, *_coverage_notes(days, years), *_place_notes(records), *sub_daily.notes]
    return with_reference(model, figures).assign_attrs(
        station=records.station,
        station_name=place.name if place else f"station {records.station}",
        radiation_station=records.radiation_station,
        latitude=place.latitude if place else np.nan,
        longitude=place.longitude if place else np.nan,
        first_year=years[0],
        last_year=years[1],
        **sub_daily.origins,
        credit=CREDIT,
        notes="\n".join(notes),
    )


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
                f"weather: the records of station {station} hold no {label}. Add its {product} file, or "
                f"{other}; `quarteropt stations PLACE` lists usable stations."
            )
    complete = days[list(_NEEDS)].notna().all(axis=1)
    usable = complete & complete.shift(1, fill_value=False)
    counts = np.bincount(days.index.month[usable] - 1, minlength=12)
    if counts.min() < _MIN_DAYS_PER_MONTH:
        cover = "; ".join(
            f"{label} {year_spans(series[name].index.year)}" for name, (label, _) in _NEEDS.items()
        )
        raise InputError(
            f"weather.years: too little data in {years[0]}-{years[1]}. "
            f"{calendar.month_name[int(counts.argmin()) + 1]} has {counts.min()} complete days that follow "
            f"another, and each month needs {_MIN_DAYS_PER_MONTH} (three years). The records cover: "
            f"{cover}. Choose years that all three cover, or add the historical files."
        )


def _coverage_notes(days: pd.DataFrame, years: tuple[int, int]) -> list[str]:
    notes = []
    counts = days.groupby(days.index.year).count()
    for name, (label, _) in _NEEDS.items():
        if len(absent := counts.index[counts[name] < 183]):
            notes.append(
                f"The records have little or no {label} in {year_spans(absent)}; the fit uses the other days."
            )
    complete = int((counts[list(_NEEDS)] >= indicators.MIN_DAYS_IN_YEAR).sum().min())
    if complete < _FEW_YEARS:
        spread = (
            " The spread between years is the bundled model's." if complete < MIN_YEARS_FOR_SPREAD else ""
        )
        notes.append(
            f"Only {complete} complete years in {years[0]}-{years[1]}: rare cold spells may be missing, and "
            f"the space-heating tank too small. Widen `weather.years` if you can.{spread}"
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
            f"The radiation station {sun_place.name} is {apart:.0f} km from {place.name}, which weakens the "
            "link between clouds, sun and temperature. `quarteropt stations PLACE` lists nearer ones."
        ]
    return []
