"""At a price of zero, the solvers take the schedule that uses least."""

from dataclasses import replace

import linopy
import numpy as np
import pytest
from windows import as_arrays, checked_cost, random_window

from quarteropt import solve_window
from quarteropt.config.study import Solver
from quarteropt.dispatch.solvers import open_window

WAYS = {
    "kernel": ("stepwise", Solver()),
    "LP": ("inverter", Solver()),
    "linopy LP": ("inverter", Solver(lp="linopy")),
    "MILP": ("stepwise", Solver(stepwise="milp", mip_gap=0)),
}
LOAD_STEP_KWH = 2.0


def steady(**changes):
    """A demand of one load step, and no losses: the least use is the demand itself."""
    data = random_window(0, steps=12, groups=1)
    still = {"heat_demand": 0 * data.heat_demand + LOAD_STEP_KWH, "pump_capacity": 2 * LOAD_STEP_KWH}
    still |= {
        "pump_steps": 2,
        "cop": 4.0,
        "standing_loss": 0.0,
        "ramp_loss": 0.0,
        "pv_yield": 0 * data.pv_yield,
    }
    return data.assign(still | changes)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("changes", "source"),
    [
        ({"feed_in_price": 0.0, "pv_yield": ("time", np.ones(12))}, "pump_heat"),
        ({"feed_in_price": -0.05, "pv_yield": ("time", np.ones(12))}, "pump_heat"),
        ({"grid_price": 0.0}, "pump_heat"),
        ({"grid_price": -0.1}, "pump_heat"),
        ({"fuel_price": 0.0, "boiler_efficiency": 0.9, "boiler_size": 60.0}, "boiler_heat"),
    ],
)
def test_what_is_free_is_not_wasted(way, changes, source):
    data = steady(**changes)
    window, design = as_arrays(data)
    schedule = open_window(window, *WAYS[way]).schedule(design)
    heat = {name: schedule.flows[name].sum() for name in (source, "element_heat", "discarded_heat")}
    assert heat == pytest.approx({source: 48, "element_heat": 0, "discarded_heat": 0}, abs=1e-3)
    homes = max(float(data.grid_price.max()), 0) * data.electricity_demand.sum().item()
    assert schedule.cost == pytest.approx(homes * (source == "boiler_heat"), abs=1e-6)


def free_hours(seed):
    data = random_window(seed, battery=10.0 * (seed % 2), mass=5.0 * (seed > 1), boiler=True, limit=seed > 2)
    free = np.arange(96) // 12 % 3 == seed % 3
    prices = {name: data[name].where(~free, low) for name, low in (("grid_price", -0.02), ("fuel_price", 0))}
    return data.assign(prices | {"feed_in_price": 0.0})


@pytest.mark.parametrize("seed", range(4))
def test_the_lps_thrift_costs_nothing_and_matches_linopys(seed):
    window, design = as_arrays(free_hours(seed))
    ours, theirs = (open_window(window, *WAYS[way]).schedule(design) for way in ("LP", "linopy LP"))
    optimum = open_window(window, *WAYS["LP"]).evaluate(design).cost
    assert [ours.cost, theirs.cost] == pytest.approx([optimum, optimum], rel=1e-7)

    def free_kwh(flows):
        bought, fuel = flows["grid_import"] @ (window.grid_price < 0), flows["boiler_heat"].sum(axis=1) / 0.9
        return bought - flows["feed_in"].sum() + fuel[window.fuel_price == 0].sum()

    assert free_kwh(ours.flows) == pytest.approx(free_kwh(theirs.flows), abs=0.1)


@pytest.mark.parametrize("operation", ["stepwise", "inverter"])
@pytest.mark.parametrize("seed", range(4))
def test_the_bill_is_at_the_true_prices(seed, operation):
    data = free_hours(seed)
    result = solve_window(data, data, operation)
    assert result.cost.item() == pytest.approx(checked_cost(data, data, result, operation == "stepwise"))


def test_a_solver_that_rounds_its_answer_breaks_the_tie_too():
    if "glpk" not in linopy.available_solvers:
        pytest.skip("GLPK is not installed")
    window, design = as_arrays(free_hours(0))
    ours, theirs = (
        open_window(window, "inverter", s).schedule(design) for s in (Solver(), Solver(name="glpk"))
    )
    assert theirs.cost == pytest.approx(ours.cost, rel=1e-5)
    assert theirs.flows["feed_in"].sum() == pytest.approx(ours.flows["feed_in"].sum(), abs=0.1)


def test_a_second_solve_leaves_the_lp_as_it_was():
    window, design = as_arrays(free_hours(0))
    larger = replace(design, sizes=tuple(1.5 * size for size in design.sizes))
    used, fresh = (open_window(window, *WAYS["LP"]) for _ in range(2))
    used.schedule(design)
    assert used.evaluate(larger).cost == pytest.approx(fresh.evaluate(larger).cost)
