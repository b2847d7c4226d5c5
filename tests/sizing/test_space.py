import numpy as np
import pytest
from studies import small_config

from quarteropt.accounts.interest import annuity_factor
from quarteropt.config.load import load_config
from quarteropt.config.study import Risk
from quarteropt.errors import InputError
from quarteropt.sizing.problem import cvar, risk_measure
from quarteropt.sizing.space import DesignSpace
from quarteropt.sizing.years import window_slices


def test_annuity_repays_the_investment():
    assert sum(annuity_factor(0.07, 20) / 1.07**year for year in range(1, 21)) == pytest.approx(1)
    assert annuity_factor(0, 20) == 0.05


@pytest.mark.parametrize("axis", [0, 1])
def test_100_litres_cost_86_euros_for_either_use(axis):
    space = DesignSpace(small_config())
    none = space.design(0 * space.upper)
    extra = space.capital(space.with_amounts(none, {axis: 100})) - space.capital(none)
    assert extra / annuity_factor(0.07, 20) == pytest.approx(86)


def test_default_capital_by_hand():
    space = DesignSpace(load_config([], {"battery": {"enabled": True}, "costs": {"tank_fixed_eur": 100}}))
    design = space.design(space.start()).with_sizes(storage_size=[11.6, 93], battery_size=10)
    investment = 2 * 45 * 469 + (8 + 24) * 134 + 63 * 1329 + 2 * 100 + 3000 * 0.86
    battery = 2 * (5 * 433 + 2.5 * 504)
    expected = investment * annuity_factor(0.07, 20) + battery * annuity_factor(0.07, 15)
    assert space.capital(design) == pytest.approx(expected)
    assert space.investments(design).sum() == pytest.approx(investment + battery)


def test_upkeep_lifetimes_and_each_tanks_price_by_hand():
    costs = {
        "space_heating_tank_eur_per_litre": 1,
        "hot_water_tank_eur_per_litre": 3,
        "pump_lifetime_years": 10,
    }
    costs |= {"tank_upkeep": 0.02, "pump_upkeep": 0.03, "element_upkeep": 0.01, "element_fixed_eur": 50}
    space = DesignSpace(load_config([], {"costs": costs | {"interest_rate": 0}, "pv": {"roofs": []}}))
    design = space.design(space.start()).with_sizes(
        storage_size=[11.6, 93], pump_size=20, element_size=[10, 6]
    )
    tanks, pumps, elements = 1000 + 3 * 2000, 2 * 20 * 469, 16 * 134 + (5 + 1) * 50
    upkeep = 0.02 * tanks + 0.03 * pumps + 0.01 * elements
    assert space.capital(design) == pytest.approx((tanks + elements) / 20 + pumps / 10 + upkeep)


def test_ranges_lists_and_fixed_sizes():
    rooms = {"min_litres": 250, "max_litres": 750, "element_counts": [5, 0, 2]}
    water = {"fixed_litres": 333, "min_elements": 1, "max_elements": 3}
    groups = [
        {
            "name": "a",
            "dwellings": 2,
            "space_heating": rooms,
            "hot_water": water,
            "pump": {"sizes_kw": [9, 4]},
        },
        {"name": "b", "dwellings": 2, "pump": {"min_kw": 5, "max_kw": 11, "step_kw": 2.5}},
    ]
    config = load_config(
        [], {"groups": groups, "heat_pump": {"optimise": True}, "elements": {"optimise": True}}
    )
    space = DesignSpace(config)
    amounts = {
        a.name: [a.amount(size) for size in sizes] for a, sizes in zip(space.axes, space.choices, strict=True)
    }
    assert amounts["a, space heating tank"] == [300, 400, 500, 600, 700] and amounts["a, hot water tank"] == [
        333
    ]
    assert amounts["a, space heating elements"] == [0, 2, 5] and amounts["a, hot water elements"] == [1, 2, 3]
    assert amounts["a, heat pumps"] == [4, 9] and amounts["b, heat pumps"] == [5, 7.5, 10]
    largest = space.describe(space.design(space.upper))
    assert largest["pumps"][0] == {"group": "a", "count": 2, "rated_kw": 9}
    assert largest["elements"][0] == {"group": "a", "use": "space_heating", "count": 5, "kw": 30}


@pytest.mark.parametrize(
    ("group", "key"),
    [
        ({"pump": {"min_kw": 9, "max_kw": 8}}, "pump.max_kw"),
        ({"pump": {"min_kw": 9, "sizes_kw": [8]}}, "pump.sizes_kw"),
        ({"hot_water": {"min_litres": 210, "max_litres": 290}}, "hot_water.min_litres"),
        ({"hot_water": {"min_elements": 3, "max_elements": 2}}, "hot_water.min_elements"),
        ({"hot_water": {"max_elements": 3, "element_counts": [1]}}, "hot_water.element_counts"),
    ],
)
def test_a_range_without_a_size_is_named(group, key):
    with pytest.raises(InputError, match=rf"groups\[0\].{key}: "):
        load_config([], {"groups": [{"name": "a", "dwellings": 2} | group]})


def test_a_year_has_26_fortnights_and_a_day():
    assert [window.stop - window.start for window in window_slices(load_config([]).time)] == [1344] * 26 + [
        96
    ]


def test_cvar_by_hand():
    costs = np.array([10.0, 40, 20, 30])
    assert [cvar(costs, level) for level in (0, 0.5, 0.9)] == pytest.approx([25, 35, 40])
    assert cvar(costs, 0.6) == pytest.approx((40 + 0.6 * 30) / 1.6)
    assert risk_measure(costs, Risk(weight=0.2, level=0.5)) == pytest.approx(0.8 * 25 + 0.2 * 35)
