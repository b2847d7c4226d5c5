"""A network's profile sets against one building's, and against hand calculations."""

import numpy as np
import pytest
import xarray as xr
from profiles.reference_year import weather

from quarteropt import solve_window
from quarteropt.cli.check import describe
from quarteropt.config.load import load_config
from quarteropt.profiles.build import profile_sets
from quarteropt.profiles.design_day import design_day
from quarteropt.profiles.years import ProfileMaker, weather_years

ROWS = [{"flow_c": 35, "cop": [4, 4]}, {"flow_c": 80, "cop": [2, 2]}]
PUMP = {"table": {"air_c": [-20, 40], "heat_kw": [60, 60], "flows": ROWS}}


def house(name, rooms, water, dwellings=10, **more):
    demands = {"space_heating_kwh": rooms, "hot_water_kwh": water, "electricity_kwh": 2000 * dwellings}
    return {"name": name, "dwellings": dwellings, "floor_area_m2": 80 * dwellings} | demands | more


def quarter(groups, networks=(), **settings):
    base = {"time": {"step_minutes": 60}, "pv": {"roofs": []}, "scenarios": {"count": 1}}
    base |= {"demand": {"space_heating_model": "degree_days"}, "heat_pump": {"ramp_loss": 0}}
    return load_config([], base | {"groups": groups, "networks": list(networks)} | settings)


def year_of(config):
    return profile_sets(config, *weather()).isel(scenario=0)


def centre(**more):
    return {"name": "Centre", "groups": ["A", "B"], "pump": PUMP} | more


@pytest.mark.parametrize("curve", [None, {"design_flow_c": 60}])
def test_without_pipes_it_is_one_group_with_the_summed_demand(curve):
    own = {"circulation_kwh_per_m2": 10, "comfort_band_k": 1}
    two = [house("A", 90_000, 12_000, **own), house("B", 30_000, 7_000, **own)]
    one = house("Centre", 120_000, 19_000, 20, buildings=2, pump=PUMP, **own)
    joined = year_of(quarter(two, [centre()], heating_curve=curve))
    single = year_of(quarter([one], heating_curve=curve))
    xr.testing.assert_allclose(joined[list(single)], single, rtol=1e-9)
    assert joined.network_loss == 0
    assert joined.building_heat.values == pytest.approx([110_000, 45_000])


def test_loss_and_electricity_by_hand():
    """Hot water needs 50 C, so the pipes run at 53 and 33 C, which is 33 K above the soil."""
    groups = [house("A", 90_000, 12_000), house("C", 20_000, 4_000), house("B", 30_000, 7_000)]
    year = year_of(quarter(groups, [centre(trench_m=200)]))
    loss = 200 * 0.2 * 33 * 8.76
    assert list(year.group) == ["Centre", "C"] and year.network_loss.values == pytest.approx([loss, 0])
    assert year.heat_demand.sum(["use", "time"]).values == pytest.approx([139_000 + loss, 24_000])
    assert year.electricity_demand.sum() == pytest.approx(60_000)
    assert year.element_efficiency.values == pytest.approx([1 / (1 / 0.95 + 0.02), 0.95])
    day = year.isel(time=slice(2400, 2424), group=[0])
    design = xr.Dataset(
        {"storage_size": (("group", "use"), [[0.0, 0.0]]), "pv_size": 0.0}, day[["group", "use"]].coords
    )
    bought = solve_window(day, design, "inverter").grid_import.sum() - day.electricity_demand.sum()
    assert float(bought) == pytest.approx(
        day.heat_demand.values.sum() * (1 / (4 - 2 * 18 / 45) + 0.02), rel=1e-6
    )


def test_the_hottest_need_of_each_day_sets_flow_and_loss():
    curve = {"design_air_c": -5, "design_flow_c": 65, "lowest_flow_c": 25, "exponent": 1}
    groups = [house("A", 90_000, 12_000, heating_curve=curve), house("B", 30_000, 7_000)]
    config = quarter(groups, [centre(trench_m=100, pumping_share=0, substation_k=5, spread_k=10)])
    year, air = year_of(config), weather()[1].temperature.values[0]
    rooms = np.clip(25 + 40 * (20 - air) / 25, 25, 65)
    assert (rooms > 50).any() and (rooms < 40).any()
    assert year.network_loss == pytest.approx(100 * 0.2 * (np.maximum(rooms, 50) - 10).sum() * 0.024)
    flow = np.maximum(rooms + 10, 50) + 5
    assert year.cop.values[0, :, ::24] == pytest.approx(np.tile(4 - 2 * (flow - 35) / 45, (2, 1)), rel=1e-5)


def test_a_network_without_hot_water_runs_cool():
    groups = [house("A", 90_000, 0), house("B", 30_000, 0)]
    year = year_of(quarter(groups, [centre(trench_m=100, pumping_share=0)]))
    assert year.heat_demand.sel(use="hot_water").sum() == 0
    assert year.network_loss == pytest.approx(100 * 0.2 * 23 * 8.76)
    assert year.cop.values == pytest.approx(4 - 2 * 8 / 45)


def test_every_view_of_a_year_has_the_same_heat():
    rng, (ensemble, reference) = np.random.default_rng(3), weather(-2)
    for _ in range(4):
        groups = [
            house(name, *rng.uniform(5_000, 90_000, 2), heating_curve={"design_flow_c": rng.uniform(30, 70)})
            for name in "ACB"
        ]
        time = {"first_day": int(rng.integers(1, 300)), "horizon_days": 20, "step_minutes": 30}
        config = quarter(groups, [centre(trench_m=rng.uniform(0, 900))], time=time, demand={"scatter": 0.2})
        maker, (year,) = ProfileMaker(config, reference), weather_years(config, ensemble)
        heat, (buildings, loss) = maker.series(year)["heat_demand"], maker.totals(year)
        assert maker.daily_heat(year) == pytest.approx(heat.reshape(2, 2, 20, -1).sum(axis=-1))
        assert heat.sum(axis=(1, 2)) == pytest.approx([buildings[[0, 2]].sum() + loss[0], buildings[1]])
        alone = ProfileMaker(config.only(0), reference).series(year)
        assert (alone["heat_demand"][0] == heat[0]).all()


def test_the_design_day_has_all_members_and_the_loss():
    groups, reference = [house("A", 90_000, 12_000), house("B", 30_000, 7_000)], weather()[1]
    apart = design_day(quarter(groups), reference, []).groups
    (joined,) = design_day(quarter(groups, [centre(trench_m=200)]), reference, []).groups
    assert joined.kw.sum(axis=0) == pytest.approx((apart[0].kw + apart[1].kw).sum(axis=0) + 1.32)
    assert joined.tap_kwh == pytest.approx(19_000 / 365)


def test_check_gives_the_loss_and_names_who_sets_the_temperature():
    hot = {
        "heating_curve": {"design_air_c": 0, "design_flow_c": 52, "lowest_flow_c": 52},
        "power_limit_kw": 9,
    }
    groups = [house("A", 90_000, 12_000), house("B", 30_000, 8_000, **hot), house("C", 9_000, 3_000)]
    small = {"space_heating": {"pumps": 0, "elements": 1}, "hot_water": {"pumps": 0}}
    text = describe(quarter(groups, [centre(trench_m=200, **small)], reference={}, power_limit_kw=300))
    assert "On the coldest day the flow is 55 C: 52 C for the space heating of B, plus 3 K" in text
    assert "take 140,000 kWh, which is 700 kWh for each of the trench's 200 m" in text
    assert f"The pipes lose {200 * 0.2 * 35 * 8.76:,.0f} kWh, or 8.1 %" in text
    assert "The pipes cost 120,000 EUR" in text and "networks[0].space_heating.elements" in text
    assert "B: its power limit has no effect, since Centre heats it." in text
    assert f"a boiler alone burns {152_000 / 0.85:,.0f} kWh" in text
