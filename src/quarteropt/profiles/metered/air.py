"""The daily temperatures of the time that was metered."""

import re
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from quarteropt import axes
from quarteropt.config.series import AirFile
from quarteropt.config.weather import Weather
from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.profiles.metered.line import LIMITS_C, Exposure
from quarteropt.profiles.metered.meter import Metered, date_of, last_date
from quarteropt.profiles.signature import lagged_c
from quarteropt.tables.periods import read_air
from quarteropt.tables.reading import version
from quarteropt.tables.remarks import Notes
from quarteropt.weather.inputs import expand
from quarteropt.weather.records.pieces import DAY, HOUR, TEN_MINUTES, NotAProductError

_DAILY_CLIMATE = re.compile(r"(?i)tageswerte_kl|klima_tag")
_MISSING_DAYS = 3
# The lag has forgotten what came before.
_DAYS_BEFORE = 30


class Air(NamedTuple):
    """`daily_c` is by days since 1970."""

    origin: Literal["air_file", "records"]
    name: str
    daily_c: pd.Series
    most_missing_days: int


def given_air(file: AirFile, notes: list[str]) -> Air:
    daily, found = _read_once(file.model_dump_json(), version(file.location))
    notes += found
    return Air("air_file", str(file.location), daily, int(file.max_gap_hours // 24))


def recorded_air(weather: Weather) -> Air | None:
    """From the records to which the config's weather is fitted."""
    if weather.source == "dwd":
        from quarteropt.weather.records.download import fetch_station

        # The weather's own stage has done any download.
        paths = fetch_station(weather.model_copy(update={"refresh": False, "sub_daily": False}))
    elif weather.source == "files":
        paths = expand(weather.files)
    else:
        return None
    # The station's daily records suffice. Radiation and hourly ones take many times longer to read.
    other = weather.radiation_station if weather.radiation_station != weather.station else None
    daily = [path for path in paths if _DAILY_CLIMATE.search(path.name) and f"_{other}" not in path.name]
    entries = tuple(map(str, daily or weather.files or paths))
    name, air = _records_once(
        entries, weather.station, None if daily else weather.radiation_station, *map(version, paths)
    )
    return Air("records", name, air, _MISSING_DAYS)


def exposure(meter: Metered, air: Air, name: str, notes: list[str]) -> tuple[np.ndarray, Exposure]:
    """Which periods have their weather, and what it was."""
    days = np.arange(int(np.floor(meter.starts[0])) - _DAYS_BEFORE, int(np.ceil(meter.ends[-1])))
    daily = air.daily_c.reindex(days)
    is_missing = daily.isna()
    lengths = is_missing.groupby((~is_missing).cumsum()).transform("sum")
    is_lost = (is_missing & (lengths > air.most_missing_days)).to_numpy()
    # A logger's first and last hours on another clock reach into a day that nobody meant.
    known = _sums(meter, days[0], is_lost[None])[0] < 0.1
    known &= bool(daily.count())
    inside = meter.where(known)
    if count := round(_sums(inside, days[0], is_missing.to_numpy()[None]).sum()):
        notes.append(
            note(
                "{name}: {count:,} metered days have no temperature in {source}, and take that of their "
                "neighbours.",
                name=name,
                count=count,
                source=air.name,
            )
        )
    values = daily.interpolate(limit_direction="both").fillna(0).to_numpy()
    degrees = np.maximum(LIMITS_C[:, None] - lagged_c(values), 0)
    return known, _exposure(inside, days[0], values, degrees)


def mean_exposure(meter: Metered, air_c: np.ndarray, lagged: np.ndarray) -> Exposure:
    """What the periods' dates bring on average, in a climate by (year, day)."""
    days = np.arange(int(np.floor(meter.starts[0])), int(np.ceil(meter.ends[-1])))
    dates = pd.DatetimeIndex(days.astype("datetime64[D]"))
    day = dates.day_of_year.to_numpy() - 1 - (dates.is_leap_year & (dates.day_of_year > 59))
    return _exposure(meter, days[0], air_c.mean(axis=0)[day], _mean_degrees(lagged)[:, day])


def missing_dates(meter: Metered, air: Air) -> dict[str, Any]:
    """The dates that a message on missing weather needs."""
    first, last = air.daily_c.dropna().index[[0, -1]]
    return {
        "source": air.name,
        "first": date_of(first),
        "last": date_of(last),
        "start": date_of(meter.starts[0]),
        "end": last_date(meter.ends[-1]),
    }


def _mean_degrees(lagged: np.ndarray) -> np.ndarray:
    """By limit and day, the mean of the years' degrees. A mean temperature would miss May's cold days."""
    bins = np.searchsorted(LIMITS_C, lagged) * axes.DAYS_PER_YEAR + np.arange(axes.DAYS_PER_YEAR)
    counts, sums = (
        np.bincount(bins.ravel(), weights, (len(LIMITS_C) + 1) * axes.DAYS_PER_YEAR)
        .reshape(-1, axes.DAYS_PER_YEAR)[:-1]
        .cumsum(axis=0)
        for weights in (None, lagged.ravel())
    )
    return (LIMITS_C[:, None] * counts - sums) / len(lagged)


def _exposure(meter: Metered, first: int, air_c: np.ndarray, degrees: np.ndarray) -> Exposure:
    means = _sums(meter, first, np.vstack([air_c, degrees])) / meter.days
    return Exposure(means[0], np.maximum(means[1:], 0))


def _sums(meter: Metered, first: int, daily: np.ndarray) -> np.ndarray:
    """By row and period. A day that a period covers in part counts in part."""
    before = np.cumsum(daily, axis=1, dtype=float) - daily

    def until(times: np.ndarray) -> np.ndarray:
        day = np.minimum(np.floor(times).astype(int) - first, daily.shape[1] - 1)
        return before[:, day] + daily[:, day] * (times - first - day)

    return until(meter.ends) - until(meter.starts)


@lru_cache(maxsize=16)
def _read_once(settings: str, version: object) -> tuple[pd.Series, list[str]]:
    file, refusal = AirFile.model_validate_json(settings), None
    if file.column is None:
        try:
            return _records_once((str(file.location),), None, None, version)[1], []
        except InputError as error:
            if "source: years" in str(error):
                raise InputError(
                    f"{file.location}: is a typical year, not the weather of the metered time. Give a "
                    "nearby station's daily records."
                ) from None
            # A file that is no weather service's may still be a plain table.
            is_other = isinstance(error, NotAProductError) or str(error).startswith("weather.files: no")
            refusal = (
                None if is_other else InputError(str(error).replace("weather.files", str(file.location)))
            )
    found: Notes = []
    try:
        daily = _daily(read_air(file, found), str(file.location))
    except InputError as error:
        raise refusal or error from None
    return daily, [text for text in found if isinstance(text, str)]


@lru_cache(maxsize=4)
def _records_once(
    entries: tuple[str, ...], station: str | None, radiation_station: str | None, *versions: object
) -> tuple[str, pd.Series]:
    from quarteropt.weather.records.gather import read_records

    records, daily = read_records(entries, station, radiation_station), pd.Series(dtype=float)
    for origin in records.origins("temperature"):
        for step in (DAY, HOUR, TEN_MINUTES):
            if len(air := records.get("temperature", step, origin)):
                means = _daily(air, entries[0])
                daily = daily.combine_first(means) if len(daily) else means
    if not len(daily):
        raise InputError(
            f"{entries[0]}: holds no air temperatures. Give the station's daily climate records."
        )
    return records.station, daily


def _daily(air: pd.Series, source: str) -> pd.Series:
    """The means of the days that have most of their values."""
    if not len(air):
        raise InputError(f"{source}: holds no temperatures. Check `column`.")
    days = air.groupby(air.index.to_numpy().astype("datetime64[D]").astype(int))
    return days.mean()[days.size() >= 0.7 * days.size().median()]
