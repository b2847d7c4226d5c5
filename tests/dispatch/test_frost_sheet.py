"""From a data sheet with empty cells, through its profile set, to every way of running a plant."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from profiles.reference_year import weather
from profiles.test_data_sheets import SHEET

from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.config.study import Solver
from quarteropt.dispatch.control.plant import run_controller
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lp.bound import CertifiedWindow
from quarteropt.dispatch.lp.conformity import point_of
from quarteropt.dispatch.lp.general import LinopyWindow
from quarteropt.dispatch.solvers import open_window
from quarteropt.dispatch.window import Ends, Window
from quarteropt.profiles.years import ProfileMaker, WeatherYear

DESIGN = Design.of(1, storage_size=[[4, 20]], pump_size=[10], element_size=[[15, 6]], pv_size=0)


@cache
def frost():
    """Three days that cool to -18 C and warm again. Hot water stops at -7 C, and the rooms at -15 C."""
    row = SHEET["flows"][0]
    colder = {"flow_c": 35, **{key: [None, *row[key]] for key in ("heat_kw", "cop")}}
    hotter = [own | {key: [None, *own[key]] for key in ("heat_kw", "cop")} for own in SHEET["flows"][1:]]
    table = {"air_c": [-20, *SHEET["air_c"]], "flows": [colder, *hotter]}
    group = {"name": "a", "dwellings": 4, "space_heating_kwh": 20_000, "pump": {"table": table}}
    tanks = {"hot_water": {"high_c": 65, "flow_c": 65, "keep_above_c": 40}}
    config = vary(
        Config(), {"groups": [group], "tanks": tanks, "time": {"horizon_days": 3, "step_minutes": 60}}
    )
    air, days = np.interp(np.arange(35040), [0, 144, 288], [2, -18, 2]), np.zeros(365)
    window = Window.from_arrays(
        ProfileMaker(config, weather()[1]).variables(WeatherYear(1, air, 0 * air, days, days))
    )
    return config, window, LinopyWindow(window, False, Solver()).evaluate(DESIGN).cost


@pytest.mark.slow
@pytest.mark.parametrize("operation", ["inverter", "stepwise"])
@pytest.mark.parametrize("controller", ["foresight", "thermostat", "pv_surplus", "forecast"])
def test_the_elements_take_over_as_the_linopy_model_allows(controller, operation):
    config, window, optimum = frost()
    if controller == "foresight":
        schedule = open_window(window, operation, Solver()).schedule(DESIGN)
        assert optimum - 1e-6 <= schedule.cost <= optimum * (1.02 if operation == "stepwise" else 1 + 1e-7)
    else:
        schedule = run_controller(window, DESIGN, operation, controller, config.control)
        window = replace(window, ends=Ends(None, 0.0))
    point, stopped = point_of(window, DESIGN, schedule, operation == "stepwise"), window.pump_capacity == 0
    assert point.broken(1e-7) == []
    assert point.cost == pytest.approx(schedule.cost)
    assert stopped.sum(axis=-1).tolist() == [[11, 40]]
    assert not schedule.flows["pump_heat"][stopped].any()
    assert ((schedule.flows["element_heat"] * stopped).sum(axis=-1) > 0).all()
    assert schedule.unmet_kwh == pytest.approx(0, abs=1e-9)
    assert schedule.flows["storage_level"][0, 1].min() >= 20 * 30 / 55 - 1e-7


@pytest.mark.slow
def test_the_bound_lies_just_below_linopys_optimum():
    _, window, optimum = frost()
    assert 0.995 * optimum <= CertifiedWindow(window, 10.0).evaluate(DESIGN).cost <= optimum + 1e-6
