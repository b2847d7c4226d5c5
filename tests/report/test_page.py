"""A whole page from a study in memory."""

import re
import tarfile
from typing import get_args

import pages
import pandas as pd
import pytest
from studies import random_years, searched, small_config

from quarteropt.analysis.catalogue import analyse, wanted
from quarteropt.cli.terminal import answer_lines
from quarteropt.config.load import load_config, vary
from quarteropt.config.study import Analyses, Analysis
from quarteropt.files import read_json
from quarteropt.report.page import rendered, report
from quarteropt.sizing.outcome.summary import summarise
from quarteropt.sizing.pool.draw import drawn_years
from quarteropt.sizing.study import Study
from quarteropt.weather.ensemble import simulate
from quarteropt.weather.source import load_bundled, weather_model
from quarteropt.weather.validation.compare import validate


def test_one_year_of_a_thermostat_without_pv():
    config = small_config(
        scenarios={"count": 1}, pv={"roofs": []}, heat_pump={"controller": "thermostat"}, analyses={"run": []}
    )
    model = weather_model(config.weather, config.site).assign_attrs(credit="Open-Meteo <CC BY>")
    study = Study.of(config, list(drawn_years(config, model, [1]))).search()
    study.notes, study.stored_weather = ["<i>.csv: read in kWh."], lambda: model
    results = {name: analyse(name, study) for name in wanted(config)}
    page, tables = report(study, summarise(study), results, validate(model, [simulate(model, 1, [1])]))
    opening, rest = page.split("</section>", 1)
    assert "1 note on the inputs" in opening and "&lt;i&gt;.csv" in rest and "&lt;i&gt;" not in opening
    assert "Open-Meteo &lt;CC BY&gt;" in rest and "are for a thermostat, which" in rest
    assert "assume a controller that knows" not in page and "One scenario shows no spread" in page
    weeks = re.search(r'<section id="weeks".*?</section>', page, re.DOTALL)[0]
    assert "PV" not in weeks and "The 2 days with the most heat demand" in weeks
    assert not re.search(r"\b1 (years|scenarios|weather years)\b", page)
    names = [table.name for table in tables]
    assert {"parts", "tanks", "costs", "controllers", "bivalence", "rule_of_thumb", "search"} <= set(names)
    (months,) = (table for table in tables if table.name == "monthly_heat")
    assert months.rows[0][:2] == ["January", pytest.approx(study.schedule(0).flows["pump_heat"].sum())]
    assert len(set(names)) == len(names)


@pytest.fixture(scope="module")
def two_houses():
    """The page in each language, with the tables' files."""
    names = ["<b>Süd $x$ {0}", "litres"]
    config = small_config(2, scenarios={"count": 2}, heat_pump={"controller": "thermostat"}, reference={})
    groups = [group.model_dump() | {"name": name} for group, name in zip(config.groups, names, strict=True)]
    offer = {"name": "<i>Angebot", "litres": {"litres": {"hot_water": 30_000}}}
    config = vary(config, {"groups": groups, "compare": [offer], "analyses": {"run": []}})
    study, model = searched(config, random_years(2, groups=2))[0], load_bundled()
    facts = summarise(study), {name: analyse(name, study) for name in wanted(config)}
    facts += (validate(model, [simulate(model, 1, [1])]),)
    german = study.under(vary(config, {"report": {"language": "de"}}))
    german.state, german.rounds = study.state, study.rounds
    return facts[0], report(study, *facts), report(german, *facts)


def test_the_german_page_has_no_english_word_and_the_same_files(two_houses):
    summary, (english, tables), (german, german_tables) = two_houses
    assert '<html lang="de">' in german and '<html lang="en">' in english
    assert [table.as_csv() for table in german_tables] == [table.as_csv() for table in tables]
    assert pages.english_in(pages.text_of(german)) == []
    assert f"{summary['investment_eur']:,.0f} EUR".replace(",", ".") in pages.text_of(german)
    assert "<i>Angebot hat 30.000 Liter für litres, Warmwasserspeicher" in pages.text_of(german)


def test_names_stay_text_and_the_owner_sees_no_key(two_houses):
    summary, *languages = two_houses
    for page, tables in languages:
        assert not re.search(r"<[bi]>", page) and "<b>Süd $x$ {0}" in pages.text_of(page)
        assert re.findall(r"\w+_\w+|\w\[\d", pages.text_of(page.split('id="for-planner"')[0])) == []
        (buildings,) = (table for table in tables if table.name == "buildings")
        at = buildings.columns.index("Saving (EUR a year)")
        assert [(row[0], row[at]) for row in buildings.rows] == [
            (group["name"], round(group["saving_eur"])) for group in summary["groups"]
        ]


def test_the_results_of_a_released_study_still_give_a_report(shared, tmp_path):
    with tarfile.open(shared / "releases" / "03dda3c.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    stored, config = tmp_path / "results" / "stored", load_config([tmp_path / "config.yaml"])
    summary = read_json(stored / "summary.json")
    results = {path.stem: read_json(path) for path in (stored / "analyses").glob("*.json")}
    results["sensitivities"] = {"optimum": results["compare"]["optimum"], "variations": []}
    study = searched(small_config(), random_years(2))[0]
    page, _ = report(study, summary, results, pd.read_csv(stored / "validation" / "weather.csv"))
    investment = f"{summary['investment_eur']:,.0f} EUR"
    assert investment in page and investment in "\n".join(answer_lines(summary, results, config))
    assert "Heat price" not in page and "rule of thumb" in page


@pytest.mark.slow
def test_concepts_are_sized_in_their_own_right_and_compared_by_their_heating():
    hybrid = {"groups": {"g0": {"space_heating": {"boiler_kw": 30}}}, "boiler": {"fuel_eur_per_kwh": 0.01}}
    changes = {"<i>Hybrid": hybrid, "Own meter": {"tariff": {"metering": "heating_only"}}}
    changes["Weak"] = {"groups": {"g0": {"power_limit_kw": 0.1}}}
    variations = [{"name": name, "change": change} for name, change in changes.items()]
    base = {"scenarios": {"count": 1}, "pv": {"roofs": []}, "reference": {}}
    config = small_config(**base, analyses={"sensitivities": variations})

    def sized(config):
        return Study.of(config, list(drawn_years(config, load_bundled(), [1]))).search()

    result = analyse("sensitivities", study := sized(config))
    facts = {"results": {"sensitivities": result}, "config": config, "summary": summarise(study)}
    (text, tables), (notes, _) = pages.told("concepts", **facts), pages.told("notes", **facts)
    table = tables["concepts"]
    costs = {row[0]: row[table.columns.index("Heating (EUR a year)")] for row in table.rows}
    assert list(costs) == ["1. As configured", "2. <i>Hybrid", "3. Own meter", "4. Weak", "5. Boiler alone"]
    alone = summarise(sized(vary(config, hybrid)))
    assert costs["2. <i>Hybrid"] == round(alone["heating"]["annual_cost_eur"]["total"])
    # Without PV, the households' leaving the study changes nothing about the heating.
    assert costs["3. Own meter"] == pytest.approx(costs["1. As configured"], abs=1)
    assert "“<i>Hybrid” is the cheapest" in text and "“Weak” does not cover the demand" in text
    assert "groups[0].power_limit_kw" in notes and "groups[0]" not in text


@pytest.mark.slow
def test_every_analysis_has_its_chapter_in_german():
    variations = Analyses().sensitivities[:1]
    config = small_config(
        scenarios={"count": 2}, risk={"weight": 0.5}, reference={}, battery={"enabled": True}
    )
    analyses = {"run": list(get_args(Analysis)), "fresh_scenarios": 2}
    analyses["sensitivities"] = [variation.model_dump() for variation in variations]
    page, _ = rendered("page.html", pages.facts_of(vary(config, {"analyses": analyses})), "de")
    assert pages.english_in(pages.text_of(page)) == [] and "Zins 3 %" in pages.text_of(page)
    chapters = {"risk", "fresh", "expected-value", "cold-years", "foresight", "inverter-design", "scaling"}
    assert chapters | {"small-studies", "sensitivities"} <= set(re.findall(r'<section id="(.*?)"', page))
