"""Money and CO2, against hand calculations from the profile sets and the dispatch files."""

import numpy as np
import pytest
from profiles.reference_year import weather
from scipy.interpolate import RegularGridInterpolator

from quarteropt.accounts.cash import payback_years
from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.profiles.build import profile_sets
from quarteropt.sizing.api import dispatch_dataset, summarise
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


FUTURES = [
    {"name": "flat", "weight": 2},
    {"name": "dear", "fuel_factor": {2030: 1, 2040: 2}, "co2_eur_per_t": {2028: 20, 2038: 120}},
    {"name": "green", "weight": 0.5, "electricity_factor": {2020: 1.2, 2060: 0.4}},
    {"name": "shown", "weight": 0, "fuel_factor": {2028: 0}},
]
HEATERS = {"fixed_litres": 500, "elements": 4, "element_kw": 6, "boiler_kw": 0}
TWO = {
    "heat_pump": {"controller": "thermostat"},
    "groups": [
        {"name": name, "dwellings": dwellings, "floor_area_m2": 90 * dwellings, "pump": {"rated_kw": 8}}
        | {"space_heating": HEATERS, "hot_water": HEATERS}
        for name, dwellings in (("a", 10), ("b", 4))
    ],
    "futures": FUTURES,
    "reference": {"fuel_eur_per_kwh": 0.11, "standing_eur_per_year": 70, "fuel_kg_per_kwh": 0.25},
    "rent": {"levy_share": 0.1, "repair_share": 0.15, "cap_eur_per_m2_month": 0.3},
    "costs": {
        "first_year": 2028,
        "fuel_rise": 0.01,
        "pump_lifetime_years": 12,
        "items": [
            {"name": "Radiators", "eur": 9000, "lifetime_years": 30, "subsidy_share": 0.2, "group": "b"},
            {"name": "Flue", "eur": 2000, "upkeep": 0.01, "side": "reference"},
            {"name": "Manager", "eur_per_year": 300, "side": "both"},
        ],
    },
}


def annuity(years):
    return 0.05 / (1 - 1.05**-years)


@pytest.mark.parametrize("metering", METERS)
def test_two_buildings_in_each_future_year_by_year(metering):
    config, profiles, flows, summary = run(metered(metering), TWO)
    tariff, years, ages = config.tariff, np.arange(2028, 2048), np.arange(1, 21)
    alone = profiles.electricity_demand - 30 * profiles.pv_yield
    homes, surplus = (yearly(own.clip(min=0)).mean() for own in (alone, -alone))
    bought, lost = yearly(flows.grid_import).mean() - homes, surplus - yearly(flows.feed_in).mean()
    gas = yearly(profiles.heat_demand).mean() / 0.8
    pumps, others, kept = 4 * 8000, 4 * 1000 + 96 * 134, 1 + np.zeros(20)
    paths = [
        (kept, kept, 0 * kept),
        (kept, np.clip(1 + (years - 2030) / 10, 1, 2), np.minimum(20 + 10 * (years - 2028), 120) / 1000),
        (1.2 - 0.02 * (years - 2020), kept, 0 * kept),
        (kept, 0 * kept, 0 * kept),
    ]
    savings, first = [], []
    for (grid, fuel, co2), stated in zip(paths, summary["reference"]["futures"], strict=True):
        plant = bought * ((tariff.heating_eur_per_kwh or 0.3) * grid + 0.36 * co2) + 0.08 * lost
        plant += tariff.heating_standing_eur_per_year + 300
        boiler = gas * (0.11 * fuel * 1.01 ** (ages - 1) + 0.25 * co2) + 70 + 20 + 20 + 300
        lead = boiler - plant - pumps * (ages == 12)
        # Four years of the second pumps are left, and ten of the radiators.
        lead[-1] += pumps * annuity(12) / annuity(4) + 9000 * annuity(30) / annuity(10)
        lead = np.append(0, np.cumsum(lead / 1.05**ages)) + 1000 + 2000 - pumps - others - 0.8 * 9000
        savings.append(lead[-1] * ANNUITY)
        first.append((plant[0], boiler[0]))
        assert stated["saving_eur"] == pytest.approx(savings[-1])
        assert stated["payback_years"] == pytest.approx(payback_years(np.arange(21.0), lead))
    weights, reference, groups = np.array([2, 1, 0.5, 0]) / 3.5, summary["reference"], summary["groups"]
    assert reference["saving_eur"] == pytest.approx(weights @ savings) and min(savings) < 0 < max(savings)
    assert sum(group["saving_eur"] for group in groups) == pytest.approx(weights @ savings)
    costs = summary["annual_cost_eur"]
    assert reference["annual_cost_eur"] - costs["total"] + costs["unmet_heat"] == pytest.approx(
        weights @ savings
    )
    assert reference["quarter_cost_eur"] - summary["quarter_cost_eur"] == pytest.approx(weights @ savings)
    assert summary["investment_eur"] == pytest.approx(pumps + others + 9000 + 30_000)
    year = summary["first_year"]
    assert [own["bills_eur"]["total"] for own in (year, year["reference"])] == pytest.approx(weights @ first)
    # The large house is below the cap, and the small one with its radiators above it.
    levies = [group["first_year"]["warm_rent_change_eur_per_m2_month"]["levy"] for group in groups]
    assert levies == pytest.approx([0.085 * (pumps + others) / 2 / 900 / 12, 0.3])
    change = year["warm_rent_change_eur_per_m2_month"]["total"] * 1260 * 12
    assert change == pytest.approx(12 * np.dot(levies, [900, 360]) + np.subtract(*(weights @ first)))


def test_the_map_gives_each_futures_saving_at_its_levelled_prices():
    futures = [
        {"name": "a"},
        {"name": "b", "fuel_factor": {2026: 1, 2045: 2}, "electricity_factor": {2026: 0.9}},
    ]
    reference = run(TWO | {"futures": futures})[-1]["reference"]
    chart = reference["price_map"]
    axes = "electricity_eur_per_kwh", "fuel_eur_per_kwh"
    saving = RegularGridInterpolator([chart[axis] for axis in axes], np.array(chart["saving_eur"]))
    for future in reference["futures"]:
        assert saving([future[axis] for axis in axes]).item() == pytest.approx(future["saving_eur"])


@pytest.mark.parametrize("controller", ["thermostat", "foresight"])
@pytest.mark.parametrize("metering", METERS)
def test_the_references_boiler_saves_nothing_in_any_future_even_beside_a_battery(metering, controller):
    circuit = {"pumps": 0, "elements": 0, "fixed_litres": 0, "boiler_kw": 200}
    change = {
        "heat_pump": {"controller": controller},
        "groups": {"a": {"space_heating": circuit, "hot_water": circuit}},
        "reference": {"efficiency": 0.9, "investment_eur": 0},
        "tariff": {"heating_standing_eur_per_year": 0},
        "battery": {"enabled": metering != "heating_only", "min_modules": 2, "max_modules": 2},
        "futures": FUTURES,
    }
    futures = run(metered(metering), change)[-1]["reference"]["futures"]
    assert [future["saving_eur"] for future in futures] == pytest.approx([0] * 4, abs=0.01)


def test_a_hybrid_is_run_at_each_futures_prices_and_at_the_first_years():
    hybrid = {"heat_pump": {"controller": "thermostat"}, "control": {"boiler_mode": "cheapest"}}

    def at(eur, **more):
        return run(hybrid, {"boiler": {"fuel_eur_per_kwh": eur}}, more)[-1]

    futures = [{"name": "same"}, {"name": "triple", "fuel_factor": {2026: 1, 2027: 3}}]
    both, cheap, dear = at(0.06, futures=futures), at(0.06), at(0.18)
    assert cheap["boiler_heat_share"] > both["boiler_heat_share"] > dear["boiler_heat_share"] + 0.1
    assert both["first_year"]["boiler_heat_share"] == pytest.approx(cheap["boiler_heat_share"])
    assert both["first_year"]["bills_eur"] == pytest.approx(cheap["first_year"]["bills_eur"])
    low, high = (own["reference"]["saving_eur"] for own in (cheap, dear))
    savings = [future["saving_eur"] for future in both["reference"]["futures"]]
    assert savings == pytest.approx([low, high + (low - high) * ANNUITY / 1.05])


@pytest.mark.parametrize("heat_pump", [{"controller": "pv_surplus"}, {}, {"operation": "stepwise"}])
def test_a_feed_in_above_the_heaters_price_is_paid_in_full_and_the_bound_holds(heat_pump):
    old = {"tariff": {"feed_in_eur_per_kwh": 0.29}, "search": {"bound": True, "method": "guided"}}
    _, profiles, flows, summary = run(metered("cascade"), old, {"heat_pump": heat_pump})
    alone = profiles.electricity_demand - 30 * profiles.pv_yield
    homes, surplus, grid, fed = (
        yearly(own).mean()
        for own in (alone.clip(min=0), (-alone).clip(min=0), flows.grid_import, flows.feed_in)
    )
    assert summary["annual_cost_eur"]["energy"] == pytest.approx(
        0.3 * homes + 0.22 * (grid - homes) - 0.29 * fed
    )
    electricity = summary["heating"]["annual_cost_eur"]["electricity"]
    assert electricity == pytest.approx(0.22 * (grid - homes) + 0.29 * (surplus - fed)) and 0 < fed < surplus
    assert summary["gap"] > 0


def test_the_quarters_cost_has_the_households_under_any_metering():
    dark = {"pv": {"roofs": []}, "time": {"first_day": 1, "horizon_days": 365, "step_minutes": 120}}
    dark |= {"heat_pump": {"controller": "thermostat"}, "groups": {"a": {"electricity_kwh": 25_000}}}
    summary = run(metered("heating_only"), dark, {"tariff": {"standing_eur_per_year": 150}})[-1]
    heating = summary["heating"]["annual_cost_eur"]["total"]
    assert summary["quarter_cost_eur"] == pytest.approx(heating + 25_000 * 0.3 + 150)


def test_district_heat_pays_for_its_capacity_and_the_reference_for_its_own_fuel():
    circuit = {"pumps": 0, "elements": 0, "fixed_litres": 0, "boiler_kw": 100}
    change = {
        "groups": {"a": {"space_heating": circuit, "hot_water": circuit}},
        "boiler": {"efficiency": 1, "fuel_eur_per_kwh": 0.14, "eur_per_kw_year": 35},
        "reference": {"investment_eur": 0},
    }
    assert "reference.fuel_eur_per_kwh" in " ".join(run(change)[-1]["notes"])
    summary = run(change, {"reference": {"fuel_eur_per_kwh": 0.1}})[-1]
    heat, reference = summary["heat_demand_kwh"], summary["reference"]
    assert reference["saving_eur"] == pytest.approx(heat * (0.1 / 0.8 - 0.14) - 200 * 35)
    assert reference["break_even_fuel_eur_per_kwh"] == pytest.approx(0.8 * (0.14 + 7000 / heat))
    assert "reference.fuel_eur_per_kwh" not in " ".join(summary["notes"])
