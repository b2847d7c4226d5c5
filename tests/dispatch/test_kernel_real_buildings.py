"""The kernel with a boiler, a power limit and pumps that stop, on paper and against the linopy model."""

import numpy as np
import pytest
import xarray as xr
from windows import REAL_BUILDING, USES, as_arrays, checked_cost, random_window

from quarteropt import solve_window
from quarteropt.config.study import Solver
from quarteropt.dispatch.kernel.sweep import solve_stepwise
from quarteropt.dispatch.lp.conformity import point_of
from quarteropt.dispatch.lp.general import LinopyWindow
from quarteropt.dispatch.plant import Backups

KINDS = [{}, {"strain": 2.0}, {"swing": 1.4}, {"battery": 30.0, "swing": 0.5}, {"mass": 40.0}]


def on_paper(rooms, water=None, tanks=(0.0, 0.0), boiler=None, **changes):
    """Steps of an hour. Each use has a pump of 4 kW at COP 4 in two load steps. No elements, no losses."""
    idle = np.zeros(len(rooms))
    data = {
        "heat_demand": (("group", "use", "time"), [[rooms, water or idle]]),
        **dict.fromkeys(["electricity_demand", "pv_yield"], ("time", idle)),
        "storage_size": ("use", list(tanks)),
        **{"pumps": 1, "cop": 4.0, "pump_capacity": 4.0, "pump_steps": 2, "step_hours": 1.0, "pv_size": 1.0},
        **dict.fromkeys(["element_size", "standing_loss", "ramp_loss", "boundary_fill", "minimum_fill"], 0.0),
        **{"element_efficiency": 1.0, "grid_price": 0.25, "feed_in_price": 0.05, "unmet_price": 100.0},
    }
    if boiler is not None:
        data |= {"boiler_size": boiler, "boiler_efficiency": 0.8, "fuel_price": 0.08}
    data |= {name: ("time", value) if isinstance(value, list) else value for name, value in changes.items()}
    return xr.Dataset(data, {"group": ["a"], "use": USES})


def solve(*arguments, **changes):
    window = on_paper(*arguments, **changes)
    return solve_window(window, window).isel(group=0)


def test_boiler_backs_the_pumps_up_before_the_elements():
    result = solve((12,), boiler=3.0, element_size=9.0)
    assert [float(result[f"{name}_heat"].sum()) for name in ("pump", "boiler", "element")] == [8, 3, 1]
    assert float(result.cost) == pytest.approx(2 * 0.25 + 3 * 0.1 + 0.25)


def test_boiler_that_is_cheaper_than_the_pumps_fills_the_tank_for_them():
    result = solve((0, 8), tanks=(5, 0), boiler=3.0, fuel_price=0.04)
    assert result.boiler_heat.values[0] == pytest.approx([3, 3])
    assert float(result.cost) == pytest.approx(6 * 0.05 + 0.5 * 0.25)


def test_elements_on_surplus_come_before_the_boiler():
    result = solve((5,), boiler=9.0, element_size=9.0, pumps=0, pv_yield=[2.0])
    assert (float(result.element_heat.sum()), float(result.cost)) == pytest.approx((2, 3 * 0.1))


@pytest.mark.parametrize(
    "none", [{"pumps": 0}, {"pump_size": 0.0, "pump_rated_kw": 4.0}, {"pump_capacity": 0.0}]
)
def test_boiler_alone_charges_ahead_of_a_peak_to_spare_the_elements(none):
    result = solve((0, 6), tanks=(31, 0), boiler=4.0, element_size=9.0, **none)
    assert (float(result.boiler_heat.sum()), float(result.cost)) == pytest.approx((6, 6 * 0.1))


def test_scarce_power_goes_to_the_pumps_before_the_elements():
    result = solve((12,), element_size=9.0, power_limit=2.5)
    assert [float(result[f"{name}_heat"].sum()) for name in ("pump", "element", "unmet")] == [8, 0.5, 3.5]


def test_tank_bridges_a_blocked_hour():
    result = solve((0, 6), tanks=(6, 0), element_size=9.0, power_limit=[1.5, 0.0])
    assert result.pump_heat.values[0] == pytest.approx([6, 0])
    assert float(result.cost) == pytest.approx(1.5 * 0.25)


def test_both_tanks_elements_share_the_limit_ahead_of_their_peaks():
    result = solve((0, 1, 0), (0, 0, 5), tanks=(9, 9), pumps=0, element_size=9.0, power_limit=[4.0, 0.0, 2.0])
    assert result.element_heat.values == pytest.approx(np.array([[1, 0, 0], [3, 0, 2]]))
    assert float(result.cost) == pytest.approx(6 * 0.25)


def test_rooms_give_up_a_load_step_for_hot_water_whose_pump_cannot_run():
    frost = (("use", "time"), [[4.0, 4.0], [0.0, 0.0]])
    result = solve((0, 4), (0, 1), tanks=(4, 0), element_size=1.0, power_limit=1.0, pump_capacity=frost)
    assert result.pump_heat.values[0] == pytest.approx([4, 0])
    assert float(result.cost) == pytest.approx(2 * 0.25)


def test_a_third_backup_is_one_more_row_of_the_table(monkeypatch):
    """It gives 6 kWh at a COP of 2, so it gets scarce power before the elements."""
    window, design = as_arrays(on_paper((9,), boiler=1.0, pumps=0, element_size=9.0, power_limit=5.0))
    names, electricity, fuel_cost = window.backups
    window.__dict__["backups"] = Backups(
        (*names, "third"),
        np.append(electricity, [[[0.5, 0.5]]], 0),
        np.append(fuel_cost, 0 * fuel_cost[:1], 0),
    )
    capacity = np.append(np.array([design["element_size"], design["boiler_size"]]), [[[6.0, 0.0]]], 0)
    monkeypatch.setattr(type(window), "backup_heat", lambda *_: capacity)
    schedule = solve_stepwise(window, design)
    assert [schedule.flows[f"{name}_heat"].sum() for name in window.backups.names] == pytest.approx([2, 1, 6])
    assert schedule.cost == pytest.approx(5 * 0.25 + 0.1)


def building(seed, **changes):
    """Every third one has half the power."""
    data = random_window(seed, **KINDS[seed % len(KINDS)], **REAL_BUILDING, **changes)
    return data.assign(power_limit=data.power_limit / (1 if seed % 3 else 2))


@pytest.mark.parametrize("seed", range(5))
def test_dispatch_is_feasible_in_the_linopy_model_at_its_cost(seed):
    data = building(seed, steps=200, groups=1 + seed % 3)
    result = solve_window(data, data)
    assert checked_cost(data, data, result, stepwise=True) == pytest.approx(float(result.cost))
    window, design = as_arrays(data)
    point = point_of(window, design, solve_stepwise(window, design), stepwise=True)
    assert point.broken(1e-7) == []
    surcharge = window.household_surcharge(design["pv_size"]).sum()
    assert point.cost + surcharge == pytest.approx(float(result.cost))


@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(s, marks=pytest.mark.slow) for s in range(4, 8))])
def test_short_windows_come_within_half_a_per_cent_of_the_proven_optimum(seed):
    window, design = as_arrays(building(seed, steps=6, groups=1 + seed % 2))
    best = LinopyWindow(window, True, Solver(mip_gap=0, time_limit_seconds=3600)).schedule(design)
    found = solve_stepwise(window, design)
    assert found.unmet_kwh == pytest.approx(best.unmet_kwh, abs=1e-5)
    power = window.electricity_demand + found.heating_power(window).sum(axis=0)
    excess = found.energy_cost + found.fuel_cost - best.energy_cost - best.fuel_cost
    assert -1e-4 <= excess <= 0.005 * (window.buy_price @ power + found.fuel_cost)
