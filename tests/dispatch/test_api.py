"""What `solve_window` accepts and refuses."""

import numpy as np
import pytest
import xarray as xr
from windows import random_window

from quarteropt import solve_window

DATA = random_window(5, steps=24)


@pytest.mark.parametrize("operation", ["stepwise", "inverter"])
def test_inputs_align_by_label(operation):
    plain = solve_window(DATA, DATA, operation)
    window = DATA.isel(use=[1, 0]).transpose("time", "use", "group").expand_dims(scenario=[7])
    shuffled = solve_window(window, DATA.isel(group=[1, 0]), operation)
    xr.testing.assert_allclose(shuffled.sel(use=DATA.use), plain)


def test_every_variable_says_what_it_is():
    assert all({"units", "long_name"} <= v.attrs.keys() for v in solve_window(DATA, DATA).data_vars.values())


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("heat_demand", DATA.heat_demand.where(DATA.heat_demand < DATA.heat_demand.max())),
        ("heat_demand", -DATA.heat_demand),
        ("heat_demand", DATA.heat_demand.sum("group")),
        ("pv_yield", 0.1),
        ("cop", 0.0),
        ("cop", "high"),
        ("grid_price", np.inf),
        ("pump_steps", 1.5),
        ("standing_loss", 1.0),
        ("pumps", DATA.pv_yield),
        ("storage_size", -1.0),
        ("pv_size", np.nan),
    ],
)
def test_bad_value_is_named(name, value):
    data = DATA.assign({name: value})
    with pytest.raises(ValueError, match=f"^{name}: "):
        solve_window(data, data)


@pytest.mark.parametrize("name", ["heat_demand", "cop", "unmet_price", "storage_size"])
def test_missing_variable_is_named(name):
    with pytest.raises(ValueError, match=f"^{name}: is missing"):
        solve_window(DATA.drop_vars(name), DATA.drop_vars(name))


def test_other_mistakes_are_named():
    with pytest.raises(ValueError, match=r"^storage_size: has the group labels"):
        solve_window(DATA, DATA.assign_coords(group=["g0", "other"]))
    with pytest.raises(ValueError, match=r"^battery_power: is missing"):
        solve_window(DATA, DATA.assign(battery_size=5.0))
    with pytest.raises(ValueError, match=r"^boundary_fill"):
        solve_window(DATA.assign(minimum_fill=0.6), DATA)
    with pytest.raises(ValueError, match=r"^pump_rated_kw: is missing"):
        solve_window(DATA.drop_vars("pump_rated_kw"), DATA.assign(pump_size=9.0))
    with pytest.raises(ValueError, match=r"^window: has format_version 2"):
        solve_window(DATA.assign_attrs(format_version=2), DATA)
    with pytest.raises(ValueError, match=r"^operation"):
        solve_window(DATA, DATA, "modulating")
    with pytest.raises(ValueError, match=r"^controller: 'sg_ready' is none of foresight, thermostat"):
        solve_window(DATA, DATA, controller="sg_ready")
    with pytest.raises(ValueError, match=r"^step_hours: is missing"):
        solve_window(DATA.drop_vars("time"), DATA, controller="forecast")


@pytest.mark.parametrize("controller", ["thermostat", "pv_surplus", "forecast"])
def test_a_controller_takes_a_slice_of_any_length(controller):
    whole = solve_window(DATA, DATA, controller=controller)
    assert whole.attrs["solver"] == f"{controller} controller"
    assert whole.keys() == solve_window(DATA, DATA).keys()
    xr.testing.assert_allclose(
        whole.storage_level.isel(time=0, drop=True), DATA.storage_size * DATA.boundary_fill
    )
    for steps in (1, 2, 7):
        part = solve_window(DATA.isel(time=slice(steps)), DATA, controller=controller)
        xr.testing.assert_equal(part.drop_vars("cost"), whole.drop_vars("cost").isel(time=slice(steps)))
