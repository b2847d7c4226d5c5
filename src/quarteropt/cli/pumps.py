"""For `check`: which pumps and hot water a config describes, and for how long the pumps cannot run."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from quarteropt.axes import DAYS_PER_YEAR, USES, use_name
from quarteropt.config.schema import Config
from quarteropt.profiles.heat_pump import PumpMap
from quarteropt.profiles.years import ProfileMaker, weather_years
from quarteropt.report.blocks import counted
from quarteropt.report.plant import hot_water_sentence, pump_sentences
from quarteropt.weather.ensemble import reference_days, simulate

_MOST_YEARS = 20


def plant_lines(config: Config, model: xr.Dataset) -> list[str]:
    lines = [*pump_sentences(config), *_stops(config, model), hot_water_sentence(config)]
    return ["Pumps and hot water", *(f"  {line}" for line in lines)]


def _stops(config: Config, model: xr.Dataset) -> Iterator[str]:
    """Only hours in which heat is wanted count."""
    groups = [
        (g, own) for g, own in enumerate(config.plants) if own.pump_count and PumpMap(own.pump).has_gaps
    ]
    if not groups:
        return
    count, maker = min(config.scenario_count, _MOST_YEARS), ProfileMaker(config, reference_days(model))
    years = weather_years(config, simulate(model, config.scenarios.seed, range(1, count + 1)))
    stopped = (
        ((s["pump_capacity"] == 0) & (s["heat_demand"] > 0)).sum(axis=-1) for s in map(maker.series, years)
    )
    hours = np.array(list(stopped)) * config.time.step_minutes / 60
    period = "a year" if config.time.horizon_days == DAYS_PER_YEAR else "of the modelled days"
    for g, group in groups:
        served = [u for u in range(len(USES)) if (group.pump_count, group.hot_water.pumps)[u]]
        if not hours[:, g, served].any():
            yield f"{group.name}: no empty cell stops the pumps in {counted(count, 'scenario')}."
        for u in served:
            if (own := hours[:, g, u]).any():
                spread = f" (mean of {count} scenarios, at most {_hours(own.max())})" * (count > 1)
                yield (
                    f"{group.name}: the pumps cannot run for {use_name(USES[u])} in {_hours(own.mean())} "
                    f"hours {period}{spread}. {_backups(config, g, USES[u])}"
                )


def _hours(hours: float) -> str:
    return f"{hours:,.0f}" if hours >= 10 else f"{hours:.2g}"


def _backups(config: Config, g: int, use: str) -> str:
    circuit = getattr(config.plants[g], use)
    elements = (
        max(circuit.element_counts or [circuit.max_elements])
        if config.elements.optimise
        else circuit.elements
    )
    boiler = circuit.max_boiler_kw != 0 if config.boiler_of(g).optimise else circuit.boiler_kw
    names = ["the elements"] * bool(elements and circuit.element_kw) + ["the boiler"] * bool(boiler)
    if not names:
        return "It has no backup, so only stored heat can cover them."
    return f"The backups then take over: {' and '.join(names)}."
