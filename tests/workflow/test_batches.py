import numpy as np
import pytest
import xarray as xr
from studies import random_years, searched, small_config

from quarteropt.run.batches import read_batches, write_batch
from quarteropt.run.jobs import assign_jobs
from quarteropt.sizing.ledger import Ledger


def test_jobs_cover_all_work_in_about_equal_shares():
    rng = np.random.default_rng(0)
    work = rng.uniform(0, 2, (100, 27)) * (rng.random((100, 27)) < 0.5)
    job = assign_jobs(work, 100)
    shares = np.bincount(job[work > 0], work[work > 0])
    assert ((job >= 0) == (work > 0)).all() and shares.max() <= 102 and np.ptp(shares) <= 4
    by_year = assign_jobs(work, 100, whole_rows=True)
    assert all(len(set(row[row >= 0])) == 1 for row in by_year) and by_year.max() > 10


@pytest.mark.parametrize("operation", ["certificate", "inverter", "stepwise"])
def test_results_and_bases_survive_their_file(tmp_path, operation):
    config = small_config(2, heat_pump={"operation": "stepwise"}, search={"bound_tolerance": 0.01})
    study, _ = searched(config, random_years(2, groups=2))
    own = {task: entry for task, entry in study.ledger.entries.items() if task.method.operation == operation}
    path, shape = tmp_path / "batch.nc", study.ledger.shape
    write_batch(path, study.problem.cells, Ledger(shape, own), study.evaluator.bases, 1.0, {})
    ledger, bases, seconds = read_batches([path], shape)
    assert ledger.entries.keys() == own.keys() and seconds == {path: 1.0}
    for task, entry in ledger.entries.items():
        np.testing.assert_equal(vars(entry), vars(own[task]))
    assert {cell: bases(cell) for cell in study.evaluator.bases} == study.evaluator.bases
    assert xr.load_dataset(path).cost.dims == ("design", "scenario", "window")
