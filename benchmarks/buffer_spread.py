"""The starter's cost by its buffer's spread: fixed plants under its controller, with no search."""

from pathlib import Path

import numpy as np
from years import default_years

import quarteropt.config
from quarteropt.config.schema import Config
from quarteropt.dispatch.control.plant import run_controller
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.window import Window
from quarteropt.sizing.space import DesignSpace

STARTER = Path(quarteropt.config.__file__).with_name("starter.yaml")
SPREADS_K, BUFFERS_LITRES, YEARS = (2, 4, 7, 10), (400, 1600), 10
PUMP_KW, ELEMENTS_KW, HOT_WATER_LITRES = 10, (15, 6), 1000


def row(config: Config, years: list[Window], litres: int) -> str:
    tanks, heat = config.tanks, config.heat_pump
    held = [litres * tanks.space_heating.kwh_per_litre, HOT_WATER_LITRES * tanks.hot_water.kwh_per_litre]
    design = Design.of(
        1, storage_size=[held], pump_size=[PUMP_KW], element_size=[ELEMENTS_KW], pv_size=config.pv.kwp
    )
    figures = []
    for year in years:
        run = run_controller(year, design, heat.operation, heat.controller, config.control)
        given = run.flows["pump_heat"] + run.flows["element_heat"]
        running = np.ceil((run.flows["pump_heat"] / year.pump_heat(design)).sum(axis=1) - 1e-6)
        starts = np.maximum(np.diff(running), 0).sum()
        performance = given.sum() / run.heating_power(year).sum()
        figures.append([run.energy_cost, performance, run.flows["element_heat"].sum(), starts, run.unmet_kwh])
    bill, performance, elements, starts, unmet = np.mean(figures, axis=0)
    cost = DesignSpace(config).capital(design) + bill
    return f"{cost:,.0f} | {performance:.2f} | {elements:,.0f} | {starts:,.0f} | {unmet:.1f}"


def main() -> None:
    print("| Spread, K | Buffer, l | EUR a year | Performance factor | Elements, kWh | Starts | Unmet, kWh |")
    print("|---" * 7 + "|")
    for spread in SPREADS_K:
        config, years = default_years(
            YEARS, STARTER, tanks={"space_heating": {"low_c": 35, "high_c": 35 + spread}}
        )
        for litres in BUFFERS_LITRES:
            print(f"| {spread} | {litres:,} | {row(config, years, litres)} |", flush=True)


if __name__ == "__main__":
    main()
