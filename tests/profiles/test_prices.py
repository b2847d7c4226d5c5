"""The profile sets' prices and power limits, against hand calculations."""

import numpy as np
import pytest
from profiles.reference_year import weather

from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.profiles.build import profile_sets

# A Monday in winter, when legal time is the model's.
MONDAY = {"first_day": 9, "horizon_days": 1, "step_minutes": 60}
EVENING = {"start": "17:00", "end": "19:00"}


def day(time=MONDAY, **change):
    return profile_sets(vary(Config(), {"time": time, "pv": {"roofs": []}} | change), *weather())


def test_without_the_new_settings_a_profile_set_has_none_of_their_variables():
    assert not {"fuel_price", "boiler_efficiency", "power_limit", "household_price"} & set(day())


def test_a_cascade_keeps_the_two_prices_apart():
    rules = [EVENING | {"surcharge_eur_per_kwh": 0.1}, {"end": "00:30", "heating_eur_per_kwh": 0.1}]
    own = day(tariff={"metering": "cascade", "heating_eur_per_kwh": 0.2, "time_of_use": rules})
    assert own.grid_price.values == pytest.approx([0.15] + [0.2] * 23)
    assert own.household_price.values == pytest.approx([0.25] * 17 + [0.35] * 2 + [0.25] * 5)
    assert own.electricity_demand.sum() > 50


def test_heaters_without_a_price_of_their_own_follow_the_grid_price():
    rules = [EVENING | {"grid_eur_per_kwh": 0.4}, {"heating_surcharge_eur_per_kwh": -0.05}]
    own = day(tariff={"metering": "heating_only", "time_of_use": rules})
    assert own.grid_price.values == pytest.approx([0.2] * 17 + [0.35] * 2 + [0.2] * 5)
    assert "household_price" not in own and not own.electricity_demand.any()


def test_an_offers_boiler_brings_the_fuel_price():
    own = day(compare=[{"name": "x", "boiler_kw": {"group1": {"hot_water": 5}}}], boiler={"efficiency": 0.8})
    assert (own.fuel_price, own.boiler_efficiency) == (0.12, 0.8)


def test_a_step_takes_the_least_limit_of_its_quarter_hours():
    rules = [EVENING | {"limit_kw": 4.2}, {"start": "18:45", "end": "19:00", "limit_kw": 0}]
    rules += [{"limit_kw": 99}, {"days": ["sun"], "limit_kw": 1}]
    limited = {"name": "a", "dwellings": 9, "power_limit_kw": 45, "power_limit_rules": rules}
    own = day(MONDAY | {"step_minutes": 30}, groups=[limited, {"name": "b", "dwellings": 9}])
    assert own.power_limit.values[0].tolist() == [22.5] * 34 + [2.1] * 3 + [0] + [22.5] * 10
    assert np.isinf(own.power_limit.values[1]).all()


def test_blocking_follows_legal_time_in_summer():
    group = {"name": "a", "dwellings": 9, "power_limit_rules": [EVENING | {"limit_kw": 0}]}
    own = day(MONDAY | {"first_day": 191}, groups=[group])
    assert np.flatnonzero(own.power_limit.values[0] == 0).tolist() == [16, 17]
