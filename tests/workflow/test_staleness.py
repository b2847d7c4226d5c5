"""Which stages an edit makes stale, and which configs are refused at the start."""

import shutil
from functools import cache
from pathlib import Path

import pytest
from runs import ROOT

from quarteropt.cli.preflight import require_runnable
from quarteropt.config.load import load_config
from quarteropt.config.schema import Config
from quarteropt.config.study import Analyses
from quarteropt.errors import InputError
from quarteropt.run import code, stages
from quarteropt.run.stages import RECIPES, all_stages, lineage


def changed(before, after):
    return {name for name in before if before[name].digest != after[name].digest}


def onwards(*first):
    return {name for name in RECIPES if lineage(name) & set(first)}


@pytest.mark.parametrize(
    ("change", "first"),
    [
        (
            {"weather": {"retries": 0, "timeout_seconds": 5, "cache_dir": "x"}, "search": {"job_size": 9}},
            None,
        ),
        ({"site": {"latitude": 50}}, "weather"),
        ({"scenarios": {"seed": 2}}, "ensemble"),
        ({"site": {"state": "BW"}}, "profiles runs"),
        ({"time": {"step_minutes": 60}}, "profiles runs"),
        ({"tariff": {"grid_eur_per_kwh": 0.4}}, "profiles"),
        ({"scenarios": {"pool": 100}}, "pool"),
        ({"time": {"window_days": 7}}, "runs"),
        ({"scenarios": {"cover_one_in": 20}}, "reduction"),
        ({"solver": {"options": {"threads": 1}}}, "runs"),
        ({"analyses": {"fresh_scenarios": 3}}, "fresh_scenarios"),
        ({"compare": [{"name": "a"}]}, "compare sensitivities"),
        ({"analyses": {"run": []}}, "report"),
        ({"costs": {"pump_eur_per_kw": 900}}, "sizing"),
        ({"futures": [{"name": "a", "electricity_factor": {2030: 2}}]}, "sizing"),
        ({"futures": [{"name": "a", "fuel_factor": {2030: 2}}]}, "summary compare sensitivities"),
        ({"boiler": {"fuel_eur_per_kwh": 0.2}}, "summary compare sensitivities"),
        ({"costs": {"items": [{"name": "a", "eur": 5}]}}, "summary compare sensitivities"),
        ({"groups": {"group1": {"reference": {"efficiency": 0.7}}}}, "summary compare sensitivities"),
    ],
)
def test_setting_counts_from_its_first_stage(change, first):
    found = changed(all_stages(Config()), all_stages(load_config([], change)))
    assert found == onwards(*(first or "").split())


def test_new_keys_count_without_being_listed():
    class Tariff(type(Config().tariff)):
        levy: int = 0

    class Extended(Config):
        tariff: Tariff = Tariff()
        novel: int = 0
        analyses: Analyses = Analyses(sensitivities=[])

    before = all_stages(Extended())
    assert changed(before, all_stages(Extended(tariff=Tariff(levy=1)))) == onwards("profiles", "runs")
    assert changed(before, all_stages(Extended(novel=1))) == set(RECIPES)


def test_every_script_belongs_to_a_stage():
    listed = {script for recipe in RECIPES.values() for script in recipe.scripts}
    assert listed == {path.stem for path in (ROOT / "scripts").glob("[a-z]*.py")}


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clone")
    for name in ("src", "scripts"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    return folder


@pytest.fixture
def stale_after(clone, monkeypatch):
    for module in (code, stages):
        monkeypatch.setattr(module, "PACKAGE", clone / "src" / "quarteropt")

    def edit(texts):
        """Append a text to files, or replace the first of two by the second, and return the stale stages."""
        before, cached = all_stages(Config(), clone / "scripts"), code._read
        paths = {clone / name: text for name, text in texts.items()}
        old = {path: path.read_bytes() for path in paths if path.exists()}
        for path, text in paths.items():
            was = old.get(path, b"").decode()
            assert isinstance(text, str) or text[0] in was
            path.write_bytes((was + text if isinstance(text, str) else was.replace(*text)).encode())
        anew = cache(cached.__wrapped__)
        monkeypatch.setattr(code, "_read", lambda path: (anew if path in paths else cached)(path))
        try:
            return changed(before, all_stages(Config(), clone / "scripts"))
        finally:
            for path in paths:
                path.write_bytes(old[path]) if path in old else path.unlink()

    return edit


def test_comments_docstrings_and_stray_files_do_not_count(stale_after, clone):
    texts = dict.fromkeys(clone.rglob("*.py"), '\n\n# A remark.\n"""More words."""\n')
    for stray in (
        "dispatch/.model.py.swp",
        "dispatch/model copy.py",
        "report/page.html~",
        "report/.#page.html",
    ):
        texts[f"src/quarteropt/{stray}"] = "not even Python"
    assert stale_after(texts | {"src/quarteropt/version.py": '__version__ = "9"\n'}) == set()


@pytest.mark.parametrize(
    ("file", "first"),
    [
        ("scripts/build_profiles.py", ["profiles", "runs"]),
        ("scripts/validate_weather.py", ["validation"]),
        ("scripts/summarise.py", ["summary"]),
        ("src/quarteropt/dispatch/model.py", ["runs", "solvers"]),
        ("src/quarteropt/analysis/scaling.py", ["scaling"]),
        ("src/quarteropt/report/page.py", ["report"]),
        ("src/quarteropt/report/templates/page.css", ["report"]),
        ("src/quarteropt/cli/commands.py", []),
    ],
)
def test_code_counts_for_the_stages_that_run_it(stale_after, file, first):
    assert stale_after({file: "\nFACTOR = 0.9\n"}) == onwards(*first)


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("decisions.py", "subsidised: bool = False", "subsidised: bool = True"),
        # No dump of the default config has this section, but a concept or a group may switch it on.
        ("boiler.py", "Field(0.85,", "Field(0.8,"),
        ("equipment.py", "or table.rated_kw", "or table.rated_kw / 2"),
    ],
)
def test_fields_and_validators_count(stale_after, file, old, new):
    assert "sizing" in stale_after({f"src/quarteropt/config/{file}": (old, new)})


def test_a_settings_description_does_not_count(stale_after):
    assert stale_after({"src/quarteropt/config/study.py": ('description="', 'description="Now: ')}) == set()


FAULTS = {
    '"higs" is not installed': {"solver": {"name": "higs"}},
    "solver.options.treads": {"solver": {"options": {"treads": 2}}},
    "absent.csv": {"tariff": {"grid_file": "absent.csv"}},
    "faulty.csv": {"groups": [{"name": "a", "dwellings": 1, "electricity_file": "faulty.csv"}]},
    "faulty.epw": {"weather": {"source": "years", "files": ["faulty.epw"]}},
    "weather.years": {"weather": {"years": [1990, 2000]}},
}


@pytest.mark.parametrize("fault", FAULTS)
def test_config_that_cannot_run_is_refused_in_a_sensitivity_too(fault, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("faulty.csv", "faulty.epw"):
        Path(name).write_text("no table")
    with pytest.raises(InputError, match=fault):
        require_runnable(load_config([], FAULTS[fault]))
    varied = {"analyses": {"sensitivities": [{"name": "Odd one", "change": FAULTS[fault]}]}}
    with pytest.raises(InputError, match=f"Odd one.*{fault}"):
        require_runnable(load_config([], varied))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "option"), [("cbc", "ratioGap"), ("glpk", "mipgap")])
def test_other_solvers_options_are_tried(name, option):
    import linopy

    if name not in linopy.available_solvers:
        pytest.skip(f"needs {name}")
    require_runnable(load_config([], {"solver": {"name": name, "options": {option: 0.1}}}))
    with pytest.raises(InputError, match=r"solver\.options.*nonsense"):
        require_runnable(load_config([], {"solver": {"name": name, "options": {"nonsense": 1}}}))
