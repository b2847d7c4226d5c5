"""Check records against the sun, and reduce them to the days that the chains are fitted to."""

import calendar
from dataclasses import replace

import numpy as np
import pandas as pd

from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.weather.records import physics
from quarteropt.weather.records.gather import Records
from quarteropt.weather.records.pieces import DAY, EXPORTS, Piece, origin_name
from quarteropt.weather.seasons import year_spans

NEEDS = {
    "cloudiness": note("{quantity!s} ({column})", quantity=note("daily cloudiness"), column="NM"),
    "temperature": note("{quantity!s} ({column})", quantity=note("daily mean temperature"), column="TMK"),
    "ghi": note("{quantity!s} ({column})", quantity=note("global radiation"), column="FG_STRAHL"),
}
_MIN_DAYS_PER_MONTH = 75  # three years, with a few gaps
_LEAST_SPREAD_K = 0.05
# The share of a day's values that its mean needs. Observers noted the clouds three times a day.
_COVERAGE = {"ghi": 1, "temperature": 7 / 8, "cloudiness": 1 / 8}


def labels(records: Records) -> dict[str, str]:
    """What to call the quantities that a fit needs: for a station, with DWD's names."""
    return {
        name: label.split(" (")[0] if records.station in EXPORTS else label for name, label in NEEDS.items()
    }


def checked(records: Records, years: tuple[int, int], site: tuple[float, float]) -> Records:
    """The records with their radiation on the sun's clock and without its impossible months."""
    series, notes = dict(records.series), list(records.notes)
    for (origin, kind), piece in sorted(records.series.items()):
        if kind.quantity != "ghi":
            continue
        place, values = records.place(origin, site), piece.values.dropna()
        if kind.step_minutes == DAY:
            values = days = values[(values.index.year >= years[0]) & (values.index.year <= years[1])]
        else:
            if kind.step_minutes <= 60:
                middles = values.shift(freq=-pd.Timedelta(minutes=kind.step_minutes / 2))
                values.index += pd.to_timedelta(
                    physics.clock_error(middles, place, piece.source, notes), "min"
                )
                values = values[~values.index.duplicated()].sort_index()
            days = _by_day(replace(piece, values=values), place.longitude).mean(axis=1)
        impossible = physics.check_level(days, place, piece.source, notes)
        values = piece.values if kind.step_minutes == DAY else values
        series[origin, kind] = replace(piece, values=values[~values.index.to_period("M").isin(impossible)])
    return replace(records, series=series, notes=notes)


def daily_series(records: Records, site: tuple[float, float], notes: list[str]) -> pd.DataFrame:
    """Each quantity by day. A station's gaps are filled from the exports."""
    days = pd.DataFrame(
        {name: _combined(records, name, site) for name in (*NEEDS, "maximum", "minimum")}
    ).sort_index()
    if days["temperature"].isna().all() and (days["maximum"] + days["minimum"]).notna().any():
        days["temperature"] = (days["maximum"] + days["minimum"]) / 2
        notes.append(
            note("The records have no daily mean temperature; the middle of each day's extremes is used.")
        )
    days["range"] = (days.pop("maximum") - days.pop("minimum")).where(lambda span: span >= 0)
    if days["range"].isna().all():
        days["range"] = _combined(records, "temperature", site, spans=True)
    if days["temperature"].isna().all() or days["ghi"].isna().all():
        raise InputError(_what_is_lacking(records, "ghi" if days["temperature"].any() else "temperature"))
    return days


def fit_days(
    series: pd.DataFrame,
    records: Records,
    years: tuple[int, int],
    site: tuple[float, float],
    notes: list[str],
) -> pd.DataFrame:
    """Every calendar day of `years`, with whole oktas, and with NaN in the gaps."""
    days = series.reindex(pd.date_range(f"{years[0]}-01-01", f"{years[1]}-12-31", unit="s"))
    suggested = physics.cloud_from_radiation(days["ghi"], records.place(records.radiation_station, site))
    for origin in records.origins("cloudiness")[:1]:
        days["cloudiness"] = physics.check_cloud(days["cloudiness"], suggested, origin_name(origin), notes)
    if usable_days(days, "ghi", "temperature").min() < _MIN_DAYS_PER_MONTH:
        counts = usable_days(days, "ghi", "temperature")
        cover = "; ".join(
            f"{label} {year_spans(series[name].dropna().index.year)}"
            for name, label in labels(records).items()
            if series[name].count()
        )
        raise InputError(
            f"weather.years: too little data in {years[0]}-{years[1]}. "
            f"{calendar.month_name[int(counts.argmin()) + 1]} has {counts.min()} complete days that follow "
            f"another, and each month needs {_MIN_DAYS_PER_MONTH} (three years). The records cover: "
            f"{cover}. Choose years that they cover, or add files. A single year can be the scenario "
            "itself, with `weather.source: years`."
        )
    if days["temperature"].groupby(days.index.month).std().min() < _LEAST_SPREAD_K:
        raise InputError(
            f"weather.files: in some month, the temperature of {origin_name(records.station)} is the same on "
            "all days, which cannot be. Check its column."
        )
    if usable_days(days, *NEEDS).min() < _MIN_DAYS_PER_MONTH:
        count = (days["cloudiness"].isna() & suggested.notna()).sum()
        notes.append(
            note(
                "The records have no cloudiness on {count:,} days, so it is estimated from their radiation.",
                count=count,
            )
        )
        days["cloudiness"] = days["cloudiness"].fillna(suggested)
    return days.assign(cloudiness=np.floor(days["cloudiness"] + 0.5))


def covered_years(series: pd.DataFrame, years: tuple[int, int]) -> tuple[int, int]:
    """`years` if they are enough for a fit, and else all that have both temperature and radiation."""
    both = series[["ghi", "temperature"]].dropna().asfreq("D")
    within = both[(both.index.year >= years[0]) & (both.index.year <= years[1])]
    if both.empty or usable_days(within, "ghi").min() >= _MIN_DAYS_PER_MONTH:
        return years
    return int(both.index.year.min()), int(both.index.year.max())


def usable_days(days: pd.DataFrame, *names: str) -> np.ndarray:
    """By month, the days that have all `names` and follow another such day."""
    complete = days[list(names)].notna().all(axis=1)
    return np.bincount(days.index.month[complete & complete.shift(1, fill_value=False)] - 1, minlength=12)


def _combined(records: Records, quantity: str, site: tuple[float, float], spans: bool = False) -> pd.Series:
    """Daily means, or ranges. An origin's finer series count only if it has no daily one."""
    parts = [pd.Series([], pd.DatetimeIndex([], dtype="datetime64[s]"), float)]
    for origin in records.origins(quantity):
        if quantity == "ghi" and origin not in (records.radiation_station, *EXPORTS):
            continue
        if not spans and len(daily := records.get(quantity, DAY, origin)):
            parts.append(daily)
            continue
        for (own, kind), piece in sorted(records.series.items(), reverse=True):
            if (own, kind.quantity) == (origin, quantity) and kind.step_minutes < DAY:
                table = _by_day(piece, records.place(origin, site).longitude)
                parts.append(table.max(axis=1) - table.min(axis=1) if spans else table.mean(axis=1))
    joined = pd.concat(parts)
    return joined[~joined.index.duplicated()].sort_index()


def _by_day(piece: Piece, longitude: float) -> pd.DataFrame:
    """A row for each day of mean solar time that has enough values."""
    quantity, step = piece.kind
    values = piece.values.dropna()
    times = values.index + pd.Timedelta(minutes=round(4 * longitude - step / 2 * (quantity == "ghi")))
    day, dates = pd.factorize(times.normalize())
    table = np.full((len(dates), DAY // step), np.nan)
    table[day, (times.hour * 60 + times.minute) // step] = values.to_numpy()
    return pd.DataFrame(table, dates)[np.isfinite(table).mean(axis=1) >= _COVERAGE[quantity]]


def _what_is_lacking(records: Records, quantity: str) -> str:
    origin = records.radiation_station if quantity == "ghi" else records.station
    if origin in EXPORTS:
        wanted = (
            "shortwave_radiation, or PVGIS's G(i)" if quantity == "ghi" else "temperature_2m, or PVGIS's T2m"
        )
        what = "global radiation" if quantity == "ghi" else "air temperature"
        return f"weather.files: the export of {origin} has no whole day of {what}. Add Open-Meteo's {wanted}."
    fix = "Add its tageswerte_KL file, or choose another"
    if quantity == "ghi":
        fix = (
            "Add its tageswerte_ST file or an export of PVGIS or Open-Meteo, or set "
            "`weather.radiation_station` to one that measures it"
        )
    return (
        f"weather: the records of station {origin} hold no {NEEDS[quantity]}. {fix}; "
        "`quarteropt stations PLACE` lists usable stations."
    )
