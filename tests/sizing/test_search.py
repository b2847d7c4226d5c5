"""The whole search against the deterministic equivalent, enumeration and hand calculations."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from studies import random_years, searched, small_config

from quarteropt.sizing import reduction
from quarteropt.sizing.equivalent import solve_equivalent
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.local import Study
from quarteropt.sizing.search import State
from quarteropt.sizing.space import annuity_factor

BATTERY = {"enabled": True, "eur_per_kwh": 200, "eur_per_kw": 100}
RISK = {"weight": 0.6, "level": 0.6}
REDUCED = {"reduction_accuracy": 1, "keep_scenarios": 1}
STEPWISE = {"operation": "stepwise"}
CASES = {
    "two groups": ({"groups": 2}, {"groups": 2}),
    "free PV": ({"pv": {"optimise": True}, "costs": {"pv_eur_per_kwp": 700}}, {}),
    "tariff": ({}, {"swing": 1.2}),
    "battery": ({"battery": BATTERY}, {"swing": 0.5, "battery": 1.0}),
    "risk": ({"risk": RISK}, {"strain": 1.6}),
}


@pytest.mark.parametrize("case", CASES)
def test_inverter_optimum_and_bound_equal_the_deterministic_equivalent(case):
    settings, kind = CASES[case]
    config, years = small_config(**settings), random_years(3, **kind)
    units, cost = solve_equivalent(config, years)
    _, state = searched(config, years)
    assert state.best == units and any(units[:2])
    assert (state.cost, state.lower_bound) == pytest.approx((cost, cost), rel=1e-7)
    assert (units[-1] > 0) == (case == "battery")


@pytest.mark.parametrize("seed", range(2))
def test_plain_sahc_reaches_the_deterministic_equivalent(seed):
    config, years = small_config(search={"method": "plain", "bound": False}), random_years(2, seed=seed)
    units, cost = solve_equivalent(config, years)
    _, state = searched(config, years)
    assert (state.best, state.cost, state.lower_bound) == (units, pytest.approx(cost), None)


@pytest.mark.parametrize("risk", [{}, RISK])
def test_reduction_leaves_the_inverter_optimum_alone(risk):
    years = random_years(70, strain=1.3)
    _, full = searched(small_config(risk=risk, search={"reduction_accuracy": 0, "keep_scenarios": 70}), years)
    study, reduced = searched(small_config(risk=risk, search=REDUCED), years)
    assert (reduced.best, reduced.cost) == (full.best, pytest.approx(full.cost))
    assert reduced.lower_bound == pytest.approx(full.cost, rel=1e-7)
    assert reduced.expected_cost_bound <= study.annual_costs(study.best_sizes(reduced)).mean() + 1e-6


@pytest.mark.parametrize("risk", [{}, RISK])
def test_stepwise_bound_holds_for_every_design(risk):
    study, state = searched(small_config(heat_pump=STEPWISE, risk=risk, search=REDUCED), random_years(8))
    problem, everything = study.problem, study.problem.subset("all")
    designs = [problem.space.sizes((*units, 1, 0)) for units in product(range(0, 24, 4), range(0, 12, 3))]
    study.solve(designs)
    least = min(problem.objective(study.ledger, "stepwise", sizes, everything) for sizes in designs)
    assert state.lower_bound <= min(least, state.cost) and state.cost <= 1.002 * least
    assert state.cost == problem.objective(study.ledger, "stepwise", study.best_sizes(state), everything)


def test_search_resumes_where_the_reduced_set_hid_unmet_heat(monkeypatch):
    monkeypatch.setattr(reduction, "CRITICAL_CELLS", 0)
    years = random_years(8)
    years[5].heat_demand[0, 0, 36] += 70
    config = small_config(heat_pump=STEPWISE, search=REDUCED | {"bound": False})
    study, state = searched(config, years)
    assert (5, 1) in state.kept
    assert study.ledger.entry("stepwise", study.best_sizes(state)).unmet.sum() == 0


def test_no_subproblem_is_solved_twice_and_states_survive_json():
    solved = []

    class Counting(Evaluator):
        def solve(self, operation, tasks, ledger):
            solved.extend((operation, d, *cell) for d, cells in tasks.items() for cell in np.argwhere(cells))
            super().solve(operation, tasks, ledger)

    state = Study.of(Counting(small_config(heat_pump=STEPWISE, search=REDUCED), random_years(8))).search()
    assert len(solved) == len(set(solved)) > 100
    assert State.from_json(state.as_json()) == state


def test_milp_can_stand_in_for_the_kernel():
    years = [replace(year, pump_steps=np.ones(1)) for year in random_years(1)]
    group = {"name": "a", "dwellings": 2, "floor_area_m2": 200, "space_heating": {"fixed_litres": 200}}
    group["hot_water"] = {"max_litres": 100}
    fixed = {"heat_pump": STEPWISE, "time": {"horizon_days": 1}}
    results = []
    for kind in ("kernel", "milp"):
        config = small_config(**fixed, solver={"stepwise": kind, "mip_gap": 0.001})
        config = config.model_copy(update={"groups": [type(config.groups[0])(**group)]})
        results.append(searched(config, years)[1])
    assert results[0].best == results[1].best
    assert results[0].cost == pytest.approx(results[1].cost, rel=0.003)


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
    zeros = {name: 0 * getattr(quiet, name) for name in ("heat_demand", "standing_loss", "ramp_loss")}
    zeros |= {name: 0 * getattr(quiet, name) for name in ("element_capacity", "grid_price", "feed_in_price")}
    quiet = replace(quiet, **zeros, pump_capacity=np.ones((1, 2, 48)), unmet_price=np.array(1.0))
    peak = replace(quiet, heat_demand=quiet.heat_demand.copy())
    peak.heat_demand[0, 0, 10] = 3
    costs = {"tank_eur_per_litre": 182.5 / 2 / 100 / annuity_factor(0.07, 20)}
    config = small_config(costs=costs, risk={"weight": weight, "level": 0.75})
    assert searched(config, [quiet, quiet, peak, quiet])[1].best[:2] == (litres // 100, 0)


def test_loose_bound_saves_work_and_still_holds():
    years = random_years(4, groups=2)
    exact, optimum = searched(small_config(2), years)
    loose, state = searched(small_config(2, search={"bound_tolerance": 0.05}), years)
    assert 0.95 * state.cost <= state.lower_bound <= optimum.cost + 1e-6 <= state.cost + 2e-6
    assert len(loose.ledger.entries) < len(exact.ledger.entries)
