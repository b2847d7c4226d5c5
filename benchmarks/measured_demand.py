"""Fit the signature of daily heat, and set the simulated scatter beside the measured one.

The folder holds aalborg_heat_hourly.csv.gz and wpuq_hourly.csv.gz; docs/measurements.md gives their origin.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from quarteropt.config.groups import Demand
from quarteropt.profiles.signature import SIGNATURE, Signature, felt_c, scatter_factors
from quarteropt.weather.sun import year_sky

AALBORG = (57.05, 9.92)
HARGREAVES = 0.16  # Radiation over that above the atmosphere, per root of the day's range in K (FAO 56).
COLD_C, STARTER_SCATTER = 12, 0.1
DEGREE_DAYS = Signature(0, 0, 0)


def _days(path: Path, column: str) -> pd.DataFrame:
    """Whole days on UTC+1."""
    hours = pd.read_csv(path, index_col="time_utc", parse_dates=True).shift(freq="1h")
    days = hours.resample("D")
    air = days["air_c"]
    table = pd.DataFrame({"air": air.mean(), "range": air.max() - air.min(), "load": days[column].mean()})
    return table[days.size() == 24].assign(load=lambda rows: rows["load"] / rows["load"].mean())


def read_aalborg(folder: Path) -> pd.DataFrame:
    days = _days(folder / "aalborg_heat_hourly.csv.gz", "heat_millionths_of_year")
    top = year_sky(*AALBORG).top.mean(axis=1)[days.index.day_of_year - 1]
    return days.assign(sun=HARGREAVES * np.sqrt(days["range"]) * top)


def read_hamelin(folder: Path, solar: Path) -> pd.DataFrame:
    """`solar` is a DWD file of 10-minute sums in J/cm2, stamped at their end in UTC."""
    rows = pd.read_csv(solar, sep=";", skipinitialspace=True, na_values=[-999])
    starts = pd.to_datetime(rows["MESS_DATUM"].astype(str)) + pd.Timedelta(minutes=50)
    sun = (rows["GS_10"].set_axis(starts) * 1e4 / 600).resample("D").mean()
    return _days(folder / "wpuq_hourly.csv.gz", "heat_pumps_w").assign(sun=sun)


def modelled(days: pd.DataFrame, signature: Signature, seen: np.ndarray | slice = slice(None)) -> np.ndarray:
    """Hot water and slope are fitted on the days `seen`, as a user states the two annual demands."""
    felt = felt_c(days["air"].to_numpy(), days["sun"].to_numpy(), signature)
    terms = np.column_stack([np.ones(len(days)), np.maximum(Demand().heating_limit_c - felt, 0)])
    return terms @ np.linalg.lstsq(terms[seen], days["load"].to_numpy()[seen], rcond=None)[0]


def fit(days: pd.DataFrame, seen: np.ndarray | slice = slice(None)) -> Signature:
    def misses(x: np.ndarray) -> np.ndarray:
        return (modelled(days, Signature(*x), seen) - days["load"].to_numpy())[seen]

    return Signature(*least_squares(misses, [0.5, 0.01, 100], x_scale=[1, 0.01, 100]).x)


def months_left_out(days: pd.DataFrame) -> np.ndarray:
    load = np.empty(len(days))
    for month in days.index.month.unique():
        seen = np.asarray(days.index.month != month)
        load[~seen] = modelled(days, fit(days, seen), seen)[~seen]
    return load


def departures(days: pd.DataFrame, load: np.ndarray) -> pd.Series:
    """Measured over modelled, less 1, on the cold days."""
    return (days["load"] / load - 1).where(days["air"] < COLD_C)


def error(departure: pd.Series) -> float:
    return float(np.sqrt((departure**2).mean()))


def simulated(days: pd.DataFrame, deviation: float, years: int = 200) -> tuple[float, float]:
    """The mean error and autocorrelation of simulated years, taken as those of the measured days are."""
    load = modelled(days, SIGNATURE)
    drawn = (load * scatter_factors(deviation, 1, number, "group", load) for number in range(1, years + 1))
    found = [departures(days.assign(load=year), load) for year in drawn]
    return float(np.mean(list(map(error, found)))), float(np.mean([year.autocorr() for year in found]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("solar", type=Path, help="Bremen's 10-minute radiation of 2020, from DWD")
    given = parser.parse_args()
    series = {"Aalborg": read_aalborg(given.folder), "Hamelin": read_hamelin(given.folder, given.solar)}
    for name, days in series.items():
        print(
            "{}: yesterday's weight {:.2f}, {:.4f} K per W/m2, neutral at {:.0f} W/m2".format(
                name, *fit(days)
            )
        )
    print("\n| Series | Model | Error | Autocorrelation | Highest day over measured |\n|---|---|---|---|---|")
    for name, days in series.items():
        loads = {
            "Degree days": modelled(days, DEGREE_DAYS),
            "`signature` as shipped": modelled(days, SIGNATURE),
            "Its own fit, each month left out": months_left_out(days),
        }
        for model, load in loads.items():
            away, peak = departures(days, load), load.max() / days["load"].max()
            print(f"| {name} | {model} | {100 * error(away):.1f} % | {away.autocorr():.2f} | {peak:.2f} |")
    spread, persistence = simulated(series["Aalborg"], STARTER_SCATTER)
    print(f"| Simulated | `scatter: {STARTER_SCATTER}` | {100 * spread:.1f} % | {persistence:.2f} | |")


if __name__ == "__main__":
    main()
