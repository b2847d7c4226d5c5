"""The bivalence point, the rules of thumb and the nearly best ranges, against hand calculations."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from studies import random_years, searched, small_config

from quarteropt.analysis import analyse
from quarteropt.analysis.bivalence import short_days, threshold
from quarteropt.cli.check import describe
from quarteropt.profiles.design_day import Cold, ColdGroup
from quarteropt.sizing.rule_of_thumb import rule_design
from quarteropt.sizing.space import DesignSpace


def steady(rooms_kw, water_kw, share):
    """Two days of constant demand each, with a pump for either use that gives `share` of its rating."""
    (year,) = random_years(1)
    return replace(
        year,
        heat_demand=np.repeat([[rooms_kw, water_kw]], 24, axis=-1).astype(float),
        pump_capacity=np.full((1, 2, 48), share * year.pump_rated_kw[0]),
        pumps=np.ones((1, 2)),
    )


@pytest.mark.parametrize(
    ("rooms", "water", "pumps", "short"),
    [
        ((7, 9), (2, 2), (1, 1), [False, True]),
        ((0, 0), (4, 6), (1, 1), [False, True]),
        ((9, 11), (3, 3), (2, 0), [False, True]),
    ],
)
def test_a_day_is_short_if_the_pumps_that_may_serve_it_are_too_small(rooms, water, pumps, short):
    space = DesignSpace(small_config())
    year = replace(steady(rooms, water, 0.5), pumps=np.array([pumps]))
    assert short_days(year, space.design(space.start()), 24).tolist() == [short]


def test_the_bivalence_point_is_where_load_and_pump_cross():
    air = np.random.default_rng(0).uniform(-15, 15, 3000)
    load, pump = 15 - air, 20 + 0.25 * air
    assert threshold(air, load > pump) == pytest.approx(-4, abs=0.05)
    assert threshold(air, load > 99) is None and threshold(air, load > -1) is None


@pytest.mark.parametrize(("boiler", "backups"), [(False, [2, 0, 0, 0]), (True, [0, 0, 4, 0])])
def test_rules_of_thumb(boiler, backups):
    sized = {"heat_pump": {"optimise": True, "operation": "stepwise"}, "elements": {"optimise": True}}
    config = small_config(**sized, boiler={"optimise": boiler})
    space = DesignSpace(config)
    study = SimpleNamespace(config=config, space=space, design=space.design(space.start()))
    group = ColdGroup(np.array([[[18.0]], [[2.0]]]), np.array([np.inf]), np.full(2, 0.5), np.full(2, 2.0), 48)
    design = rule_design(study.config, study.design, Cold(-12, 20, [group]))
    # 80 % of 20 kW at half the rating is 2 x 16 kW, and 640 litres. A day's 48 kWh take 1,032 litres.
    assert [part["amount"] for part in space.parts(design)][:3] == [700, 1100, 16]
    assert [*design["element_size"][0] / 2, *design["boiler_size"][0]] == backups


def test_the_rule_of_thumb_takes_the_climates_day_whatever_years_were_drawn():
    config = small_config(elements={"optimise": True}, demand={"space_heating_model": "degree_days"})
    mild, cold = (
        analyse("rule_of_thumb", searched(config, [steady(kw, (1, 1), 1)])[0]) for kw in ((1, 1), (9, 9))
    )
    assert mild["design"]["elements"] == cold["design"]["elements"]
    assert f"in 20 years (mean {mild['design_day']['air_c']:.1f} C)" in describe(config)


def test_every_size_in_a_nearly_best_range_is_nearly_best():
    study, state = searched(small_config(), random_years(3, seed=1))
    curves = analyse("cost_curves", study)["curves"]
    assert any(low < high for low, high in (curve["nearly_best"] for curve in curves))
    for curve in curves:
        for end in curve["nearly_best"]:
            cost = study.annual_costs(study.space.with_amounts(study.design, {curve["axis"]: end})).mean()
            assert cost <= state.cost + 0.005 * abs(state.cost) + 1e-6
