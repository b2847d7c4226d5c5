"""The whole search against the deterministic equivalent, enumeration and hand calculations."""

import json
from copy import deepcopy
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from needs import quick_for
from studies import random_years, searched, small_config

from quarteropt.accounts.interest import annuity_factor
from quarteropt.config.load import vary
from quarteropt.errors import ProofError
from quarteropt.sizing import reduction
from quarteropt.sizing.bound.equivalent import solve_equivalent
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.outcome.summary import summarise
from quarteropt.sizing.problem import risk_measure
from quarteropt.sizing.state import State

BATTERY = {"enabled": True, "eur_per_kwh": 200, "eur_per_kw": 100}
RISK = {"weight": 0.6, "level": 0.6}
REDUCED = {"reduction_accuracy": 1, "keep_scenarios": 1}
STEPWISE = {"operation": "stepwise"}
PLANT = {"heat_pump": {"optimise": True}, "elements": {"optimise": True}}
LISTS = {"name": "a", "dwellings": 10, "pump": {"sizes_kw": [2, 3, 5.5, 9, 16]}}
LISTS["space_heating"] = {"element_kw": 1, "element_counts": [0, 1, 3, 8]}
CASES = {
    "two groups": ({"groups": 2}, {"groups": 2}),
    "free PV": ({"pv": {"optimise": True}, "costs": {"pv_eur_per_kwp": 700}}, {}),
    "tariff": ({}, {"swing": 1.2}),
    "battery": ({"battery": BATTERY}, {"swing": 0.5, "battery": 1.0}),
    "risk": ({"risk": RISK}, {"strain": 1.6}),
    "whole plant": (PLANT | {"groups": 2}, {"groups": 2}),
    "whole plant with mass": (PLANT, {"mass": 15.0}),
    "all in linopy": ({"solver": {"lp": "linopy"}}, {}),
}


def objective(study, design):
    return risk_measure(study.annual_costs(design), study.config.risk)


@pytest.mark.parametrize("case", quick_for(list(CASES), "whole plant with mass"))
def test_inverter_optimum_and_bound_equal_the_deterministic_equivalent(case):
    settings, kind = CASES[case]
    config, years = small_config(**settings), random_years(2 if "linopy" in case else 3, **kind)
    units, cost = solve_equivalent(config, years)
    study, state = searched(config, years)
    assert state.best == units and study.design["storage_size"].any()
    assert (state.cost, state.lower_bound) == pytest.approx((cost, cost), rel=1e-7)
    assert (study.design["battery_size"] > 0) == (case == "battery")
    assert ("certificate" in {task.method.operation for task in study.ledger.entries}) != ("linopy" in case)


@pytest.mark.slow
def test_a_suppliers_lists_equal_the_deterministic_equivalent():
    config, years = vary(small_config(**PLANT), {"groups": [LISTS]}), random_years(2)
    units, cost = solve_equivalent(config, years)
    study, state = searched(config, years)
    assert (state.best, state.cost) == (units, pytest.approx(cost, rel=1e-7))
    assert study.design["pump_size"][0] in LISTS["pump"]["sizes_kw"]


@pytest.mark.parametrize("seed", range(2))
def test_plain_sahc_reaches_the_deterministic_equivalent(seed):
    config, years = small_config(search={"method": "plain", "bound": False}), random_years(2, seed=seed)
    units, cost = solve_equivalent(config, years)
    _, state = searched(config, years)
    assert (state.best, state.cost, state.lower_bound) == (units, pytest.approx(cost), None)


@pytest.mark.parametrize("risk", [{}, RISK])
def test_reduction_leaves_the_inverter_optimum_alone(risk, monkeypatch):
    monkeypatch.setattr("quarteropt.sizing.bound.rounds.PILOT_FROM", 0)
    years = random_years(40, strain=1.3)
    _, full = searched(small_config(risk=risk, search={"reduction_accuracy": 0, "keep_scenarios": 40}), years)
    study, reduced = searched(small_config(risk=risk, search=REDUCED), years)
    assert (reduced.best, reduced.cost) == (full.best, pytest.approx(full.cost))
    assert reduced.lower_bound == pytest.approx(full.cost, rel=1e-7)
    assert reduced.expected_cost_bound <= study.annual_costs(study.design).mean() + 1e-6


@pytest.mark.parametrize("risk", [{}, RISK])
def test_stepwise_bound_holds_for_every_design(risk):
    study, state = searched(small_config(heat_pump=STEPWISE, risk=risk, search=REDUCED), random_years(8))
    grid = product(range(0, 2400, 400), range(0, 1200, 300))
    least = min(objective(study, study.space.with_amounts(study.design, dict(enumerate(at)))) for at in grid)
    assert state.lower_bound <= min(least, state.cost) and state.cost <= 1.002 * least
    assert state.cost == objective(study, study.design)


@pytest.mark.slow
def test_stepwise_bound_is_the_inverter_optimum_at_a_tolerance_of_zero_and_near_it_by_default():
    years = random_years(3, groups=2)
    _, optimum = solve_equivalent(small_config(2), years)
    _, exact = searched(small_config(2, heat_pump=STEPWISE, search={"bound_tolerance": 0}), years)
    _, quick = searched(small_config(2, heat_pump=STEPWISE), years)
    assert exact.lower_bound == pytest.approx(optimum, rel=1e-7)
    assert optimum - 0.001 * abs(optimum) < quick.lower_bound <= optimum


@pytest.mark.slow
def test_all_groups_move_at_once_and_the_cost_is_a_full_solves():
    study, state = searched(small_config(6, heat_pump=STEPWISE), random_years(2, groups=6))
    climbed = [r["best_design"]["tanks"] for r in study.rounds if r["finished_phase"] == "climb"]
    moved = {a["group"] for a, b in zip(climbed[0], climbed[1], strict=True) if a != b}
    whole = [task for task in study.ledger.entries if task.method.operation == "stepwise" and not task.beside]
    assert len(moved) >= 3 and len(whole) <= 2 * len(climbed) + 4
    dispatched = np.mean([study.schedule(s).cost for s in range(2)])
    assert state.cost == pytest.approx(study.space.capital(study.design) + 365 / 2 * dispatched)


def test_search_resumes_where_the_reduced_set_hid_unmet_heat(monkeypatch):
    monkeypatch.setattr(reduction, "CRITICAL_CELLS", 0)
    years = random_years(8)
    years[5].heat_demand[0, 0, 36] += 70
    study, state = searched(small_config(heat_pump=STEPWISE, search=REDUCED | {"bound": False}), years)
    assert (5, 1) in state.kept
    assert study.ledger[study.problem.task(study.design)].unmet.sum() == 0


def test_no_subproblem_is_solved_twice_and_states_survive_json(monkeypatch):
    solved, solve = [], Evaluator.solve

    def counting(self, tasks, ledger):
        solved.extend((task, *cell) for task, cells in tasks.items() for cell in np.argwhere(cells))
        solve(self, tasks, ledger)

    monkeypatch.setattr(Evaluator, "solve", counting)
    years = random_years(8)
    years[5].heat_demand[0, 0, 36] += 70
    _, state = searched(small_config(heat_pump=STEPWISE, search=REDUCED), years)
    assert len(solved) == len(set(solved)) > 100 and state.cutting.shortages
    assert State.from_json(json.loads(json.dumps(state.as_json()))) == state


def test_milp_can_stand_in_for_the_kernel():
    years = [replace(year, pump_steps=np.ones(1)) for year in random_years(1)]
    group = {"name": "a", "dwellings": 2, "pump": {"rated_kw": 10}, "space_heating": {"fixed_litres": 200}}
    group["hot_water"] = {"max_litres": 100}
    config = vary(small_config(heat_pump=STEPWISE, time={"horizon_days": 1}), {"groups": [group]})
    years = [year.cut(slice(24)) for year in years]
    kernel, milp = (
        searched(vary(config, {"solver": {"stepwise": kind, "mip_gap": 0.001}}), years)[1]
        for kind in ("kernel", "milp")
    )
    assert kernel.best == milp.best and kernel.cost == pytest.approx(milp.cost, rel=0.003)


def test_extensions_at_zero_give_the_earlier_result():
    _, plain = searched(small_config(heat_pump=STEPWISE), random_years(3))
    off = {"battery": {"enabled": True, "max_modules": 0}, "risk": {"weight": 0, "level": 0.5}}
    _, state = searched(small_config(heat_pump=STEPWISE, **off), random_years(3, battery=1.0))
    assert (state.best, state.cost) == (plain.best, pytest.approx(plain.cost))


@pytest.mark.parametrize(("weight", "litres"), [(0, 0), (0.3, 0), (0.4, 100), (1, 100)])
def test_risk_aversion_by_hand(weight, litres):
    """One year in four has a peak that lacks 1 kWh without a tank, which is 182.5 kWh at the year's scale.

    The tank's price is set to half of that year's penalty. So it pays once (1 - w) / 4 + w > 1 / 2.
    """
    quiet = random_years(1)[0]
    names = ("heat_demand", "standing_loss", "ramp_loss", "grid_price", "feed_in_price")
    pumps = {"pump_capacity": np.ones((1, 2, 48)), "pump_rated_kw": np.array([10.0])}
    quiet = replace(
        quiet, **{name: 0 * getattr(quiet, name) for name in names}, **pumps, unmet_price=np.array(1.0)
    )
    peak = replace(quiet, heat_demand=quiet.heat_demand.copy())
    peak.heat_demand[0, 0, 10] = 2 + 4 + 1
    costs = {"tank_eur_per_litre": 182.5 / 2 / 100 / annuity_factor(0.07, 20)}
    config = small_config(costs=costs, risk={"weight": weight, "level": 0.75})
    assert searched(config, [quiet, quiet, peak, quiet])[1].best[:2] == (litres // 100, 0)


def test_loose_bound_saves_work_and_still_holds():
    years = random_years(4, groups=2)
    exact, optimum = searched(small_config(2), years)
    loose, state = searched(small_config(2, search={"bound_tolerance": 0.05}), years)
    assert 0.95 * state.cost <= state.lower_bound <= optimum.cost + 1e-6 <= state.cost + 2e-6
    assert len(loose.ledger.entries) < len(exact.ledger.entries)


@pytest.mark.parametrize("operation", ["inverter", "stepwise"])
def test_a_bound_above_a_known_cost_is_an_error_and_no_gap_of_zero(operation, monkeypatch):
    from quarteropt.dispatch.lp import bound

    certify = bound.Certificate.cut

    def too_high(*arguments, **keywords):
        cut = certify(*arguments, **keywords)
        cut[0] += 5
        return cut

    monkeypatch.setattr(bound.Certificate, "cut", too_high)
    with pytest.raises(ProofError, match=r"lower bound of .* lies above"):
        searched(small_config(heat_pump={"operation": operation}), random_years(2))


def test_a_range_in_which_no_plant_covers_the_demand_names_its_limits():
    rooms = {"element_kw": 0.1, "max_elements": 2, "max_litres": 100}
    group = {"name": "a", "dwellings": 10, "pump": {"max_kw": 1}, "space_heating": rooms}
    config = vary(small_config(**PLANT), {"groups": [group], "heat_pump": STEPWISE})
    summary = summarise(searched(config, random_years(2, strain=6.0))[0])
    (shortage,) = summary["shortages"]
    for key in ("space_heating.max_elements", "pump.max_kw"):
        assert f"groups[0].{key}" in shortage["remedy"] and f"groups[0].{key}" in " ".join(summary["notes"])


@pytest.mark.parametrize("operation", ["stepwise", "inverter"])
def test_a_penalty_that_no_design_avoids_does_not_end_the_search_early(operation):
    config, years = small_config(2, heat_pump={"operation": operation}), random_years(2, groups=2)
    for year in years:
        year.heat_demand[1, 0, 0] = 100
    study, mild = searched(config, deepcopy(years))
    for year in years:
        year.heat_demand[1, 0, 0] = 10_000
    _, dire = searched(config, years)
    assert dire.cost > 50 * mild.cost
    assert study.annual_costs(study.space.design(dire.best)).mean() - mild.cost < 100
