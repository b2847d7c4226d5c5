import warnings

import numpy as np
import pandas as pd
import pytest
from profiles.reference_year import weather

from quarteropt import axes
from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.profiles import calendar, standards
from quarteropt.profiles.build import profile_sets
from quarteropt.profiles.signature import Signature, felt_c
from quarteropt.profiles.years import ProfileMaker, WeatherYear

GROUPS = [{"name": name, "dwellings": 9, "space_heating_kwh": 40_000} for name in "ab"]


def config(groups=GROUPS, seed=1, **demand):
    demand = {"space_heating_model": "signature"} | demand
    return vary(Config(), {"groups": groups, "demand": demand, "scenarios": {"seed": seed}})


def daily_heat(config, *numbers):
    ensemble, reference = weather()
    maker, air = ProfileMaker(config, reference), ensemble.temperature.values[0]
    days = reference.cloudiness.values[0], reference.ghi.values[0]
    return np.array([maker.daily_heat(WeatherYear(number, air, 0 * air, *days)) for number in numbers])


def test_the_felt_temperature_by_hand():
    air, ghi = np.array([8.0, 0, 0, 0]), np.array([100.0, 100, 100, 300])
    assert felt_c(air, ghi, Signature(0.5, 0.02, 100)) == pytest.approx([8, 4, 2, 3])


def test_a_mean_year_has_the_annual_heat_and_a_sunnier_one_less():
    ensemble, reference = weather()
    usual, sunny = (
        profile_sets(config(), ensemble.assign(ghi=ensemble.ghi * share), reference)
        .heat_demand[0, 0, 0]
        .sum()
        for share in (1, 1.1)
    )
    assert usual == pytest.approx(40_000)
    assert 38_000 < sunny < 39_800


def test_a_reference_without_radiation_is_refused():
    with pytest.raises(ValueError, match="ghi"):
        ProfileMaker(config(), weather()[1].drop_vars("ghi"))


def test_scatter_keeps_the_mean_and_has_the_stated_spread_and_memory():
    mean, years = daily_heat(config(), 1), daily_heat(config(scatter=0.15), *range(1, 61))
    assert years.sum(axis=-1) == pytest.approx(np.broadcast_to(mean.sum(axis=-1), (60, 2, 2)))
    first, second = (years[:, :, 0, :90] / mean[:, :, 0, :90] - 1).swapaxes(0, 1)
    assert first.std() == pytest.approx(0.15, abs=0.012)
    assert np.corrcoef(first[:, 1:].ravel(), first[:, :-1].ravel())[0, 1] == pytest.approx(0.76, abs=0.04)
    assert abs(np.corrcoef(first.ravel(), second.ravel())[0, 1]) < 0.1


def test_scatter_follows_the_seed_the_scenario_and_the_group_alone():
    among = daily_heat(config(scatter=0.1), 3, 7)
    assert (daily_heat(config(GROUPS[1:], scatter=0.1), 7)[0, 0] == among[1, 1]).all()
    assert (among[0, :, 1] != among[1, :, 1]).all()
    assert (daily_heat(config(seed=2, scatter=0.1), 7)[0, :, 1] != among[1, :, 1]).all()


@pytest.mark.filterwarnings("ignore:The inplace keyword")
def test_h25_is_demandlibs():
    with warnings.catch_warnings():
        from demandlib.bdew import H25

        closed = pd.DatetimeIndex(axes.day_axis())[calendar.weekdays("BW") == calendar.SUNDAY]
        theirs = H25(
            pd.date_range("2023", periods=35040, freq="15min"), holidays=list(closed.date)
        ).to_numpy()
    # demandlib lets the dynamisation glide through each day.
    assert standards.h25_shares(calendar.weekdays("BW")).ravel() == pytest.approx(
        theirs / theirs.sum(), rel=0.01
    )


def test_h25_keeps_the_annual_demand_and_follows_legal_time():
    year = profile_sets(config(electricity_profile="h25"), *weather()).electricity_demand.values[0]
    legal, days = 54_000 * standards.h25_shares(calendar.weekdays(None)), year.reshape(365, 96)
    assert days[10] == pytest.approx(legal[10])
    assert days[200, :-4] == pytest.approx(legal[200, 4:])
    assert year.sum() == pytest.approx(54_000)
