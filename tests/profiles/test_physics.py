"""The heating curve, the circulation loss and the building's mass, against hand calculations."""

import numpy as np
import pytest
import xarray as xr
from windows import checked_cost

from quarteropt import solve_window
from quarteropt.config.load import load_config
from quarteropt.profiles import heat_pump
from quarteropt.profiles.build import profile_sets
from quarteropt.weather.ensemble import reference_days, simulate
from quarteropt.weather.source import weather_model

GROUP = {"name": "a", "dwellings": 29, "floor_area_m2": 3190, "space_heating_kwh": 149_000}


@pytest.fixture(scope="module")
def profiles():
    default = load_config([])
    model = weather_model(default.weather, default.site)
    year, reference = simulate(model, 1, [1]), reference_days(model)

    def build(group=(), air_c=None, **changes):
        weather = year if air_c is None else year.assign(temperature=xr.full_like(year.temperature, air_c))
        config = load_config([], {"groups": [GROUP | dict(group)]} | changes)
        return profile_sets(config, weather, reference).isel(scenario=0)

    build.reference = reference
    return build


def test_curve_by_hand():
    curve = load_config([], {"heating_curve": {}}).heating_curve
    flows = heat_pump.curve_c(curve, np.array([-20, -12, 4, 20, 30]))
    assert flows == pytest.approx([55, 55, 20 + 35 * 0.5 ** (1 / 1.3), 20, 20])


@pytest.mark.parametrize(("high_c", "cop"), [(40, 3.6 - 0.63 / 2), (45, 2.97), (55, 2.56)])
def test_a_buffers_spread_costs_cop(profiles, high_c, cop):
    """At 2 C this curve asks for 35 C, and the table has 3.60, 2.97 and 2.56 at 35, 45 and 55 C."""
    curve = {"design_air_c": -16, "design_flow_c": 50, "exponent": 1}
    found = profiles(air_c=2, heating_curve=curve, tanks={"space_heating": {"high_c": high_c}}).cop
    assert found.sel(use="space_heating").values == pytest.approx(cop)
    assert found.sel(use="hot_water").values == pytest.approx((2.97 + 2.56) / 2)


def test_a_flow_for_each_step_equals_one_flow_at_a_time():
    table, rng = load_config([]).groups[0].pump.table, np.random.default_rng(0)
    air, flow = rng.uniform(-15, 30, 50), rng.uniform(25, 70, 50)
    each = [float(heat_pump.cop(table, np.array(a), float(f))) for a, f in zip(air, flow, strict=True)]
    assert heat_pump.cop(table, air, flow) == pytest.approx(each, rel=2e-3)
    assert heat_pump.cop(table, air, np.full(50, 45.0)) == pytest.approx(heat_pump.cop(table, air, 45.0))


def test_circulation_adds_an_even_loss_to_hot_water_alone(profiles):
    more = profiles({"circulation_kwh_per_m2": 10}).heat_demand - profiles().heat_demand
    assert more.sel(use="hot_water").values == pytest.approx(31_900 / 35_040)
    assert not more.sel(use="space_heating").any()


def test_mass_and_its_loss_by_hand(profiles):
    found = profiles({"comfort_band_k": 1.5}, time={"step_minutes": 60})
    degree_days = float((15 - profiles.reference.temperature).clip(min=0).sum("day").mean())
    kw_per_k = 149_000 / 24 / degree_days
    assert found.mass_capacity.item() == pytest.approx(1.5 * 0.046 * 3190)
    assert found.mass_loss.item() == pytest.approx(1 - np.exp(-kw_per_k / (0.046 * 3190)), rel=1e-4)
    assert "mass_capacity" not in profiles()


def test_the_kernel_matches_the_lp_with_all_physics_on(profiles):
    year = profiles({"comfort_band_k": 1, "circulation_kwh_per_m2": 8}, heating_curve={})
    window = year.isel(time=slice(96 * 70, 96 * 74)).assign(storage_size=("use", [20.0, 70.0]), pv_size=63.0)
    stepwise, inverter = solve_window(window, window), solve_window(window, window, "inverter")
    assert checked_cost(window, window, stepwise, stepwise=True) == pytest.approx(float(stepwise.cost))
    assert 0 <= stepwise.cost - inverter.cost <= 0.02 * 0.25 * float(inverter.grid_import.sum())
    assert inverter.cost < solve_window(window.drop_vars("mass_capacity"), window, "inverter").cost - 1


@pytest.mark.parametrize("operation", ["stepwise", "inverter"])
def test_a_designs_pumps_and_elements_replace_the_windows(profiles, operation):
    days, design = slice(96 * 20, 96 * 22), xr.Dataset({"storage_size": 20.0, "pv_size": 63.0})
    small = {"pump": {"rated_kw": 12}, "space_heating": {"elements": 9}, "hot_water": {"elements": 9}}
    expected = solve_window(profiles(small).isel(time=days), design, operation)
    found = solve_window(
        profiles().isel(time=days), design.assign(pump_size=12.0, element_size=54.0), operation
    )
    assert expected.element_heat.any() and float(found.cost) == pytest.approx(float(expected.cost), rel=1e-4)
