import re
from pathlib import Path

import pytest

from quarteropt.config.cautions import cautions
from quarteropt.config.load import load_config, vary
from quarteropt.config.reference import reference
from quarteropt.config.schema import Config
from quarteropt.config.starter import write_starter
from quarteropt.errors import InputError

ROOT = Path(__file__).resolve().parents[2]


def test_the_default_file_equals_the_schema():
    assert load_config([ROOT / "config/config.yaml"]) == Config()


def test_the_reference_follows_the_schema():
    assert (ROOT / "docs/config.md").read_text(encoding="utf-8") == reference(), (
        "run: python -m quarteropt.config.reference docs/config.md"
    )


def test_the_papers_quarter_is_group_one_in_proportion():
    config = load_config([ROOT / "config/paper.yaml"])
    (one,) = Config().groups
    assert sum(group.dwellings for group in config.groups) == 70
    assert sum(group.floor_area_m2 for group in config.groups) == 7700
    assert (config.pv.kwp, config.scenario_count) == (240, 100)

    def sizes(group):
        demands = [group.space_heating_kwh, group.hot_water_kwh, group.electricity_kwh]
        powers = [group.pump.rated_kw, group.space_heating.element_kw, group.hot_water.element_kw]
        return [value / group.dwellings for value in demands + powers]

    for group in config.groups:
        assert sizes(group) == pytest.approx(sizes(one), rel=0.01)


def test_an_own_pump_table_is_not_scaled_and_aliases_inherit():
    groups = {group.name: group for group in load_config([ROOT / "config/stuttgart.yaml"]).groups}
    assert groups["Altbau"].pump.rated_kw == 34
    assert (groups["Reihe Süd"].dwellings, groups["Reihe Süd"].persons_per_dwelling) == (6, 4)


def test_the_example_quarters_concepts_have_the_plants_that_their_names_say():
    config = load_config([ROOT / "config/example-quarter.yaml"])
    concepts = {own.name: vary(config, own.change) for own in config.analyses.sensitivities}
    found = {name: (len(own.plants), own.has_borefield, own.plans_boiler) for name, own in concepts.items()}
    assert found == {
        "Hybrids": (4, False, True),
        "One plant on air": (1, False, False),
        "One plant on boreholes": (1, True, False),
        "District heat": (1, False, True),
        "Insulate first": (4, False, False),
    }
    assert all(own.costs.pump_prices_eur for own in concepts.values()) and not cautions(config)
    assert concepts["Insulate first"].costs.items and not concepts["District heat"].plants[0].pump_count


def test_the_starter_is_valid_and_never_overwrites(tmp_path):
    path = write_starter(tmp_path / "neu" / "Süd 1")
    config = load_config([path])
    assert (config.weather.source, config.demand.space_heating_model) == ("bundled", "signature")
    path.write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        write_starter(path.parent)
    with pytest.raises(InputError, match="cannot be made a folder"):
        write_starter(path)
    assert path.read_text() == "mine"


def test_the_starters_boiler_concepts_and_offer_work_once_uncommented(tmp_path):
    path = write_starter(tmp_path)
    assert load_config([path]).reference and not load_config([path]).has_boiler
    path.write_text(re.sub(r"(?m)^( *)# (?= |[a-z_]+:)", r"\1", path.read_text("utf-8")), encoding="utf-8")
    config = load_config([path])
    assert config.compare[0].litres["Main house"]["hot_water"] == 1000 and config.plans_boiler
    hybrid, metered, ground = (vary(config, variation.change) for variation in config.analyses.sensitivities)
    assert hybrid.groups[0].hot_water == config.groups[0].hot_water and metered.tariff.metering == "cascade"
    assert ground.has_borefield and "sensitivities" in config.analyses.run and not cautions(config)


@pytest.mark.parametrize(
    "page",
    [
        "own-quarter.md",
        "analyses.md",
        "money.md",
        "profiles.md",
        "weather.md",
        "networks.md",
        "plant.md",
        "extensions.md",
    ],
)
def test_the_docs_snippets_are_valid_over_the_starter(tmp_path, page):
    snippets = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)
    starter, overlay = write_starter(tmp_path), tmp_path / "overlay.yaml"
    assert snippets
    for snippet in snippets:
        overlay.write_text(snippet, encoding="utf-8")
        given_years = {"scenarios": {"pool": None}} if "source: years" in snippet else {}
        assert load_config([starter, overlay], given_years) != load_config([starter], given_years)
