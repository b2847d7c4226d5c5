"""The day's mean air temperature below which a group's pumps alone no longer cover the day's demand."""

from typing import Any

import numpy as np

from quarteropt.axes import DAYS_PER_YEAR, MINUTES_PER_DAY
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.window import Window
from quarteropt.sizing.study import Study

MOST_YEARS = 20


def short_days(year: Window, design: Design, per_day: int) -> np.ndarray:
    """By group and day. Hot water counts only where it has a pump, and can use no other.

    The power limit counts too, as the electricity that the day allows.
    """
    demand, pumps = (
        heat.reshape(year.groups, 2, -1, per_day).sum(axis=-1)
        for heat in (year.heat_demand, year.load_limit * year.pump_heat(design))
    )
    water = demand[:, 1] * (year.pumps[:, 1:] > 0)
    served = year.heat_demand * np.column_stack([np.ones(year.groups), year.pumps[:, 1] > 0])[..., None]
    needed, allowed = (
        kwh.reshape(year.groups, -1, per_day).sum(axis=-1)
        for kwh in ((served / year.cop).sum(axis=1), year.power_limit)
    )
    return (demand[:, 0] + water > pumps[:, 0]) | (water > pumps[:, 1]) | (needed > allowed)


def threshold(air_c: np.ndarray, short: np.ndarray) -> float | None:
    """Days of one temperature differ in demand, so this is where as many days are colder as are short."""
    count = int(short.sum())
    return float(np.sort(air_c)[count - 1 : count + 1].mean()) if 0 < count < len(short) else None


def bivalence_points(study: Study) -> dict[str, Any]:
    """`air_c` is None where the pumps cover every day, or none."""
    from quarteropt.weather.ensemble import simulate

    config, cells, time = study.config, study.problem.cells, study.config.time
    years, per_day = min(cells.scenarios, MOST_YEARS), MINUTES_PER_DAY // time.step_minutes
    air = simulate(study.weather(), config.scenarios.seed, range(1, years + 1))["temperature"].to_numpy()
    daily = air.reshape(years, DAYS_PER_YEAR, -1).mean(axis=-1, dtype=float)
    air_c = daily[:, time.first_day - 1 :][:, : time.horizon_days].ravel()
    short = np.concatenate([short_days(cells.years[s], study.design, per_day) for s in range(years)], axis=1)
    groups = [
        {"group": group.name, "air_c": threshold(air_c, own), "short_share": float(own.mean())}
        for group, own, pumps in zip(config.plants, short, study.space.pumps, strict=True)
        if pumps
    ]
    return {"groups": groups, "scenarios": years, "coldest_day_c": float(air_c.min())}
