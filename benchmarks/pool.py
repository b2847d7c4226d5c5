"""Is sizing for rare cold stable? The default quarter with degree days and a pool, under several seeds."""

import argparse

from years import default_years

from quarteropt.analysis import analyse
from quarteropt.sizing.pool.draw import drawn_pool
from quarteropt.sizing.study import Study
from quarteropt.sizing.summary import summarise
from quarteropt.weather.source import weather_model

POOL_YEARS, FRESH_YEARS = 1000, 200


def row(controller: str, seed: int) -> str:
    config, years = default_years(
        10,
        scenarios={"seed": seed, "pool": POOL_YEARS, "cover_one_in": 50},
        demand={"space_heating_model": "degree_days"},
        heat_pump={"optimise": True, "controller": controller},
        elements={"optimise": True},
        analyses={"fresh_scenarios": FRESH_YEARS},
    )
    pool = drawn_pool(config, weather_model(config.weather, config.site), years[0])
    study = Study.of(config, years, pool).search()
    summary, fresh = summarise(study), analyse("fresh_scenarios", study)
    pumps = sum(pump["count"] * pump["rated_kw"] for pump in summary["pumps"])
    elements, judged = sum(circuit["kw"] for circuit in summary["elements"]), summary["pool"]
    mean = judged["mean_cost_eur"]
    cells = (
        *(f"`{controller}`", seed, f"{pumps:g} + {elements:g} = {pumps + elements:g}"),
        " / ".join(f"{tank['litres']:,.0f}" for tank in summary["tanks"]),
        f"{summary['annual_cost_eur']['total']:,.0f}",
        f"{mean:,.0f} ± {judged['mean_cost_interval_eur'][1] - mean:.0f}",
        *(judged["years_with_unmet_heat"], fresh["scenarios_with_unmet_heat"]),
    )
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--controllers", nargs="+", default=["foresight", "pv_surplus"])
    options.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    arguments = options.parse_args()
    print(
        "| Controller | Seed | Pumps + elements, kW | Tanks, litres | Ten years, EUR | Pool, EUR "
        f"| Short of {POOL_YEARS:,} | Short of {FRESH_YEARS} fresh |"
    )
    for controller in arguments.controllers:
        for seed in arguments.seeds:
            print(row(controller, seed), flush=True)


if __name__ == "__main__":
    main()
