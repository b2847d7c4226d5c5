"""What runs again, and that the result is always that of a fresh, unbroken run."""

import contextlib
import json
import os
import re
import shutil
import signal
import zipfile

import numpy as np
import pandas as pd
import pytest
from runs import ROOT, SMALLEST, SNAKEMAKE, TINY, Run, contents, wait_for

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("tiny")]
UPSTREAM = ("transitions.nc", "ensemble/00001-00003.nc")
AS_BUILT = {"analyses": {"fresh_scenarios": 2}}
DEAR = {"tariff": {"grid_eur_per_kwh": 0.5}}


@pytest.fixture
def copy(tiny, tmp_path):
    return Run(shutil.copytree(tiny.folder, tmp_path / "copy"))


def test_second_run_has_nothing_to_do_after_neutral_changes(copy):
    before = contents(copy.results)
    copy.configure(**AS_BUILT, weather={"retries": 0}, search=TINY["search"] | {"job_size": 5})
    assert "Nothing to be done" in copy.run().output and not copy.superseded
    assert all(
        before[name] == file for name, file in contents(copy.results).items() if "settings" not in name
    )


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"solver": {"name": "higs"}}, [], '"higs" is not installed'),
        (DEAR, ["--touch"], "--touch cannot make valid"),
        (DEAR, ["sumary"], "No rule to produce sumary"),
        ({"tariff": {"grid_file": "config.yaml"}}, [], "config.yaml"),
    ],
)
def test_plain_snakemake_refuses_and_touches_nothing(copy, change, options, message):
    before = contents(copy.results.parent)
    copy.command = (
        SNAKEMAKE,
        "--snakefile",
        str(ROOT / "Snakefile"),
        "--configfile=config.yaml",
        "--cores=1",
    )
    assert message in copy.configure(**change).run(*options, succeeds=False).output
    assert contents(copy.results.parent) == before


def test_changed_price_moves_the_study_aside_and_going_back_restores_it(copy):
    before, cost = contents(copy.results), copy.json()["annual_cost_eur"]["total"]
    (copy.results / "tables" / "mine.csv").write_text("mine")
    copy.configure(**DEAR, heat_pump={"operation": "inverter"}, groups=SMALLEST["groups"]).run("summary")
    (study,) = copy.superseded
    assert contents(study) == before and f"results/{study.name}" in copy.output
    assert all(copy.files()[name] == before[name][1] for name in UPSTREAM)
    assert copy.json()["annual_cost_eur"]["total"] > cost + 1000
    assert not (copy.results / "report.html").exists() and list(contents(copy.results / "tables")) == [
        "mine.csv"
    ]

    between = contents(copy.results.parent)
    assert "Nothing to be done" in copy.configure(**AS_BUILT).run("-n").output
    assert contents(copy.results.parent) == between
    assert "Nothing to be done" in copy.run().output and "Restored" in copy.output
    (copy.results / "tables" / "mine.csv").unlink()
    assert contents(copy.results) == before and len(copy.superseded) == 2


def test_each_job_left_a_log_and_a_benchmark(tiny):
    logs, marks = (
        {path.stem for path in tiny.results.glob(f"{kind}/*/*")} for kind in ("logs", "benchmarks")
    )
    scripts = {path.stem for path in ROOT.glob("scripts/*.py")}
    # So small a search needs no batch, and an analysis of one part is logged as `analyse`.
    unused = {"draw_pool", "solve_batch", "list_candidates", "run_years", "collect_analysis"}
    names = {re.sub(r"-.*|(?<=prepare)_\w+(?=_solvers)", "", name) for name in logs}
    assert logs == marks and names == scripts - unused
    assert (tiny.results / "logs/sizing/search_step-000.log").read_text(encoding="utf-8") in tiny.output


def test_dry_run_and_early_target_leave_the_study_alone(copy):
    before = contents(copy.results.parent)
    listed = copy.configure(**DEAR).run("-n").output
    assert "rule build_profiles" in listed and "rule simulate_weather" not in listed and "aside" in listed
    assert "Nothing to be done" in copy.run("weather").output
    assert contents(copy.results.parent) == before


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


def test_changed_config_gives_a_fresh_runs_files(copy, tmp_path):
    change = SMALLEST | {"scenarios": {"count": 2, "seed": 5}, "costs": {"interest_rate": 0.02}}
    copy.configure(**change).run("summary")
    fresh = Run(tmp_path / "fresh").configure(**change).run("summary")
    assert copy.json() == fresh.json()
    unchanged = {name for name in copy.files() if re.search("^settings/|fit_weather|/solvers/", name)}
    assert copy.files().keys() - unchanged == fresh.files().keys() - unchanged


def test_file_as_target_follows_a_changed_config(copy):
    cost = copy.json()["annual_cost_eur"]["total"]
    copy.configure(**DEAR, groups=SMALLEST["groups"]).run("results/tiny/summary.json")
    assert copy.json()["annual_cost_eur"]["total"] > cost + 1000
    assert "Nothing to be done" in copy.run("results/tiny/summary.json").output


@pytest.mark.parametrize("deleted", ["tables", "subproblems .work"])
def test_deleted_files_are_made_again(copy, deleted):
    before, answer = copy.files(), copy.answer()
    for folder in deleted.split():
        shutil.rmtree(copy.results / folder)
    assert copy.run().files().keys() == before.keys() and copy.answer() == answer


def test_killed_run_resumes_on_one_core_and_refuses_a_rival(tiny, tmp_path):
    run = Run(tmp_path).configure(search=TINY["search"] | {"job_size": 1})
    for moment in ("transitions.nc", "search/*/iteration-001.json", "subproblems/*/001-0*", "design.nc"):
        process = run.start("summary", "--cores", "1")
        wait_for(run.results, moment, process)
        if moment.startswith("search"):
            os.killpg(process.pid, signal.SIGSTOP)
            assert "in use by another run" in run.run("summary", succeeds=False).output
        # Killing the controller alone leaves its job running, as on a cluster.
        with contextlib.suppress(ProcessLookupError):
            (os.kill if moment.startswith("subproblems") else os.killpg)(process.pid, signal.SIGKILL)
        process.communicate()
        if moment.startswith("search"):
            run.configure()
    summary = run.run("summary", "--cores", "1").json()
    assert summary | {"settings": None} == tiny.json() | {"settings": None} and not run.superseded
    assert not list(run.results.rglob("*.partial"))
    assert (run.results / "benchmarks/sizing/solve_batch-000-000.tsv").exists()
    # A batch whose plan is gone as well is planned anew.
    shutil.rmtree(run.results / ".work")
    next(run.results.glob("subproblems/*/001-000.nc")).unlink()
    assert run.run("summary").json() == summary


def test_dry_run_lists_each_analysis_that_is_a_target(copy):
    listed = copy.run("scenario_optima", "scaling", "-n").output
    assert "analysis=scenario_optima" in listed and "analysis=scaling" in listed


def test_versions_are_those_of_the_jobs_that_computed_each_result(copy):
    path = copy.results / "analyses" / "indicators.json"
    content = copy.json("analyses/indicators")
    content["library_versions"]["numpy"] = "1.0"
    path.write_text(json.dumps(content))
    table = pd.read_csv(copy.run().results / "tables" / "versions.csv", dtype=str).set_index("Package")
    assert dict(table.loc["numpy"].values)["1.0"] == "analyses/"
    assert "design.nc" in dict(table.loc["numpy"].values)[np.__version__]
    assert table.loc["pandas"].tolist() == [pd.__version__, "all"]


def test_snakemakes_report_holds_the_page_and_all_its_tables(copy):
    ours = {path.name for path in (copy.results / "tables").iterdir()}
    (copy.results / "tables" / "mine.csv").write_text("mine")
    with zipfile.ZipFile(copy.run("--report", "study.zip").folder / "study.zip") as archive:
        packed = {name.rpartition("/")[2] for name in archive.namelist() if "/data/raw/" in name}
        page = archive.read("study/report.html").decode()
    assert packed == ours | {"report.html", "summary.json", "weather.csv", "weather.png"}
    assert "The whole study on one page" in page and "Its headings give the units" in page


@pytest.mark.parametrize("room", [0, 1_500_000])
def test_full_disk_is_named_and_the_run_resumes(small_disk, tmp_path, room):
    """The disk holds Snakemake's own log and notes too."""
    run = Run(tmp_path / "disk").configure(**SMALLEST)
    disk = small_disk(room)
    assert f"disk at {disk} has no space left" in run.run("profile_sets", succeeds=False).output
    (disk / "filler").unlink()
    assert run.run("profile_sets").dataset("profiles").sizes["scenario"] == 2
