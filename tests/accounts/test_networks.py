"""Networks and borefields from the config to the summary, against one group and against hand calculations."""

from dataclasses import replace
from functools import cache

import pytest

from quarteropt.config.load import load_config
from quarteropt.config.schema import Config
from quarteropt.sizing.outcome.summary import summarise
from quarteropt.sizing.pool.draw import drawn_pool, drawn_years
from quarteropt.sizing.study import Study
from quarteropt.weather.source import weather_model

pytestmark = pytest.mark.slow

ROWS = [{"flow_c": 35, "cop": [3, 3]}, {"flow_c": 70, "cop": [3, 3]}]
BARE = {"elements": 0, "fixed_litres": 0}
PLANT = {
    "pump": {"table": {"air_c": [-30, 40], "heat_kw": [120, 120], "flows": ROWS}},
    "space_heating": BARE,
    "hot_water": BARE,
}


def house(name, rooms, water, dwellings=10):
    demands = {"space_heating_kwh": rooms, "hot_water_kwh": water, "electricity_kwh": 2000 * dwellings}
    return {"name": name, "dwellings": dwellings, "floor_area_m2": 80 * dwellings} | demands


TWO = [house("A", 90_000, 12_000), house("B", 30_000, 8_000)]
CENTRE = {"name": "Centre", "groups": ["A", "B"]}


@cache
def model():
    return weather_model(Config().weather, Config().site)


def summary(groups, networks=(), **settings):
    base = {
        "time": {"step_minutes": 60},
        "scenarios": {"count": 2},
        "demand": {"space_heating_model": "degree_days"},
        "heat_pump": {"operation": "inverter", "controller": "thermostat", "ramp_loss": 0},
        "pv": {"roofs": []},
        "search": {"bound": False},
        "costs": {"interest_rate": 0, "pump_eur_per_kw": 100},
        "reference": {"efficiency": 0.9},
    }
    config = load_config([], base | {"groups": groups, "networks": list(networks)} | settings)
    years = list(drawn_years(config, model(), [1, 2]))
    pool = drawn_pool(config, model()) if config.scenarios.pool else None
    return summarise(replace(Study.of(config, years, pool), stored_weather=model).search())


def test_without_pipes_a_network_is_sized_and_costed_as_one_group():
    plant = {"pump": {"model": "field_median", "sizes_kw": [15, 20, 25, 30]}}
    plant |= {use: {"max_litres": 1500, "element_kw": 20} for use in ("space_heating", "hot_water")}
    settings = {"heat_pump": {"optimise": True, "controller": "pv_surplus"}, "pv": {"roofs": [{"kwp": 40}]}}
    settings |= {"heating_curve": {}, "scenarios": {"count": 2, "pool": 6, "cover_one_in": 3}}
    joined = summary(TWO, [CENTRE | plant], **settings)
    single = summary([house("Centre", 120_000, 20_000, 20) | plant | {"buildings": 2}], **settings)
    assert (joined["tanks"], joined["pumps"]) == (single["tanks"], single["pumps"])
    for key in ("quarter_cost_eur", "heat_price_eur_per_kwh", "annual_cost_eur"):
        assert joined[key] == pytest.approx(single[key], rel=1e-6)
    assert joined["reference"]["saving_eur"] == pytest.approx(single["reference"]["saving_eur"], rel=1e-6)


@pytest.mark.parametrize("metering", ["shared", "cascade", "heating_only"])
def test_loss_electricity_and_capital_by_hand_and_the_reference_pays_none(metering):
    """The pipes run at 53 and 33 C."""
    tariff, price = {"metering": metering}, 0.25 if metering == "shared" else 0.2
    tariff |= {} if metering == "shared" else {"heating_eur_per_kwh": price}
    found = summary(TWO, [CENTRE | PLANT | {"trench_m": 200, "substations_eur": 16_000}], tariff=tariff)
    apart = summary([group | PLANT for group in TWO], tariff=tariff)
    heat = [group["heat_demand_kwh"] for group in apart["groups"]]
    electricity = (sum(heat) + 200 * 0.2 * 33 * 8.76) * (1 / 3 + 0.02)
    capital = 2 * 120 * 100 / 20 + 200 * 600 / 30 + 16_000 / 20
    for group, alone, kwh in zip(found["groups"], apart["groups"], heat, strict=True):
        share, cost = kwh / sum(heat), group["annual_cost_eur"]
        assert (group["heat_demand_kwh"], group["plant_share"]) == pytest.approx((kwh, share))
        assert group["electricity_kwh"] == pytest.approx(share * electricity)
        assert (cost["capital"], cost["electricity"]) == pytest.approx(
            (share * capital, share * price * electricity)
        )
        assert group["saving_eur"] == pytest.approx(
            0.12 * kwh / 0.9 - share * (capital + price * electricity)
        )
        assert group["saving_eur"] + cost["total"] == pytest.approx(
            alone["saving_eur"] + alone["annual_cost_eur"]["total"]
        )
    assert found["investment_eur"] == pytest.approx(24_000 + 120_000 + 16_000)
    assert found["reference"]["quarter_cost_eur"] == pytest.approx(apart["reference"]["quarter_cost_eur"])


def test_a_boilers_heat_is_pumped_round_too():
    fired = BARE | {"pumps": 0, "boiler_kw": 200}
    plant = {"space_heating": fired, "hot_water": fired, "boiler": {"efficiency": 1}, "trench_m": 200}
    groups = summary(TWO, [CENTRE | plant])["groups"]
    heat, fuel = (sum(group[key] for group in groups) for key in ("heat_demand_kwh", "fuel_kwh"))
    assert fuel == pytest.approx(heat + 200 * 0.2 * 33 * 8.76)
    assert sum(group["annual_cost_eur"]["electricity"] for group in groups) == pytest.approx(
        0.25 * 0.02 * fuel
    )


def test_a_borefield_is_paid_for_and_its_brine_stays_above_the_limit():
    tanks = {use: {"fixed_litres": 1000} for use in ("space_heating", "hot_water")}
    network = CENTRE | tanks | {"trench_m": 50, "pump": {"source": "ground"}, "borefield": {"eur_per_m": 100}}
    found = summary([house("C", 9_000, 3_000) | PLANT, *TWO], [network])
    (field,) = found["borefields"]
    (holes,) = (part for part in found["fixed_parts"] if part["kind"] == "boreholes")
    assert (holes["group"], holes["eur"], holes["lifetime_years"]) == ("Centre", 100 * field["length_m"], 50)
    assert field["group"] == "Centre" and field["drawn_share"] == pytest.approx(1, abs=0.05)
    assert -1.5 <= field["design_brine_c"] < field["lowest_brine_c"] < 3
