"""Fit real heat to the bills of one year, and judge the fit on the days that it has not seen.

    python benchmarks/bills.py FOLDER

FOLDER holds flensburg_heat_daily.csv and building_heat_daily.csv, each with a day, its heat and `air_c`.
"""

import argparse
import tempfile
import time
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd

from quarteropt.config.schema import Config
from quarteropt.profiles.demand import Days, DemandModel
from quarteropt.profiles.signature import lagged_c
from quarteropt.profiles.years import reference_climate
from quarteropt.weather.ensemble import reference_days
from quarteropt.weather.source import load_bundled

# Each series is scaled to a block of 20 flats with 120 kWh per m2.
DWELLINGS, AREA_M2, KWH_PER_DAY = 20, 1500, 493
COLD_C = 12
# The years that are fitted, each with one on which it is judged.
SERIES = {
    "Flensburg": ("flensburg_heat_daily.csv", list(permutations((2014, 2015, 2016), 2))),
    "Swiss, 2020": ("building_heat_daily.csv", [(2019, 2020)]),
    "Swiss, 2018": ("building_heat_daily.csv", [(2019, 2018)]),
}
KINDS = {
    "Twelve months": lambda days: days.month,
    "Each day": lambda days: days.day_of_year,
    "Four quarters": lambda days: days.quarter,
    "October to April": lambda days: days.month.where((days.month < 5) | (days.month > 9)),
    "One total": lambda days: days.year,
}


def read_days(path: Path) -> pd.DataFrame:
    days = pd.read_csv(path, index_col=0, parse_dates=True).set_axis(["kwh", "air_c"], axis=1)
    return days.assign(kwh=days["kwh"] * KWH_PER_DAY / days["kwh"].mean())


def predicted(days: pd.DataFrame, year: int, kind: str, climate: Days, folder: Path) -> pd.Series:
    """Each day's heat, by a fit to one year's bills."""
    days["air_c"].to_csv(folder / "air.csv")
    seen = days["kwh"][days.index.year == year]
    bills = [
        {"start": own.index[0].date(), "end": own.index[-1].date(), "kwh": own.sum()}
        for _, own in seen.groupby(KINDS[kind](seen.index))
    ]
    metered = {"bills": bills, "air_file": str(folder / "air.csv")}
    group = {"name": "A", "dwellings": DWELLINGS, "floor_area_m2": AREA_M2, "metered_heat": metered}
    config = Config.model_validate({"groups": [group]})
    demand, air = DemandModel(config, climate, []), days["air_c"].to_numpy()[None]
    weather = Days(air, np.zeros(air.shape, int), lagged=lagged_c(air))
    heat = sum(demand.daily(config.groups[0], use, weather)[0] for use in ("space_heating", "hot_water"))
    return pd.Series(heat, days.index)


def errors(days: pd.DataFrame, heat: pd.Series) -> tuple[float, float, float]:
    """In all; the RMS of a day below `COLD_C` over their mean; and on the ten coldest days."""
    real, heat = days["kwh"], heat[days.index]
    cold, coldest = days["air_c"] < COLD_C, days["air_c"].nsmallest(10).index
    daily = np.sqrt(((heat - real)[cold] ** 2).mean()) / real[cold].mean()
    return heat.sum() / real.sum() - 1, daily, heat[coldest].sum() / real[coldest].sum() - 1


def span(shares: np.ndarray, spec: str) -> str:
    return (
        " to ".join(dict.fromkeys(f"{100 * share:{spec}}" for share in (shares.min(), shares.max()))) + " %"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder, climate = parser.parse_args().folder, reference_climate(reference_days(load_bundled()), None)
    print("| Series | Bills | In all | A day | Ten coldest days |\n" + "|---" * 5 + "|")
    seconds = []
    with tempfile.TemporaryDirectory() as scratch:
        for name, (file, pairs) in SERIES.items():
            days = read_days(folder / file)
            for kind in KINDS:
                found = []
                for fitted, judged in pairs:
                    start = time.process_time()
                    heat = predicted(days, fitted, kind, climate, Path(scratch))
                    seconds.append(time.process_time() - start)
                    found.append(errors(days[days.index.year == judged], heat))
                ranges = map(span, np.transpose(found), ("+.1f", ".1f", "+.1f"))
                print(f"| {name} | {kind} | {' | '.join(ranges)} |")
    print(f"\nReading and fitting take {np.median(seconds):.2f} s of CPU.")


if __name__ == "__main__":
    main()
