"""Say what a config implies, before any sizing is run."""

import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from quarteropt import axes
from quarteropt.config.cautions import cautions, offer_cautions
from quarteropt.config.decisions import Axis, axes_of
from quarteropt.config.load import profile_input_files
from quarteropt.config.rules import DesignDay, Span, broken_rules
from quarteropt.config.schema import Config, Group
from quarteropt.errors import InputError
from quarteropt.profiles import buildings, heat_pump
from quarteropt.profiles.calendar import STEP_HOURS, STEPS_PER_DAY
from quarteropt.profiles.demand import Days, DemandModel, annual_kwh, measurement
from quarteropt.profiles.measured import read_demand
from quarteropt.profiles.prices import prices
from quarteropt.profiles.pv import pv_yield, sun_path
from quarteropt.profiles.years import reference_climate
from quarteropt.report.blocks import counted
from quarteropt.weather.ensemble import reference_days, simulate
from quarteropt.weather.source import weather_model

__all__ = ["describe", "read_inputs"]

_QUANTITIES = (*axes.USES, "electricity")
_PV_YEARS = 10
_FEWEST_YEARS_FOR_COLD = 20
# A group's decisions, by kind and use.
_Parts = dict[tuple[str, str | None], Axis]


@dataclass(frozen=True)
class _Load:
    """One use of one group on the coldest days, by day and step, and its heaters, all in kW."""

    kw: np.ndarray
    pumps: Span
    elements: Span

    @property
    def mean(self) -> float:
        return float(self.kw.mean(axis=1).max())

    @property
    def peak(self) -> float:
        return float(self.kw.max())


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
    coldest, days = _coldest_day(config, demand, reference)
    sections = [
        [f"{config.name}: the config is valid.", _weather(config, model, demand.region)],
        _demands(config, annual),
        _choices(config),
        coldest,
        [_pv(config, model), *price_lines, *_subproblems(config)],
    ]
    notes += [*heat_pump.flow_notes(config), *cautions(config), *offer_cautions(config)]
    notes += _rule_notes(config, days, annual)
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
        grid, feed_in, _ = prices(config.tariff, config.site.state, notes)
        lines.append(f"Prices: grid {_price(grid)}, feed-in {_price(feed_in)}.")
        if (feed_in > np.maximum(grid, 0)).any():
            notes.append("Where the feed-in price is above the grid price, it will be lowered to it.")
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
        return f"Weather: {counted(config.scenario_count, 'given year')}. VDI 4655 region {region}."
    origin = {
        "bundled": "bundled model",
        "files": "fitted to your files",
        "dwd": f"downloaded from DWD into {weather.cache_dir}",
    }[weather.source]
    about = model.attrs
    number = f" ({about['station']})" * about["station"].isdigit()
    return (
        f"Weather: {about['station_name']}{number}, {about['first_year']}-{about['last_year']}, "
        f"{origin}. VDI 4655 region {region}.\n  {about['credit']}"
    )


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
    head = ["group", "dwellings", "space heating", "hot water", "electricity"]
    losses = [buildings.circulation_kw(group) * 24 * axes.DAYS_PER_YEAR for group in config.groups]
    if any(losses):
        head, values = [*head, "circulation loss"], np.column_stack([values, losses])
    if len(names) > 1:
        names, values = [*names, "all"], np.vstack([values, values.sum(axis=0)])
    rows = [[name, *(f"{value:,.0f}" for value in row)] for name, row in zip(names, values, strict=True)]
    return ["Demand in a mean year, kWh", *_table([head, *rows], 1)]


def _coldest_day(config: Config, demand: DemandModel, reference: Days) -> tuple[list[str], list[DesignDay]]:
    minima = reference.temperature.min(axis=1)
    if config.weather.source == "years":
        air_c, period = minima.min(), "of the given years"
    else:
        years = max(config.scenario_count, _FEWEST_YEARS_FOR_COLD)
        years = min(config.scenarios.cover_one_in if config.scenarios.pool else years, len(minima))
        air_c, period = np.quantile(minima, 1 / years), f"to expect in {years:,} years"
    # A year of such days, clear and cloudy by turns, holds every day type that the cold can meet.
    cloudiness = 8 * (np.arange(axes.DAYS_PER_YEAR)[None] % 2)
    days = Days.classify(np.full(cloudiness.shape, air_c), cloudiness, config.site.state)
    rows, verdicts, hardest = [["group", "use", "day's mean", "peak", "pumps", "elements"]], [], []
    for group, parts in zip(config.groups, _parts(config), strict=True):
        share = float(heat_pump.heat_kw(group.pump, np.array(air_c))) / group.pump.rated_kw
        rooms, water = loads = [_load(group, use, parts, share, demand, days) for use in axes.USES]
        for use, load in zip(axes.USES, loads, strict=True):
            powers = (Span(load.mean, load.mean), Span(load.peak, load.peak), load.pumps, load.elements)
            cells = (" to ".join(f"{kw:,.1f}" for kw in dict.fromkeys(span)) for span in powers)
            rows.append([group.name, axes.use_name(use), *cells])
        verdicts.append(f"  {group.name}: {_fault(group, parts, rooms, water) or _verdict(rooms, water)}")
        hardest.append(DesignDay(rooms.mean, water.mean, share))
    lines = [
        f"Heat load and equipment on the coldest day {period} (mean {air_c:.1f} C), kW",
        *_table(rows, 2),
        "  Peaks are over 15 minutes. Hot-water pumps also heat rooms when they are free.",
        *verdicts,
    ]
    return lines, hardest


def _parts(config: Config) -> list[_Parts]:
    found: list[_Parts] = [{} for _ in config.groups]
    for axis in axes_of(config):
        if axis.group is not None:
            found[axis.group][axis.kind.name, axis.use] = axis
    return found


def _span(axis: Axis, factor: float = 1) -> Span:
    return Span(factor * axis.choice.amounts[0], factor * axis.choice.amounts[-1])


def _load(group: Group, use: str, parts: _Parts, share: float, demand: DemandModel, days: Days) -> _Load:
    kw, circuit = demand.steps(group, use, days).reshape(-1, STEPS_PER_DAY) / STEP_HOURS, getattr(group, use)
    return _Load(
        kw + buildings.circulation_kw(group) * (use == "hot_water"),
        _span(parts["pump_size", None], circuit.pumps * share),
        _span(parts["element_size", use], circuit.element_kw),
    )


def _most_kw(rooms: _Load, water: _Load) -> tuple[float, float]:
    """Hot-water pumps can also heat rooms, but not the other way round (eq. 21, 22)."""
    spare = max(water.pumps.most - max(water.mean - water.elements.most, 0), 0)
    return rooms.pumps.most + spare + rooms.elements.most, water.pumps.most + water.elements.most


def _fault(group: Group, parts: _Parts, rooms: _Load, water: _Load) -> str | None:
    """What even the largest sizes lack, with the settings that limit them."""
    faults = []
    for use, load, kw in zip(axes.USES, (rooms, water), _most_kw(rooms, water), strict=True):
        circuit, tank = getattr(group, use), parts["storage_size", use]
        elements, pump = (parts[at].choice.keys[1] for at in (("element_size", use), ("pump_size", None)))
        at = elements.rpartition(".")[0]
        keys = [elements if circuit.element_kw else f"{at}.element_kw"]
        keys.append(pump if circuit.pumps + group.hot_water.pumps else f"{at}.pumps")
        store = tank.size(tank.choice.amounts[-1]) + buildings.mass_kwh(group) * (load is rooms)
        # While the rooms peak, a tank may carry the hot water and leave them every pump.
        burst = rooms.pumps.most + water.pumps.most + rooms.elements.most if load is rooms else kw
        drawn = np.cumsum((load.kw - burst) * STEP_HOURS, axis=1)
        needed = float((drawn - np.minimum(np.minimum.accumulate(drawn, axis=1), 0)).max())
        if load.mean > kw:
            fault = f"All day it lacks {load.mean - kw:,.1f} kW for {axes.use_name(use)}"
        elif needed > store:
            fault = f"Its peak of {axes.use_name(use)} draws {needed:,.1f} kWh from a store of {store:,.1f}"
            keys.insert(0, tank.choice.keys[1])
        else:
            continue
        faults.append(f"{fault}. Raise {' or '.join(keys)}.")
    largest = ", even at the largest sizes" * any(axis.free for axis in parts.values())
    return f"TOO SMALL{largest}. {' '.join(faults)}" if faults else None


def _verdict(rooms: _Load, water: _Load) -> str:
    for_rooms, for_water = _most_kw(rooms, water)
    spans = (rooms.pumps, rooms.elements, water.pumps, water.elements)
    which = "with the largest heaters, it " * any(span.least < span.most for span in spans)
    if rooms.peak > for_rooms or water.peak > for_water:
        return f"{which}covers the day's mean, but the tanks must bridge the peak."
    if rooms.mean + water.mean > rooms.pumps.most + water.pumps.most or water.mean > water.pumps.most:
        return f"{which}covers the peak, with the heating elements running."
    return f"{which}covers the peak, and the pumps alone cover the day's mean."


def _rule_notes(config: Config, days: list[DesignDay], annual: dict[tuple[str, str], float]) -> Iterator[str]:
    for g, (group, parts) in enumerate(zip(config.groups, _parts(config), strict=True)):
        tap_kwh = annual[group.name, "hot_water"] / axes.DAYS_PER_YEAR
        yield from broken_rules(config, g, {at: _span(axis) for at, axis in parts.items()}, days[g], tap_kwh)


def _choices(config: Config) -> list[str]:
    rows = [
        [axis.name, "{:,.10g} to {:,.10g}".format(*_span(axis)) + f" {axis.kind.amount_unit}"]
        for axis in axes_of(config)
        if axis.free
    ]
    return ["To be sized", *_table(rows, 2)] if rows else ["Nothing is left to size: a run costs this plant."]


def _pv(config: Config, model: xr.Dataset) -> str:
    if not config.pv.roofs:
        return "PV: none."
    count = min(config.scenario_count, _PV_YEARS)
    ensemble = simulate(model, config.scenarios.seed, range(1, count + 1))
    sun = sun_path(config.site.latitude, config.site.longitude)
    years = zip(*(ensemble[name].to_numpy().astype(float) for name in ("ghi", "temperature")), strict=True)
    per_kwp = np.mean([pv_yield(ghi, air, sun, config.pv).sum() for ghi, air in years])
    return (
        f"PV: {'the roofs hold ' * config.pv.optimise}{config.pv.kwp:,g} kWp{', which' * config.pv.optimise} "
        f"yield {per_kwp * config.pv.kwp:,.0f} kWh a year "
        f"({per_kwp:,.0f} kWh/kWp, mean of {counted(count, 'scenario')})."
    )


def _subproblems(config: Config) -> Iterator[str]:
    time, heat, years = config.time, config.heat_pump, counted(config.scenario_count, "scenario")
    how = f"at {time.step_minutes}-minute steps, with {heat.operation} pumps"
    if heat.controller == "foresight":
        windows = math.ceil(time.horizon_days / time.window_days)
        yield (
            f"Subproblems: {config.scenario_count * windows:,} for each design "
            f"({years} x {counted(windows, 'window')}), {how} and foresight."
        )
    else:
        yield f"Operation: the {heat.controller} controller runs each design through {years}, {how}."
    if pool := config.scenarios.pool:
        excused = pool // config.scenarios.cover_one_in
        yield (
            f"Pool: {pool:,} years, of which {f'the hardest {excused:,}' if excused else 'none'} may lack "
            "heat."
        )
