"""`solve_window` on the reference windows: its speed in LP units, and its cost. With --milp, HiGHS's too."""

from functools import partial

import numpy as np
import xarray as xr
from unit import SEASONS, cpu_seconds, parser, unit_seconds, windows_in

from quarteropt import solve_window
from quarteropt.config.study import Solver
from quarteropt.dispatch.api import read_inputs
from quarteropt.dispatch.lp.general import LinopyWindow
from quarteropt.errors import InputError


def milp_cost(data: xr.Dataset, seconds: float) -> str:
    window, design = read_inputs(data, data)
    try:
        return f"{LinopyWindow(window, True, Solver(time_limit_seconds=seconds)).evaluate(design).cost:,.2f}"
    except InputError:
        return "none found"


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--milp", type=float, metavar="SECONDS", help="time limit of the MILP")
    arguments = options.parse_args()
    unit, times = unit_seconds(arguments.windows), {}
    print("| Window | LP, EUR | Best known | Allowance | Kernel | Kernel, ms | Times faster | HiGHS MILP |")
    for name, data in windows_in(arguments.windows).items():
        solve = partial(solve_window, data, data)
        cost = float(solve().cost)
        times[name] = seconds = float(np.median([cpu_seconds(solve) for _ in range(21)]))
        known = [float(solve("inverter").cost)]
        known += [data.attrs.get(key, np.nan) for key in ("stepwise_best_cost", "stepwise_allowance")]
        costs = " | ".join(f"{value:,.2f}" for value in (*known, cost))
        milp = milp_cost(data, arguments.milp) if arguments.milp else ""
        print(f"| {name} | {costs} | {1000 * seconds:.1f} | {unit / seconds:.0f} | {milp} |", flush=True)
    ratio = unit / np.mean([times[season] for season in SEASONS])
    print(f"LP unit {unit:.3f} s; over the three seasons the kernel is {ratio:.0f} times faster.")


if __name__ == "__main__":
    main()
