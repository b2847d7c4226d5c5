"""A group is the same in a quarter as alone, but for its share of the quarter's power limit."""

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

SECTIONS = ("heating_curve", "boiler", "reference")
GROUPS = [
    {
        "name": "Old", "dwellings": 12, "space_heating_kwh": 120_000, "space_heating": {"boiler_kw": 40},
        "heating_curve": {"design_flow_c": 68}, "boiler": {"efficiency": 0.8, "fuel_eur_per_kwh": 0.05},
        "reference": {"efficiency": 0.75}, "pump": {"model": "field_median", "rated_kw": 20},
    },
    {
        "name": "New", "dwellings": 8, "space_heating_kwh": 30_000, "space_heating": {"boiler_kw": 10},
        "heating_curve": {"design_flow_c": 35, "exponent": 1.1, "design_air_c": -10, "lowest_flow_c": 24},
    },
    {
        "name": "Row", "dwellings": 4, "space_heating_kwh": 50_000, "space_heating": {"boiler_kw": 20},
        "boiler": {"efficiency": 1, "fuel_eur_per_kwh": 0.2},
    },
]  # fmt: skip


def quarter(groups=GROUPS, **settings):
    base = {"time": {"first_day": 20, "horizon_days": 2, "step_minutes": 60}, "pv": {"roofs": []}}
    base |= {"demand": {"space_heating_model": "degree_days"}, "reference": {}, "scenarios": {"count": 1}}
    return load_config([], base | {"groups": groups} | settings)


def alone(group):
    """In released keys: the group's sections are the quarter's."""
    own = {key: value for key, value in group.items() if key in SECTIONS}
    return quarter([{key: value for key, value in group.items() if key not in own}], **own)


def cost(config):
    year = profile_sets(config, *weather()).isel(scenario=0)
    boilers = [[group.space_heating.boiler_kw, 0] for group in config.groups]
    tank = ("group", "use")
    sizes = {"storage_size": (tank, np.full((len(boilers), 2), 20.0)), "boiler_size": (tank, boilers)}
    design = xr.Dataset(sizes | {"pv_size": 0.0}, {dim: year[dim] for dim in tank})
    return solve_window(year, design, "inverter").cost.item()


@pytest.mark.parametrize("g", range(3))
def test_a_groups_profile_set_and_design_day_are_those_of_it_alone(g):
    ensemble, reference = weather(-6)
    configs = quarter(), alone(GROUPS[g])
    ours, single = (profile_sets(c, ensemble, reference).sel(group=GROUPS[g]["name"]) for c in configs)
    assert set(ours) == set(single)
    for name in set(ours) - {"electricity_demand"}:
        np.testing.assert_array_equal(*xr.broadcast(ours[name], single[name]), err_msg=name)
    cold, own = (design_day(c, reference, []).groups for c in configs)
    np.testing.assert_equal(vars(cold[g]), vars(own[0]))
    daily, own = (ProfileMaker(c, reference).daily_pumps(*weather_years(c, ensemble)) for c in configs)
    np.testing.assert_array_equal(daily[:, g], own[:, 0])


def test_without_pv_a_quarters_window_costs_what_its_groups_cost_alone():
    assert cost(quarter()) == pytest.approx(sum(cost(alone(group)) for group in GROUPS), rel=1e-9)


def test_groups_without_a_limit_share_the_rest_by_their_design_load():
    def group(name, kwh, **own):
        return {"name": name, "dwellings": 10, "space_heating_kwh": kwh, "hot_water_kwh": 0} | own

    fired = {"pumps": 0, "elements": 0, "boiler_kw": 30}
    blocked = [{"start": "11:00", "end": "12:00", "limit_kw": 4}]
    groups = [group("A", 90_000), group("B", 30_000, power_limit_rules=blocked)]
    groups += [
        group("C", 50_000, power_limit_kw=20),
        group("D", 50_000, space_heating=fired, hot_water=fired),
    ]
    config = quarter(groups, power_limit_kw=100)
    limit = profile_sets(config, *weather()).power_limit
    np.testing.assert_allclose(limit.isel(time=0), [60, 20, 20, 0])
    np.testing.assert_allclose(limit.isel(time=11), [60, 4, 20, 0])
    cold = design_day(config, weather()[1], []).groups
    np.testing.assert_allclose([own.limit_kw.max() for own in cold], [60, 20, 20, 0])


def test_check_shows_what_each_group_ends_up_with():
    lines = [" ".join(line.split()) for line in describe(quarter(power_limit_kw=3)).splitlines()]
    text = "\n".join(lines)
    assert "Old 68 C at -12 C 0.8 0.75 0.05 " in text and "Row 40 C, no curve 1 0.85 0.2 " in text
    assert "fuel 0.05 to 0.2 EUR/kWh" in text and "Old: 176,000 kWh, for 8,800 EUR." in text
    assert "Raise its share of the quarter's power_limit_kw" in text
