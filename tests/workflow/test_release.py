"""Files that a release stored still open, and all that its README and docs showed still works."""

import inspect
import json
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from released import settings_of
from runs import ROOT, SNAKEMAKE, Run, contents

from quarteropt import __version__, solve_window
from quarteropt.cli import main
from quarteropt.config.load import load_config
from quarteropt.config.schema import Config
from quarteropt.files import read_json, read_netcdf
from quarteropt.run.folder import RunFolder

SHOWN = {
    path.stem: yaml.load(path.read_text(encoding="utf-8"), yaml.CSafeLoader)
    for path in sorted((Path(__file__).parent / "released").glob("*.yaml"))
}
STORED = Path("results/stored")
TARGETS = (
    "all weather profile_sets summary expected_value fresh_scenarios scenario_optima cold_years "
    "inverter_design sensitivities small_studies scaling"
)


@pytest.fixture(params=SHOWN)
def release(request, shared, tmp_path, monkeypatch):
    """Makes its stored study and config the working folder, and gives what its docs showed."""
    with tarfile.open(shared / "releases" / f"{request.param}.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)
    return SHOWN[request.param]


def snippets(language, page=None):
    """Those of all releases, each once."""
    pages = (item for shown in SHOWN.values() for item in shown[language].items())
    return list(dict.fromkeys(code for name, codes in pages if page in (None, name) for code in codes))


def includes(new, old):
    if isinstance(old, dict):
        return all(key in new and includes(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(includes, new, old))
    return new == old


def dotted_keys(value, above=""):
    if isinstance(value, list):
        return {key for item in value for key in dotted_keys(item, above)}
    items = value.items() if isinstance(value, dict) else ()
    return {key for name, inner in items for key in (above + name, *dotted_keys(inner, f"{above}{name}."))}


def test_every_stored_file_opens(release):
    readers = {".nc": read_netcdf, ".json": read_json, ".csv": pd.read_csv}
    opened = [readers[path.suffix](path) for path in STORED.rglob("*") if path.suffix in readers]
    assert len(opened) > 50 and all(map(len, opened))
    assert all(dict(np.load(path)) for path in STORED.rglob("*.npz"))
    assert read_json(STORED / "summary.json")["quarteropt_version"] != __version__
    assert main(["validate-weather", str(STORED / "transitions.nc"), "--count", "2", "--seed", "3"]) == 0


def test_stored_study_moves_aside_whole_and_only_clean_deletes_it(release):
    before = contents(STORED)
    (STORED / "tables" / "mine.csv").write_text("mine")
    RunFolder(load_config([Path("config.yaml")])).begin()
    (study,) = Path("results").glob("stored@*")
    assert contents(study) == before
    assert {name for name in contents(STORED) if "settings/" not in name} == {".work/lock", "tables/mine.csv"}
    assert main(["clean", "-n"]) == 0 and contents(study) == before
    assert main(["clean"]) == 0 and not study.exists()
    assert main(["clean", str(STORED)]) == 0 and list(contents(STORED)) == ["tables/mine.csv"]


def test_snippets_read_the_stored_study(release):
    STORED.rename("results/group1")
    names = {}
    exec("\n".join(snippets("python", "files.md")), names)
    assert names["stepwise"].cost >= names["inverter"].cost - 1e-6
    for controller in ("foresight", "forecast", "pv_surplus", "thermostat"):
        result = solve_window(names["window"], names["larger"], operation="stepwise", controller=controller)
        assert result.pump_heat.sum() > 0


@pytest.mark.slow
def test_snippets_that_need_no_study_run():
    from quarteropt.weather import ensemble, source

    names = {}
    exec("\n".join(snippets("python", "profiles.md")), names)
    assert names["sets"].sizes["scenario"] == 100
    exec("\n".join(snippets("python", "notebook.md")), names)
    assert names["summary"]["pumps"][0]["rated_kw"] == names["design"].pump_size.item()
    assert names["dispatch"].sizes["scenario"] == 2 and names["average_year"]["design"]["tanks"]
    assert ensemble.simulate(source.load_bundled(), 1, range(1, 3)).sizes["scenario"] == 2


def test_functions_keep_their_arguments():
    for shown in SHOWN.values():
        for name, arguments in shown.get("arguments", {}).items():
            signature = inspect.signature(pkgutil.resolve_name(name))
            assert list(signature.parameters)[: len(arguments)] == arguments, name
            signature.bind(**dict.fromkeys(arguments))


@pytest.mark.slow
@pytest.mark.parametrize("release", ["c1cc6ff"], indirect=True)
def test_a_notebook_sizes_the_plant_from_stored_profile_sets(release):
    from quarteropt.analysis import analyse
    from quarteropt.sizing.api import design_dataset, dispatch_dataset, size_plant, summarise

    config = Config(**yaml.safe_load(Path("config.yaml").read_text(encoding="utf-8")))
    study = size_plant(config, xr.load_dataset(STORED / "profiles" / "00001-00002.nc"))
    summary, stored = summarise(study), read_json(STORED / "summary.json")
    of_a_file = {"format_version", "quarteropt_version", "settings"}
    assert set(release["summary"]) - dotted_keys(summary) <= of_a_file
    assert summary["annual_cost_eur"]["total"] == pytest.approx(stored["annual_cost_eur"]["total"], rel=1e-3)
    assert set(release["files"]["design.nc"]) <= set(design_dataset(study))
    assert set(release["files"]["dispatch/*.nc"]) <= set(dispatch_dataset(study, [1, 2]))
    assert json.dumps(analyse("indicators", study)) != "{}"


@pytest.mark.slow
def test_a_notebook_runs_every_analysis():
    from quarteropt.analysis import analyse

    small = """scenarios={"count": 2}, time={"first_day": 60, "horizon_days": 1, "step_minutes": 120},
        compare=[{"name": "a"}], risk={"weight": 0.5}, analyses={"fresh_scenarios": 2}"""
    (snippet,), names = SHOWN["c1cc6ff"]["python"]["notebook.md"], {}
    exec(re.sub(r"(?s)Config\(.*?\n\)", f"Config({small})", snippet), names)
    assert names["config"].compare
    for name in SHOWN["c1cc6ff"]["analyses"]:
        assert json.loads(json.dumps(analyse(name, names["study"]))), name


@pytest.mark.slow
def test_module_snippet_plans_its_jobs(tmp_path):
    (tmp_path / "quarteropt").symlink_to(ROOT)
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "Snakefile").write_text("\n".join(snippets("python", "runs.md")))
    options = ("-n", "--scheduler", "greedy", "--config", "quarter={}")
    listed = Run(tmp_path / "mine", (SNAKEMAKE,)).run(*options).output
    assert "rule quarter_fit_weather" in listed and "heat/results/group1/summary.json" in listed


def test_yaml_snippets_are_valid(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    for snippet in snippets("yaml"):
        if snippet.startswith("electricity_file"):
            snippet = f"groups:\n- name: a\n  dwellings: 1\n  {snippet}"
        (tmp_path / "my.yaml").write_text(snippet, encoding="utf-8")
        assert load_config([tmp_path / "config.yaml", tmp_path / "my.yaml"]) != load_config(
            [tmp_path / "config.yaml"]
        )


@pytest.mark.parametrize("shown", SHOWN.values(), ids=SHOWN)
def test_settings_keep_their_defaults_choices_and_ranges(shown):
    for case in shown["defaults"]:
        for written in case.values():
            assert includes(load_config([], written).model_dump(mode="json"), case["means"])
    settings = settings_of(Config)
    for key, old in shown["settings"].items():
        for limit, value in settings[key].items():
            if limit == "enum":
                assert set(old.get(limit, value)) <= set(value), key
            elif limit in old:
                assert value <= old[limit] if "inimum" in limit else value >= old[limit], key


def test_make_targets_and_benchmarks_are_there():
    subprocess.run(
        ["make", "-n", "run", "test", "test-slow", "lint", "install", "reproduction"],
        cwd=ROOT,
        check=True,
        capture_output=True,
    )
    for name in SHOWN["c1cc6ff"]["benchmarks"]:
        assert (ROOT / "benchmarks" / f"{name}.py").is_file()


@pytest.mark.slow
def test_stored_config_gives_the_stored_cost_and_files(release):
    before = contents(STORED)
    Run(Path.cwd()).run("all" if "files" in release else "summary", "--cores", "1")
    (study,) = Path("results").glob("stored@*")
    assert contents(study) == before
    old, new = (
        json.loads((folder / "summary.json").read_text(encoding="utf-8")) for folder in (study, STORED)
    )
    # With a pool the search minimises its mean, and a plant that is cheaper there may be dearer in two years.
    minimised = [
        own["pool"]["mean_cost_eur"] if "pool" in own else own["annual_cost_eur"]["total"]
        for own in (old, new)
    ]
    assert minimised[1] <= 1.0005 * minimised[0]
    assert new["annual_cost_eur"]["total"] == pytest.approx(old["annual_cost_eur"]["total"], rel=3e-3)
    assert old.keys() <= new.keys() and includes(new["settings"], old["settings"])
    assert set(release.get("summary", ())) <= dotted_keys(new)
    for pattern, variables in release.get("files", {}).items():
        assert (paths := list(STORED.glob(pattern))), pattern
        assert not variables or set(variables) <= set(xr.load_dataset(paths[0])), pattern
    for name in (
        "design.nc",
        "transitions.nc",
        *(f"{f}/00001-00002.nc" for f in ("ensemble", "profiles", "dispatch")),
    ):
        was, now = xr.load_dataset(study / name), xr.load_dataset(STORED / name)
        for variable in was.data_vars if name != "transitions.nc" else ["cloud_transition"]:
            assert (now[variable].dims, now[variable].units) == (was[variable].dims, was[variable].units)


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        f"{TARGETS} --configfile config/paper.yaml --cores 1 --config name=other",
        "--configfile config/extensions.yaml --forceall --directory elsewhere",
        "--configfile config/stuttgart.yaml",
        "--configfile config/block.yaml",
        "--configfile config/reproduction.yaml config/reproduction-inverter.yaml",
        "--profile slurm --jobs 100 --slurm-status-command sacct --set-resources solve_batch:runtime=60 "
        "--default-resources slurm_partition=compute slurm_account=my-project",
    ],
)
def test_snakemake_commands_plan_their_jobs(options, tmp_path):
    ignored = shutil.ignore_patterns(".*", "results", "src", "tests", "docs")
    clone = shutil.copytree(ROOT, tmp_path / "clone", symlinks=True, ignore=ignored)
    assert "rule write_report" in Run(clone, (SNAKEMAKE, "-n")).run(*options.split()).output


@pytest.mark.slow
def test_quarteropt_commands_run(shared, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for folder in ("mannheim", "potsdam", "bremen", "lists"):
        Path(folder).symlink_to(shared / "dwd" / folder)
    radiation = " ".join(map(str, Path("mannheim").glob("produkt_st_tag*")))
    borrowed = " ".join(map(str, [*Path("bremen").glob("*SOLAR*"), *Path("lists").glob("KL_*")]))
    for command, answer in {
        "init my-quarter": "my-quarter/config.yaml",
        "check --configfile my-quarter/config.yaml": "the config is valid",
        f"check --configfile {shlex.quote(str(ROOT / 'config/block.yaml'))}": "the config is valid",
        "stations Karlsruhe --years 1979 2008 --lists lists": "radiation_station",
        "stations 49.5 8.5 --lists lists": "05906",
        f"fit mannheim/ --borrow {borrowed} -o mannheim.nc": "mannheim.nc",
        f"fit potsdam/ {radiation} --radiation-station 05906 --years 1979 2011 -o potsdam.nc": "potsdam.nc",
        "validate-weather mannheim --plot mannheim.png --count 10 --seed 2": "Table A.1",
        "validate-weather stuttgart --count 2": "simulated",
    }.items():
        assert main(shlex.split(command)) == 0 and answer in capsys.readouterr().out, command
    assert Path("mannheim.png").is_file()
    options = ("-n", "--profile", "slurm", "--directory", "my-quarter")
    assert "rule write_report" in Run(tmp_path).run(*TARGETS.split(), *options).output
    subprocess.run([sys.executable, "-m", "quarteropt.config.reference", "config.md"], check=True)
    assert "job_size" in Path("config.md").read_text(encoding="utf-8")
