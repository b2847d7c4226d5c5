"""The folder's logic, on stand-in results."""

import itertools
import json
import os
import random
import shutil
from functools import cache
from pathlib import Path

import pytest
from runs import contents

from quarteropt.cli import main
from quarteropt.config.load import load_config
from quarteropt.errors import InputError
from quarteropt.run.folder import RunFolder
from quarteropt.run.stages import all_stages

ROOT = Path("results/group1")
DEAR = {"tariff": {"grid_eur_per_kwh": 0.5}}
RESULTS = {
    "weather": "transitions.nc",
    "ensemble": "ensemble/00001-00010.nc",
    "profiles": "profiles/00001-00010.nc",
    "sizing": "design.nc",
    "summary": "summary.json",
    "standing": "analyses/indicators.json",
    "report": "report.html",
}


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@cache
def staged(change):
    config = load_config([], json.loads(change))
    return {"config": config, "stages": all_stages(config)}


def run(change=None, needed=("report",)):
    """Begin, and make what is missing. Each file holds its stage's digest. Returns the stages computed."""
    folder = RunFolder(**staged(json.dumps(change)))
    try:
        folder.begin(needed)
    finally:
        if folder._lock:
            folder._lock.close()
    missing = [name for name, file in RESULTS.items() if not (ROOT / file).exists() and folder.holds(name)]
    for name in missing:
        (ROOT / RESULTS[name]).parent.mkdir(exist_ok=True)
        (ROOT / RESULTS[name]).write_text(json.dumps(folder.stages[name].digest))
    if "report" in needed:
        assert digests(ROOT) == {name: folder.stages[name].digest for name in RESULTS}
    return missing


def digests(study):
    return {name: json.loads((study / file).read_text()) for name, file in RESULTS.items()}


def superseded():
    return sorted(Path("results").glob("group1@*"))


@pytest.mark.parametrize("links", [True, False])
def test_study_moves_whole_and_comes_back(links, monkeypatch, capsys):
    if not links:
        monkeypatch.setattr(os, "link", lambda *paths: (_ for _ in ()).throw(PermissionError()))
    run()
    before = contents(ROOT)
    assert run(DEAR) == ["profiles", "sizing", "summary", "standing", "report"]
    (study,) = superseded()
    assert contents(study) == before and str(study) in capsys.readouterr().out
    assert (study / "transitions.nc").samefile(ROOT / "transitions.nc") == links
    assert run() == [] and contents(ROOT) == before
    assert run(DEAR) == [] and run() == [] and len(superseded()) == 2


@pytest.mark.slow
def test_random_changes_never_compute_a_stage_twice():
    choose, computed = random.Random(1).choice, []
    for _ in range(25):
        change = {
            "scenarios": {"seed": choose([1, 2])},
            "costs": {"interest_rate": choose([0.03, 0.07])},
            "analyses": {"fresh_scenarios": choose([2, 3])},
            "search": {"job_size": choose([10, 300])},
        }
        computed += [(name, digests(ROOT)[name]) for name in run(change)]
    assert len(computed) == len(set(computed)) > 15


class Killed(BaseException):
    pass


@pytest.mark.slow
@pytest.mark.parametrize("then", [None, DEAR])
def test_kill_at_any_moment_loses_nothing(then, monkeypatch, tmp_path):
    """The killed run sets one study aside and restores another."""
    run(DEAR), run()
    shutil.copytree("results", "start")
    for moment in itertools.count(0, 7):
        calls = itertools.count()

        def mortal(act, calls=calls, moment=moment):
            def call(*arguments, **options):
                if next(calls) >= moment:
                    raise Killed
                return act(*arguments, **options)

            return call

        with monkeypatch.context() as patch:
            for name in ("link", "replace", "rename", "unlink", "rmdir"):
                patch.setattr(os, name, mortal(getattr(os, name)))
            try:
                run(DEAR)
                break
            except Killed:
                pass
        assert run(then) == [] and run(None if then else DEAR) == []
        assert not list(Path("results").rglob("*.partial"))
        shutil.rmtree("results")
        shutil.copytree("start", "results")
    assert moment > 50


def test_early_target_leaves_a_study_that_it_does_not_replace():
    run()
    before = contents(ROOT)
    run(DEAR, needed=["ensemble"])
    assert contents(ROOT) == before and not superseded()
    RunFolder(load_config([], {"scenarios": {"seed": 2}})).begin(["ensemble"])
    assert contents(superseded()[0]) == before and not (ROOT / "summary.json").exists()


def test_neutral_settings_reach_the_jobs_and_look_old():
    run()
    folder = RunFolder(load_config([], {"search": {"job_size": 7}}))
    written = folder.settings("sizing").stat().st_mtime_ns
    folder.begin()
    assert json.loads(folder.settings("sizing").read_text())["config"]["search"]["job_size"] == 7
    assert folder.settings("sizing").stat().st_mtime_ns == written and not superseded()


def test_results_without_their_settings_are_not_trusted():
    run()
    shutil.rmtree(ROOT / "settings")
    assert run() == list(RESULTS) and digests(superseded()[0])


def test_newer_format_is_refused_before_anything_moves():
    run()
    (ROOT / "summary.json").write_text('{"format_version": 2, "quarteropt_version": "3.0"}')
    before = contents(Path("results"))
    with pytest.raises(InputError, match=r"summary\.json: has format_version 2, from quarteropt 3\.0"):
        run(DEAR)
    assert main(["clean", str(ROOT)]) == 1 and contents(Path("results")) == before


def test_clean_frees_what_it_says_and_keeps_what_is_not_ours(capsys):
    run()
    mine = [ROOT / name for name in ("tables/scaling.csv", "ensemble/mine.nc", "analyses/notes.json")]
    (ROOT / "tables").mkdir()
    for path in mine:
        path.write_text("mine")
    for name in ("transitions.nc", "design.nc"):
        os.truncate(ROOT / name, 3_000_000)
    folder = RunFolder(load_config([], DEAR))
    folder.begin()
    (study,) = superseded()
    (study / "notes.txt").write_text("mine")
    assert main(["clean"]) == 1 and "in use by another run" in capsys.readouterr().err
    folder._lock.close()
    before, current = contents(Path("results")), contents(ROOT)
    assert main(["clean", "-n"]) == 0 and contents(Path("results")) == before
    assert main(["clean"]) == 0
    shown = capsys.readouterr().out
    # transitions.nc is shared with the current study, and the settings take 0.3 MB.
    assert "Would free 3." in shown and "Freed 3." in shown and "notes.txt" in shown
    assert list(contents(study)) == ["notes.txt"] and contents(ROOT) == current
    assert main(["clean", str(ROOT)]) == 0
    assert {ROOT / name for name in contents(ROOT)} == set(mine)


def test_clean_refuses_a_folder_that_is_no_study(capsys):
    Path("summary.json").write_text("{}")
    assert main(["clean", "."]) == 1 and "not a study's folder" in capsys.readouterr().err
    assert main(["clean"]) == 0 and Path("summary.json").exists()
