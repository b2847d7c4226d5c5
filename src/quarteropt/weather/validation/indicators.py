"""The figures by which simulated weather is compared with records. The same code computes both sides."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from quarteropt.axes import DAYS_PER_YEAR, YEAR
from quarteropt.notes import note, note_n
from quarteropt.weather.seasons import MONTH_OF_DAY

HEATING_BASE_C = 15
# A recorded year counts if it has this many days. Its gaps then take the other years' mean for the day.
MIN_DAYS_IN_YEAR = 345
RAMP_EDGES = np.arange(0, 1501.0)
_SEASONS = {"winter": (11, 0, 1), "spring": (2, 3, 4), "summer": (5, 6, 7), "autumn": (8, 9, 10)}


class Figure(NamedTuple):
    key: str
    topic: str
    name: str
    unit: str
    value: float


def complete_years(values: np.ndarray) -> np.ndarray:
    """The nearly complete rows of an array by year and day, without gaps."""
    known = np.isfinite(values)
    if known.all():
        return values
    counts = known.sum(axis=0)
    days = np.flatnonzero(counts)
    if not len(days):
        return values[:0]
    usual = np.interp(np.arange(DAYS_PER_YEAR), days, np.nansum(values, axis=0)[days] / counts[days])
    return np.where(known, values, usual)[known.sum(axis=1) >= MIN_DAYS_IN_YEAR]


def degree_days(temperature: np.ndarray) -> np.ndarray:
    return np.maximum(HEATING_BASE_C - temperature, 0).sum(axis=1)


def coldest_spell(temperature: np.ndarray, days: int = 3) -> np.ndarray:
    return sliding_window_view(temperature, days, axis=1).mean(axis=-1).min(axis=1)


def monthly_spread(years: np.ndarray) -> float:
    """The standard deviation of a month's mean between years, as a root mean square over the months."""
    if len(years) < 2:
        return np.nan
    return float(np.sqrt(np.mean([years[:, m == MONTH_OF_DAY].mean(axis=1).var(ddof=1) for m in range(12)])))


def hourly_years(hourly: np.ndarray) -> np.ndarray:
    """Volatility, largest value and largest change of each year, from an array by year, day and hour."""
    whole = np.isfinite(hourly).all(axis=2).sum(axis=1) >= MIN_DAYS_IN_YEAR
    hours = hourly[whole].reshape(-1, DAYS_PER_YEAR * 24)
    volatility = np.nanstd(hours, axis=1) / np.nanmean(hours, axis=1)
    return np.column_stack([volatility, np.nanmax(hours, axis=1), np.nanmax(np.abs(np.diff(hours)), axis=1)])


def ramp_counts(quarters: np.ndarray) -> np.ndarray:
    """A histogram of the changes between consecutive daylight steps along the last axis."""
    lit = np.minimum(quarters[..., 1:], quarters[..., :-1]) > 5
    return np.histogram(np.abs(np.diff(quarters))[lit], RAMP_EDGES)[0]


def hourly_figures(years: np.ndarray) -> Iterator[Figure]:
    """Table A.1's rows other than the annual radiation, from `hourly_years`."""
    yield from _spread("volatility", "table_a1", note("Hourly volatility of radiation"), "1", years[:, 0])
    yield from _spread("mars", "table_a1", note("Largest hourly radiation (MARS)"), "W/m2", years[:, 1])
    yield from _spread(
        "mgrs", "table_a1", note("Largest hourly change of radiation (MGRS)"), "W/m2", years[:, 2]
    )


def ramp_figures(counts: np.ndarray) -> Iterator[Figure]:
    shares = counts.cumsum() / max(counts.sum(), 1)
    for percent in (50, 90, 99, 99.9):
        value = np.interp(percent / 100, shares, RAMP_EDGES[1:]) if counts.any() else np.nan
        name = note("15-minute change of radiation, {percent:g} % quantile", percent=percent)
        yield Figure(f"ramp_q{percent}", "ramps", name, "W/m2", float(value))


def daily_figures(
    okta: np.ndarray, ghi: np.ndarray, temperature: np.ndarray, spans: np.ndarray
) -> Iterator[Figure]:
    """The figures that need only daily values, each by year and day with NaN in the gaps."""
    sun_years, years = complete_years(ghi), complete_years(temperature)
    annual = sun_years.sum(axis=1) * 24 / 1000
    yield from _spread("radiation", "table_a1", note("Annual radiation"), "kWh/m2", annual)
    yield Figure("radiation_sd", "years", note("Annual radiation, standard deviation"), "kWh/m2", _sd(annual))
    heating = degree_days(years)
    yield Figure("degree_days_mean", "years", note("Degree days below 15 C, mean"), "K d", _mean(heating))
    yield Figure(
        "degree_days_sd", "years", note("Degree days below 15 C, standard deviation"), "K d", _sd(heating)
    )
    for key, unit, values in (("radiation", "W/m2", sun_years), ("temperature", "K", years)):
        name = note("Monthly mean {quantity!s}, standard deviation between years", quantity=key)
        yield Figure(f"monthly_{key}_sd", "years", name, unit, monthly_spread(values))
    yield Figure("daily_range", "years", note("Daily temperature range, mean"), "K", _mean(spans))

    for length, name in (
        (1, note("Coldest day of the year")),
        (3, note("Coldest three-day mean of the year")),
        (14, note("Coldest 14-day mean of the year")),
    ):
        yield from _spread(
            f"coldest_{length}", "cold_spells", name, "degC", coldest_spell(years, length), (5,)
        )
    name = note("Longest run of days below 0 C")
    yield from _spread("frost_run", "cold_spells", name, "d", _longest_run(years < 0), (95,))

    known = okta[np.isfinite(okta)]
    for value in range(9):
        yield Figure(
            f"okta_{value}",
            "cloudiness",
            note("Days with {oktas:d} oktas", oktas=value),
            "%",
            100 * _mean(known == value),
        )
    for lag in (1, 2, 5):
        name = note_n(
            "Correlation of cloudiness with that {n} day before",
            "Correlation of cloudiness with that {n} days before",
            lag,
        )
        yield Figure(
            f"cloud_lag_{lag}", "persistence", name, "r", _correlation(okta[:, lag:], okta[:, :-lag])
        )

    for key, unit, values in (
        ("radiation", "W/m2", ghi),
        ("temperature", "degC", temperature),
        ("cloudiness", "okta", okta),
    ):
        for month in range(12):
            name = note("Mean {quantity!s} in {month:%B}", quantity=key, month=date(YEAR, month + 1, 1))
            yield Figure(
                f"{key}_{month + 1:02d}",
                f"monthly_{key}",
                name,
                unit,
                _mean(values[:, month == MONTH_OF_DAY]),
            )

    sun, warmth = _anomaly(ghi), _anomaly(temperature)
    for season, months in _SEASONS.items():
        days = np.isin(MONTH_OF_DAY, months)
        name = note("Correlation of daily radiation and temperature in {season!s}", season=season)
        yield Figure(f"link_{season}", "link", name, "r", _correlation(sun[:, days], warmth[:, days]))


def _spread(
    key: str, topic: str, name: str, unit: str, values: np.ndarray, percents: tuple[int, ...] = (5, 95)
) -> Iterator[Figure]:
    yield Figure(f"{key}_mean", topic, note("{indicator!s}, mean", indicator=name), unit, _mean(values))
    for percent in percents:
        value = float(np.percentile(values, percent)) if len(values) > 1 else np.nan
        yield Figure(
            f"{key}_q{percent:02d}",
            topic,
            note("{indicator!s}, {percent:d} % quantile", indicator=name, percent=percent),
            unit,
            value,
        )


def _mean(values: np.ndarray) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean(dtype=float)) if known.size else np.nan


def _sd(values: np.ndarray) -> float:
    return float(values.std(ddof=1)) if len(values) > 1 else np.nan


def _correlation(a: np.ndarray, b: np.ndarray) -> float:
    both = np.isfinite(a) & np.isfinite(b)
    if both.sum() < 3 or not (a[both].std() and b[both].std()):
        return np.nan
    return float(np.corrcoef(a[both], b[both])[0, 1])


def _anomaly(values: np.ndarray) -> np.ndarray:
    """Less a smooth seasonal course, which would otherwise pass for a link between sun and warmth."""
    angle = 2 * np.pi * np.outer(np.arange(DAYS_PER_YEAR), [1, 2]) / DAYS_PER_YEAR
    waves = np.column_stack([np.ones(DAYS_PER_YEAR), np.cos(angle), np.sin(angle)])
    counts = np.isfinite(values).sum(axis=0)
    means = np.nansum(values, axis=0)[counts > 0] / counts[counts > 0]
    return values - waves @ np.linalg.lstsq(waves[counts > 0], means, rcond=None)[0]


def _longest_run(flags: np.ndarray) -> np.ndarray:
    total = flags.cumsum(axis=1)
    return (total - np.maximum.accumulate(np.where(flags, 0, total), axis=1)).max(axis=1)
