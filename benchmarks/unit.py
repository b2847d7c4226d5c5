"""The unit of time: one cold HiGHS simplex solve of the compact inverter LP of a four-group window."""

import argparse
import time
from collections.abc import Callable
from pathlib import Path

import highspy
import numpy as np
import xarray as xr

from quarteropt.dispatch.api import read_inputs
from quarteropt.dispatch.coefficients import coefficients
from quarteropt.dispatch.model import window_model

SEASONS = ("winter", "spring", "summer")
WINDOWS_PER_YEAR = 27


def parser(description: str | None) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(description=description)
    default = Path(__file__).resolve().parents[2] / "shared" / "windows"
    options.add_argument("--windows", type=Path, default=default, help="folder of the reference windows")
    return options


def cpu_seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def compact_lp(data: xr.Dataset) -> highspy.HighsLp:
    """The linopy LP with `feed_in` substituted out: it is the slack of the electricity balance."""
    model = window_model(coefficients(*read_inputs(data, data)))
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


def unit_seconds(windows: Path, repeats: int = 3) -> float:
    """The mean over the seasons of the fastest of some solves, with HiGHS's default options."""
    seconds = []
    for season in SEASONS:
        data = xr.load_dataset(windows / f"{season}.nc")
        lp, tries = compact_lp(data), []
        for _ in range(repeats):
            highs = highspy.Highs()
            highs.setOptionValue("output_flag", False)
            highs.setOptionValue("solver", "simplex")
            highs.passModel(lp)
            tries.append(cpu_seconds(highs.run))
            if abs(highs.getObjectiveValue() - data.attrs["inverter_cost"]) > 0.05:
                raise SystemExit(f"The compact LP of {season} misses its reference cost.")
        seconds.append(min(tries))
    return float(np.mean(seconds))


if __name__ == "__main__":
    print(f"LP unit: {unit_seconds(parser(__doc__).parse_args().windows):.3f} s")
