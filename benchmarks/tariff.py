"""The kernel's distance to the LP optimum under price swings of +-50 %, over that at a flat price."""

import numpy as np
import xarray as xr
from unit import SEASONS, parser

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


def main() -> None:
    windows = parser(__doc__).parse_args().windows
    print("| Window | Flat, EUR | Battery | Day and night | Daily wave | Random hours | Wave and battery |")
    cases = {season: xr.load_dataset(windows / f"{season}.nc") for season in SEASONS}
    # Nothing couples these tanks, so the kernel errs by its grid alone.
    winter = cases["winter"]
    rooms = winter.heat_demand.where(winter.use == "space_heating", 0.0)
    cases["winter, rooms only, no PV"] = winter.assign(heat_demand=rooms, pv_size=0.0)
    for name, data in cases.items():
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


if __name__ == "__main__":
    main()
