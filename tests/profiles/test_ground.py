"""Borefields against a second method, against pygfunction's own simulation, and against real dispatches."""

import importlib
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from profiles.reference_year import weather

from quarteropt import solve_window
from quarteropt.cli.check import describe
from quarteropt.config.equipment import Pump
from quarteropt.config.ground import Borefield
from quarteropt.config.load import load_config
from quarteropt.config.schema import Config
from quarteropt.errors import InputError
from quarteropt.profiles.build import profile_sets
from quarteropt.profiles.ground.response import GroundResponse
from quarteropt.profiles.ground.review import reviewed_fields
from quarteropt.profiles.heat_pump import PumpMap
from quarteropt.profiles.years import ProfileMaker, weather_years
from quarteropt.weather.ensemble import reference_days
from quarteropt.weather.source import weather_model

HOUSE = {"name": "A", "dwellings": 4, "space_heating_kwh": 30_000, "hot_water_kwh": 6_000}


def quarter(borefield=None, own=None, others=(), **settings):
    group = HOUSE | {"pump": {"source": "ground", "rated_kw": 10}, "borefield": borefield or {}} | (own or {})
    base = {
        "time": {"step_minutes": 60},
        "pv": {"roofs": []},
        "demand": {"space_heating_model": "degree_days"},
    }
    return load_config([], base | {"groups": [*others, group]} | settings)


def field_of(config, reference=None):
    (field,) = ProfileMaker(config, weather()[1] if reference is None else reference).borefields.values()
    return field


@cache
def climate():
    return reference_days(weather_model(Config().weather, Config().site))


def test_the_last_year_is_that_of_pygfunctions_own_simulation():
    import pygfunction as gt

    usual = 60 + 50 * np.cos(np.arange(365) * 2 * np.pi / 365)
    last = usual * np.random.default_rng(1).uniform(0.7, 1.6, 365)
    steps = gt.load_aggregation.ClaessonJaved(86_400, 8 * 365 * 86_400, cells_per_level=15)
    holes = gt.borefield.Borefield.rectangle_field(2, 2, 6, 6, 100, 2, 0.075)
    times = steps.get_times_for_simulation()
    some = np.geomspace(times[0], times[-1], 40)
    g = np.interp(np.log(times), np.log(some), gt.gfunction.gFunction(holes, 1e-6, some).gFunc)
    steps.initialize(g / (2 * np.pi * 2.2))
    brine = []
    for day, watts_per_m in enumerate(np.append(np.tile(usual, 7), last) * 1000 / 24 / 400):
        steps.next_time_step((day + 1) * 86_400)
        steps.set_current_load(watts_per_m)
        brine.append(11 - steps.temporal_superposition() - 0.1 * watts_per_m)
    ours = GroundResponse(Borefield(lifetime_years=8), 400).brine_c(last, usual)
    assert ours == pytest.approx(np.ravel(brine[-365:]), abs=0.06)


@pytest.mark.parametrize("case", [0, *(pytest.param(k, marks=pytest.mark.slow) for k in range(1, 5))])
def test_the_length_is_within_15_percent_of_three_pulses(monkeypatch, case):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    script = importlib.import_module("borefields")
    ours, theirs, _ = script.lengths_m(list(script.CASES)[case], climate())
    assert ours == pytest.approx(theirs, rel=0.15)


def test_the_length_is_the_least_and_a_shorter_one_is_noted():
    least = field_of(quarter())
    assert -1.5 <= least.design_c < -1.4
    maker = ProfileMaker(quarter({"length_m": 0.98 * least.length_m}), weather()[1])
    assert f"below its limit of -1.5 C. Keeping that limit takes {least.length_m:,} m." in maker.notes[-1]
    with pytest.raises(InputError, match=rf"groups\[0\].borefield.length_m: .*freeze.* {least.length_m:,} m"):
        field_of(quarter({"length_m": 40}))


@pytest.mark.slow
def test_the_brine_falls_below_its_limit_about_as_rarely_as_promised():
    from quarteropt.weather.ensemble import simulate

    demand = {"space_heating_model": "signature", "scatter": 0.1}
    config = quarter(scenarios={"pool": 200, "cover_one_in": 10}, demand=demand)
    maker, model = ProfileMaker(config, climate()), weather_model(config.weather, config.site)
    years = weather_years(config, simulate(model, 1, range(1, 201)))
    colder = sum(maker.series(year)["source_temperature"].min() < -1.5 for year in years)
    assert 8 <= colder <= 34  # Three standard deviations around 20.
    rarer = quarter(scenarios={"pool": 200, "cover_one_in": 100}, demand=demand)
    assert field_of(rarer, climate()).length_m > 1.03 * maker.borefields[0].length_m


@pytest.mark.slow
def test_what_eases_the_ground_shortens_the_field():
    usual = field_of(quarter()).length_m
    for change in ({"heat_share": 0.8}, {"lifetime_years": 5}, {"spacing_m": 15}):
        assert field_of(quarter(change)).length_m < 0.95 * usual


def test_the_field_is_the_same_alone_in_a_quarter_and_on_any_horizon():
    ensemble, reference = weather(0, -3)
    config = quarter(others=[HOUSE | {"name": "Air"}], time={"first_day": 40, "horizon_days": 3})
    among, alone = profile_sets(config, ensemble, reference), profile_sets(quarter(), ensemble, reference)
    assert list(among.borefield_length) == [0, alone.borefield_length]
    brine = alone.source_temperature.values[:, 0, ::24]
    assert (among.source_temperature.values[:, 1, ::96] == brine[:, 39:42]).all()
    assert (among.source_temperature[:, 0] == among.temperature).all() and (brine[1] < brine[0]).all()
    expected = PumpMap(Pump(source="ground")).at(brine[0], 50)[0].cop
    assert alone.cop.values[0, 0, 1, ::24] == pytest.approx(expected)
    maker, year = ProfileMaker(config, reference), weather_years(config, ensemble)[0]
    assert maker.daily_pumps(year)[1, 1] == pytest.approx(among.cop.values[0, 1, 0, ::96])


def test_no_pumps_need_no_field_and_no_heat_needs_next_to_none():
    none = {"space_heating": {"pumps": 0}, "hot_water": {"pumps": 0}}
    assert "borefield_length" not in profile_sets(quarter(own=none), *weather())
    assert field_of(quarter(own={"space_heating_kwh": 0, "hot_water_kwh": 0})).length_m == 10
    assert field_of(quarter(own={"hot_water": {"pumps": 0}})).base.share == pytest.approx(30 / 36)


def test_a_pump_that_stops_in_cold_brine_gets_no_shorter_field():
    def maker(coldest_cop):
        rows = [{"flow_c": flow, "cop": [coldest_cop, 4, 4]} for flow in (35, 55)]
        table = {"brine_c": [-5, 0, 10], "heat_kw": [10, 10, 10], "flows": rows}
        return ProfileMaker(quarter(own={"pump": {"source": "ground", "table": table}}), weather()[1])

    running, stopping = maker(4), maker(None)
    assert stopping.borefields[0].length_m == running.borefields[0].length_m and not running.notes
    assert "stops the pumps at the brine's limit of -1.5 C" in stopping.notes[0]


def test_the_typical_pump_is_the_certificates_less_the_air_pumps_shortfall():
    cool, hot = PumpMap(Pump(source="ground", rated_kw=10)).at(np.array([0.0]), 35, 55)
    assert np.ravel([cool, hot]) == pytest.approx([10, 0.87 * 4.39, 9.1, 0.87 * 2.9])


def reviewed(config, share=1.0):
    """As if the pumps gave this share of each step's demand."""
    year = profile_sets(config, *weather()).isel(scenario=0)
    heat = share * year.heat_demand.values
    run = year.heat_demand.values.sum(axis=1), heat.sum(axis=1), (heat / year.cop.values).sum(axis=1)
    return reviewed_fields(ProfileMaker(config, weather()[1]).borefields, config, [run])


def test_the_review_finds_the_assumed_brine_again_behind_circulating_pumps():
    network = {
        "name": "N",
        "groups": ["A"],
        "trench_m": 50,
        "pumping_share": 0.1,
        "pump": {"source": "ground"},
    }
    (record,), notes = reviewed(quarter(groups=[HOUSE], networks=[network]), 1.05)
    assert record["lowest_brine_c"] == pytest.approx(record["design_brine_c"], abs=0.03) and not notes
    assert (record["group"], record["heat_share"], record["drawn_share"]) == ("N", 1, pytest.approx(1.05))


def test_the_review_notes_clearly_more_or_less():
    more, cold = reviewed(quarter({"heat_share": 0.8}))[1]
    assert "for 80 % of the heat, but the pumps give 100 %" in more and "below its limit of -1.5 C" in cold
    (less,) = reviewed(quarter(time={"horizon_days": 20}), 0.6)[1]
    assert "give only 60 %" in less and "groups[0].borefield.heat_share" in less


@pytest.mark.slow
@pytest.mark.parametrize("controller", ["thermostat", "pv_surplus"])
def test_a_real_dispatch_keeps_the_brine_above_its_limit_in_the_design_year(controller):
    config = quarter(own={"comfort_band_k": 1}, pv={"roofs": [{"kwp": 20}]})
    year = profile_sets(config, *weather()).isel(scenario=0)
    design = xr.Dataset(
        {"storage_size": (("group", "use"), [[10.0, 20.0]]), "pv_size": 20.0}, year[["group", "use"]].coords
    )
    heat = solve_window(year, design, "stepwise", controller).pump_heat.transpose("group", "use", "time")
    run = (
        year.heat_demand.values.sum(axis=1),
        heat.values.sum(axis=1),
        (heat.values / year.cop.values).sum(axis=1),
    )
    (record,), notes = reviewed_fields({0: field_of(config)}, config, [run])
    assert -1.5 <= record["lowest_brine_c"] < 0 and not notes


def test_check_gives_the_field():
    text = describe(quarter({"length_m": 900, "heat_share": 0.9}))
    assert "900 m, as given: 9 holes of 100 m, 6 m apart, for 99,000 EUR." in text
    assert "taken to give 90 % of the heat" in text and "If year 50 is the hardest of 20" in text
