"""A winter and a summer week of operation, summed over the groups."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from quarteropt.axes import MINUTES_PER_DAY, USES, use_name
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import horizon_steps

WEEK_DAYS = 7
HEAT_FLOWS = ("pump_heat", "element_heat", "boiler_heat", "unmet_heat")


class Weeks(NamedTuple):
    """The `scenario` counts from 1. A short horizon has fewer `days`, and may have no summer."""

    scenario: int
    days: int
    has_pv: bool
    seasons: dict[str, pd.DataFrame]


def flows(study: Study, s: int) -> pd.DataFrame:
    """One scenario's series, with the unit in each column's name."""
    year, schedule, time = study.problem.cells.year(s), study.schedule(s), study.config.time
    flow = dict(schedule.flows)

    def kw(energy: np.ndarray) -> np.ndarray:
        return energy.reshape(-1, year.steps).sum(axis=0) * 60 / time.step_minutes

    columns = {
        "PV (kW)": study.design["pv_size"] * kw(year.pv_yield),
        "households (kW)": kw(year.electricity_demand),
        "heating electricity (kW)": kw(schedule.heating_power(year)),
        "from the grid (kW)": kw(flow["grid_import"]),
        "fed in (kW)": kw(flow["feed_in"]),
        "heat demand (kW)": kw(year.heat_demand),
        **{f"{name.replace('_', ' ')} (kW)": kw(flow[name]) for name in HEAT_FLOWS if name in flow},
        "grid price (ct/kWh)": 100 * year.grid_price,
    }
    for at, use in enumerate(USES):
        columns[f"{use_name(use)} (kWh)"] = flow["storage_level"][:, at].sum(axis=0)
    if year.has_mass:
        columns["building mass (kWh)"] = flow["mass_level"].sum(axis=0)
    if "battery_level" in flow:
        columns["battery (kWh)"] = flow["battery_level"]
    return pd.DataFrame(columns, pd.DatetimeIndex(horizon_steps(time)))


def operating_weeks(study: Study) -> Weeks:
    """Of the scenario with the median cost."""
    costs = study.annual_costs(study.design)[: study.config.scenario_count]
    scenario = int(np.argsort(costs)[len(costs) // 2]) + 1
    year, per_day = flows(study, scenario - 1), MINUTES_PER_DAY // study.config.time.step_minutes
    daily = year.groupby(np.arange(len(year)) // per_day).sum()
    days = min(WEEK_DAYS, len(daily))
    totals = daily.rolling(days).sum().shift(1 - days)
    firsts = {
        "winter": int(totals["heat demand (kW)"].idxmax()),
        "summer": int(totals["PV (kW)"].sub(totals["heat demand (kW)"]).idxmax()),
    }
    if abs(firsts["winter"] - firsts["summer"]) < days:
        del firsts["summer"]
    seasons = {name: year.iloc[first * per_day : (first + days) * per_day] for name, first in firsts.items()}
    return Weeks(scenario, days, bool(year["PV (kW)"].any()), seasons)
