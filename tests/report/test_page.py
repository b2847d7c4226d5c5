"""A whole page from a study in memory."""

import re

from studies import small_config

from quarteropt.analysis.catalogue import analyse, wanted
from quarteropt.report.page import report
from quarteropt.sizing.pool.draw import drawn_years
from quarteropt.sizing.study import Study
from quarteropt.sizing.summary import summarise
from quarteropt.weather.ensemble import simulate
from quarteropt.weather.source import weather_model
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
    assert "Open-Meteo &lt;CC BY&gt;" in rest and "are for the thermostat controller" in rest
    assert "assume a controller that knows" not in page and "One scenario shows no spread" in page
    weeks = re.search(r'<section id="weeks">.*?</section>', page, re.DOTALL)[0]
    assert "PV" not in weeks and "The 2 days with the most heat demand" in weeks
    assert not re.search(r"\b1 (years|scenarios|weather years)\b", page)
    names = [table.name for table in tables]
    assert {"parts", "tanks", "costs", "controllers", "bivalence", "rule_of_thumb", "search"} <= set(names)
    assert len(set(names)) == len(names)
