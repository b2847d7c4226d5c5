"""What runs again, and that the result is always that of a fresh, unbroken run."""

import contextlib
import os
import shutil
import signal
import time

import pytest
from runs import Run

pytestmark = pytest.mark.xdist_group("tiny")
UPSTREAM = ("transitions.nc", "ensemble/00001-00003.nc")


@pytest.fixture
def copy(tiny, tmp_path):
    return Run(shutil.copytree(tiny.folder, tmp_path / "copy"))


def wait_for(folder, pattern, process):
    while not any(folder.glob(pattern)):
        assert process.poll() is None, process.stdout.read()
        time.sleep(0.01)


def test_second_run_has_nothing_to_do(copy):
    before = copy.files()
    assert "Nothing to be done" in copy.run().output
    assert copy.files() == before


def test_changed_price_reruns_the_sizing_but_not_the_weather(copy):
    before, cost = copy.files(), copy.json()["annual_cost_eur"]["total"]
    copy.configure(tariff={"grid_eur_per_kwh": 0.5}).run("summary")
    assert all(copy.files()[name] == before[name] for name in UPSTREAM)
    assert copy.json()["annual_cost_eur"]["total"] > cost + 1000
    assert not (copy.results / "report.html").exists()


@pytest.mark.slow
def test_analysis_target_reuses_the_sizing_and_joins_the_report(copy):
    before = copy.files()
    copy.run("scenario_optima", "small_studies")
    assert copy.files()["summary.json"] == before["summary.json"]
    assert "EVPI" in (copy.results / "report.html").read_text(encoding="utf-8")
    optimum = copy.json()["annual_cost_eur"]["total"]
    assert copy.json("analyses/scenario_optima")["wait_and_see_eur"] <= optimum + 1e-6
    assert optimum <= 1.002 * copy.json("analyses/expected_value")["design"]["annual_cost_eur"]
    for study in copy.json("analyses/small_studies")["studies"]:
        assert study["lower_bound_eur"] - 1e-3 <= study["exact_cost_eur"] <= study["sahc_cost_eur"] + 1e-3
    assert "Nothing to be done" in copy.run().output


@pytest.mark.slow
def test_changed_config_gives_a_fresh_runs_files(copy, tmp_path):
    change = {"scenarios": {"count": 2, "seed": 5}, "costs": {"interest_rate": 0.02}}
    copy.configure(**change).run("summary")
    fresh = Run(tmp_path / "fresh").configure(**change).run("summary")
    assert copy.json() == fresh.json()
    unchanged = {name for name in copy.files() if name.startswith("settings/")}
    assert copy.files().keys() - unchanged == fresh.files().keys() - unchanged


@pytest.mark.slow
def test_file_as_target_follows_a_changed_config(copy):
    cost = copy.json()["annual_cost_eur"]["total"]
    copy.configure(tariff={"grid_eur_per_kwh": 0.5}).run("results/tiny/summary.json")
    assert copy.json()["annual_cost_eur"]["total"] > cost + 1000
    assert "Nothing to be done" in copy.run("results/tiny/summary.json").output


@pytest.mark.slow
@pytest.mark.parametrize("deleted", ["tables", "subproblems .work"])
def test_deleted_files_are_made_again(copy, deleted):
    before, answer = copy.files(), copy.answer()
    for folder in deleted.split():
        shutil.rmtree(copy.results / folder)
    assert copy.run().files().keys() == before.keys() and copy.answer() == answer


@pytest.mark.slow
def test_killed_run_resumes_on_one_core_and_refuses_a_rival(tiny, tmp_path):
    run = Run(tmp_path).configure()
    for moment in ("transitions.nc", "search/*/iteration-001.json", "subproblems/*/002-*", "design.nc"):
        process = run.start("summary", "--cores", "1")
        wait_for(run.results, moment, process)
        if moment.startswith("search"):
            os.killpg(process.pid, signal.SIGSTOP)
            assert "in use by another run" in run.run("summary", succeeds=False).output
        # Killing the controller alone leaves its job running, as on a cluster.
        with contextlib.suppress(ProcessLookupError):
            (os.kill if moment.startswith("subproblems") else os.killpg)(process.pid, signal.SIGKILL)
        process.communicate()
    assert run.run("summary", "--cores", "1").json() == tiny.json()
    assert not list(run.results.rglob("*.partial"))
