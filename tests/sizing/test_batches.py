import numpy as np
import xarray as xr
from studies import random_years, searched, small_config

from quarteropt.sizing.batches import assign_jobs, read_batches, write_batch


def test_jobs_cover_all_work_in_about_equal_shares():
    rng = np.random.default_rng(0)
    work = rng.uniform(0, 2, (100, 27)) * (rng.random((100, 27)) < 0.5)
    job = assign_jobs(work, 100)
    shares = np.bincount(job[work > 0], work[work > 0])
    assert ((job >= 0) == (work > 0)).all() and shares.max() <= 102 and np.ptp(shares) <= 4


def test_results_and_bases_survive_their_file(tmp_path):
    study, _ = searched(small_config(), random_years(3))
    path = tmp_path / "batch.nc"
    write_batch(path, study.problem.config, "inverter", study.ledger, study.evaluator.bases, 1.0, {})
    ledger, bases = read_batches([path], study.problem.shape)
    assert ledger.entries.keys() == study.ledger.entries.keys()
    for key, entry in ledger.entries.items():
        np.testing.assert_array_equal(entry.cost, study.ledger.entries[key].cost)
        np.testing.assert_array_equal(entry.slope, study.ledger.entries[key].slope)
    assert {cell: bases(cell) for cell in study.evaluator.bases} == study.evaluator.bases
    assert xr.load_dataset(path).cost.dims == ("design", "scenario", "window")
