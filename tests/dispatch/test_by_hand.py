"""Windows so small that their optimum can be worked out on paper."""

import numpy as np
import pytest
import xarray as xr
from windows import USES

from quarteropt import solve_window

both = pytest.mark.parametrize("operation", ["stepwise", "inverter"])


def solve(operation, rooms=(0, 0), tank=0.0, households=0.0, pv=0.0, **changes):
    """One pump of 4 kWh a step in two load steps at COP 4, no elements and no losses."""
    steps = len(rooms)
    data = {
        "heat_demand": (("group", "use", "time"), [[rooms, [0] * steps]]),
        "electricity_demand": ("time", np.broadcast_to(households, steps)),
        "pv_yield": ("time", np.broadcast_to(pv, steps)),
        "pumps": ("use", [1, 0]),
        "storage_size": ("use", [tank, 0.0]),
        **{"cop": 4.0, "pump_capacity": 4.0, "pump_steps": 2, "pv_size": 1.0, "element_efficiency": 1.0},
        **dict.fromkeys(
            ["element_capacity", "standing_loss", "ramp_loss", "boundary_fill", "minimum_fill"], 0.0
        ),
        **{"grid_price": 0.25, "feed_in_price": 0.1, "unmet_price": 100.0},
    }
    data |= {name: ("time", value) if isinstance(value, list) else value for name, value in changes.items()}
    window = xr.Dataset(data, {"group": ["a"], "use": USES})
    return solve_window(window, window, operation)


@both
def test_tank_moves_heat_to_the_pv(operation):
    # Without a tank 1 kWh is sold at 0.10 and bought back at 0.25.
    assert float(solve(operation, (0, 4), pv=[1, 0]).cost) == pytest.approx(0.15)
    assert float(solve(operation, (0, 4), tank=4, pv=[1, 0]).cost) == pytest.approx(0)


def test_stepwise_pump_discards_what_an_inverter_would_not_make():
    stepwise, inverter = solve("stepwise", (1, 1)), solve("inverter", (1, 1))
    assert (float(stepwise.cost), float(inverter.cost)) == pytest.approx((0.25, 0.125))
    assert float(stepwise.discarded_heat.sum()) == pytest.approx(2)


@both
def test_ramp_loss_falls_due_once_from_idle(operation):
    result = solve(operation, (4, 4), ramp_loss=0.05)
    assert result.unmet_heat.values[0, 0] == pytest.approx([0.2, 0])
    assert float(result.cost) == pytest.approx(0.5 + 100 * 0.2)


@both
def test_elements_charge_ahead_of_a_peak(operation):
    result = solve(operation, (0, 10), tank=5, element_capacity=1.0)
    assert float(result.cost) == pytest.approx(0.25 * (2 + 2))


@both
def test_tank_moves_heat_to_the_cheap_hour(operation):
    assert float(solve(operation, (0, 4), tank=4, grid_price=[0.12, 0.4]).cost) == pytest.approx(0.12)


@both
def test_mass_is_preheated_for_a_peak_and_loses_its_share(operation):
    result = solve(operation, (0, 7), mass_capacity=9.0, mass_loss=0.25)
    assert result.preheat.values[0] == pytest.approx([4, -3])
    assert result.mass_level.values[0] == pytest.approx([0, 4])
    assert float(result.cost) == pytest.approx(0.25 * 2)


@both
@pytest.mark.parametrize(("tank_loss", "mass_loss"), [(0.1, 0.5), (0.5, 0.1)])
def test_heat_waits_where_it_loses_less(operation, tank_loss, mass_loss):
    result = solve(operation, (0, 9), tank=3, standing_loss=tank_loss, mass_capacity=3.0, mass_loss=mass_loss)
    assert float(result.unmet_heat.sum()) == pytest.approx(9 - 4 - 3 * 0.9 - 1 * 0.5)


@both
def test_mass_gives_no_heat_back_to_the_tank(operation):
    # The full tank loses 2 kWh in the last step, when the pump is out, however warm the rooms are.
    tank = {"tank": 4, "boundary_fill": 1.0, "standing_loss": 0.5, "pump_capacity": [8, 0]}
    result = solve(operation, (0, 3), mass_capacity=9.0, mass_loss=0.0, **tank)
    assert float(result.unmet_heat.sum()) == pytest.approx(2)


@both
def test_price_rules(operation):
    result = solve(
        operation, (0, 0, 0), households=[2, 0, 0], pv=[0, 3, 5],
        grid_price=[-0.1, 0.2, 0.2], feed_in_price=[0.0, -0.05, 0.3],
    )  # fmt: skip
    # Buying is free, the second surplus is curtailed, and the third sells at the grid price.
    assert float(result.cost) == pytest.approx(-5 * 0.2)
    assert result.curtailed.values.tolist() == [0, 3, 0] and result.feed_in.values.tolist() == [0, 0, 5]
    rules = (
        "grid_price_raised_to_zero",
        "feed_in_price_lowered_to_grid_price",
        "negative_feed_in_price_curtails",
    )
    assert [result.attrs[rule] for rule in rules] == [1, 1, 1]


@both
def test_battery_with_losses_and_a_power_limit(operation):
    battery = {
        "battery_size": 10.0,
        "battery_power": 0.2,
        "battery_charge_efficiency": 0.9,
        "battery_discharge_efficiency": 0.8,
        "battery_standing_loss": 0.1,
    }
    result = solve(operation, households=[0, 5], pv=[3, 0], **battery)
    # The limit lets in 2 of 3 kWh, and 2 * 0.9 * 0.9 * 0.8 come out.
    assert float(result.cost) == pytest.approx(-0.1 * 1 + 0.25 * (5 - 1.296))
