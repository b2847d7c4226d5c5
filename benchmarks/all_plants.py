"""Small studies under real controllers: the search's answer beside the best of all plants."""

import sys
from itertools import product

import numpy as np

from quarteropt.config.load import load_config
from quarteropt.config.schema import Config
from quarteropt.dispatch.control.plant import run_controller, run_designs
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.sizing.outcome.summary import summarise
from quarteropt.sizing.pool.draw import drawn_pool
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import year_weight
from quarteropt.weather.source import weather_model

CONTROLLERS = ("thermostat", "pv_surplus", "forecast")
CASES = list(product(CONTROLLERS, (False, True), (False, True)))


def house(
    controller: str, boiler: bool, limit: bool, seed: int, days: int = 365, fine: bool = False
) -> Config:
    """A few hundred plants from a supplier's lists, or with `fine` too many for the search to try."""
    rng = np.random.default_rng(seed)
    kwh = int(rng.integers(10, 24)) * 1000
    group = {"name": "House", "building": "single_family", "dwellings": 1, "floor_area_m2": 160}
    group |= {
        "space_heating_kwh": kwh,
        "hot_water_kwh": 2800,
        "power_limit_kw": kwh / 1900 if limit else None,
    }
    group["pump"] = {"sizes_kw": [4, 5, 6, 7, 8, 10, 12] if fine else [4, 6, 9, 12]}
    rooms = {"pumps": 0, "element_kw": 1.5 if fine else 3, "max_elements": 7 if fine else 3}
    water = {"pumps": 1, "element_kw": 1.5 if fine else 3, "max_elements": 3 if fine else 2}
    group["space_heating"] = rooms | {"min_litres": 200, "max_litres": 600, "boiler_kw": 3 * boiler}
    group["hot_water"] = water | {"min_litres": 200, "max_litres": 500 if fine else 400}
    unit = {"unit_litres": 100 if fine else 200}
    return load_config(
        [],
        {
            "scenarios": {"count": 2, "pool": 48, "cover_one_in": 12, "seed": seed},
            "time": {"step_minutes": 60, "horizon_days": days},
            "demand": {"space_heating_model": "signature", "scatter": 0.1, "peak_spread_minutes": 60},
            "heat_pump": {
                "optimise": True,
                "controller": controller,
                "operation": ("inverter", "stepwise")[seed % 2],
            },
            "elements": {"optimise": True},
            "tanks": {"space_heating": unit, "hot_water": unit},
            "groups": [group],
            "pv": {"roofs": [{"kwp": 7}]},
            "costs": {"pump_eur_per_kw": int(rng.integers(6, 13)) * 100},
        },
    )


def compared(config: Config) -> dict[str, float]:
    """Every plant is run in every year here, apart from the search and its ledger."""
    pool = drawn_pool(config, weather_model(config.weather, config.site))
    study = Study.of(config, [pool[0], pool[1]], pool).search()
    summary, space, how = summarise(study), study.space, (*study.problem.method, config.control)
    plants = [space.design(units) for units in product(*(range(len(sizes)) for sizes in space.choices))]
    years = [pool[k] for k in range(len(pool))]
    bills, unmet, _ = np.array([run_designs(year, plants, *how, [year.steps]) for year in years])[
        :, :, 0
    ].swapaxes(0, 1)
    costs = [space.yearly(plant) for plant in plants] + year_weight(config.time) * bills.mean(axis=0)
    keeps = (unmet > UNMET_TOLERANCE_KWH).sum(axis=0) <= len(pool) // config.scenarios.cover_one_in
    short = [run_controller(year, study.design, *how).unmet_kwh > UNMET_TOLERANCE_KWH for year in years]
    return {
        "plants": len(plants),
        "keep_promise": int(keeps.sum()),
        "best_eur": float(costs[keeps].min()),
        "found_eur": float(costs[plants.index(study.design)]),
        "stated_eur": summary["pool"]["mean_cost_eur"],
        "stated_years": summary["pool"]["years_with_unmet_heat"],
        "counted_years": sum(short),
    }


if __name__ == "__main__":
    fine = "fine" in sys.argv[1:]
    print("| Controller | Boiler | Limit | Plants | Keep the promise | Above the best | Stated, counted |")
    print("|---|---|---|---|---|---|---|")
    for seed, (controller, boiler, limit) in enumerate(CASES[: 8 if fine else None], 1):
        found = compared(
            house(controller, boiler, limit, seed, 120 if controller == "forecast" else 365, fine)
        )
        print(
            f"| {controller} | {boiler} | {limit} | {found['plants']} | {found['keep_promise']} "
            f"| {found['found_eur'] / found['best_eur'] - 1:.3%} "
            f"| {found['stated_years']}, {found['counted_years']} |"
        )
