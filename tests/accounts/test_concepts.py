"""Offers and concepts come from the same accounts as the chosen plant."""

from functools import cache

import pytest

from quarteropt.analysis import analyse
from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.sizing.api import summarise
from quarteropt.sizing.pool.draw import drawn_years
from quarteropt.sizing.study import Study
from quarteropt.weather.source import weather_model

TANK = {"fixed_litres": 800, "elements": 3}
BLOCK = {"name": "A", "dwellings": 10, "space_heating_kwh": 60_000, "pump": {"rated_kw": 16}}
BASE = {
    "scenarios": {"count": 1},
    "time": {"step_minutes": 120, "first_day": 80, "horizon_days": 20},
    "heat_pump": {"operation": "inverter", "controller": "thermostat"},
    "groups": [BLOCK | {"space_heating": TANK, "hot_water": TANK}],
    "pv": {"roofs": [{"kwp": 20}]},
    "boiler": {"standing_eur_per_year": 400},
    "reference": {"efficiency": 0.85},
    "costs": {"interest_rate": 0, "pump_eur_per_kw": 1000, "subsidy_share": 0.3, "subsidy_cap_eur": 100_000},
    "futures": [{"name": "cheap", "fuel_factor": {2026: 0.3}}, {"name": "dear", "fuel_factor": {2026: 2}}],
    "search": {"bound": False},
}
LESS = {"groups": {"A": {"space_heating_kwh": 30_000}}}


@cache
def model():
    return weather_model(Config().weather, Config().site)


def studied(*changes):
    config = vary(Config(), BASE)
    for change in changes:
        config = vary(config, change)
    return Study.of(config, list(drawn_years(config, model(), [1]))).search()


def concepts(**changes):
    named = [{"name": name, "change": change} for name, change in changes.items()]
    return analyse("sensitivities", studied({"analyses": {"sensitivities": named}}))


def test_an_offer_pays_its_lump_sum_and_its_boilers_charge():
    offers = [
        {"name": "lump", "price_eur": 165_000},
        {"name": "gas", "boiler_kw": {"A": {"space_heating": 20}}},
    ]
    found = analyse("compare", studied({"compare": offers}))
    (lump, gas), own = found["offers"], found["optimum"]
    catalogue = own["investment_eur"] - 20 * 1329
    assert lump["investment_eur"] == pytest.approx(165_000 + 20 * 1329) and lump["subsidy_eur"] == 30_000
    dearer = (165_000 - 30_000 - 0.7 * catalogue) / 20
    assert lump["annual_cost_eur"] - own["annual_cost_eur"] == pytest.approx(dearer)
    assert own["reference"]["saving_eur"] - lump["reference"]["saving_eur"] == pytest.approx(dearer)
    alone = summarise(studied({"groups": {"A": {"space_heating": {"boiler_kw": 20}}}}))
    assert gas["annual_cost_eur"] == pytest.approx(alone["annual_cost_eur"]["total"])
    assert alone["annual_cost_eur"]["standing"] == 400


def test_insulation_counts_against_the_building_as_it_is_and_needs_a_price():
    item = {"costs": {"items": [{"name": "Walls", "eur": 200_000, "lifetime_years": 40}]}}
    found = concepts(free=LESS, paid=LESS | item)
    (free, paid), own = found["variations"], found["optimum"]
    assert "no cost item pays" in free["notes"][0] and not paid["notes"]
    assert free["reference"]["annual_cost_eur"] == pytest.approx(own["reference"]["annual_cost_eur"])
    assert free["reference"]["saving_eur"] - paid["reference"]["saving_eur"] == pytest.approx(5000)
    assert free["heat_demand_kwh"] < 0.7 * own["heat_demand_kwh"]


def test_concepts_are_ranked_by_the_whole_quarters_cost_in_each_future():
    found = concepts(
        meter={"tariff": {"metering": "heating_only"}},
        roof={"pv": {"roofs": [{"kwp": 200}]}, "costs": {"pv_eur_per_kwp": 4000}},
        interest={"costs": {"interest_rate": 0.03}},
    )
    own, (meter, *_), rows = found["optimum"], found["variations"], found["ranking"]
    assert meter["heating"]["annual_cost_eur"]["total"] < own["heating"]["annual_cost_eur"]["total"]
    assert [row["name"] for row in rows if not row["is_reference"]] == [None, "meter", "roof"]
    (boiler,), (plant,) = (
        [r for r in rows if r["name"] is None and r["is_reference"] == b] for b in (True, False)
    )
    cheap, dear = (future["saving_eur"] for future in own["reference"]["futures"])
    assert [[f["rank"] == 1 for f in row["futures"]] for row in (boiler, plant)] == [
        [True, False],
        [False, True],
    ]
    assert (plant["worst_regret_eur"], boiler["worst_regret_eur"]) == pytest.approx((-cheap, dear))
