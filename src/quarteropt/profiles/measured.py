"""A year of measured demand or of prices from a user's file, checked against what can be."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from quarteropt.config.groups import Group
from quarteropt.config.series import DemandFile, PriceFile
from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.profiles.calendar import STEP_HOURS, STEPS_PER_DAY, STEPS_PER_HOUR
from quarteropt.tables.meanings import ELECTRICITY, HOT_WATER, PRICE
from quarteropt.tables.reading import version
from quarteropt.tables.remarks import Notes, within
from quarteropt.tables.series import TimeSeries, naming, read_series
from quarteropt.tables.stamps import DAY
from quarteropt.tables.year import on_model_year, twelve_months

_MEANINGS = {"electricity": ELECTRICITY, "hot_water": HOT_WATER, "price": PRICE}
_WANTED = {
    "electricity": note("Is it the households' electricity?"),
    "hot_water": note("Is it the hot water alone?"),
    "price": note("Is it the price of power?"),
}
_KWH_PER_LITRE_AND_KELVIN = 4.186 / 3600
# Outside the possible a file is refused, and outside the usual it gets a note.
_POSSIBLE_KWH_PER_DWELLING = (30, 50_000)
_USUAL_KWH_PER_DWELLING = {"electricity": (700, 8000), "hot_water": (200, 5000)}
_POSSIBLE_MEAN_EUR_PER_KWH, _USUAL_MEAN_EUR_PER_KWH = (0.003, 1.5), (0.02, 0.6)
_USUAL_EUR_PER_KWH = (-0.6, 5)  # A little beyond the day-ahead auction's limits.
_USUAL_SCALE = 3
_SAME_SERIES = 0.02  # The share by which two series may differ through rounding.
_OUTAGE_DAYS, _SPIKE = 7, 10
# Colder mains and holidays make January's hot water up to about twice July's.
_JANUARY_TO_JULY = 2.5


def read_demand(file: DemandFile, group: Group, quantity: str, notes: list[str]) -> np.ndarray:
    """kWh in each quarter hour of the model year."""
    rates, unit = _read(file, quantity, notes)
    year, place = rates * STEP_HOURS, file.location
    if not year.any():
        raise InputError(f"{place}: all values are zero. Check `column`, or remove the file's setting.")
    if _MEANINGS[quantity].units[unit].is_water:
        litres, year = year.sum(), year * _KWH_PER_LITRE_AND_KELVIN * (file.hot_c - file.cold_c)
        notes.append(
            note(
                "{file}: its {litres:,.0f} litres take {kwh:,.0f} kWh from {cold:g} to {hot:g} C (`cold_c`, "
                "`hot_c`), without the losses of pipes.",
                file=place,
                litres=litres,
                kwh=year.sum(),
                cold=file.cold_c,
                hot=file.hot_c,
            )
        )
    total, wanted = year.sum(), getattr(group, f"{quantity}_kwh")
    if wanted is not None:
        notes.append(
            note(
                "{file}: its {kwh:,.0f} kWh are scaled to {name}'s {wanted:,.0f} kWh.",
                file=place,
                kwh=total,
                name=group.name,
                wanted=wanted,
            )
        )
        if wanted and not 1 / _USUAL_SCALE <= wanted / total <= _USUAL_SCALE:
            notes.append(
                note(
                    "{file}: is scaled by a factor of {factor:.3g}, which is far from 1. Is it the right "
                    "series? Check `sheet`, `column`, `rows` and `unit`.",
                    file=place,
                    factor=wanted / total,
                )
            )
        return year * (wanted / total)
    each, (low, high) = total / group.dwellings, _USUAL_KWH_PER_DWELLING[quantity]
    if not low <= each <= high:
        doubt = note(
            "{file}: read as {unit}, it gives {kwh:,.10g} kWh per dwelling and year in {name}, where "
            "{low:,} to {high:,} are usual. Check that it is the right series (`sheet`, `column`, `rows`), "
            "then `unit`, `decimal` and `dwellings`. If all hold, {key} scales it.",
            file=place,
            unit=unit,
            kwh=round(each, int(each < 100)),
            name=group.name,
            low=low,
            high=high,
            key=f"{quantity}_kwh",
        )
        if not _POSSIBLE_KWH_PER_DWELLING[0] <= each <= _POSSIBLE_KWH_PER_DWELLING[1]:
            raise InputError(doubt)
        notes.append(doubt)
    return year


def read_prices(file: PriceFile, notes: list[str]) -> np.ndarray:
    """All-in EUR/kWh in each quarter hour of the model year."""
    year, unit = _read(file, "price", notes)
    mean, (low, high) = np.abs(year).mean(), _USUAL_MEAN_EUR_PER_KWH
    if not low <= mean <= high:
        doubt = note(
            "{file}: read as {unit}, its prices average {mean:.3g} EUR/kWh, where {low:g} to {high:g} are "
            "usual. Check `unit`, `column` and `decimal`.",
            file=file.location,
            unit=unit,
            mean=mean,
            low=low,
            high=high,
        )
        if not _POSSIBLE_MEAN_EUR_PER_KWH[0] <= mean <= _POSSIBLE_MEAN_EUR_PER_KWH[1]:
            raise InputError(doubt)
        notes.append(doubt)
    return file.factor * year + file.fees_eur_per_kwh


def _read(file: DemandFile | PriceFile, quantity: str, notes: list[str]) -> tuple[np.ndarray, str]:
    year, unit, found = _read_once(file.model_dump_json(), quantity, version(file.location))
    notes += found
    return year, unit


@lru_cache(maxsize=8)
def _read_once(settings: str, quantity: str, version: object) -> tuple[np.ndarray, str, list[str]]:
    """Several groups may share a file, and a large one takes seconds."""
    file = (PriceFile if quantity == "price" else DemandFile).model_validate_json(settings)
    found: Notes = []
    years, units, readings, notes, doubts = [], {}, [], list[str](), []
    for series in read_series(file, _MEANINGS[quantity], found):
        own: list[str] = []
        with naming(series.label):
            first, end = twelve_months(series, file)
            years.append(on_model_year(series, first, end, file, own))
        units[_MEANINGS[quantity].units[series.unit].is_water] = series.unit
        readings.append(own[0])
        doubts.append(
            note("{words} sounds like {topic!s}", words=repr(series.doubt[0]), topic=series.doubt[1])
            if series.doubt
            else ""
        )
        faults = _price_faults if quantity == "price" else _meter_faults
        notes += [*within(found, first, end), *own[1:], *faults(series.within(first, end))]
        found.clear()
    if len(units) > 1:
        raise InputError(f"{file.location}: mixes {' and '.join(units.values())}. Choose series of one kind.")
    total = np.sum(years, axis=0)
    if len(years) > 2 and any(np.abs(2 * year - total).sum() < _SAME_SERIES * total.sum() for year in years):
        notes.append(
            note(
                "{file}: one of the series that are added up equals the sum of the others. If it is their "
                "total, the demand counts twice; choose it alone.",
                file=file.location,
            )
        )
    words, course = max(doubts, key=bool), "" if quantity == "price" else _odd_course(total, quantity)
    if words or course:
        signs = (
            note("{words!s}, and {course!s}", words=words, course=course)
            if words and course
            else words or course
        )
        if words and course and file.column is None:
            raise InputError(
                f"{file.location}: {signs}. {_WANTED[quantity]} If so, name its `column` to have it read. "
                "If not, give another file."
            )
        notes.append(
            note(
                "{file}: {signs!s}. {question!s} It is used as that.",
                file=file.location,
                signs=signs,
                question=_WANTED[quantity],
            )
        )
    return total, units.popitem()[1], list(dict.fromkeys([*readings, *notes]))


def _odd_course(year: np.ndarray, quantity: str) -> str:
    """What the year's values resemble more than the demand, whatever they are called."""
    days = year.reshape(-1, STEPS_PER_DAY)
    january, july = days[:31].mean(), days[181:212].mean()
    winter, summer = days[np.r_[:59, 334:365]].mean(), days[151:243].mean()
    night = days[:, np.r_[: 4 * STEPS_PER_HOUR, 21 * STEPS_PER_HOUR : STEPS_PER_DAY]].mean()
    if night < 0.05 * days.mean() and summer > 1.5 * winter:
        return note("its values vanish at night and peak in summer, as a solar yield or a feed-in does")
    if quantity != "hot_water":
        return ""
    if january > _JANUARY_TO_JULY * july and winter > 2 * summer:
        return note(
            "its July has only {share:.0%} of its January's use, as with space heating", share=july / january
        )
    low, high = np.quantile(year, [0.05, 0.95])
    return note("its values hardly vary, as a temperature's do") * bool(low > 0.5 * high)


def _meter_faults(series: TimeSeries) -> Iterator[str]:
    """Outages and error codes, which look like values. They could be real, so they are kept."""
    rates = series.rates
    firsts, ends = np.flatnonzero(np.diff(rates == 0, prepend=False, append=False)).reshape(-1, 2).T
    elapsed = np.append(0, series.seconds.cumsum()) / DAY
    days = elapsed[ends] - elapsed[firsts]
    for at in np.flatnonzero(days >= _OUTAGE_DAYS):
        yield note(
            "{file}, line {line}: {days:.0f} days of zeros are used as they are. Was the meter down?",
            file=series.source,
            line=series.lines[firsts[at]],
            days=days[at],
        )
    drawn = rates[rates > 0]
    if len(drawn) and drawn.max() > _SPIKE * (usual := np.quantile(drawn, 0.995)):
        unit = "l/h" if HOT_WATER.units[series.unit].is_water else "kW"
        yield note(
            "{file}, line {line}: {value:,.0f} {unit} is used as it is, though nearly all other values are "
            "below {usual:,.1f} {unit}. Is it an error code?",
            file=series.source,
            line=series.lines[rates.argmax()],
            value=drawn.max(),
            unit=unit,
            usual=usual,
        )


def _price_faults(series: TimeSeries) -> Iterator[str]:
    odd = np.flatnonzero((series.rates < _USUAL_EUR_PER_KWH[0]) | (series.rates > _USUAL_EUR_PER_KWH[1]))
    if len(odd):
        yield note(
            "{file}, line {line}: {price:.4g} EUR/kWh is used as it is, though beyond any day-ahead price "
            "({count:,} such). Is it an error code?",
            file=series.source,
            line=series.lines[odd[0]],
            price=series.rates[odd[0]],
            count=len(odd),
        )
