"""Say what a config implies, before any sizing is run."""

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
import xarray as xr

from quarteropt import axes
from quarteropt.accounts.cautions import money_cautions
from quarteropt.cli.coverage import Coverage, span
from quarteropt.cli.metered import metered_sections
from quarteropt.cli.money import money_lines
from quarteropt.cli.networks import network_sections
from quarteropt.cli.pumps import plant_lines
from quarteropt.config.cautions import cautions, offer_cautions
from quarteropt.config.decisions import axes_of
from quarteropt.config.load import profile_input_files
from quarteropt.config.rules import Span, broken_rules
from quarteropt.config.schema import Config
from quarteropt.config.study import Analyses
from quarteropt.errors import InputError
from quarteropt.profiles import buildings, heat_pump
from quarteropt.profiles.demand import Days, DemandModel, measurement, vdi_region
from quarteropt.profiles.design_day import Cold, design_day
from quarteropt.profiles.measured import read_demand
from quarteropt.profiles.metered import read_meters
from quarteropt.profiles.network import network_notes
from quarteropt.profiles.power_limits import standing_limits_kw
from quarteropt.profiles.prices import TariffPrices, prices
from quarteropt.profiles.pv import pv_yield, sun_path
from quarteropt.profiles.years import reference_climate
from quarteropt.report.blocks import counted
from quarteropt.weather.ensemble import reference_days, simulate
from quarteropt.weather.source import weather_model

__all__ = ["describe", "read_inputs"]

_QUANTITIES = (*axes.USES, "electricity")
_PV_YEARS = 10


def describe(config: Config) -> str:
    """Annual demands, heat load against equipment, PV yield, prices and the size of the study."""
    notes: list[str] = []
    price_lines = read_inputs(config, notes)
    if config.weather.source == "dwd":
        print(f"Downloading station {config.weather.station} from DWD, unless it is cached.", file=sys.stderr)
    model = weather_model(config.weather, config.site)
    notes += model.attrs.get("notes", "").splitlines()
    reference = reference_days(model)
    climate = reference_climate(reference, config.site.state)
    cold, demand = design_day(config, reference, notes), DemandModel(config, climate, notes)
    annual = {(g.name, what): demand.annual_kwh(g, what) for g in config.groups for what in _QUANTITIES}
    groups = [Coverage(config, g, own) for g, own in enumerate(cold.groups)]
    sections = [
        [f"{config.name}: the config is valid.", _weather(config, model, vdi_region(config.site, notes))],
        _demands(config, annual),
        *metered_sections(config, reference, notes),
        *network_sections(config, climate, demand, cold),
        _choices(config),
        plant_lines(config, model),
        *_own_settings(config, climate, demand),
        _coldest_day(config, cold, groups),
        [_pv(config, model), *price_lines, *_reference(config, annual), *_subproblems(config)],
    ]
    notes += [
        *heat_pump.flow_notes(config),
        *network_notes(config),
        *cautions(config),
        *money_cautions(config),
        *offer_cautions(config),
    ]
    for g, own in enumerate(groups):
        spans = {at: span(axis) for at, axis in own.parts.items()}
        notes += broken_rules(config, g, spans, own.cold.day, own.cold.tap_kwh)
    if notes:
        sections.append(["Notes", *(f"  - {note}" for note in dict.fromkeys(notes))])
    return "\n\n".join("\n".join(lines) for lines in sections)


def read_inputs(config: Config, notes: list[str]) -> list[str]:
    """The prices in words. Reports every faulty file at once."""
    profile_input_files(config)
    lines, faults = list[str](), []
    for group in config.groups:
        files = {what: file for what in _QUANTITIES if (file := measurement(group, what))}
        readers: list[Callable] = [partial(read_demand, file, group, what) for what, file in files.items()]
        readers.append(partial(read_meters, group))
        for read in readers:
            try:
                read(notes)
            except InputError as error:
                faults.append(str(error))
    try:
        found = prices(config.tariff, config.site.state, notes)
        lines += _price_lines(config, found)
        if (found.feed_in > np.maximum(found.heating, 0)).any():
            paid = "grid" if config.tariff.metering == "shared" else "heaters'"
            notes.append(
                f"Where the feed-in price is above the {paid} price, it is paid in full, but the plant is "
                f"run as if the two were equal."
            )
    except InputError as error:
        faults.append(str(error))
    if faults:
        raise InputError("\n".join(dict.fromkeys(faults)))
    return lines


def _price_lines(config: Config, found: TariffPrices) -> Iterator[str]:
    grid, feed_in, heating = map(_price, found)
    bought, meters = {
        "shared": (f"grid {grid}", "one for the households, the heaters and the PV"),
        "heating_only": (
            f"heaters {heating}",
            "the heaters and the PV have their own. The households' electricity is no part of the study",
        ),
        "cascade": (
            f"households {grid}, heaters {heating}",
            "a cascade, in which the PV serves the households first"
            + ". The battery is on the heaters' side" * config.battery.enabled,
        ),
    }[config.tariff.metering]
    burning = [
        config.boiler_of(g).fuel_eur_per_kwh for g in range(len(config.plants)) if config.has_boiler_in(g)
    ]
    burning += map(config.reference_fuel_eur, config.groups if config.reference else ())
    fuels = np.array(burning)
    ends = (
        " to ".join(dict.fromkeys(f"{price:.4g}" for price in (fuels.min(), fuels.max()))) if burning else ""
    )
    fuel = f", fuel {ends} EUR/kWh" * bool(burning)
    yield f"Prices: {bought}, feed-in {feed_in}{fuel}."
    yield f"Meters: {meters}."
    yield from money_lines(config)


def _reference(config: Config, annual: dict[tuple[str, str], float]) -> Iterator[str]:
    """The fuel is there to be held against the bills."""
    fuel, paid = [], []
    for group in config.groups:
        if (reference := config.reference_for(group)) is None:
            return
        heat = sum(annual[group.name, use] for use in axes.USES)
        heat += buildings.circulation_kw(group) * 24 * axes.DAYS_PER_YEAR
        fuel.append(heat / reference.efficiency)
        paid.append(config.reference_fuel_eur(group))
    yield (
        f"Reference: a boiler alone burns {sum(fuel):,.0f} kWh in a mean year, for "
        f"{np.dot(fuel, paid):,.0f} EUR at {'those prices' if len(set(paid)) > 1 else 'that price'}."
    )
    if len(fuel) > 1:
        for group, kwh, price in zip(config.groups, fuel, paid, strict=True):
            yield f"  {group.name}: {kwh:,.0f} kWh, for {kwh * price:,.0f} EUR."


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


def _own_settings(config: Config, climate: Days, demand: DemandModel) -> Iterator[list[str]]:
    """A section with what each group and network ends up with, if any of it is its own or a share."""
    groups, plants = config.groups, dict(enumerate(config.plants))
    columns: dict[str, dict[str, str]] = {}
    if any(group.heating_curve for group in groups):
        steady = f"{config.tanks.space_heating.flow_c:g} C, no curve"
        columns["heating curve"] = {
            group.name: f"{curve.design_flow_c:g} C at {curve.design_air_c:g} C" if curve else steady
            for group, curve in zip(groups, map(config.heating_curve_for, groups), strict=True)
        }
    if any(own.boiler or own.reference for own in (*groups, *plants.values())):
        boilers = {plant.name: config.boiler_of(g) for g, plant in plants.items() if config.has_boiler_in(g)}
        columns["boiler's efficiency"] = {name: f"{own.efficiency:g}" for name, own in boilers.items()}
        columns["reference's"] = {
            g.name: f"{r.efficiency:g}" for g in groups if (r := config.reference_for(g))
        }
        paid = {name: [own.fuel_eur_per_kwh] for name, own in boilers.items()}
        for group in groups if config.reference else ():
            paid.setdefault(group.name, []).append(config.reference_fuel_eur(group))
        columns["fuel, EUR/kWh"] = {
            name: ", reference ".join(dict.fromkeys(f"{eur:.4g}" for eur in own))
            for name, own in paid.items()
        }
    if config.power_limit_kw is not None:
        limits = standing_limits_kw(config, climate, demand)
        columns["power limit, kW"] = {plant.name: f"{limits[g]:,.1f}" for g, plant in plants.items()}
    if any(group.comfort_drop_k for group in groups):
        columns["may lack, kWh a year"] = {
            p.name: f"{config.tolerated_kwh(g):,.0f}" for g, p in plants.items()
        }
    if columns:
        names = [*(group.name for group in groups), *(network.name for network in config.networks)]
        rows = [[name, *(cells.get(name, "-") for cells in columns.values())] for name in names]
        yield ["By group", *_table([["group", *columns], *(r for r in rows if set(r[1:]) != {"-"})], 1)]


def _coldest_day(config: Config, cold: Cold, groups: list[Coverage]) -> list[str]:
    heaters = ["pumps", "elements", *["boiler"] * config.plans_boiler]
    rows = [["group", "use", "day's mean", "peak", *heaters]]
    for own in groups:
        for use, load in zip(axes.USES, own.loads, strict=True):
            powers = [Span(kw, kw) for kw in (load.mean, load.peak)] + [getattr(load, n) for n in heaters]
            cells = (" to ".join(f"{kw:,.1f}" for kw in dict.fromkeys(ends)) for ends in powers)
            rows.append([own.group.name, axes.use_name(use), *cells])
    period = f"to expect in {cold.years:,} years" if cold.years else "of the given years"
    shared = any(plant.hot_water.pumps for plant in config.plants)
    return [
        f"Heat load and equipment on the coldest day {period} (mean {cold.air_c:.1f} C), kW",
        *_table(rows, 2),
        "  Peaks are over 15 minutes." + " Hot-water pumps also heat rooms when they are free." * shared,
        *(f"  {own.group.name}: {own.verdict()}" for own in groups),
    ]


def _choices(config: Config) -> list[str]:
    rows = [
        [axis.name, "{:,.10g} to {:,.10g}".format(*span(axis)) + f" {axis.unit}"]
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
        short = pool // config.scenarios.cover_one_in
        yield f"Pool: {pool:,} years, of which {f'{short:,}' if short else 'none'} may lack heat."
    if (variations := config.analyses.sensitivities) not in ([], Analyses().sensitivities):
        names = ", ".join(variation.name for variation in variations)
        when = (
            "in every run" if "sensitivities" in config.analyses.run else "by `quarteropt run sensitivities`"
        )
        yield f"Sized anew {when}: {names}."
