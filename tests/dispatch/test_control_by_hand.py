"""Each controller's rules, on plants so small that their course can be worked out on paper."""

import numpy as np
import pytest
import xarray as xr
from windows import USES

from quarteropt.config.control import Control
from quarteropt.config.load import load_config
from quarteropt.dispatch.api import read_inputs
from quarteropt.dispatch.control.plant import run_controller
from quarteropt.errors import InputError

# In its first days a controller keeps the tanks full, so the tests start after two quiet months.
QUIET = 24 * 60


def run(controller, rooms, water=0.0, operation="stepwise", settings=None, **changes):
    """Hourly steps, a pump of 4 kW in two load steps at COP 4, and no losses. Lists follow the quiet time."""

    def series(values, before):
        return np.concatenate([np.full(QUIET, before), np.broadcast_to(values, len(rooms))])

    data = {
        "heat_demand": (("group", "use", "time"), [[series(rooms, 0), series(water, 0)]]),
        **{"electricity_demand": [0.0], "pv_yield": [0.0], "pumps": (1, 0), "storage_size": (10.0, 0.0)},
        **{"cop": 4.0, "pump_capacity": 4.0, "pump_steps": 2, "pv_size": 1.0, "element_efficiency": 1.0},
        **dict.fromkeys(
            ["element_capacity", "standing_loss", "ramp_loss", "boundary_fill", "minimum_fill"], 0.0
        ),
        **{"grid_price": 0.25, "feed_in_price": 0.1, "unmet_price": 100.0, "step_hours": 1.0},
    }
    for name, value in (data | changes).items():
        if isinstance(value, list):
            data[name] = ("time", series(value, 0.25 if name == "grid_price" else 0))
        elif name != "heat_demand":
            data[name] = ("use", list(value)) if isinstance(value, tuple) else value
    window = xr.Dataset(data, {"group": ["a"], "use": USES})
    schedule = run_controller(*read_inputs(window, window), operation, controller, Control(**settings or {}))
    return {name: flow[..., QUIET:].squeeze() for name, flow in schedule.flows.items()}


def test_thermostat_runs_from_the_lower_set_point_to_the_upper():
    flows = run("thermostat", [1] * 16, pv_yield=[9] * 16)
    # From 10 down to 3 kWh, then a load step of 2 against the demand of 1, up to 9 kWh.
    assert flows["storage_level"][0] == pytest.approx([10, 9, 8, 7, 6, 5, 4, 3, 4, 5, 6, 7, 8, 9, 8, 7])


def test_pv_surplus_fills_the_tank_with_what_the_households_leave():
    flows = run(
        "pv_surplus",
        [6, 0, 0, 0, 0, 0],
        pv_yield=[0, 0.3, 1.5, 9, 9, 9],
        electricity_demand=[0, 0, 1, 0, 0, 0],
        element_capacity=9.0,
    )
    # A load step takes 0.5 kWh, of which 0.3 is too small a share.
    assert flows["pump_heat"][0] == pytest.approx([0, 0, 2, 4, 0, 0])


def test_pv_surplus_preheats_the_mass_which_then_replaces_demand():
    mass = {"mass_capacity": 3.0, "mass_loss": 0.5, "storage_size": (0.0, 0.0), "operation": "inverter"}
    flows = run("pv_surplus", [2] * 25 + [0, 2], pv_yield=[0] * 25 + [9, 0], **mass)
    assert flows["pump_heat"][0, -3:] == pytest.approx([2, 3, 0.5], abs=1e-3)
    assert flows["preheat"][-3:] == pytest.approx([0, 3, -1.5], abs=1e-3)


def test_hot_water_gets_the_pumps_first():
    flows = run("thermostat", [4], [2], pumps=(0, 1), storage_size=(0.0, 0.0))
    assert flows["unmet_heat"] == pytest.approx([2, 0])


def test_pumps_go_to_the_circuit_that_has_no_elements():
    flows = run("thermostat", [4], [2], pumps=(0, 1), storage_size=(0.0, 0.0), element_capacity=(0.0, 9.0))
    assert flows["pump_heat"] == pytest.approx([4, 0]) and flows["element_heat"] == pytest.approx([0, 2])


def test_elements_wait_until_the_tank_reaches_its_reserve():
    flows = run("thermostat", [6] * 5, element_capacity=20.0)
    # The tank gives 6 and 2 kWh, and the elements then only what the pump lacks.
    assert flows["element_heat"][0] == pytest.approx([0, 0, 2, 2, 2])


BOILER = {"boiler_size": (20.0, 0.0), "boiler_efficiency": 0.8, "storage_size": (0.0, 0.0)}
each_controller = pytest.mark.parametrize("controller", ["thermostat", "pv_surplus", "forecast"])


@each_controller
@pytest.mark.parametrize(
    ("mode", "fuel", "pumps"), [("backup", 0.04, 4), ("cheapest", 0.04, 0), ("cheapest", 0.06, 4)]
)
def test_a_boiler_backs_the_pumps_up_or_takes_over_when_it_is_cheaper(controller, mode, fuel, pumps):
    # The pumps' heat costs 0.0625 EUR a kWh, and the boiler's 0.05 or 0.075.
    flows = run(controller, [6] * 3, settings={"boiler_mode": mode}, fuel_price=fuel, **BOILER)
    assert (flows["pump_heat"][0, -1], flows["boiler_heat"][0, -1]) == pytest.approx((pumps, 6 - pumps))


@pytest.mark.parametrize(("fuel", "elements"), [(0.1, 0), (0.3, 3)])
def test_the_cheaper_backup_runs_first(fuel, elements):
    flows = run("thermostat", [9, 9], fuel_price=fuel, element_capacity=3.0, **BOILER)
    assert (flows["element_heat"][0, 0], flows["boiler_heat"][0, 0]) == pytest.approx(
        (elements, 5 - elements)
    )


@each_controller
def test_scarce_power_goes_to_the_pumps_before_the_elements(controller):
    limits = {"power_limit": [3, 1.5, 0.7, 0], "storage_size": (0.0, 0.0), "element_capacity": 9.0}
    flows = run(controller, [6] * 4, **limits)
    assert flows["pump_heat"][0] == pytest.approx([4, 4, 2, 0])
    assert flows["element_heat"][0] == pytest.approx([2, 0.5, 0.2, 0])


@each_controller
def test_the_boiler_heats_where_there_is_no_pump_or_it_cannot_run(controller):
    flows = run(controller, [4, 4], pump_capacity=[4, 0], fuel_price=0.1, **BOILER)
    assert flows["boiler_heat"][0] == pytest.approx([0, 4])
    flows = run(controller, [4, 4], pumps=(0, 0), fuel_price=0.1, **BOILER)
    assert flows["boiler_heat"][0] == pytest.approx([4, 4])


def test_a_sliver_of_heat_comes_from_the_element_rather_than_a_whole_load_step():
    flows = run("thermostat", [0.4, 0.6], storage_size=(0.0, 0.0), element_capacity=9.0)
    assert flows["element_heat"][0] == pytest.approx([0.4, 0]) and flows["pump_heat"][0] == pytest.approx(
        [0, 2]
    )


@pytest.mark.parametrize("controller", ["thermostat", "pv_surplus", "forecast"])
def test_after_one_shortage_the_mass_is_kept_warm_for_the_next_peak(controller):
    day = [1] * 23 + [20]
    flows = run(controller, day * 3, mass_capacity=50.0, mass_loss=0.01, storage_size=(0.0, 0.0))
    assert np.flatnonzero(flows["unmet_heat"][0]).tolist() == [23]


def test_battery_takes_what_is_left_and_covers_the_deficit():
    battery = {"battery_size": 10.0, "battery_power": 0.2, "battery_standing_loss": 0.1}
    battery |= {"battery_charge_efficiency": 0.9, "battery_discharge_efficiency": 0.8}
    flows = run("pv_surplus", [0, 0], pv_yield=[3, 0], electricity_demand=[0, 5], **battery)
    assert flows["battery_discharge"] == pytest.approx([0, 2 * 0.9 * 0.9 * 0.8])


def test_forecast_buys_heat_and_charges_the_battery_in_the_cheap_hours():
    prices = np.tile([0.1] * 6 + [0.4] * 18, 30)
    battery = {"battery_size": 20.0, "battery_power": 0.5, "battery_standing_loss": 0.0}
    battery |= {"battery_charge_efficiency": 0.9, "battery_discharge_efficiency": 0.9}
    common = {"grid_price": list(prices), "electricity_demand": [0.5] * 720, "operation": "inverter"}
    flows = run("forecast", [0.4] * 720, **common)
    assert flows["pump_heat"][0, -24:-18].sum() > 0.95 * 24 * 0.4
    flows = run("forecast", [0] * 720, **common, **battery)
    assert flows["grid_import"][-42:-24].sum() < 0.05 * 18 * 0.5


def test_a_lower_set_point_above_the_upper_is_refused():
    with pytest.raises(InputError, match=r"control\.thermostat_on_fill.*above thermostat_off_fill"):
        load_config([], {"control": {"thermostat_on_fill": 0.95}})
