"""Each choice's own price: by hand, and in searches that are held against all plants."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from needs import quick_for
from studies import random_years, searched, small_config

from quarteropt.accounts.cash import Account, Purchase
from quarteropt.accounts.futures import Prices
from quarteropt.accounts.interest import annuity_factor
from quarteropt.config.load import vary
from quarteropt.config.money import Costs
from quarteropt.errors import InputError
from quarteropt.sizing.bound.equivalent import solve_equivalent
from quarteropt.sizing.bound.pieces import pieces_below, surcharges
from quarteropt.sizing.space import DesignSpace

LISTS = {
    "pump_prices_eur": {2: 2500, 6: 4000, 12: 5000},
    "tank_prices_eur": {200: 500, 1000: 900},
    "boiler_prices_eur": {5: 1500, 20: 2500},
    "tank_fixed_eur": 150,
    "boiler_fixed_eur": 800,
}


def prices(config, **sizes):
    space = DesignSpace(config)
    design = space.design(0 * space.upper).with_sizes(**sizes)
    return space, design, {(p["kind"], p["use"]): p["investment_eur"] for p in space.parts(design)}


@pytest.mark.parametrize(("kw", "eur"), [(1, 2500), (2, 2500), (3, 2875), (9, 4500), (12, 5000), (18, 7500)])
def test_a_pump_is_priced_from_its_list(kw, eur):
    assert prices(small_config(costs=LISTS), pump_size=[kw])[-1]["pump", None] == pytest.approx(2 * eur)


def test_none_and_a_tank_that_exists_cost_nothing():
    owned = {"groups": {"g0": {"hot_water": {"min_litres": 300, "existing_tank": True}}}}
    boiler = {"optimise": True, "standing_eur_per_year": 200, "eur_per_kw_year": 30}
    config = vary(small_config(costs=LISTS | {"pv_fixed_eur": 900}, boiler=boiler), owned)
    space, design, eur = prices(config, pv_size=0)
    assert [eur[part] for part in eur if part[0] in ("tank", "boiler", "pv")] == [0] * 5
    assert space.standing(design) == 0
    kwh = 400 * config.tanks.hot_water.kwh_per_litre
    space, design, eur = prices(config, storage_size=[[0, kwh]], boiler_size=[[6, 2]])
    assert eur["tank", "hot_water"] == pytest.approx(150 + 600) and space.standing(design) == 200 + 8 * 30
    assert [eur["boiler", use] for use in ("space_heating", "hot_water")] == pytest.approx([1875, 625])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"groups": {"g0": {"hot_water": {"existing_tank": True}}}}, "set fixed_litres"),
        ({"costs": {"tank_prices_eur": {"1.000": 900}}}, "write litres"),
        ({"costs": {"pump_prices_eur": {"5": 1, "5.0": 2}}}, "has 5 twice"),
        ({"costs": {"items": [{"name": "x", "group": "nobody"}]}}, "choose from g0"),
        ({"futures": [{"name": "a", "weight": 0}]}, "give one a weight"),
        ({"futures": [{"name": "a"}, {"name": "a"}]}, "used twice"),
        ({"futures": [{"name": "a", "fuel_factor": {20: 1.5}}]}, "fuel_factor"),
    ],
)
def test_faulty_prices_are_named(change, words):
    with pytest.raises(InputError, match=words):
        vary(small_config(), change)


@pytest.mark.parametrize("seed", range(20))
def test_cash_flows_are_worth_each_parts_own_annuity(seed):
    rng = np.random.default_rng(seed)
    span, life = rng.choice([1, 7.5, 20, 33.3]), rng.choice([1, 2.5, 10, 18, 20, 50])
    costs = Costs(interest_rate=rng.choice([0, 0.03, 0.2]), lifetime_years=span)
    found = Account((Purchase(1000, life, 0.02, 300, 40),)).annual_costs(Prices(), costs)
    interest = costs.interest_rate
    assert found["capital"] == pytest.approx(
        1000 * annuity_factor(interest, life) - 300 * annuity_factor(interest, span)
    )
    assert (found["upkeep"], found["standing"]) == pytest.approx((20, 40))


def choosy(boiler_eur, groups=1, **changes):
    rooms = {"pumps": 0, "element_kw": 4, "max_elements": 2, "max_litres": 400, "max_boiler_kw": 10}
    water = {"element_kw": 3, "min_elements": 1, "max_elements": 1, "max_litres": 200, "max_boiler_kw": 5}
    group = {
        "dwellings": 10,
        "pump": {"sizes_kw": [2, 5, 12]},
        "space_heating": rooms | {"boiler_step_kw": 5},
    }
    group["hot_water"] = water | {"boiler_step_kw": 5}
    config = small_config(
        costs=LISTS | {"boiler_fixed_eur": boiler_eur, "subsidy_share": 0.3, "subsidy_cap_eur": 4500},
        boiler={"optimise": True, "standing_eur_per_year": 100},
        heat_pump={"optimise": True},
        elements={"optimise": True},
        tanks={use: {"unit_litres": 200} for use in ("space_heating", "hot_water")},
        time={"window_days": 2},
    )
    years = [
        replace(y, fuel_price=np.full((groups, 48), 0.005)) for y in random_years(2, groups, boiler=True)
    ]
    return vary(config, changes | {"groups": [group | {"name": f"g{g}"} for g in range(groups)]}), years


@pytest.mark.parametrize("boiler_eur", quick_for([0, 40_000], 40_000))
def test_with_foresight_the_optimum_and_its_bound_equal_the_deterministic_equivalent(boiler_eur):
    config, years = choosy(boiler_eur)
    units, cost = solve_equivalent(config, years)
    study, state = searched(config, years)
    assert (state.best, state.cost, state.lower_bound) == (units, *[pytest.approx(cost, rel=1e-7)] * 2)
    assert study.design["boiler_size"].any() == (not boiler_eur)


@pytest.mark.parametrize("boiler_eur", [0, 3000, 40_000])
def test_under_a_controller_the_answer_is_the_best_of_all_plants_and_the_bound_holds(boiler_eur):
    real = {"heat_pump": {"controller": "thermostat"}, "control": {"boiler_mode": "cheapest"}}
    study, state = searched(*choosy(boiler_eur, **real))
    designs = [study.space.design(at) for at in product(*map(range, study.space.upper + 1))]
    costs = study.resolved(lambda: study.known.objectives(designs))
    assert state.lower_bound <= min(costs) == pytest.approx(state.cost)
    assert study.design["boiler_size"].any() == (boiler_eur < 40_000)


def test_a_charge_that_two_boilers_share_is_due_once():
    space = DesignSpace(choosy(0, groups=2)[0])
    designs = (
        space.design(space.start()).with_sizes(boiler_size=[[a, 0], [0, b]])
        for a, b in ((0, 0), (0, 5), (5, 5))
    )
    assert list(map(space.standing, designs)) == [0, 100, 100]


@pytest.mark.parametrize("seed", range(3))
def test_few_pieces_lie_just_below_the_surcharge_of_many_sizes(seed):
    (year,), sizes = random_years(1, seed=seed, cascade=True, swing=0.8), np.linspace(0, 80, 3000)
    year = replace(year, feed_in_price=year.grid_price[::-1], feed_in_paid_in_full=np.array(1.0))
    table = surcharges(year, sizes)
    assert table[::500] == pytest.approx([year.household_surcharge(kwp).sum() for kwp in sizes[::500]])
    corners, (values,) = pieces_below(sizes, table[None])
    below = table - np.interp(sizes, corners, values)
    assert len(corners) < 70 and -1e-9 < below.min() <= below.max() < 1e-3 * np.ptp(table)
