import subprocess
import sys
import time
import tracemalloc

import numpy as np
import pytest
import xarray as xr
from profiles.reference_year import weather

from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.profiles.build import profile_sets
from quarteropt.weather.ensemble import reference_days, simulate
from quarteropt.weather.source import load_bundled

TWO_GROUPS = {
    "groups": [
        {"name": "z", "dwellings": 70, "floor_area_m2": 5000, "hot_water": {"pumps": 0, "element_kw": 9}},
        {"name": "<b>Süd & Co", "dwellings": 4, "building": "single_family", "pump": {"rated_kw": 10}},
    ]
}


def build(change, *shifts):
    return profile_sets(vary(Config(), change), *weather(*shifts))


def test_variables_match_the_reference_windows(shared):
    profiles, added = build({}), {"temperature", "pump_rated_kw", "step_hours", "feed_in_paid_in_full"}
    with xr.open_dataset(shared / "windows" / "winter.nc") as window:
        assert set(window) - {"storage_size", "pv_size"} == set(profiles) - added
        for name in set(window) & set(profiles):
            assert set(window[name].dims) <= set(profiles[name].dims)
            assert window[name].attrs["units"] == profiles[name].attrs["units"]


def test_equipment_and_labels_by_hand():
    profiles = build(TWO_GROUPS | {"time": {"step_minutes": 30}, "battery": {"enabled": True}})
    assert list(profiles.group) == ["z", "<b>Süd & Co"]
    assert profiles.pumps.values.tolist() == [[1, 0], [1, 1]]
    assert profiles.element_capacity.values.tolist() == [[12, 18], [12, 12]]
    assert profiles.battery_power == 0.25
    assert profiles.grid_price.dims == ()
    assert all({"units", "long_name"} <= variable.attrs.keys() for variable in profiles.values())
    at_two_degrees = profiles.pump_capacity.isel(scenario=0, time=(profiles.temperature[0] == 2).values)
    assert at_two_degrees.values[:, 0] == pytest.approx([22.5, 5])
    assert "110 m2 per dwelling" in profiles.attrs["notes"]


@pytest.mark.parametrize("minutes", [15, 30, 60, 120])
def test_an_idle_tank_loses_one_percent_an_hour_at_every_step(minutes):
    profiles = build(
        {
            "time": {"step_minutes": minutes},
            "tanks": {"hot_water": {"loss_per_hour": 0.01}},
            "battery": {"enabled": True, "loss_per_hour": 0.01},
        }
    )
    for loss in (profiles.standing_loss.sel(use="hot_water"), profiles.battery_standing_loss):
        assert (1 - float(loss)) ** (120 // minutes) == pytest.approx(0.99**2)


@pytest.mark.parametrize("seed", range(3))
def test_any_horizon_and_step_keep_the_energy(seed):
    random = np.random.default_rng(seed)
    first, days = int(random.integers(1, 300)), int(random.integers(1, 60))
    time = {"first_day": first, "horizon_days": days, "step_minutes": int(random.choice([30, 60, 120]))}
    part, year = build(TWO_GROUPS | {"time": time}), build(TWO_GROUPS)
    year = year.isel(time=slice(96 * (first - 1), 96 * (first - 1 + days)))
    for name in ("heat_demand", "electricity_demand", "pv_yield"):
        xr.testing.assert_allclose(part[name], year[name].resample(time=f"{time['step_minutes']}min").sum())


def test_a_scenario_does_not_depend_on_its_neighbours():
    ensemble, reference = weather(-4, 1, 3)
    config = vary(Config(), TWO_GROUPS)
    together = profile_sets(config, ensemble, reference).isel(scenario=[1])
    xr.testing.assert_identical(together, profile_sets(config, ensemble.isel(scenario=[1]), reference))


@pytest.mark.slow
def test_100_years_take_under_a_minute_in_constant_memory():
    config, model = Config(), load_bundled()
    reference, peaks, start = reference_days(model), [], time.process_time()
    tracemalloc.start()
    try:
        for first in range(1, 101, 10):
            profile_sets(config, simulate(model, 1, range(first, first + 10)), reference)
            peaks.append(tracemalloc.get_traced_memory()[1])
    finally:
        tracemalloc.stop()
    assert time.process_time() - start < 60
    assert peaks[-1] < 1.05 * peaks[1]


def test_no_roofs_give_no_yield():
    assert not build({"pv": {"roofs": []}}).pv_yield.any()


def test_missing_weather_is_refused():
    ensemble, reference = weather()
    ensemble["ghi"][0, 5] = np.nan
    with pytest.raises(ValueError, match="ghi"):
        profile_sets(Config(), ensemble, reference)


def test_time_of_use_rules_follow_legal_time_and_holidays():
    rules = [
        {"start": "22:00", "end": "06:00", "grid_eur_per_kwh": 0.15},
        {"days": ["sun"], "months": [1], "surcharge_eur_per_kwh": -0.2},
        {"start": "12:00", "end": "12:15", "feed_in_eur_per_kwh": -0.1},
    ]
    profiles = build(
        {"site": {"state": "BW"}, "tariff": {"time_of_use": rules}, "time": {"step_minutes": 30}}
    )
    expected = {
        "01-10 21:30": 0.25, "01-10 22:00": 0.15, "01-10 05:30": 0.15, "01-10 06:00": 0.25,
        "07-11 20:30": 0.25, "07-11 21:00": 0.15, "07-11 05:00": 0.25,
        "01-06 12:00": 0.05, "01-08 23:00": -0.05, "02-05 12:00": 0.25,
    }  # fmt: skip
    assert {at: float(profiles.grid_price.sel(time=f"2023-{at}")) for at in expected} == pytest.approx(
        expected
    )
    assert profiles.feed_in_price.sel(time="2023-01-10 12:00") == pytest.approx(0)


@pytest.mark.slow
def test_building_profiles_leaves_warnings_harmless():
    code = (
        "import warnings; from profiles.reference_year import weather\n"
        "from quarteropt.config.schema import Config; from quarteropt.profiles.build import profile_sets\n"
        "before = list(warnings.filters); profile_sets(Config(), *weather()); warnings.warn('harmless')\n"
        "print([f for f in warnings.filters if f[0] == 'error' and (f not in before or f[2] is Warning)])"
    )
    tests = __file__.rsplit("profiles", 1)[0]
    run = subprocess.run([sys.executable, "-c", code], cwd=tests, capture_output=True, text=True, check=True)
    assert run.stdout.strip() == "[]"
    assert run.stderr.count("Warning") == 1
