"""Typed bills or a meter's file as heat in periods of about a day or more."""

import datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from quarteropt.config.metered import FUEL_HINT, MeteredHeat
from quarteropt.config.series import HeatFile
from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.tables.meanings import HEAT
from quarteropt.tables.periods import Periods, read_periods
from quarteropt.tables.reading import version
from quarteropt.tables.remarks import Notes, within
from quarteropt.tables.stamps import DAY

# A shorter period would show the hours of the day rather than the weather.
_SHORTEST_DAYS = 0.75
_LONGEST_SPAN_DAYS = 40 * 366


class Metered(NamedTuple):
    """Periods in time order, in days since 1970, and their heat."""

    starts: np.ndarray
    ends: np.ndarray
    kwh: np.ndarray

    @property
    def days(self) -> np.ndarray:
        return self.ends - self.starts

    def where(self, periods: np.ndarray) -> "Metered":
        return Metered(*(values[periods] for values in self))


def date_of(day: float) -> datetime.date:
    return datetime.date(1970, 1, 1) + datetime.timedelta(days=int(np.floor(day)))


def last_date(end: float) -> datetime.date:
    return date_of(end - 1e-6)


def read_meter(settings: MeteredHeat, name: str, notes: list[str]) -> Metered:
    if settings.file:
        meter = _from_file(settings, settings.file, notes)
    else:
        bills = sorted(settings.bills, key=lambda bill: bill.start)
        first, last = np.array([(bill.start, bill.end) for bill in bills], "datetime64[D]").astype(float).T
        meter = Metered(first, last + 1, np.array([settings.billed_kwh(bill) for bill in bills]))
    if not meter.kwh.any():
        raise InputError(
            f"Group {name}: metered_heat holds no consumption in any whole day. Check its values."
        )
    if meter.ends[-1] - meter.starts[0] > _LONGEST_SPAN_DAYS:
        raise InputError(
            f"Group {name}: metered_heat runs from {date_of(meter.starts[0])} to "
            f"{last_date(meter.ends[-1])}, which is over 40 years. Check the dates."
        )
    gaps = meter.starts[1:] - meter.ends[:-1]
    if (is_gap := gaps > 0.5).any():
        at = int(gaps.argmax())
        notes.append(
            note(
                "{name}: the metered heat has gaps of {days:,.0f} days in all ({count:,} such), the longest "
                "from {first:%Y-%m-%d} to {last:%Y-%m-%d}. They are left out of the fit.",
                name=name,
                days=gaps[is_gap].sum(),
                count=int(is_gap.sum()),
                first=date_of(meter.ends[at]),
                last=last_date(meter.starts[at + 1]),
            )
        )
    return meter._replace(kwh=settings.efficiency * meter.kwh)


def merged(meter: Metered, beat_days: float, bridged_days: float = 0.0) -> Metered:
    """Join neighbours, cutting only at the edge that is nearest to each multiple of `beat_days`.

    A gap up to `bridged_days` takes the mean of its period. A run that is too short for a period is lost.
    """
    breaks = np.flatnonzero(meter.starts[1:] - meter.ends[:-1] > bridged_days + 1e-6) + 1
    parts, shortest = [np.empty((3, 0))], _SHORTEST_DAYS * beat_days
    for starts, ends, kwh in zip(*(np.split(values, breaks) for values in meter), strict=True):
        edges = np.append(starts, ends[-1])
        if edges[-1] - edges[0] < _SHORTEST_DAYS:
            continue
        beats = beat_days * np.arange(np.ceil(edges[0] / beat_days), edges[-1] / beat_days)
        cuts = [0]
        for at in np.rint(np.interp(beats, edges, np.arange(len(edges)))).astype(int):
            if min(edges[at] - edges[cuts[-1]], edges[-1] - edges[at]) >= shortest:
                cuts.append(at)
        bounds = edges[[*cuts, -1]]
        covered = np.add.reduceat(ends - starts, cuts)
        amounts = np.add.reduceat(kwh, cuts) * np.diff(bounds) / covered
        parts.append(np.array([bounds[:-1], bounds[1:], amounts]))
    return Metered(*np.concatenate(parts, axis=1))


def _from_file(settings: MeteredHeat, file: HeatFile, notes: list[str]) -> Metered:
    series, found = _read_once(file.model_dump_json(), version(file.location))
    notes += found
    meters = []
    for periods in series:
        per_unit = settings.kwh_per("litres") if HEAT.units[periods.unit].is_water else 1
        if per_unit is None:
            raise InputError(
                f"{periods.source}: is in {periods.unit}. {FUEL_HINT}. The volume in a heat meter's file is "
                "water, so choose its energy with `column`."
            )
        meter = Metered(periods.starts / DAY, periods.ends / DAY, per_unit * periods.amounts)
        gaps = 24 * (meter.starts[1:] - meter.ends[:-1])
        if (hours := gaps[gaps <= file.max_gap_hours + 1e-5].sum()) > 1.5:
            notes.append(
                note(
                    "{file}: short gaps of {hours:,.0f} h in all take the mean of their day.",
                    file=periods.source,
                    hours=hours,
                )
            )
        meters.append(merged(meter, 1, file.max_gap_hours / 24))
    return meters[0] if len(meters) == 1 else _added(meters, str(file.location))


def _added(meters: list[Metered], source: str) -> Metered:
    """In the periods that all of them have."""
    keys = [np.round(24 * meter.starts) + 1j * np.round(24 * meter.ends) for meter in meters]
    shared = [np.all([np.isin(own, other) for other in keys], axis=0) for own in keys]
    if 2 * shared[0].sum() < max(map(len, keys)):
        raise InputError(
            f"{source}: the series that are added up have different periods. Give each meter a group of its "
            "own, or add them up by hand."
        )
    kwh = np.sum([meter.kwh[own] for meter, own in zip(meters, shared, strict=True)], axis=0)
    return meters[0].where(shared[0])._replace(kwh=kwh)


@lru_cache(maxsize=256)
def _read_once(settings: str, version: object) -> tuple[list[Periods], list[str]]:
    found: Notes = []
    series = list(read_periods(HeatFile.model_validate_json(settings), found))
    first, end = min(own.starts[0] for own in series), max(own.ends[-1] for own in series)
    return series, list(dict.fromkeys(within(found, first, end)))
