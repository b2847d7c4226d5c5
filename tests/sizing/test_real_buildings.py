"""Boilers, power limits, meters, subsidies and rising prices in the search."""

from dataclasses import replace

import numpy as np
import pytest
from needs import quick_for
from studies import random_years, searched, small_config

from quarteropt.accounts.interest import annuity_factor
from quarteropt.accounts.levelling import levelled
from quarteropt.config.load import vary
from quarteropt.sizing.bound.audit import audit
from quarteropt.sizing.bound.equivalent import solve_equivalent
from quarteropt.sizing.bound.pieces import surcharges
from quarteropt.sizing.space import DesignSpace

PLANT = {"heat_pump": {"optimise": True}, "elements": {"optimise": True}}
ONE_WINDOW = {"time": {"window_days": 2}}


def same_as_equivalent(config, years):
    config = vary(config, ONE_WINDOW)
    units, cost = solve_equivalent(config, years)
    study, state = searched(config, years)
    assert (state.best, state.cost, state.lower_bound) == (units, *[pytest.approx(cost, rel=1e-7)] * 2)
    return study


@pytest.mark.parametrize("limit", quick_for([False, True], True))
def test_a_sized_boiler(limit):
    years = [
        replace(year, fuel_price=np.full((1, 48), 0.06)) for year in random_years(2, boiler=True, limit=limit)
    ]
    sized = {"boiler": {"optimise": True}, "costs": {"boiler_eur_per_kw": 40}}
    config = small_config(**PLANT, **sized, tariff={"standing_eur_per_year": 120})
    (group,) = config.model_dump(exclude_unset=True)["groups"]
    for use in ("space_heating", "hot_water"):
        group[use] |= {"boiler_step_kw": 1}
    study = same_as_equivalent(vary(config, {"groups": [group]}), years)
    assert study.design["boiler_size"].any() and study.design["pump_size"].any()


@pytest.mark.parametrize("households", quick_for([0.4, 0.2], 0.2))
def test_a_cascade_with_free_pv_whichever_meter_is_dearer(households):
    years = [replace(year, household_price=np.full(48, households)) for year in random_years(2)]
    free = {"pv": {"optimise": True}, "costs": {"pv_eur_per_kwp": 800}}
    study = same_as_equivalent(small_config(**free, risk={"weight": 0.5, "level": 0.5}), years)
    assert 0 < study.design["pv_size"] < study.config.pv.kwp
    if households > 0.25:
        assert all(found.dispatch == pytest.approx(found.optimum) for found in audit(study))


@pytest.mark.slow
def test_a_subsidy_below_at_and_above_its_cap_and_rising_prices():
    years, invested = random_years(2), []

    def size(cap):
        costs = {"subsidy_share": 0.9, "subsidy_cap_eur": cap, "electricity_rise": 0.02}
        config = small_config(**PLANT, costs=costs, emissions={"price_eur_per_t": 80})
        study = same_as_equivalent(config, years)
        invested.append(study.space.eligible(study.design))

    size(1000)
    size(1e6)
    size(np.mean(invested).item())
    assert 1000 < invested[0] < invested[2] < invested[1] < 1e6


def test_subsidy_by_hand():
    config = small_config(costs={"subsidy_share": 0.3, "tank_eur_per_litre": 1, "pump_eur_per_kw": 500})
    space = DesignSpace(config)
    design = space.with_amounts(space.design(space.start()), {0: 1000, 1: 500})
    # The tanks, two pumps of 10 kW and 8 kW of elements, but not the PV.
    assert space.eligible(design) == pytest.approx(1500 + 10_000 + 8 * 134)
    capped = DesignSpace(vary(config, {"costs": {"subsidy_cap_eur": 2000}}))
    full = annuity_factor(0.07, 20) * space.investments(design).sum()
    assert capped.capital(design) == pytest.approx(full - annuity_factor(0.07, 20) * 600)


def test_levelled_prices_are_worth_as_much_as_the_rising_ones():
    (year,) = random_years(1, boiler=True, cascade=True)
    emissions = {"price_eur_per_t": 100, "grid_kg_per_kwh": 0.4, "fuel_kg_per_kwh": 0.2}
    config = small_config(
        costs={"electricity_rise": 0.02, "fuel_rise": 0.04}, emissions=emissions, boiler={"optimise": True}
    )
    level, discount = levelled(year, config), 1.07 ** -np.arange(1, 21)
    for name, rise, co2 in (("grid", 1.02, 0.04), ("household", 1.02, 0.04), ("fuel", 1.04, 0.02)):
        paid = getattr(year, f"{name}_price").flat[0] * rise ** np.arange(20) + co2
        assert getattr(level, f"{name}_price").flat[0] * discount.sum() == pytest.approx(paid @ discount)
    assert (level.feed_in_price == year.feed_in_price).all()


def test_the_table_of_surcharges_is_each_sizes_sum():
    (year,), sizes = random_years(1, cascade=True, swing=0.8), np.array([0, 1, 5, 20, 300.0])
    assert surcharges(year, sizes) == pytest.approx([year.household_surcharge(kwp).sum() for kwp in sizes])
