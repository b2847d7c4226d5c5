"""Seeded studies of one to three houses under real controllers: the answer beside the best of all plants.

Arguments choose some of them, from 1.
"""

import sys
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from quarteropt.accounts.levelling import bills
from quarteropt.config.load import load_config
from quarteropt.config.schema import Config
from quarteropt.dispatch.control.plant import run_controller, run_designs
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.sizing.outcome.summary import summarise
from quarteropt.sizing.outcome.years import years_dataset
from quarteropt.sizing.pool.draw import drawn_pool
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import year_weight
from quarteropt.weather.source import weather_model


class Case(NamedTuple):
    houses: int
    controller: str
    extra: str


CASES = [
    Case(1, "thermostat", "power limit"),
    Case(1, "pv_surplus", "boiler"),
    Case(1, "pv_surplus", "litres per kW"),
    Case(1, "forecast", "boiler"),
    Case(2, "pv_surplus", "none"),
    Case(2, "thermostat", "boiler"),
    Case(2, "pv_surplus", "power limit"),
    Case(2, "pv_surplus", "subsidy cap"),
    Case(2, "pv_surplus", "battery"),
    Case(2, "thermostat", "comfort drop"),
    Case(3, "pv_surplus", "none"),
    Case(3, "thermostat", "subsidy cap"),
    Case(3, "pv_surplus", "sized PV"),
    Case(3, "pv_surplus", "comfort drop"),
]
# Pumps' kW, the most elements for rooms and water, and the tanks' sizes. All plants are a few thousand.
LISTS = {
    "fine": ([4, 5, 6, 7, 8, 10, 12], 7, 3, 5, 4),
    "coarse": ([4, 6, 9, 12], 5, 1, 3, 2),
    "short": ([4, 6, 9], 5, 0, 2, 2),
    "shortest": ([5, 8], 3, 0, 2, 1),
}


def house(number: int, lists: str, extra: str, rng: np.random.Generator) -> dict[str, Any]:
    kwh, (pumps, elements, water_elements, buffers, tanks) = int(rng.integers(10, 22)) * 1000, LISTS[lists]
    rooms = {"pumps": 0, "element_kw": round(12 / elements, 1), "max_elements": elements}
    rooms |= {"min_litres": 200, "max_litres": 200 * buffers, "boiler_kw": 3 * (extra == "boiler")}
    water = {
        "pumps": 1,
        "element_kw": 1.5 if water_elements else 6,
        "min_elements": 1,
        "max_elements": 1 + water_elements,
    }
    return {
        "name": f"House {number}",
        "building": "single_family",
        "dwellings": 1,
        "floor_area_m2": 160,
        "space_heating_kwh": kwh,
        "hot_water_kwh": 2800,
        "heating_curve": {"design_flow_c": int(rng.choice([35, 45, 55]))},
        "power_limit_kw": kwh / 1700 if extra == "power limit" else None,
        "comfort_drop_k": 0.3 * (extra == "comfort drop"),
        "pump": {"sizes_kw": pumps},
        "space_heating": rooms | {"min_litres_per_kw": 70 * (extra == "litres per kW")},
        "hot_water": water | {"min_litres": 200, "max_litres": 200 * tanks},
    }


def quarter(case: Case, seed: int, days: int) -> Config:
    rng, shared = np.random.default_rng(seed), case.extra in ("battery", "sized PV")
    lists = ["coarse" if case.controller == "forecast" else "fine", "short", "shortest"][case.houses - 1]
    costs: dict[str, float] = {"pump_eur_per_kw": int(rng.integers(6, 13)) * 100, "pv_eur_per_kwp": 700}
    if case.extra == "subsidy cap":
        costs |= {
            "subsidy_share": 0.5,
            "subsidy_cap_eur": case.houses * (6 * costs["pump_eur_per_kw"] + 2000),
        }
    battery = {"enabled": True, "max_modules": 2, "eur_per_kwh": 150, "eur_per_kw": 100}
    groups = [house(n + 1, "shortest" if shared else lists, case.extra, rng) for n in range(case.houses)]
    return load_config(
        [],
        {
            "scenarios": {"count": 2, "pool": 48, "cover_one_in": 12, "seed": seed},
            "time": {"step_minutes": 60, "horizon_days": days},
            "demand": {"space_heating_model": "signature", "scatter": 0.1, "peak_spread_minutes": 60},
            "heat_pump": {
                "optimise": True,
                "controller": case.controller,
                "operation": ("inverter", "stepwise")[seed % 2],
            },
            "elements": {"optimise": True},
            "tanks": {"space_heating": {"unit_litres": 200}, "hot_water": {"unit_litres": 200}},
            "groups": groups,
            "pv": {"roofs": [{"kwp": 7 * case.houses}], "optimise": case.extra == "sized PV", "unit_kwp": 10},
            "battery": battery if case.extra == "battery" else {},
            "costs": costs,
            "search": {"bound": False},
        },
    )


def all_plants(study: Study) -> dict[tuple[int, ...], float]:
    """The cost of each that keeps the promise. All are run in every year, apart from the search."""
    config, space, cells = study.config, study.space, study.problem.cells
    units = [at for at in product(*map(range, space.upper + 1)) if space.clip(np.array(at)) == at]
    plants, paid, short = list(map(space.design, units)), 0.0, np.zeros(len(units), int)
    for k in range(cells.count):
        tallies = run_designs(cells.first_year_prices(k), plants, *study.problem.method, config.control)
        paid, short = (
            paid + bills(tallies, config, cells.prices),
            short + is_short(config, tallies["unmet_kwh"]),
        )
    costs = np.add(list(map(space.yearly, plants)), year_weight(config.time) * paid / cells.count)
    allowed = cells.count // config.scenarios.cover_one_in
    return {at: float(cost) for at, cost, years in zip(units, costs, short, strict=True) if years <= allowed}


def is_short(config: Config, unmet: np.ndarray) -> np.ndarray:
    ridden_out = [[config.tolerated_kwh(g), 0] for g in range(len(config.groups))]
    return (unmet - ridden_out > UNMET_TOLERANCE_KWH).any(axis=(-2, -1))


def searched(config: Config) -> Study:
    pool = drawn_pool(config, weather_model(config.weather, config.site))
    return Study.of(config, [pool[0], pool[1]], pool).search()


def compared(study: Study, costs: dict[tuple[int, ...], float]) -> dict[str, float]:
    config, cells, pool = study.config, study.problem.cells, summarise(study)["pool"]
    years = map(cells.first_year_prices, range(cells.count))
    runs = (run_controller(year, study.design, *study.problem.method, config.control) for year in years)
    return {
        "plants": int(np.prod(study.space.upper + 1)),
        "keep_promise": len(costs),
        "best_eur": min(costs.values()),
        "found_eur": costs[study.result.best],
        "stated_eur": pool["mean_cost_eur"],
        "stated_years": pool["years_with_unmet_heat"],
        "stored_years": int(is_short(config, years_dataset(study)["unmet_heat"].to_numpy()).sum()),
        "counted_years": int(sum(is_short(config, run.flows["unmet_heat"].sum(axis=-1)) for run in runs)),
    }


if __name__ == "__main__":
    wanted = [int(number) for number in sys.argv[1:]] or range(1, len(CASES) + 1)
    print("| Houses | Controller | With | Plants | Keep the promise | Above the best | Short years |")
    print("|---|---|---|---|---|---|---|")
    for seed in wanted:
        study = searched(quarter(case := CASES[seed - 1], seed, 90))
        found = compared(study, all_plants(study))
        years = ", ".join(str(found[f"{how}_years"]) for how in ("stated", "stored", "counted"))
        cells = (
            *case,
            found["plants"],
            found["keep_promise"],
            f"{found['found_eur'] / found['best_eur'] - 1:.3%}",
            years,
        )
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
