import numpy as np
import pytest
from studies import small_config

from quarteropt.config.load import load_config
from quarteropt.config.study import Risk
from quarteropt.sizing.problem import cvar, risk_measure
from quarteropt.sizing.space import annuity_factor, describe_design, design_space, sizes_of
from quarteropt.sizing.years import window_slices


def test_annuity_repays_the_investment():
    assert sum(annuity_factor(0.07, 20) / 1.07**year for year in range(1, 21)) == pytest.approx(1)
    assert annuity_factor(0, 20) == 0.05


@pytest.mark.parametrize("units", [(1, 0, 1, 0), (0, 1, 1, 0)])
def test_100_litres_cost_86_euros_for_either_use(units):
    space = design_space(small_config())
    extra = space.capital(space.sizes(units)) - space.capital(space.sizes((0, 0, 1, 0)))
    assert extra / annuity_factor(0.07, 20) == pytest.approx(86)


def test_default_capital_by_hand():
    space = design_space(load_config([], {"battery": {"enabled": True}, "costs": {"tank_fixed_eur": 100}}))
    investment = 2 * 45 * 469 + (8 + 24) * 134 + 63 * 1329 + 2 * 100 + 3000 * 0.86
    battery = 2 * (5 * 433 + 2.5 * 504)
    expected = investment * annuity_factor(0.07, 20) + battery * annuity_factor(0.07, 15)
    assert space.capital(space.sizes((10, 20, 1, 2))) == pytest.approx(expected)


def test_fixed_and_largest_sizes():
    group = {"name": "a", "dwellings": 2, "floor_area_m2": 200}
    config = load_config(
        [], {"groups": [group | {"space_heating": {"max_litres": 750}, "hot_water": {"fixed_litres": 333}}]}
    )
    space = design_space(config)
    design = describe_design(config, space.sizes(space.start(50)))
    assert [tank["litres"] for tank in design["tanks"]] == [700, 333]
    assert space.units(sizes_of(design)) == space.start(50)


def test_a_year_has_26_fortnights_and_a_day():
    assert [window.stop - window.start for window in window_slices(load_config([]).time)] == [1344] * 26 + [
        96
    ]


def test_cvar_by_hand():
    costs = np.array([10.0, 40, 20, 30])
    assert [cvar(costs, level) for level in (0, 0.5, 0.9)] == pytest.approx([25, 35, 40])
    assert cvar(costs, 0.6) == pytest.approx((40 + 0.6 * 30) / 1.6)
    assert risk_measure(costs, Risk(weight=0.2, level=0.5)) == pytest.approx(0.8 * 25 + 0.2 * 35)
