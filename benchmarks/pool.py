"""Is sizing for rare cold stable? The starter under several seeds, and each plant in fresh years."""

import argparse
from pathlib import Path

import numpy as np
from scipy.stats import fisher_exact

import quarteropt.config
from quarteropt.analysis.catalogue import FIRST_FRESH_SCENARIO
from quarteropt.config.load import load_config
from quarteropt.dispatch.control.plant import run_designs
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.sizing.outcome.summary import summarise
from quarteropt.sizing.pool.draw import drawn_pool, drawn_years
from quarteropt.sizing.study import Study
from quarteropt.weather.source import weather_model

STARTER = Path(quarteropt.config.__file__).with_name("starter.yaml")


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    options.add_argument("--fresh", type=int, default=2000, help="years, the same for all plants")
    arguments, summaries, designs = options.parse_args(), [], []
    for seed in arguments.seeds:
        config = load_config([STARTER], {"scenarios": {"seed": seed}, "search": {"bound": False}})
        model = weather_model(config.weather, config.site)
        years = list(drawn_years(config, model, range(1, config.scenario_count + 1)))
        study = Study.of(config, years, drawn_pool(config, model)).search()
        summaries.append(summarise(study))
        designs.append(study.design)
    numbers = range(FIRST_FRESH_SCENARIO, FIRST_FRESH_SCENARIO + arguments.fresh)
    short = np.zeros(len(designs), int)
    for year in drawn_years(config, model, numbers):
        unmet = run_designs(year, designs, *study.problem.method, config.control)["unmet_kwh"]
        short = short + (unmet.max(axis=(1, 2)) > UNMET_TOLERANCE_KWH)
    print("| Seed | Pumps, kW | Elements, kW | Tanks, litres | Ten years | Pool | Short | Fresh | p |")
    for seed, summary, fresh in zip(arguments.seeds, summaries, short, strict=True):
        pool, stated = summary["pool"], summary["pool"]["years_with_unmet_heat"]
        counts = [[stated, pool["years"] - stated], [fresh, arguments.fresh - fresh]]
        cells = (
            *(seed, "{count} x {rated_kw:g}".format(**summary["pumps"][0])),
            " / ".join(f"{circuit['kw']:g}" for circuit in summary["elements"]),
            " / ".join(f"{tank['litres']:,.0f}" for tank in summary["tanks"]),
            f"{summary['annual_cost_eur']['total']:,.0f}",
            f"{pool['mean_cost_eur']:,.0f} ± {pool['mean_cost_interval_eur'][1] - pool['mean_cost_eur']:.0f}",
            *(stated, fresh, f"{fisher_exact(counts).pvalue:.2f}"),
        )
        print(f"| {' | '.join(map(str, cells))} |")


if __name__ == "__main__":
    main()
