"""Money and CO2, against hand calculations from the profile sets and the dispatch files."""

import numpy as np
import pytest
from profiles.reference_year import weather

from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.profiles.build import profile_sets
from quarteropt.sizing.api import dispatch_dataset, summarise
from quarteropt.sizing.outcome.worth import payback_years
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import windows_of

WEIGHT, ANNUITY = 365 / 2, 0.05 / (1 - 1.05**-20)
TANKS = {"fixed_litres": 500, "elements": 1, "element_kw": 1, "boiler_kw": 30}
PLANT = {
    "scenarios": {"count": 2},
    "time": {"step_minutes": 60, "first_day": 75, "horizon_days": 2},
    "heat_pump": {"operation": "inverter"},
    "groups": [
        {"name": "a", "dwellings": 10, "floor_area_m2": 900, "pump": {"rated_kw": 3}}
        | {"space_heating": TANKS, "hot_water": TANKS}
    ],
    "pv": {"roofs": [{"kwp": 30}]},
    "boiler": {"efficiency": 0.9, "fuel_eur_per_kwh": 0.2, "standing_eur_per_year": 120},
    "reference": {"efficiency": 0.8, "investment_eur": 1000, "upkeep": 0.02},
    "tariff": {"grid_eur_per_kwh": 0.3, "feed_in_eur_per_kwh": 0.08},
    "costs": {
        "interest_rate": 0.05,
        "pump_eur_per_kw": 1000,
        "tank_eur_per_litre": 2,
        "pv_eur_per_kwp": 1000,
    },
    "search": {"bound": False, "method": "plain"},
}
INVESTMENT = 6 * 1000 + 1000 * 2 + 2 * 134
METERS = {
    "shared": {"standing_eur_per_year": 150, "heating_standing_eur_per_year": -140},
    "heating_only": {"heating_eur_per_kwh": 0.22, "heating_standing_eur_per_year": 90},
    "cascade": {"heating_eur_per_kwh": 0.22, "standing_eur_per_year": 150},
}


def run(*changes):
    config = vary(Config(), PLANT)
    for change in changes:
        config = vary(config, change)
    profiles = profile_sets(config, *weather(0, -4)).assign_coords(scenario=[1, 2])
    study = Study.of(config, windows_of(profiles)).search()
    return config, profiles, dispatch_dataset(study, [1, 2]), summarise(study)


def metered(metering):
    return {"tariff": {"metering": metering} | METERS[metering]}


def yearly(series):
    """By scenario."""
    return WEIGHT * series.sum([dim for dim in series.dims if dim != "scenario"]).values


@pytest.mark.parametrize("metering", METERS)
def test_each_figure_by_hand(metering):
    costs = {"subsidy_share": 0.3, "subsidy_cap_eur": 5000, "electricity_rise": 0.01, "fuel_rise": 0.04}
    config, profiles, flows, summary = run(
        metered(metering), {"costs": costs, "emissions": {"price_eur_per_t": 50}}
    )
    tariff, ages = config.tariff, np.arange(20)
    alone = profiles.electricity_demand - 30 * profiles.pv_yield
    homes, surplus = yearly(alone.clip(min=0)), yearly((-alone).clip(min=0))
    grid, fed, heat = map(yearly, (flows.grid_import, flows.feed_in, profiles.heat_demand))
    fuel, old_fuel = yearly(flows.boiler_heat) / 0.9, heat / 0.8
    assert fuel.mean() > 0 and surplus.min() > 0 and (homes.min() > 0) == (metering != "heating_only")

    def paid(heaters_kwh, fed_kwh, fuel_kwh, fixed, fuel_price=0.2):
        """The whole quarter's payments, by scenario and by year of its life."""
        power = homes * 0.3 + heaters_kwh * (tariff.heating_eur_per_kwh or 0.3)
        steady = 0.05 * (0.36 * (homes + heaters_kwh) + 0.18 * fuel_kwh) - 0.08 * fed_kwh + fixed
        rising = np.outer(power, 1.01**ages) + np.outer(fuel_kwh * fuel_price, 1.04**ages)
        return (rising + (steady + tariff.standing_eur_per_year)[:, None]) / 1.05 ** (ages + 1)

    def both(fuel_price=0.2):
        own = paid(grid - homes, fed, fuel, 120 + tariff.heating_standing_eur_per_year, fuel_price)
        return own, paid(0, surplus, old_fuel, 120 + 20, fuel_price)

    def levelled(payments, investment):
        return ANNUITY * (payments.sum(axis=1) + investment + 30_000)

    plant, boiler = map(levelled, both(), (INVESTMENT - 1500, 1000))
    unheated, reference = levelled(paid(0, surplus, 0 * fuel, 0), 0).mean(), summary["reference"]
    electric = yearly(flows.pump_heat + flows.element_heat).sum()
    used = yearly(flows.pump_heat / profiles.cop + flows.element_heat / 0.95).sum()
    expected = {
        "subsidy_eur": 1500,
        "heat_price_eur_per_kwh": (plant.mean() - unheated) / heat.mean(),
        "seasonal_performance_factor": electric / used,
        "boiler_heat_share": 0.9 * fuel.sum() / (0.9 * fuel.sum() + electric),
        "co2_t": (0.36 * grid + 0.18 * fuel).mean() / 1000,
    }
    assert {key: summary[key] for key in expected} == pytest.approx(expected)
    assert summary["annual_cost_eur"]["total"] == pytest.approx(plant.mean())
    expected = {
        "annual_cost_eur": boiler.mean(),
        "heat_price_eur_per_kwh": (boiler.mean() - unheated) / heat.mean(),
        "co2_t": (0.36 * homes + 0.18 * old_fuel).mean() / 1000,
        "saving_eur": (boiler - plant).mean(),
    }
    assert {key: reference[key] for key in expected} == pytest.approx(expected)
    assert reference["saving_range_eur"] == pytest.approx(sorted(boiler - plant))
    even = map(levelled, both(reference["break_even_fuel_eur_per_kwh"]), (INVESTMENT - 1500, 1000))
    assert next(even).mean() == pytest.approx(next(even).mean())
    lead = np.append(0, np.cumsum((both()[1] - both()[0]).mean(axis=0))) - (INVESTMENT - 1500 - 1000)
    curves = reference["cumulative_cost_eur"]
    assert np.subtract(curves["reference"], curves["plant"]) == pytest.approx(lead)
    assert reference["payback_years"] == pytest.approx(np.interp(0, lead, np.arange(21))) and lead[-1] > 0


@pytest.mark.parametrize("metering", METERS)
def test_a_plant_that_is_only_the_references_boiler_saves_nothing(metering):
    circuit = {"pumps": 0, "elements": 0, "fixed_litres": 0, "boiler_kw": 200}
    change = {
        "groups": {"a": {"space_heating": circuit, "hot_water": circuit}},
        "reference": {"efficiency": 0.9, "investment_eur": 0},
        "tariff": {"heating_standing_eur_per_year": 0},
        "costs": {"fuel_rise": 0.03, "electricity_rise": 0.02},
    }
    summary = run(metered(metering), change)[-1]
    reference = summary["reference"]
    assert reference["saving_range_eur"] == pytest.approx([0, 0], abs=1e-3)
    assert reference["annual_cost_eur"] == pytest.approx(summary["annual_cost_eur"]["total"])
    assert reference["co2_t"] == pytest.approx(summary["co2_t"]) and summary["boiler_heat_share"] == 1
    assert summary["seasonal_performance_factor"] is reference["break_even_fuel_eur_per_kwh"] is None


@pytest.mark.parametrize("pump_years", [7.5, 30])
def test_the_cumulative_cost_ends_where_the_yearly_cost_says(pump_years):
    summary = run({"costs": {"pump_lifetime_years": pump_years}})[-1]
    curve = summary["reference"]["cumulative_cost_eur"]["plant"]
    assert curve[0] == pytest.approx(INVESTMENT)
    assert curve[-1] * ANNUITY == pytest.approx(summary["heating"]["annual_cost_eur"]["total"])


@pytest.mark.parametrize(
    ("lead", "years"), [([-3, -1, 3], 1.25), ([-3, 1, -1], None), ([0, 1, 2], 0), ([1, -1, 1], 1.5)]
)
def test_a_plant_is_paid_back_once_it_stays_ahead(lead, years):
    assert payback_years(np.arange(3.0), np.array(lead, float)) == years
