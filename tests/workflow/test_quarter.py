"""Several buildings with a pool: the same result however it is run, and what a new price runs again."""

import contextlib
import os
import shutil
import signal

import pytest
import xarray as xr
from runs import ODD_NAME, POOLED, Run, wait_for

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("tiny")]


@pytest.fixture
def copy(pooled, tmp_path):
    return Run(shutil.copytree(pooled.folder, tmp_path / "copy"))


def years_run(run):
    return sum(xr.load_dataset(path).sizes["run"] for path in run.results.glob("runs/*.nc"))


def test_years_hold_the_pools_numbers_and_the_stated_figures(pooled):
    years, summary = xr.load_dataset(pooled.results / "years.nc"), pooled.json()
    assert years["scenario"].values.tolist() == pooled.dataset("pool")["scenario"].values.tolist()
    assert (years["unmet_heat"] > 1e-6).any(["group", "use"]).sum() == summary["pool"][
        "years_with_unmet_heat"
    ]
    assert years["cost"].mean() == pytest.approx(summary["pool"]["mean_cost_eur"])
    assert years["cost"].mean() == pytest.approx(summary["quarter_cost_eur"])
    assert f"{ODD_NAME}: " in pooled.output and "0 of 2 plants left" in pooled.output


def test_one_core_small_jobs_and_kills_give_the_same(pooled, tmp_path):
    run = Run(tmp_path).configure(**POOLED | {"search": {"bound": False, "job_size": 1}})
    for moment in ("runs/plant*", "search/*/years-*"):
        process = run.start("summary", "--cores", "1")
        wait_for(run.results, moment, process)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()
    assert run.run("summary", "--cores", "1").outcome() == pooled.outcome()


def test_new_prices_run_few_years_again_and_give_a_fresh_runs_result(copy, tmp_path):
    prices = {"tariff": {"grid_eur_per_kwh": 0.27}, "costs": {"pump_eur_per_kw": 500}}
    prices["futures"] = [{"name": "Dear", "electricity_factor": {2026: 1, 2040: 1.1}}]
    before, fresh = years_run(copy), Run(tmp_path / "fresh").configure(**POOLED, **prices).run("summary")
    assert copy.configure(**POOLED, **prices).run("summary").outcome() == fresh.outcome()
    assert years_run(copy) - before < years_run(fresh) / 2


def test_the_reference_an_item_and_the_future_of_gas_leave_the_search_alone(copy):
    before, cost = copy.files(), copy.json()["annual_cost_eur"]["total"]
    change = {
        "groups": [POOLED["groups"][0] | {"reference": {"efficiency": 0.7}}, POOLED["groups"][1]],
        "costs": {"items": [{"name": "Manager", "eur_per_year": 500}]},
        "boiler": {"fuel_eur_per_kwh": 0.2},
        "futures": [{"name": "Dear gas", "fuel_factor": {2026: 2}}],
    }
    after = copy.configure(**POOLED | change).run("summary").files()
    changed = {name for name in after if after[name] != before.get(name) and "/" not in name}
    assert changed == {"summary.json", "years.nc"}
    assert copy.json()["annual_cost_eur"]["total"] == pytest.approx(cost + 500)
