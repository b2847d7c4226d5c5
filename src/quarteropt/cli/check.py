"""Say what a config implies, before any sizing is run."""

import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from quarteropt import axes
from quarteropt.config.cautions import cautions, offer_cautions
from quarteropt.config.load import profile_input_files
from quarteropt.config.schema import Config, Group
from quarteropt.errors import InputError
from quarteropt.profiles import heat_pump
from quarteropt.profiles.build import reference_climate
from quarteropt.profiles.calendar import STEP_HOURS, STEPS_PER_DAY
from quarteropt.profiles.demand import Days, DemandModel, annual_kwh, measurement
from quarteropt.profiles.measured import read_demand
from quarteropt.profiles.prices import prices
from quarteropt.profiles.pv import pv_yield, sun_path
from quarteropt.weather.ensemble import reference_days, simulate
from quarteropt.weather.source import weather_model

__all__ = ["describe", "read_inputs"]

_QUANTITIES = (*axes.USES, "electricity")
_PV_YEARS = 10
_FEWEST_YEARS_FOR_COLD = 20


@dataclass(frozen=True)
class _Load:
    """One use of one group on the coldest day, in kW."""

    mean: float
    peak: float
    pumps: float
    elements: float


def describe(config: Config) -> str:
    """Annual demands, heat load against equipment, PV yield, prices and the size of the study."""
    notes: list[str] = []
    annual, price_lines = read_inputs(config, notes)
    if config.weather.source == "dwd":
        print(f"Downloading station {config.weather.station} from DWD, unless it is cached.", file=sys.stderr)
    model = weather_model(config.weather, config.site)
    notes += model.attrs.get("notes", "").splitlines()
    reference = reference_climate(reference_days(model), config.site.state)
    demand = DemandModel(config, reference, notes)
    sections = [
        [f"{config.name}: the config is valid.", _weather(config, model, demand.region)],
        _demands(config, annual),
        list(_coldest_day(config, demand, reference)),
        [_pv(config, model), *price_lines, _subproblems(config)],
    ]
    notes += [*heat_pump.flow_notes(config), *cautions(config), *offer_cautions(config)]
    if config.tariff.feed_in_eur_per_kwh > config.tariff.grid_eur_per_kwh and not config.tariff.grid_file:
        notes.append("The feed-in price is above the grid price, and will be lowered to it.")
    if notes:
        sections.append(["Notes", *(f"  - {note}" for note in dict.fromkeys(notes))])
    return "\n\n".join("\n".join(lines) for lines in sections)


def read_inputs(config: Config, notes: list[str]) -> tuple[dict[tuple[str, str], float], list[str]]:
    """Annual kWh by group and quantity, and the prices in words. Reports every faulty file at once."""
    profile_input_files(config)
    annual, lines, faults = {}, [], []
    for group in config.groups:
        for quantity in _QUANTITIES:
            file = measurement(group, quantity)
            try:
                kwh = read_demand(file, group, quantity, notes).sum() if file else annual_kwh(group, quantity)
                annual[group.name, quantity] = kwh
            except InputError as error:
                faults.append(str(error))
    try:
        grid, feed_in = prices(config.tariff, config.site.state, notes)
        lines.append(f"Prices: grid {_price(grid)}, feed-in {_price(feed_in)}.")
    except InputError as error:
        faults.append(str(error))
    if faults:
        raise InputError("\n".join(dict.fromkeys(faults)))
    return annual, lines


def _price(year: np.ndarray) -> str:
    if year.min() == year.max():
        return f"{year[0]:.4g} EUR/kWh"
    return f"{year.min():.3f} to {year.max():.3f} EUR/kWh (mean {year.mean():.3f})"


def _weather(config: Config, model: xr.Dataset, region: int) -> str:
    weather = config.weather
    if weather.source == "years":
        return f"Weather: {_count(config.scenario_count, 'given year')}. VDI 4655 region {region}."
    origin = {
        "bundled": "bundled model",
        "files": "fitted to your files",
        "dwd": f"downloaded from DWD into {weather.cache_dir}",
    }[weather.source]
    about = model.attrs
    return (
        f"Weather: {about['station_name']} ({about['station']}), {about['first_year']}-{about['last_year']}, "
        f"{origin}. VDI 4655 region {region}."
    )


def _count(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'s' * (number != 1)}"


def _table(rows: Sequence[Sequence[str]], text_columns: int) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligns = "<" * text_columns + ">" * len(widths)
    return [
        "  " + "  ".join(f"{cell:{aligns[at]}{widths[at]}}" for at, cell in enumerate(row)).rstrip()
        for row in rows
    ]


def _demands(config: Config, annual: dict[tuple[str, str], float]) -> list[str]:
    names = [group.name for group in config.groups]
    values = np.array([[g.dwellings, *(annual[g.name, what] for what in _QUANTITIES)] for g in config.groups])
    if len(names) > 1:
        names, values = [*names, "all"], np.vstack([values, values.sum(axis=0)])
    rows = [[name, *(f"{value:,.0f}" for value in row)] for name, row in zip(names, values, strict=True)]
    head = ["group", "dwellings", "space heating", "hot water", "electricity"]
    return ["Demand in a mean year, kWh", *_table([head, *rows], 1)]


def _coldest_day(config: Config, demand: DemandModel, reference: Days) -> Iterator[str]:
    minima = reference.temperature.min(axis=1)
    if config.weather.source == "years":
        air_c, period = minima.min(), "of the given years"
    else:
        years = max(config.scenario_count, _FEWEST_YEARS_FOR_COLD)
        air_c, period = np.quantile(minima, 1 / years), f"to expect in {years:,} years"
    # A year of such days, clear and cloudy by turns, holds every day type that the cold can meet.
    cloudiness = 8 * (np.arange(axes.DAYS_PER_YEAR)[None] % 2)
    days = Days.classify(np.full(cloudiness.shape, air_c), cloudiness, config.site.state)
    rows, verdicts = [["group", "use", "day's mean", "peak", "pumps", "elements"]], []
    for group in config.groups:
        loads = [_load(group, use, demand, days, air_c) for use in axes.USES]
        for use, load in zip(axes.USES, loads, strict=True):
            powers = (load.mean, load.peak, load.pumps, load.elements)
            rows.append([group.name, axes.use_name(use), *(f"{kw:,.1f}" for kw in powers)])
        verdicts.append(f"  {group.name}: {_verdict(*loads)}")
    yield f"Heat load and equipment on the coldest day {period} (mean {air_c:.1f} C), kW"
    yield from _table(rows, 2)
    yield "  Peaks are over 15 minutes. Hot-water pumps also heat rooms when they are free."
    yield from verdicts


def _load(group: Group, use: str, demand: DemandModel, days: Days, air_c: float) -> _Load:
    kw = demand.steps(group, use, days).reshape(-1, STEPS_PER_DAY) / STEP_HOURS
    circuit = getattr(group, use)
    pump_kw = float(heat_pump.heat_kw(group.pump, np.array(air_c)))
    return _Load(
        kw.mean(axis=1).max(), kw.max(), circuit.pumps * pump_kw, circuit.elements * circuit.element_kw
    )


def _verdict(rooms: _Load, water: _Load) -> str:
    """Hot-water pumps can also heat rooms, but not the other way round (eq. 21, 22)."""
    water_missing = water.mean - water.pumps - water.elements
    spare = max(water.pumps - max(water.mean - water.elements, 0), 0)
    for_rooms = rooms.pumps + spare + rooms.elements
    missing = [
        f"{kw:,.1f} kW for {use}"
        for use, kw in (("space heating", rooms.mean - for_rooms), ("hot water", water_missing))
        if kw > 0
    ]
    if missing:
        return f"TOO SMALL. All day it lacks {' and '.join(missing)}. Add pumps or elements."
    if rooms.peak > for_rooms or water.peak > water.pumps + water.elements:
        return "covers the day's mean, but the tanks must bridge the peak."
    if rooms.mean + water.mean > rooms.pumps + water.pumps or water.mean > water.pumps:
        return "covers the peak, with the heating elements running."
    return "covers the peak, and the pumps alone cover the day's mean."


def _pv(config: Config, model: xr.Dataset) -> str:
    if not config.pv.roofs:
        return "PV: none."
    count = min(config.scenario_count, _PV_YEARS)
    ensemble = simulate(model, config.scenarios.seed, range(1, count + 1))
    sun = sun_path(config.site.latitude, config.site.longitude)
    years = zip(*(ensemble[name].to_numpy().astype(float) for name in ("ghi", "temperature")), strict=True)
    per_kwp = np.mean([pv_yield(ghi, air, sun, config.pv).sum() for ghi, air in years])
    return (
        f"PV: {config.pv.kwp:,g} kWp yield {per_kwp * config.pv.kwp:,.0f} kWh a year "
        f"({per_kwp:,.0f} kWh/kWp, mean of {_count(count, 'scenario')})."
    )


def _subproblems(config: Config) -> str:
    time = config.time
    windows = math.ceil(time.horizon_days / time.window_days)
    return (
        f"Subproblems: {config.scenario_count * windows:,} for each design "
        f"({_count(config.scenario_count, 'scenario')} x {_count(windows, 'window')}), "
        f"at {time.step_minutes}-minute steps, with {config.heat_pump.operation} pumps."
    )
