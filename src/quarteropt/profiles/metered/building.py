"""A group's fitted heat: its periods and their weather, the line through them, and who gets the base load."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from quarteropt.axes import DAYS_PER_YEAR
from quarteropt.config.groups import Group
from quarteropt.config.metered import MeteredHeat
from quarteropt.config.schema import Config
from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.profiles.buildings import circulation_kw
from quarteropt.profiles.metered import air as airs
from quarteropt.profiles.metered.line import (
    Assumed,
    Exposure,
    Line,
    daily_scatter,
    fit_line,
    outliers,
    relative_error,
)
from quarteropt.profiles.metered.meter import Metered, date_of, last_date, merged, read_meter

# Outside the possible the bills are refused, and outside the usual they get a note. An assumed area may be
# off by several times.
_POSSIBLE_KWH_PER_M2, _USUAL_KWH_PER_M2, _AREA_DOUBT = (5, 1000), (25, 350), 3
_FEWEST_DEGREE_DAYS = 200
_LEAST_ROOMS_SHARE, _POOR_ERROR, _MOST_SCATTER = 0.1, 0.25, 0.5
# A month of a real year is up to half off the same month of a mean year.
_OUTLIER_SHARE, _OUTLIER_SHARE_IN_MEAN_YEAR = 0.3, 0.6
_DAYS_PER_MONTH = 365.25 / 12


class Climate(NamedTuple):
    """Daily means by (year, day)."""

    air_c: np.ndarray
    lagged_c: np.ndarray


class Taps(NamedTuple):
    """Hot water in a year as it would be without the meter, and whether the user has stated it."""

    kwh: float
    is_stated: bool


@dataclass(frozen=True)
class HeatFit:
    """`line` is of all that the meter saw, and goes through the periods that are `used`.

    `steady_kwh` is what the rooms take of its base load each day, and `taps_kwh` what hot water takes, or
    None if that is not from the fit. `rooms_kwh` is a mean year's, before any scaling. `air` is None if a
    mean year stands in for the weather, and `scatter` if the periods cannot tell it.
    """

    meter: Metered
    weather: Exposure
    used: np.ndarray
    air: airs.Air | None
    line: Line
    error: float | None
    scatter: float | None
    steady_kwh: float
    taps_kwh: float | None
    rooms_kwh: float
    degree_days: float

    @property
    def metered_kwh(self) -> float:
        """The heat that the meter would see in a mean year."""
        return self.line.base * DAYS_PER_YEAR + self.line.slope * self.degree_days

    def rooms(self, lagged_c: np.ndarray) -> np.ndarray:
        return self.steady_kwh + self.line.slope * np.maximum(self.line.limit_c - lagged_c, 0)


def fit_heat(config: Config, group: Group, climate: Climate, taps: Taps, notes: list[str]) -> HeatFit:
    settings = group.metered_heat
    assert settings is not None
    meter, weather, air = _with_weather(config, group.name, settings, climate, notes)
    used = ~outliers(meter, weather, _OUTLIER_SHARE if air else _OUTLIER_SHARE_IN_MEAN_YEAR)
    periods = meter.where(used), weather.where(used)
    if periods[1].below(15) @ periods[0].days < _FEWEST_DEGREE_DAYS:
        raise InputError(
            f"Group {group.name}: metered_heat, from {date_of(meter.starts[0])} to "
            f"{last_date(meter.ends[-1])}, has too few cold days to tell the rooms' heat. Add a winter "
            "month."
        )
    circulation = 24 * circulation_kw(group) * settings.includes_hot_water
    water = taps.kwh / DAYS_PER_YEAR * settings.includes_hot_water
    known = circulation + water * taps.is_stated
    line = fit_line(*periods, Assumed(circulation + water, config.demand.heating_limit_c, known))
    fits_taps = settings.includes_hot_water and not taps.is_stated
    steady = 0.0 if fits_taps else line.base - known
    degree_days = float(np.maximum(line.limit_c - climate.lagged_c, 0).sum(axis=1).mean())
    scatter = daily_scatter(*periods, line) if air and line.slope > 0 else None
    fit = HeatFit(
        meter,
        weather,
        used,
        air,
        line,
        relative_error(*periods, line),
        scatter and min(scatter, _MOST_SCATTER),
        steady,
        line.base - known if fits_taps else None,
        steady * DAYS_PER_YEAR + line.slope * degree_days,
        degree_days,
    )
    notes += _level_notes(group, fit, known * DAYS_PER_YEAR)
    notes += _fit_notes(group.name, fit, scatter)
    notes += _share_notes(group, settings, fit, known)
    return fit


def _with_weather(
    config: Config, name: str, settings: MeteredHeat, climate: Climate, notes: list[str]
) -> tuple[Metered, Exposure, airs.Air | None]:
    meter = read_meter(settings, name, notes)
    air = airs.given_air(settings.air_file, notes) if settings.air_file else airs.recorded_air(config.weather)
    if air is None:
        notes.append(
            note(
                "{name}: the weather of the metered time is not known, so a mean year is assumed. After a "
                "mild winter, the heat is then too low. Set `metered_heat.air_file`.",
                name=name,
            )
        )
    else:
        own: list[str] = []
        known, weather = airs.exposure(meter, air, name, own)
        dates, lost = airs.missing_dates(meter, air), meter.days[~known].sum()
        if meter.days[known].sum() >= min(0.5 * meter.days.sum(), DAYS_PER_YEAR):
            notes += own + [
                note(
                    "{name}: {days:,.0f} metered days are left out of the fit, since {source} lacks "
                    "temperatures in their periods. It runs from {first:%Y-%m-%d} to {last:%Y-%m-%d}.",
                    name=name,
                    days=lost,
                    source=air.name,
                    first=dates["first"],
                    last=dates["last"],
                )
            ] * bool(lost)
            return meter.where(known), weather, air
        if settings.air_file:
            raise InputError(
                f"{air.name}: lacks temperatures in most of the metered periods, {dates['start']} to "
                f"{dates['end']}. It runs from {dates['first']} to {dates['last']}. Give a file that covers "
                "them, or fill short gaps with `max_gap_hours`."
            )
        notes.append(
            note(
                "{name}: the records of {source}, {first:%Y-%m-%d} to {last:%Y-%m-%d}, lack most of the "
                "metered time, {start:%Y-%m-%d} to {end:%Y-%m-%d}, so a mean year is assumed. Set "
                "`metered_heat.air_file`.",
                name=name,
                **dates,
            )
        )
    # A mean year says nothing of single days.
    if np.median(meter.days) < _DAYS_PER_MONTH / 2:
        meter = merged(meter, _DAYS_PER_MONTH)
    return meter, airs.mean_exposure(meter, *climate), None


def _level_notes(group: Group, fit: HeatFit, known_kwh: float) -> Iterator[str]:
    """Refuses what no building needs."""
    name, line = group.name, fit.line
    mean_kwh = DAYS_PER_YEAR * fit.meter.kwh[fit.used].sum() / fit.meter.days[fit.used].sum()
    has_rooms = line.slope * fit.degree_days >= _LEAST_ROOMS_SHARE * fit.metered_kwh > 0
    per_m2 = (fit.metered_kwh if has_rooms else mean_kwh) / group.area_m2
    doubt, (low, high) = 1 if group.floor_area_m2 else _AREA_DOUBT, _USUAL_KWH_PER_M2
    is_possible = _POSSIBLE_KWH_PER_M2[0] / doubt <= per_m2 <= _POSSIBLE_KWH_PER_M2[1] * doubt
    values = {"name": name, "per_m2": per_m2, "area": group.area_m2, "low": low, "high": high}
    if not low <= per_m2 <= high:
        text = (
            note(
                "{name}: the metered heat is {per_m2:,.2f} kWh per m2 and year on {area:,.0f} m2, where "
                "{low} to {high} are usual. Are MWh, m3 or litres taken for kWh? Check the unit, the "
                "decimal mark, `kwh_per_m3` and `floor_area_m2`.",
                **values,
            )
            if per_m2 < low
            else note(
                "{name}: the metered heat is {per_m2:,.0f} kWh per m2 and year on {area:,.0f} m2, where "
                "{low} to {high} are usual. Are Wh or meter readings taken for kWh, or does the meter serve "
                "more buildings? Check the unit, the decimal mark, `cumulative` and `floor_area_m2`.",
                **values,
            )
        )
        if not is_possible:
            raise InputError(f"Group {text}")
        yield text
    if not has_rooms and line.base * DAYS_PER_YEAR <= known_kwh * (1 + 1e-9):
        raise InputError(
            f"Group {name}: its hot water and circulation take {known_kwh:,.0f} kWh a year, which leaves "
            f"the rooms next to nothing of the {mean_kwh:,.0f} kWh that are metered. Lower them, or set "
            "`metered_heat.includes_hot_water: false` if the meter sees only the rooms."
        )
    if not has_rooms:
        raise InputError(
            f"Group {name}: metered_heat hardly rises in the cold, so it cannot be the rooms' heat. Is it "
            "hot water alone, or equal instalments? Check the dates and the column, or give one bill for "
            "the year."
        )


def _fit_notes(name: str, fit: HeatFit, scatter: float | None) -> Iterator[str]:
    line, meter = fit.line, fit.meter
    if not fit.used.all():
        fitted = line.daily(fit.weather) * meter.days
        at = int((np.abs(fitted - meter.kwh) * ~fit.used).argmax())
        yield note(
            "{name}: periods far off the others are left out of the fit ({count:,} such). The furthest, "
            "{first:%Y-%m-%d} to {last:%Y-%m-%d}, has {metered:,.0f} kWh of heat in place of {fitted:,.0f}. "
            "Was it estimated or mistyped, or was the heating down?",
            name=name,
            count=int((~fit.used).sum()),
            first=date_of(meter.starts[at]),
            last=last_date(meter.ends[at]),
            metered=meter.kwh[at],
            fitted=fitted[at],
        )
    if "base" not in line.fitted:
        yield note(
            "{name}: the metered periods do not tell summer from winter, so a base load of {kwh:,.0f} kWh a "
            "year is assumed. Monthly bills of a whole year would tell it.",
            name=name,
            kwh=line.base * DAYS_PER_YEAR,
        )
    if "limit" not in line.fitted:
        yield note(
            "{name}: the metered periods are too few or too alike to tell the heating limit, so {limit:g} C "
            "is assumed. The coldest days may then be far off.",
            name=name,
            limit=line.limit_c,
        )
    elif line.limit_c in (8, 22):
        yield note(
            "{name}: the fitted heating limit is at its bound of {limit:g} C, so the split between rooms "
            "and hot water is uncertain.",
            name=name,
            limit=line.limit_c,
        )
    seen = fit.weather.below(line.limit_c)[fit.used] @ meter.days[fit.used]
    if seen < 0.5 * fit.degree_days:
        yield note(
            "{name}: the metered time holds only {share:.0%} of a mean year's degree days. Add the rest of "
            "a winter.",
            name=name,
            share=seen / fit.degree_days,
        )
    # Single days scatter more than months do.
    if fit.error and fit.error > _POOR_ERROR * (2 if np.median(meter.days) < 7 else 1):
        yield note(
            "{name}: the fit misses a metered period by {error:.0%} of the mean. Check the dates and the "
            "weather, and whether the building or its use has changed.",
            name=name,
            error=fit.error,
        )
    if scatter and scatter > _MOST_SCATTER:
        yield note(
            "{name}: the metered days scatter by {scatter:.0%} around the fit. The years are drawn with "
            "{most:.0%}, the most that the model takes.",
            name=name,
            scatter=scatter,
            most=_MOST_SCATTER,
        )


def _share_notes(group: Group, settings: MeteredHeat, fit: HeatFit, known: float) -> Iterator[str]:
    name = group.name
    if fit.taps_kwh is not None and fit.taps_kwh * DAYS_PER_YEAR < 100 * group.dwellings:
        yield note(
            "{name}: the metered heat leaves only {kwh:,.0f} kWh a year for hot water at the taps. If it is "
            "heated otherwise today and the new plant is to take it over, set "
            "`metered_heat.includes_hot_water: false`.",
            name=name,
            kwh=fit.taps_kwh * DAYS_PER_YEAR,
        )
    if fit.taps_kwh is None and settings.includes_hot_water:
        yield note(
            "{name}: the stated hot water and circulation, {kwh:,.0f} kWh a year, count as part of the "
            "metered heat. The rooms get the rest.",
            name=name,
            kwh=known * DAYS_PER_YEAR,
        )
    if group.space_heating_kwh is not None:
        yield note(
            "{name}: the rooms' {fitted:,.0f} kWh that follow from the meter are scaled to the "
            "{stated:,.0f} kWh of `space_heating_kwh`. Remove that to go by the meter.",
            name=name,
            fitted=fit.rooms_kwh,
            stated=group.space_heating_kwh,
        )
    elif group.space_heating_kwh_per_m2 != Group.model_fields["space_heating_kwh_per_m2"].default:
        yield note(
            "{name}: `space_heating_kwh_per_m2` is not used, since the heat is metered. "
            "`metered_heat.space_heating_factor` changes the rooms' heat.",
            name=name,
        )
