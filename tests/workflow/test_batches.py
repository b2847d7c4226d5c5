import numpy as np
import pytest
import xarray as xr
from studies import random_years, searched, small_config

from quarteropt.run.batches import read_batches, write_audit, write_batch
from quarteropt.run.jobs import assign_jobs
from quarteropt.sizing.bound.audit import Finding
from quarteropt.sizing.ledger import Ledger, Method, Task
from quarteropt.sizing.outcome.outputs import dispatch_dataset
from quarteropt.sizing.study import Study


def test_jobs_cover_all_work_in_about_equal_shares():
    rng = np.random.default_rng(0)
    work = rng.uniform(0, 2, (100, 27)) * (rng.random((100, 27)) < 0.5)
    job = assign_jobs(work, 100)
    shares = np.bincount(job[work > 0], work[work > 0])
    assert ((job >= 0) == (work > 0)).all() and shares.max() <= 102 and np.ptp(shares) <= 4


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


def test_files_say_at_which_prices_their_costs_stand(tmp_path):
    study, _ = searched(small_config(emissions={"price_eur_per_t": 100}), random_years(1))
    cells, task = study.problem.cells, study.problem.task(study.design)
    write_batch(tmp_path / "batch", cells, Ledger(cells.shape, {task: study.ledger[task]}), {}, 1.0, {})
    write_audit(tmp_path / "audit", cells, task, [Finding((0, 0), 1.0, 0.0, 1.0, 1.0)], 1.0, {})
    stated = {name: own for name, own in dispatch_dataset(study, [1]).attrs.items() if name != "solver"}
    assert stated["prices"].startswith("levelled") and stated["electricity_co2_eur_per_kwh"] > 0
    for name in ("batch", "audit"):
        assert stated.items() <= xr.load_dataset(tmp_path / name, engine="netcdf4").attrs.items()


@pytest.mark.parametrize("controller", ["foresight", "any"])
@pytest.mark.parametrize("operation", ["certificate", "inverter"])
def test_a_file_calls_a_bound_a_bound(tmp_path, operation, controller):
    study = Study.of(small_config(), random_years(1))
    task = Task(Method(operation, controller), study.space.design(study.space.start()))
    study.evaluator.solve({task: np.ones(study.ledger.shape, bool)}, study.ledger)
    write_batch(tmp_path / "batch.nc", study.problem.cells, study.ledger, {}, 1.0, {})
    file = xr.load_dataset(tmp_path / "batch.nc")
    for values in (file.cost, file.unmet_heat):
        assert values.long_name.startswith("lower bound") == (operation == "certificate")
        assert ("open ends" in values.long_name) == (controller == "any")
