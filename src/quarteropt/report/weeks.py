"""A winter and a summer week of operation, summed over the groups."""

import numpy as np
import pandas as pd

from quarteropt.axes import MINUTES_PER_DAY, USES, use_name
from quarteropt.report.blocks import Chapter, Chart, Charts, Listing, counted
from quarteropt.report.drawing import BLUE, GREEN, GREY, SOURCES, USE_COLOURS, YELLOW, chart, panels
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import horizon_steps

WEEK_DAYS = 7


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
        **{f"{name.replace('_', ' ')} (kW)": kw(flow[name]) for name in SOURCES if name in flow},
        "grid price (ct/kWh)": 100 * year.grid_price,
    }
    for at, use in enumerate(USES):
        columns[f"{use_name(use)} (kWh)"] = flow["storage_level"][:, at].sum(axis=0)
    if year.has_mass:
        columns["building mass (kWh)"] = flow["mass_level"].sum(axis=0)
    if "battery_level" in flow:
        columns["battery (kWh)"] = flow["battery_level"]
    return pd.DataFrame(columns, pd.DatetimeIndex(horizon_steps(time)))


def operating_weeks(study: Study) -> Chapter:
    costs, step_minutes = study.annual_costs(study.design), study.config.time.step_minutes
    scenario = int(np.argsort(costs)[len(costs) // 2]) + 1
    year = flows(study, scenario - 1)
    per_day = MINUTES_PER_DAY // step_minutes
    daily = year.groupby(np.arange(len(year)) // per_day).sum()
    days = min(WEEK_DAYS, len(daily))
    totals = daily.rolling(days).sum().shift(1 - days)
    firsts = {"summer": int(totals["PV (kW)"].sub(totals["heat demand (kW)"]).idxmax())}
    firsts = {"winter": int(totals["heat demand (kW)"].idxmax())} | firsts
    span = "week" if days == WEEK_DAYS else counted(days, "day")
    mild = "most PV for its heat demand" if year["PV (kW)"].any() else "least heat demand"
    titles = {"winter": f"The {span} with the most heat demand", "summer": f"The {span} with the {mild}"}
    if abs(firsts["winter"] - firsts["summer"]) < days:
        del firsts["summer"]
    charts, tables = [], []
    for season, first in firsts.items():
        week = year.iloc[first * per_day : (first + days) * per_day]
        start = week.index[0]
        charts.append(_week(week, f"{titles[season]}, from {start.day} {start:%B}", days))
        rows = [[f"{time:%Y-%m-%d %H:%M}", *values] for time, *values in week.itertuples()]
        tables.append(Listing(f"{season}_week", titles[season], ["time (UTC+1)", *week], rows, shown=False))
    text = (
        f"The whole quarter in scenario {scenario}{', which has the median cost' * (len(costs) > 2)}, as "
        f"means of {max(step_minutes, 60)} minutes."
    )
    return Chapter("weeks", "How does it run?", [text, Charts(charts), *tables])


def _week(week: pd.DataFrame, caption: str, days: int) -> Chart:
    hours = week.resample("h").mean().dropna()
    day = (hours.index - hours.index[0]) / pd.Timedelta(days=1)
    labels = ["Electricity (kW)", "Heat (kW)", "Stored (kWh)"]
    labels += ["Grid price (ct/kWh)"] * int(np.ptp(week["grid price (ct/kWh)"]) > 0)
    power, heat, stored, *price = panels("Time (days)", *labels, height=1.9)
    if hours["PV (kW)"].any():
        power.fill_between(day, hours["PV (kW)"], color=YELLOW, linewidth=0, label="PV")
    used = hours["households (kW)"] + hours["heating electricity (kW)"]
    power.plot(day, used, color="black", linewidth=0.9, label="consumption")
    power.plot(day, hours["from the grid (kW)"], color=BLUE, linewidth=0.9, label="from the grid")
    layers = {style: hours.get(f"{name.replace('_', ' ')} (kW)", 0 * used) for name, style in SOURCES.items()}
    if layers := {style: kw for style, kw in layers.items() if kw.any()}:
        words, colours = zip(*layers, strict=True)
        heat.stackplot(day, *layers.values(), labels=words, colors=colours)
    heat.plot(day, hours["heat demand (kW)"], color="black", linewidth=0.9, label="demand")
    stores = {use_name(use): c for use, c in USE_COLOURS.items()} | {"building mass": GREY, "battery": GREEN}
    for name, colour in stores.items():
        if f"{name} (kWh)" in hours:
            stored.plot(day, hours[f"{name} (kWh)"], color=colour, linewidth=1.1, label=name)
    for axes in price:
        axes.step(day, hours["grid price (ct/kWh)"], where="post", color="black", linewidth=0.9)
    power.set_xlim(0, days)
    return chart(caption, power)
