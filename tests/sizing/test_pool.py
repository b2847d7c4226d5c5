"""The counted promise, the pool's mean cost, and sizing for a real controller."""

import json

import numpy as np
import pytest
from studies import GROUP, ROOMS, peaked, random_years, searched, small_config

from quarteropt.config.load import vary
from quarteropt.dispatch.control.plant import run_controller
from quarteropt.sizing.outcome.risk import pool_summary
from quarteropt.sizing.outcome.summary import summarise
from quarteropt.sizing.pool.intervals import pool_mean
from quarteropt.sizing.state import State
from quarteropt.sizing.study import Study


def shortfall(cuts, design):
    """By how many kWh a design surely misses the promise."""
    return sum(max(float((own @ (1.0, *design.only(g).sizes)).max()), 0.0) for g, own in enumerate(cuts))


def pool_of(study):
    return pool_summary(study, study.annual_costs(study.design))


@pytest.mark.parametrize(
    "heat_pump", [{"operation": "inverter"}, {"operation": "stepwise"}, {"controller": "thermostat"}]
)
@pytest.mark.parametrize(("one_in", "elements", "short"), [(10, 36, 4), (50, 40, 0)])
def test_the_plant_covers_all_but_one_year_in_n(heat_pump, one_in, elements, short):
    peaks = [1, 2, *np.random.default_rng(0).permutation(np.arange(3, 41))]
    study, state = searched(*peaked(np.array(peaks) - 0.5, one_in, heat_pump=heat_pump))
    pool = pool_of(study)
    assert study.design["element_size"][0, 0] == elements
    assert pool["years_with_unmet_heat"] == short and pool["covered"]
    assert 0.98 * state.cost < state.lower_bound <= state.cost + 1e-6
    # The four hardest years lack 0.5, 1.5, 2.5 and 3.5 kWh, all in January.
    assert (pool["mean_short_year_kwh"], pool["worst_year_kwh"]) == pytest.approx(
        (2, 3.5) if short else (0, 0)
    )
    rooms = {"group": "a", "use": "space_heating", "years": 4, "kwh": pytest.approx(2), "months": [1]}
    assert pool["shortages"] == [rooms] * bool(short)


@pytest.mark.parametrize("heat_pump", [{"operation": "stepwise"}, {"controller": "thermostat"}])
def test_the_count_finds_short_years_that_the_ranking_missed(heat_pump):
    config, years, pool = peaked([1, 2, *[3] * 46, 18.5, 17.5], 50, heat_pump=heat_pump)
    study = Study.of(config, years, pool)
    study.problem.ranking.hardest[:] = np.arange(50)
    study.problem.ranking.cuts[:] = 0
    assert study.search().design["element_size"][0, 0] == 18
    assert State.from_json(json.loads(json.dumps(study.result.as_json()))) == study.result


def test_the_short_years_are_whichever_make_the_plant_cheapest():
    """The year that is hardest by its heat needs 9 kW of elements, and another a far dearer tank."""
    water = {"pumps": 0, "element_kw": 1, "min_elements": 1, "max_elements": 1, "max_litres": 500}
    config, years, pool = peaked(
        [1, 1, 8.5, *[1] * 7], 10, groups=[GROUP | {"hot_water": water}], costs={"tank_eur_per_litre": 40},
        heat_pump={"controller": "thermostat"},
    )  # fmt: skip
    pool[5].heat_demand[0, 1, 20] = 3
    study = searched(config, years, pool)[0]
    assert study.problem.ranking.hardest[0, 0] == 2 and study.design["element_size"][0, 0] == 9
    assert np.flatnonzero(study.short_years(study.design)).tolist() == [5]


def test_a_scenario_that_may_lack_heat_does_not_size_the_plant():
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


def test_a_controllers_mean_cost_and_peak_are_those_of_all_the_pools_years():
    config, years, pool = peaked([1, 2, 7.5, 3, 4, 5], 50, heat_pump={"controller": "thermostat"})
    study = searched(config, years, pool)[0]
    runs = [run_controller(year, study.design, "inverter", "thermostat", config.control) for year in pool]
    summary, bills = summarise(study), [365 / 2 * run.cost for run in runs]
    assert summary["pool"]["mean_cost_eur"] == pytest.approx(
        study.space.capital(study.design) + np.mean(bills)
    )
    assert summary["peak_grid_kw"] == pytest.approx(runs[2].flows["grid_import"].max())


@pytest.mark.parametrize("seed", range(3))
def test_no_plant_that_keeps_the_promise_breaks_a_cut_or_costs_less_than_the_bound(seed):
    heat_pump = {"controller": "pv_surplus", "optimise": True}
    config = small_config(2, scenarios={"count": 2, "pool": 12, "cover_one_in": 4}, heat_pump=heat_pump)
    config = vary(config, {"elements": {"optimise": True}})
    pool = random_years(12, groups=2, seed=seed, mass=5.0 * (seed == 1), frost=seed == 2)
    (study, state), rng = searched(config, pool[:2], pool), np.random.default_rng(seed)
    designs = [study.space.design(study.space.clip(state.best + rng.integers(-2, 3, 16))) for _ in range(64)]
    study.resolved(lambda: study.known.breaches(designs))
    keep = [design for design in designs if study.keeps_promise(design)]
    assert keep and not any(shortfall(study.problem.ranking.cuts, design) for design in keep)
    assert shortfall(study.problem.ranking.cuts, study.space.design(0 * study.space.upper))
    assert state.lower_bound <= min(study.annual_costs(design).mean() for design in keep)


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
    others = [
        study.space.design(np.minimum(rng.integers(0, 30, len(study.space.axes)), study.space.upper))
        for _ in range(8)
    ]
    assert state.lower_bound <= min(study.annual_costs(design).mean() for design in [study.design, *others])
    dispatched = np.mean([study.schedule(s).cost for s in range(2)])
    assert state.cost == pytest.approx(study.space.capital(study.design) + 365 / 2 * dispatched)
