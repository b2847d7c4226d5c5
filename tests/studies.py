"""Small studies on random weather, searched inside the test's process."""

from dataclasses import replace

import numpy as np
from windows import as_arrays, random_window

from quarteropt.config.load import load_config, vary
from quarteropt.sizing.study import Study

DAYS = 2
ROOMS = {"element_kw": 1, "fixed_litres": 0}
GROUP = {"name": "a", "dwellings": 10, "pump": {"rated_kw": 10}, "space_heating": ROOMS}
GROUP["hot_water"] = {"pumps": 0, "element_kw": 0, "fixed_litres": 0}


def small_config(groups=1, **changes):
    group = {"dwellings": 10, "floor_area_m2": 900, "pump": {"rated_kw": 10}}
    group |= {use: {"elements": 2, "element_kw": 2} for use in ("space_heating", "hot_water")}
    base = {
        "groups": [group | {"name": f"g{g}"} for g in range(groups)],
        "heat_pump": {"operation": "inverter"},
        "time": {"step_minutes": 60, "horizon_days": DAYS, "window_days": 1},
    }
    return vary(load_config([], base), changes)


def random_years(count, groups=1, seed=0, **kind):
    """One quarter, whose demand and PV differ from year to year."""
    base, _ = as_arrays(random_window(seed, steps=24 * DAYS, groups=groups, **kind))
    base = replace(
        base, step_hours=np.array(1.0), pump_rated_kw=base.pump_rated_kw / 4, hour=np.arange(24.0 * DAYS) % 24
    )
    rng, sun = np.random.default_rng(seed), np.maximum(np.sin(np.arange(24 * DAYS) / 12 * np.pi - 1.5), 0)
    return [
        replace(
            base,
            heat_demand=base.heat_demand
            * rng.uniform(0.5, 1.5)
            * rng.uniform(0.8, 1.2, base.heat_demand.shape),
            pv_yield=sun * rng.uniform(0, 0.3),
            minimum_fill=0 * base.minimum_fill,
        )
        for _ in range(count)
    ]


def peaked(peaks, one_in, scenarios=2, **changes):
    """A pump of 10 kW and no tank. Each year has one hour whose demand lies its peak above that."""
    base = random_years(1)[0]
    base = replace(
        base, pumps=np.array([[1.0, 0]]), pump_capacity=np.full((1, 2, 48), 10.0),
        pump_rated_kw=np.array([10.0]), ramp_loss=np.zeros((1, 2)), pump_steps=np.array([2.0]),
    )  # fmt: skip
    years = [replace(base, heat_demand=np.zeros((1, 2, 48))) for _ in peaks]
    for year, peak in zip(years, peaks, strict=True):
        year.heat_demand[0, 0] = np.where(np.arange(48) == 40, 10 + peak, 5)
    pool = {"count": scenarios, "pool": len(peaks), "cover_one_in": one_in}
    config = vary(small_config(scenarios=pool, elements={"optimise": True}), {"groups": [GROUP]})
    return vary(config, changes), years[:scenarios], years


def searched(config, years, pool=None):
    study = Study.of(config, years, pool).search()
    return study, study.result
