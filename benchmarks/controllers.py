"""The controllers on the default's ten years: cost, unmet heat, pump starts and time."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from unit import cpu_seconds, parser, unit_seconds
from years import default_years

from quarteropt.config.control import Control
from quarteropt.dispatch.control.plant import run_controller
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.kernel.sweep import solve_stepwise
from quarteropt.dispatch.schedule import Schedule, join
from quarteropt.dispatch.window import Window

# The default plant with tanks of 2,400 and 2,000 litres, and the yearly capital cost that its study reports.
PLANT = Design.of(1, storage_size=[[27.84, 93.0]], pv_size=63, pump_size=[45], element_size=[[8, 24]])
CAPITAL_EUR = 12_649.5
BIVALENT = PLANT.with_sizes(pump_size=[26], element_size=[[48, 6]])
WINDOW_STEPS = 14 * 96
RUNS = {
    "foresight": Control(),
    "thermostat": Control(),
    "pv_surplus": Control(),
    "forecast": Control(),
    "forecast with skill 1": Control(forecast_skill=1),
}


def operate(year: Window, design: Design, run: str) -> Schedule:
    if run != "foresight":
        return run_controller(year, design, "stepwise", run.split()[0], RUNS[run])
    windows = (year.cut(slice(first, first + WINDOW_STEPS)) for first in range(0, year.steps, WINDOW_STEPS))
    return join([solve_stepwise(window, design) for window in windows])


def figures(year: Window, design: Design, run: str) -> tuple[float, float, float]:
    """Energy cost, unmet heat and starts. A start is one more pump running than in the step before."""
    schedule = operate(year, design, run)
    running = np.ceil((schedule.flows["pump_heat"] / year.pump_heat(design)).sum(axis=1) - 1e-9)
    return schedule.energy_cost, schedule.unmet_kwh, np.diff(running, prepend=0).clip(0).sum()


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--seed", type=int, default=1, help="the default settings were chosen on seed 2")
    arguments = options.parse_args()
    _, years = default_years(10, scenarios={"seed": arguments.seed})
    unit = unit_seconds(arguments.windows)
    print("| Controller | EUR a year | Unmet kWh a year | Starts a year | ms a year | LP units |")
    for run in RUNS:
        cost, unmet, starts = np.mean([figures(year, PLANT, run) for year in years], axis=0)
        seconds = np.median([cpu_seconds(partial(operate, year, PLANT, run)) for year in years])
        time = f"{1000 * seconds:.0f} | {seconds / unit:.3f}"
        print(f"| {run} | {CAPITAL_EUR + cost:,.0f} | {unmet:.1f} | {starts:,.0f} | {time} |")
    print(f"LP unit {unit:.3f} s. Energy cost in EUR a year (unmet kWh):")
    variants: dict[str, tuple[Design, Callable[[Window], Window]]] = {
        "26 kW pumps, 48 and 6 kW of elements": (BIVALENT, lambda year: year),
        "200 kWh of mass": (
            PLANT,
            partial(replace, mass_capacity=np.array([200.0]), mass_loss=np.array([0.0035])),
        ),
        "0.17 EUR/kWh until 6:00, then 0.28": (
            PLANT,
            lambda year: replace(year, grid_price=np.where(year.hour < 6, 0.17, 0.28)),
        ),
    }
    print(f"| Variant | {' | '.join(RUNS)} |")
    for name, (design, vary) in variants.items():
        means = (np.mean([figures(vary(year), design, run) for year in years], axis=0) for run in RUNS)
        print(f"| {name} | {' | '.join(f'{cost:,.0f} ({unmet:.1f})' for cost, unmet, _ in means)} |")


if __name__ == "__main__":
    main()
