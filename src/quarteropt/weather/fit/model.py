"""Turn the records of a place into a weather model, and say what the user should know about it."""

import numpy as np
import pandas as pd
import xarray as xr

from quarteropt.config.weather import DEFAULT_YEARS
from quarteropt.notes import note
from quarteropt.weather.fit.calibration import MIN_YEARS_FOR_SPREAD, calibrate_range
from quarteropt.weather.fit.daily import fit_daily
from quarteropt.weather.fit.days import checked, covered_years, daily_series, fit_days, labels
from quarteropt.weather.fit.sub_daily import fit_sub_daily, inherit, origins_note
from quarteropt.weather.parameters import to_dataset
from quarteropt.weather.records.gather import Records
from quarteropt.weather.records.pieces import EXPORTS, LABELS, OPEN_METEO, PVGIS, origin_name
from quarteropt.weather.seasons import by_year, year_spans
from quarteropt.weather.sun import FAR_KM, distance_km
from quarteropt.weather.validation import indicators
from quarteropt.weather.validation.compare import with_reference

# Every model has DWD's statistics in it, if only those of the radiation within the hour.
CREDIT = "Datenbasis: Deutscher Wetterdienst; " + note("statistics fitted by quarteropt")
_EXPORT_CREDITS = {OPEN_METEO: note("Weather data by Open-Meteo.com"), PVGIS: note("PVGIS, European Union")}
_FEW_YEARS = 15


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
    origins = {origin for origin, _ in records.series}
    notes: list[str] = []
    covered = covered_years(daily_series(records, site, []), years)
    if years == DEFAULT_YEARS != covered:
        notes.append(
            note(
                "The records have too little of {wanted}, the default of `weather.years`, so {fitted} is "
                "fitted.",
                wanted=f"{years[0]}-{years[1]}",
                fitted=f"{covered[0]}-{covered[1]}",
            )
        )
        years = covered
    records = checked(records, years, site)
    series = daily_series(records, site, notes)
    days = fit_days(series, records, years, site, notes)
    own = fit_sub_daily(records, years, site)
    sub_daily = inherit(fallback)
    if lender:
        lender = checked(lender, years, site)
        sub_daily.notes += lender.notes
        sub_daily.update(fit_sub_daily(lender, years, site))
    sub_daily.update(own)
    parameters = sub_daily.parameters | fit_daily(days, sub_daily.parameters)
    model = to_dataset(calibrate_range(parameters, by_year(days["range"])))

    columns = (by_year(days[name]) for name in ("cloudiness", "ghi", "temperature", "range"))
    figures = [*indicators.daily_figures(*columns), *own.hourly_figures, *sub_daily.ramp_figures]
    notes = [
        *records.notes,
        *notes,
        *_coverage_notes(days, years, labels(records)),
        *_origin_notes(records, series, years),
    ]
    notes += [*sub_daily.notes, origins_note(sub_daily.origins)]
    place = records.places.get(records.station)
    return with_reference(model, figures).assign_attrs(
        station=records.station,
        station_name=place.name if place else origin_name(records.station),
        radiation_station=records.radiation_station,
        latitude=place.latitude if place else np.nan,
        longitude=place.longitude if place else np.nan,
        first_year=years[0],
        last_year=years[1],
        **sub_daily.origins,
        credit="; ".join([*(_EXPORT_CREDITS[origin] for origin in EXPORTS if origin in origins), CREDIT]),
        notes="\n".join(" ".join(text.splitlines()) for text in dict.fromkeys(notes)),
    )


def _coverage_notes(days: pd.DataFrame, years: tuple[int, int], needs: dict[str, str]) -> list[str]:
    notes = []
    counts = days.groupby(days.index.year).count()
    for name, label in needs.items():
        if len(absent := counts.index[counts[name] < 183]):
            notes.append(
                note(
                    "The records have little or no {quantity!s} in {years}; the fit uses the other days.",
                    quantity=label,
                    years=year_spans(absent),
                )
            )
    complete = int((counts[list(needs)] >= indicators.MIN_DAYS_IN_YEAR).sum().min())
    if complete < _FEW_YEARS:
        few = note(
            "Only {count:d} complete years in {first}-{last}: rare cold spells may be missing, and "
            "the space-heating tank too small. Widen `weather.years` if you can.",
            count=complete,
            first=years[0],
            last=years[1],
        )
        spread = note("The spread between years is the bundled model's.")
        notes.append(f"{few} {spread}" if complete < MIN_YEARS_FOR_SPREAD else few)
    if counts["range"].sum() == 0:
        notes.append(
            note(
                "The records have no TXK and TNK or other extremes, so the daily temperature range is the "
                "bundled model's."
            )
        )
    return notes


def _origin_notes(records: Records, series: pd.DataFrame, years: tuple[int, int]) -> list[str]:
    """What follows from where the records are from."""
    origins = sorted({origin for origin, _ in records.series})
    notes = []
    if records.station not in EXPORTS:
        okta = records.get("cloudiness").loc[str(years[0]) : str(years[1])]
        notes += _observation_notes(np.floor(okta + 0.5))
    else:
        counts = series["temperature"].groupby(series.index.year).count()
        if unused := [year for year in counts.index[counts > 183] if not years[0] <= year <= years[1]]:
            notes.append(
                note(
                    "The records also cover {years}, which `weather.years` leaves out.",
                    years=year_spans(unused),
                )
            )
    for quantity in ("temperature", "cloudiness", "ghi"):
        first, *others = records.origins(quantity) or [""]
        if exports := [origin for origin in others if origin in EXPORTS]:
            notes.append(
                note(
                    "Daily {quantity!s} is from {origin!s}, and in its gaps from {others}.",
                    quantity=LABELS[quantity],
                    origin=origin_name(first),
                    others=", ".join(exports),
                )
            )
    if records.station in EXPORTS:
        notes.append(
            note(
                "{provider}'s weather is computed for a grid cell, not measured. It can miss the frost "
                "of a valley and the warmth of a town; compare its coldest days with a station's.",
                provider=records.station,
            )
        )
    if (place := records.places.get(records.station)) is None:
        return [*notes, _unknown_place(records.station)]
    for origin in origins:
        if (other := records.places.get(origin)) and (apart := distance_km(place[1:], other[1:])) > FAR_KM:
            what = (
                note("{provider}'s place {name}", provider=origin, name=other.name)
                if origin in EXPORTS
                else note("The radiation station {name}", name=other.name)
            )
            notes.append(
                note(
                    "{other!s} is {km:.0f} km from {place}, which weakens the link between "
                    "clouds, sun and temperature. `quarteropt stations PLACE` lists nearer stations.",
                    other=what,
                    km=apart,
                    place=place.name,
                )
            )
    return notes


def _unknown_place(origin: str) -> str:
    if origin in EXPORTS:
        return note(
            "The files do not say where {provider}'s place is, so it is taken to be at the site. Keep the "
            "lines above its header to have the distance checked.",
            provider=origin,
        )
    return note(
        "The files do not say where station {number} is, so it is taken to be at the site. Add its "
        "Metadaten_Geographie file to have the distance checked.",
        number=origin,
    )


def _observation_notes(okta: pd.Series) -> list[str]:
    notes = []
    for last_before, first_after, change in (
        ("2001-03-31", "2001-04-01", note("April 2001, from three observations a day to hourly ones")),
        ("2015-12-31", "2017-01-01", note("2016-2018, when instruments replaced most observers")),
    ):
        before, after = okta[:last_before], okta[first_after:]
        if min(len(before), len(after)) >= 180:
            notes.append(
                note(
                    "The years span DWD's change in cloud observation of {change!s}. Overcast days (8 "
                    "oktas) are "
                    "{before:.0f} % before and {after:.0f} % after. "
                    "The model mixes both; to avoid that, choose `weather.years` on one side.",
                    change=change,
                    before=100 * (before == 8).mean(),
                    after=100 * (after == 8).mean(),
                )
            )
    return notes
