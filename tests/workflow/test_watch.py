"""Input files and code that change during a run."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from needs import quick_for
from runs import ROOT, SMALLEST, Run, wait_for, write_prices

from quarteropt import files
from quarteropt.config.load import load_config
from quarteropt.run import watch
from quarteropt.run.folder import RunFolder
from quarteropt.run.stages import all_stages

PRICED = {"tariff": {"grid_file": "prices.csv"}}
PUT_BACK = """
path = Path({!r})
old, times = path.read_bytes(), path.stat()
path.write_bytes(old[::-1])
path.write_bytes(old)
os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
"""


@pytest.fixture
def job(tmp_path, monkeypatch):
    """Begins a run, and gives a function that runs a job in it. That returns a stopped job's message."""
    monkeypatch.chdir(tmp_path)
    scripts = shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    Path("records").mkdir()
    for name in ("prices.csv", "varied.csv", "records/a.txt"):
        Path(name).write_text("0.21")
    varied = [{"name": "a", "change": {"tariff": {"grid_file": "varied.csv"}}}]
    weather = {"source": "files", "files": ["records"]}
    config = load_config([], PRICED | {"weather": weather, "analyses": {"sensitivities": varied}})
    folder = RunFolder(config, stages=all_stages(config, scripts))
    folder.begin()

    def run(stage, meanwhile=""):
        monkeypatch.setattr(files, "_guards", [])
        head = "import os\nfrom pathlib import Path\nfrom quarteropt.files import write_text"
        Path("job.py").write_text(f"{head}\n{meanwhile}\nwrite_text('', Path('result'))")
        Path("result").unlink(missing_ok=True)
        shutil.rmtree(folder.layout.work / "errors", ignore_errors=True)
        try:
            watch.main(folder.record, "job.py", folder.settings(stage))
        except SystemExit:
            assert not Path("result").exists()
            (message,) = folder.failures()
            return message
        assert Path("result").exists()

    run.folder = folder
    return run


@pytest.mark.parametrize(
    ("name", "stage", "unaffected"),
    [
        ("prices.csv", "sizing", "pool"),
        ("varied.csv", "sensitivities", "sizing"),
        ("scripts/solve_batch.py", "sizing", "pool"),
    ],
)
def test_change_before_a_job_stops_it_until_it_is_undone(job, name, stage, unaffected):
    old = Path(name).read_text()
    Path(name).write_text("0.51")
    assert f"{name}: has changed since this run began" in job(stage) and not job(unaffected)
    Path(name).unlink()
    assert job(stage)
    Path(name).write_text(old + "# A remark.\n" * name.endswith(".py"))
    assert not job(stage)


def test_file_that_joins_the_weather_folder_stops_the_job(job):
    Path("records/.hidden").touch()
    assert not job("weather")
    Path("records/b.txt").touch()
    assert "records: has changed" in job("weather")


@pytest.mark.parametrize(
    ("name", "then"), [("prices.csv", ""), ("scripts/build_profiles.py", "raise ImportError")]
)
def test_change_that_is_undone_while_the_job_runs_stops_it(job, name, then):
    assert f"{name}: was changed while a job ran" in job("profiles", PUT_BACK.format(name) + then)


def test_a_job_can_use_dask(job):
    Path("own.py").write_text("import dask.array\nprint(dask.array.ones(3).sum().compute())")
    command = [sys.executable, "-m", "quarteropt.run.watch", job.folder.record, "own.py"]
    command.append(job.folder.settings("weather"))
    assert subprocess.check_output(command) == b"3.0\n"


@pytest.mark.parametrize("name", quick_for(["prices.csv", "src/quarteropt/profiles/build.py"], "prices.csv"))
def test_run_stops_keeps_what_it_has_and_resumes(tmp_path, name):
    shutil.copytree(ROOT / "src", tmp_path / "src", ignore=shutil.ignore_patterns("*.nb[ic]"))
    for part in ("Snakefile", "workflow", "scripts", "profiles"):
        (tmp_path / part).symlink_to(ROOT / part)
    own, path = {"PYTHONPATH": str(tmp_path / "src")}, tmp_path / name
    write_prices(tmp_path / "prices.csv", 0.21)
    run, old = Run(tmp_path).configure(**SMALLEST, **PRICED), path.read_text()
    process = run.start("profile_sets", "--cores", "1", **own)
    wait_for(run.results, "transitions.nc", process)
    path.write_text(old.replace("0.21", "0.51") if name == "prices.csv" else f"{old}\nFACTOR = 2\n")
    assert f"{name}: has changed" in run.finish(process, succeeds=False).output
    kept = {name: time for name, time in run.files().items() if name.endswith(".nc")}
    assert kept.keys() == {"transitions.nc", "ensemble/00001-00002.nc"}
    path.write_text(old)
    assert kept.items() <= run.run("profile_sets", **own).files().items() and not run.superseded
    assert run.dataset("profiles").grid_price.values == pytest.approx(0.21)
