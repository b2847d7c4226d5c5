"""Rare cold, the control variate, and sizing for a real controller."""

from dataclasses import replace

import numpy as np
import pytest
from studies import random_years, searched, small_config

from quarteropt.config.load import vary
from quarteropt.sizing.peak_load import reference_design
from quarteropt.sizing.pool.intervals import pool_mean
from quarteropt.sizing.pool.years import Pool, hard_spells, plain_costs
from quarteropt.sizing.space import DesignSpace
from quarteropt.sizing.summary import summarise

ROOMS = {"element_kw": 1, "fixed_litres": 0}
GROUP = {"name": "a", "dwellings": 10, "pump": {"rated_kw": 10}, "space_heating": ROOMS}
GROUP["hot_water"] = {"pumps": 0, "element_kw": 0, "fixed_litres": 0}


def peaked(peaks, one_in, scenarios=2, **changes):
    """A pump of 10 kW and no tank. Each year has one hour whose demand lies its peak above that."""
    base = random_years(1)[0]
    base = replace(
        base, pumps=np.array([[1.0, 0]]), pump_capacity=np.full((1, 2, 48), 10.0),
        pump_rated_kw=np.array([10.0]), ramp_loss=np.zeros((1, 2)), pump_steps=np.array([2.0]),
    )  # fmt: skip
    years = [replace(base, heat_demand=np.zeros((1, 2, 48))) for _ in peaks]
    for year, peak in zip(years, peaks, strict=True):
        year.heat_demand[0, 0] = np.where(np.arange(48) == 40, 10 + peak, 5)
    pool = {"count": scenarios, "pool": len(peaks), "cover_one_in": one_in}
    config = vary(small_config(scenarios=pool, elements={"optimise": True}), {"groups": [GROUP]})
    config = vary(config, changes)
    return config, years[:scenarios], Pool.of(config, years, reference_design(DesignSpace(config), years[0]))


@pytest.mark.parametrize(
    "heat_pump", [{"operation": "inverter"}, {"operation": "stepwise"}, {"controller": "thermostat"}]
)
@pytest.mark.parametrize(("one_in", "elements", "short"), [(10, 36, 4), (20, 38, 2), (50, 40, 0)])
def test_the_plant_covers_all_but_one_year_in_n(heat_pump, one_in, elements, short):
    peaks = [1, 2, *np.random.default_rng(0).permutation(np.arange(3, 41))]
    summary = summarise(searched(*peaked(np.array(peaks) - 0.5, one_in, heat_pump=heat_pump))[0])
    assert summary["elements"][0]["count"] == elements
    assert summary["pool"]["years_with_unmet_heat"] == short and summary["pool"]["covered"]
    assert 0 <= summary["gap"] < 0.02


@pytest.mark.parametrize("operation", ["inverter", "stepwise"])
def test_the_check_finds_a_spell_that_the_ranking_missed(operation):
    config, years, pool = peaked([1, 2, *[3] * 20, 8.5, 3], 50, heat_pump={"operation": operation})
    pool.hardness[22] = -100
    study, state = searched(config, years, pool)
    assert study.design["element_size"][0, 0] == 9 and state.kept


def test_a_scenario_that_is_an_excused_year_does_not_size_the_plant():
    summary = summarise(searched(*peaked([30, 2.5, *[1] * 8], 10, costs={"element_eur_per_kw": 1000}))[0])
    assert summary["elements"][0]["count"] == 3 and summary["pool"]["excused_scenarios"] == [1]
    price = summary["pool"]["excused_unmet_eur_per_kwh"]
    assert summary["annual_cost_eur"]["unmet_heat"] == pytest.approx(27 * price * 365 / 2 / 2)


def test_a_range_that_cannot_cover_the_pool_is_named_and_the_bound_still_holds():
    group = GROUP | {"space_heating": ROOMS | {"max_elements": 5}}
    summary = summarise(searched(*peaked([1, 2, *range(10, 18)], 10, groups=[group]))[0])
    assert not summary["pool"]["covered"] and "groups[0].space_heating.max_elements" in " ".join(
        summary["notes"]
    )
    assert summary["lower_bound_eur"] <= summary["annual_cost_eur"]["total"]


def test_spells_hold_their_hard_day_and_stay_within_a_window():
    config = small_config(time={"horizon_days": 20, "window_days": 7})
    year = random_years(1)[0].cut(np.arange(480) % 48)
    for day, kwh in ((7, 90), (17, 60)):
        year.heat_demand[0, 0, 24 * day + 9] = kwh
    year.heat_demand[0, 1, 24 * 3 + 9] = 40
    spells = hard_spells(config, year, reference_design(DesignSpace(config), year))
    assert [(steps[0] // 24, len(steps) // 24) for steps, _ in spells] == [(7, 4), (15, 4), (1, 4)]


def test_plain_cost_by_hand():
    config, (year, _), _ = peaked([0, 0], 2)
    flat = {
        "cop": np.full((1, 2, 48), 2.5),
        "electricity_demand": np.ones(48),
        "pv_yield": np.tile([0, 0.1], 24),
    }
    year = replace(year, heat_demand=np.array([[[5.0] * 48, [0] * 48]]), **flat)
    costs = plain_costs(config, year, reference_design(DesignSpace(config), year))
    # Each hour draws 3 kWh, and in every other one the 63 kWp give 6.3.
    pool = Pool([], np.zeros(1), costs[None])
    assert [*pool.predictor(1, 0), *pool.predictor(1, 1)] == pytest.approx([36, 24 * (3 * 0.25 - 3.3 * 0.1)])
    # A pump of 3 kW leaves 2 kW to the elements.
    drawn = 1 + 3 / 2.5 + 2 / year.element_efficiency[0, 0]
    assert pool.predictor(0.3, 0) == pytest.approx(48 * drawn * 0.25)


def test_the_control_variates_interval_holds_the_true_mean_95_times_in_100():
    rng, hits, widths = np.random.default_rng(0), 0, []
    for _ in range(400):
        predictor = rng.normal(1000, 100, 300)
        mean, half = pool_mean(predictor[:10] - 50 + rng.normal(0, 10, 10), predictor, block_years=1)
        hits, widths = hits + (abs(mean - 950) <= half), [*widths, half]
    assert 0.92 <= hits / 400 <= 0.98 and np.mean(widths) < 15


@pytest.mark.parametrize("controller", ["thermostat", "pv_surplus", "forecast"])
@pytest.mark.parametrize("operation", ["stepwise", "inverter"])
def test_the_bound_holds_under_each_controller_though_it_keeps_no_boundary_level(controller, operation):
    config = small_config(
        2, heat_pump={"controller": controller, "operation": operation}, battery={"enabled": True}
    )
    study, state = searched(config, random_years(2, groups=2, battery=1.0, swing=0.5, mass=10.0))
    rng = np.random.default_rng(0)
    others = [study.space.design(np.minimum(rng.integers(0, 30, 12), study.space.upper)) for _ in range(8)]
    assert state.lower_bound <= min(study.annual_costs(design).mean() for design in [study.design, *others])
    dispatched = np.mean([study.schedule(s).cost for s in range(2)])
    assert state.cost == pytest.approx(study.space.capital(study.design) + 365 / 2 * dispatched)
