"""The kernel's distance to the LP optimum under price swings of +-50 %, over that at a flat price."""

import numpy as np
import xarray as xr
from stepwise_bound import stepwise_bound
from unit import SEASONS, parser, windows_in

from quarteropt import solve_window

BATTERY = {
    "battery_size": 100.0,
    "battery_power": 0.125,
    "battery_charge_efficiency": 0.95,
    "battery_discharge_efficiency": 0.95,
    "battery_standing_loss": 1e-5,
}


def distance(data: xr.Dataset) -> float:
    return float(solve_window(data, data).cost - solve_window(data, data, "inverter").cost)


def least_distance(data: xr.Dataset) -> float:
    return stepwise_bound(data) - float(solve_window(data, data, "inverter").cost)


def main() -> None:
    options = parser(__doc__)
    options.add_argument(
        "--bound", action="store_true", help="also bound what any solver can reach in winter"
    )
    arguments = options.parse_args()
    print("| Window | Flat, EUR | Battery | Day and night | Daily wave | Random hours | Wave and battery |")
    for name in SEASONS:
        data = windows_in(arguments.windows)[name]
        hour = np.arange(data.sizes["time"]) // 4
        swings = [
            np.where((hour - 8) % 24 < 12, 1, -1),
            np.sin(2 * np.pi * hour / 24),
            np.random.default_rng(1).uniform(-1, 1, hour[-1] + 1)[hour],
        ]
        varied = [
            data.assign(grid_price=data.grid_price * xr.DataArray(1 + s / 2, dims="time")) for s in swings
        ]
        flat = distance(data)
        ratios = [
            distance(case) / flat for case in (data.assign(BATTERY), *varied, varied[1].assign(BATTERY))
        ]
        print(f"| {name} | {flat:.1f} | {' | '.join(f'{ratio:.2f}' for ratio in ratios)} |")
        if arguments.bound and name == "winter":
            least = " | ".join(f"{least_distance(case) / flat:.2f}" for case in varied)
            print(f"| winter, least possible | | | {least} | |")


if __name__ == "__main__":
    main()
