"""A concept is the same as its overlay run directly, whichever defaults follow other settings."""

import json
import os
import random
from pathlib import Path

import pytest

from quarteropt.config.load import load_config, vary
from quarteropt.config.schema import Config
from quarteropt.config.written import restored, stored
from quarteropt.errors import InputError
from quarteropt.run.folder import RunFolder
from quarteropt.run.job import Job
from quarteropt.run.launch import become_snakemake


def sheet(kw):
    rows = [{"flow_c": 35, "cop": [2.4, 3.8, 5.4]}, {"flow_c": 55, "cop": [1.7, 2.6, 3.7]}]
    return {"air_c": [-15, 2, 20], "heat_kw": [0.6 * kw, kw, 1.4 * kw], "flows": rows}


def some(rng, **choices):
    return {key: rng.choice(values) for key, values in choices.items() if rng.random() < 0.5}


def random_group(rng):
    """A rating that was written stays, even if it equals the default or the table's."""
    pump = some(rng, table=[sheet(10), sheet(20), sheet(30)], rated_kw=[10, 20])
    return some(
        rng,
        pump=[pump, pump, pump, {"model": "field_median"}, {"table": {"heat_kw": [5, 8, 9]}}],
        reference=[{"efficiency": 0.8}, None],
        space_heating=[{"pumps": 2}, {"element_kw": 3}],
        electricity_file=["a.csv", {"path": "b.csv", "unit": "kW"}, None],
    )


def random_layer(rng, names):
    """Its settings, and the names of the groups after it."""
    layer = some(
        rng,
        tanks=[{"hot_water": {"high_c": 60}}, {"hot_water": {"low_c": 15}, "space_heating": {"high_c": 50}}],
        reference=[{}, {"upkeep": 0.01}, None],
        heating_curve=[{"design_flow_c": 50}, None],
        tariff=[{"metering": "cascade", "heating_eur_per_kwh": 0.2}, {"metering": "shared"}],
    )
    if rng.random() < 0.3:
        names = rng.sample("abc", rng.randint(1, 2))
        groups = [{"name": name, "dwellings": 5} | random_group(rng) for name in names]
        return layer | {"groups": groups}, names
    return layer | {"groups": {name: random_group(rng) for name in names}}, names


def outcome(make, *arguments):
    try:
        return make(*arguments)
    except InputError:
        return None


@pytest.fixture
def cases(tmp_path):
    """Valid configs, each with a change and what that gives as an overlay: None if it is refused."""
    found, path = [], tmp_path / "base.json"
    for seed in range(300):
        rng = random.Random(seed)
        base, names = random_layer(rng, ["group1"])
        change, _ = random_layer(rng, names)
        path.write_text(json.dumps(base))
        if config := outcome(load_config, [path]):
            found.append((config, change, outcome(load_config, [path], change)))
    assert 100 < sum(direct is not None for _, _, direct in found) < len(found)
    return found


def test_a_concept_equals_its_overlay(cases):
    for config, change, direct in cases:
        assert outcome(vary, config, change) == direct, change
        assert outcome(vary, vary(config, {}), change) == direct, change
        assert outcome(vary, restored(json.loads(json.dumps(stored(config)))), change) == direct, change


def test_a_concept_reaches_its_job_as_it_was_written(tmp_path, monkeypatch):
    """The two configs have the same values, so only the concept tells their results apart."""
    monkeypatch.chdir(tmp_path)
    commands, change = [], {"groups": {"a": {"pump": {"table": sheet(20)}}}}
    monkeypatch.setattr(os, "execv", lambda program, words: commands.append(words))
    for own, kw in (({}, 20), ({"rated_kw": 10}, 10)):
        group = {"name": "a", "dwellings": 5, "pump": {"table": sheet(10)} | own}
        analyses = {"sensitivities": [{"name": "a", "change": change}]}
        become_snakemake(Config(groups=[group], analyses=analyses), [])
        run = RunFolder(load_config([Path(commands[-1][-1])]))
        run.begin()
        for config in (
            Job.of(run.settings("sensitivities")).config,
            RunFolder.as_begun(run.record, Path()).config,
        ):
            assert vary(config, change).groups[0].pump.rated_kw == kw


def test_a_data_sheet_gives_the_default_group_its_rating():
    change = {"groups": {"group1": {"pump": {"table": sheet(20)}}}}
    first = load_config([], change)
    second = vary(first, {"groups": {"group1": {"pump": {"table": sheet(30)}}}})
    assert [config.groups[0].pump.rated_kw for config in (first, second)] == [20, 30]


def test_a_concept_is_checked_as_its_overlay_would_be():
    """The default table is no part of what was written, so one column of it cannot be replaced."""
    change = {"groups": {"group1": {"pump": {"table": {"heat_kw": list(range(20, 28))}}}}}
    with pytest.raises(InputError, match=r"sensitivities\[0\]\.change\.groups.*table\.flows: is missing"):
        load_config([], {"analyses": {"sensitivities": [{"name": "a", "change": change}]}})
