"""The unit of time: one cold HiGHS simplex solve of the compact inverter LP of a four-group window."""

import argparse
import time
from collections.abc import Callable
from pathlib import Path

import highspy
import numpy as np
import xarray as xr
from years import default_profiles

from quarteropt.dispatch.api import read_inputs
from quarteropt.dispatch.model import window_model

SEASONS = ("winter", "spring", "summer")
WINDOWS_PER_YEAR = 27
ROOT = Path(__file__).resolve().parents[1]
# The stand-in's windows are those of the paper's quarter in scenario 1, from these days, with these tanks.
STAND_IN_DAYS, STAND_IN_KWH = (15, 105, 196), np.outer([16, 10, 8, 6], [1.16, 4.36])
# The reference windows' time over the stand-in's, as `python benchmarks/unit.py` prints it.
CALIBRATION = 0.91


def parser(description: str | None) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(description=description)
    meaning = "folder of the reference windows; where it is absent, a stand-in serves"
    options.add_argument("--windows", type=Path, default=ROOT.parent / "shared" / "windows", help=meaning)
    return options


def stand_in_windows() -> dict[str, xr.Dataset]:
    config, profiles = default_profiles(1, ROOT / "config" / "paper.yaml")
    # Without a rating, load counts in pumps, as in the reference windows.
    year = profiles.isel(scenario=0).drop_vars("pump_rated_kw")
    year = year.assign(storage_size=(("group", "use"), STAND_IN_KWH), pv_size=config.pv.kwp)
    cuts = (slice(96 * (day - 1), 96 * (day + 13)) for day in STAND_IN_DAYS)
    return {season: year.isel(time=steps) for season, steps in zip(SEASONS, cuts, strict=True)}


def windows_in(folder: Path) -> dict[str, xr.Dataset]:
    """Each is a window and a design in one."""
    return {path.stem: xr.load_dataset(path) for path in sorted(folder.glob("*.nc"))} or stand_in_windows()


def cpu_seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def compact_lp(data: xr.Dataset) -> highspy.HighsLp:
    """The linopy LP with `feed_in` substituted out: it is the slack of the electricity balance."""
    model = window_model(*read_inputs(data, data))
    matrices = model.matrices
    assert matrices.A is not None
    feed_in = np.searchsorted(matrices.vlabels, model.variables["feed_in"].labels.values)
    balance = np.searchsorted(matrices.clabels, model.constraints["eq15_electricity_balance"].labels.values)
    kept = np.setdiff1d(np.arange(len(matrices.c)), feed_in)
    matrix = matrices.A.tocsc()[:, kept]
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_ = matrices.c[kept] + matrix.tocsr()[balance].T @ matrices.c[feed_in]
    lp.offset_ = -matrices.c[feed_in] @ matrices.b[balance]
    lp.col_lower_, lp.col_upper_ = matrices.lb[kept], matrices.ub[kept]
    upper = np.where(matrices.sense == ">", np.inf, matrices.b)
    upper[balance] = np.inf
    lp.row_lower_, lp.row_upper_ = np.where(matrices.sense == "<", -np.inf, matrices.b), upper
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    return lp


def solve_seconds(windows: dict[str, xr.Dataset], repeats: int = 3) -> float:
    """The mean over the seasons of the fastest of some solves, with HiGHS's default options."""
    seconds = []
    for season in SEASONS:
        lp, tries = compact_lp(windows[season]), []
        for _ in range(repeats):
            highs = highspy.Highs()
            highs.setOptionValue("output_flag", False)
            highs.setOptionValue("solver", "simplex")
            highs.passModel(lp)
            tries.append(cpu_seconds(highs.run))
            if abs(highs.getObjectiveValue() - windows[season].attrs.get("inverter_cost", np.nan)) > 0.05:
                raise SystemExit(f"The compact LP of {season} misses its reference cost.")
        seconds.append(min(tries))
    return float(np.mean(seconds))


def unit_seconds(folder: Path) -> float:
    windows = windows_in(folder)
    return solve_seconds(windows) * (1 if "inverter_cost" in windows["winter"].attrs else CALIBRATION)


if __name__ == "__main__":
    unit = unit_seconds(parser(__doc__).parse_args().windows)
    print(
        f"LP unit: {unit:.3f} s, which is {unit / solve_seconds(stand_in_windows()):.3f} times the stand-in's"
    )
