"""The kernel against the linopy model."""

import pytest
import xarray as xr
from needs import quick_for
from windows import as_arrays, checked_cost, random_window

from quarteropt import solve_window
from quarteropt.config.study import Solver
from quarteropt.dispatch.lp.conformity import point_of
from quarteropt.dispatch.lp.general import LinopyWindow
from quarteropt.dispatch.schedule import Schedule

KINDS = {
    "plain": {},
    "strained": {"strain": 3.0},
    "varying prices": {"swing": 0.5},
    "negative prices": {"swing": 1.4},
    "battery": {"battery": 30.0, "swing": 0.5},
    "mass": {"mass": 60.0, "swing": 0.5},
    "strained mass": {"mass": 20.0, "strain": 3.0},
}


def cost_in_linopy_model(data, result):
    """Put the dispatch into the stepwise model, assert each row and bound, and return the objective."""
    flows = {name: result[name].values for name in result if name != "cost"}
    point = point_of(*as_arrays(data), Schedule(flows, {}), stepwise=True)
    assert point.broken(1e-7) == []
    return point.cost


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", quick_for(range(3), 0))
def test_dispatch_is_feasible_in_the_linopy_model_at_its_cost(kind, seed):
    data = random_window(seed, **KINDS[kind])
    result = solve_window(data, data)
    assert cost_in_linopy_model(data, result) == pytest.approx(float(result.cost), abs=1e-6)


@pytest.mark.parametrize("kind", quick_for(KINDS, "negative prices", "strained mass"))
def test_random_windows_obey_the_rules_and_cost_no_less_than_the_lp(kind):
    for seed in range(10, 18):
        data = random_window(seed, **KINDS[kind])
        stepwise, inverter = solve_window(data, data), solve_window(data, data, "inverter")
        assert checked_cost(data, data, stepwise, stepwise=True) == pytest.approx(float(stepwise.cost))
        assert checked_cost(data, data, inverter, stepwise=False) == pytest.approx(float(inverter.cost))
        assert stepwise.cost >= inverter.cost - 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["plain", "strained", "varying prices", "battery", "mass", "strained mass"])
@pytest.mark.parametrize("seed", [0, 1, 3])
def test_short_windows_come_close_to_the_proven_optimum(kind, seed):
    # With mass many more plans come close to the best, and proving it takes minutes at 12 steps.
    data = random_window(seed, steps=6 if "mass" in kind else 12, groups=1, **KINDS[kind])
    window, design = as_arrays(data)
    best = LinopyWindow(window, True, Solver(mip_gap=0, time_limit_seconds=3600)).schedule(design)
    result = solve_window(data, data)
    assert float(result.unmet_heat.sum()) == pytest.approx(best.unmet_kwh, abs=1e-5)
    gross_bill = 0.25 * float(data.electricity_demand.sum() + (result.pump_heat / data.cop).sum())
    energy_cost = float(result.cost - data.unmet_price * result.unmet_heat.sum())
    assert -1e-4 <= energy_cost - best.energy_cost <= 0.02 * gross_bill


@pytest.mark.parametrize("seed", range(20))
def test_mass_rides_out_peaks_as_well_as_in_the_lp(seed):
    """Without hot water the pumps need no sharing, so whole load steps leave no more heat unmet."""
    data = random_window(seed, groups=1, strain=(1.4, 4.2, 3.0)[seed % 3], mass=(60.0, 15.0)[seed % 2])
    rooms_only = xr.DataArray([1, 0], dims="use")
    data = data.assign(heat_demand=data.heat_demand * rooms_only, storage_size=data.storage_size * rooms_only)
    if seed % 5 == 0:
        data["boundary_fill"] = 0.6
    if seed % 7 == 0:
        data["element_capacity"] = 0.0
    stepwise, inverter = solve_window(data, data), solve_window(data, data, "inverter")
    assert checked_cost(data, data, stepwise, stepwise=True) == pytest.approx(float(stepwise.cost))
    assert float(stepwise.unmet_heat.sum()) == pytest.approx(float(inverter.unmet_heat.sum()), abs=1e-5)


@pytest.mark.parametrize("seed", [0, 1, 4])
def test_a_week_with_mass_comes_as_close_to_the_lp_as_one_without(seed):
    plain = random_window(seed, steps=672, groups=1, swing=0.5).assign(standing_loss=0.0012)
    heavy = plain.assign(mass_capacity=200.0, mass_loss=0.0035)
    (cost, least), (cost_with, least_with) = (
        [float(solve_window(data, data, operation).cost) for operation in ("stepwise", "inverter")]
        for data in (plain, heavy)
    )
    assert cost_with < cost and 0 <= cost_with - least_with <= cost - least


def test_cost_does_not_depend_on_what_was_solved_before():
    first, other = random_window(1), random_window(2, steps=200, groups=3)
    before = solve_window(first, first)
    solve_window(other, other)
    assert solve_window(first, first).identical(before)


@pytest.mark.parametrize("operation", ["stepwise", "inverter"])
def test_battery_of_size_zero_and_constant_price_series_change_nothing(operation):
    data = random_window(3)
    plain = solve_window(data.assign(grid_price=0.25), data, operation)
    with_battery = random_window(3, battery=1.0).assign(battery_size=0.0)
    assert float(solve_window(with_battery, with_battery, operation).cost) == pytest.approx(float(plain.cost))
