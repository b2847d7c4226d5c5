import numpy as np
import pandas as pd
import pytest
from profiles.reference_year import weather

from quarteropt.config.load import vary
from quarteropt.config.schema import Config, Group, Site
from quarteropt.errors import InputError
from quarteropt.profiles import standards
from quarteropt.profiles.build import profile_sets
from quarteropt.profiles.demand import Days, annual_kwh, spread_peaks, vdi_region


def build(change, *shifts):
    return profile_sets(vary(Config(), change), *weather(*shifts))


def by_day(variable):
    return variable.values.reshape(*variable.shape[:-1], 365, 96)


@pytest.mark.parametrize("model", ["vdi4655", "degree_days"])
@pytest.mark.parametrize("building", ["multi_family", "single_family"])
def test_the_reference_year_uses_the_annual_demand_and_a_cold_year_more(model, building):
    group = {"name": "a", "building": building, "dwellings": 70, "space_heating_kwh": 300_000}
    group |= {"hot_water_kwh": 70_000, "electricity_kwh": 150_000}
    demand = {"space_heating_model": model, "heating_limit_c": 18}
    profiles = build({"groups": [group], "demand": demand}, 0, -3, 3)
    mean, cold, mild = profiles.heat_demand.sum("time").values[:, 0]
    assert mean == pytest.approx([300_000, 70_000])
    assert profiles.electricity_demand[0].sum() == pytest.approx(150_000)
    assert cold[0] > 1.15 * mean[0] > 1.15**2 * mild[0]
    # By day, since a milder day type can have the sharper peak within the day.
    largest_days = by_day(profiles.heat_demand).sum(axis=-1).max(axis=-1)[:, 0, 0]
    assert largest_days[1] >= largest_days[0] >= largest_days[2]
    assert profiles.heat_demand.min() >= 0


def test_degree_days_keep_rising_where_vdi_does_not():
    def coldest_day(model):
        daily = by_day(build({"demand": {"space_heating_model": model}}, 0, -10).heat_demand).sum(axis=-1)
        return daily[:, 0, 0].max(axis=1)

    air = float(weather()[1].temperature.min())
    mild, severe = coldest_day("degree_days")
    assert severe / mild == pytest.approx((25 - air) / (15 - air))
    assert np.ptp(coldest_day("vdi4655")) == pytest.approx(0)


@pytest.mark.parametrize(
    ("date", "air", "okta", "state", "day_type"),
    [
        ("01-07", 4.9, 4, None, "WWH"),
        ("01-08", 4.9, 5, None, "WSB"),
        ("01-06", 5.0, 8, None, "UWB"),
        ("01-06", 15.0, 0, "BW", "USH"),
        ("10-03", 15.1, 8, None, "SSX"),
        ("10-04", 25.0, 0, None, "SWX"),
    ],
)
def test_day_types(date, air, okta, state, day_type):
    days = Days.classify(np.full((1, 365), air), np.full((1, 365), okta), state)
    assert standards.DAY_TYPES[days.types[0, pd.Timestamp(f"2023-{date}").day_of_year - 1]] == day_type


@pytest.mark.filterwarnings("ignore")
def test_a_january_agrees_with_demandlibs_own_vdi_code():
    from demandlib import vdi

    ensemble, reference = weather()
    dates = pd.date_range("2023-01-01", periods=365)
    climate = vdi.Climate(
        pd.Series(reference.temperature.values[0], dates),
        pd.Series(np.where(reference.cloudiness.values[0] >= 5, "B", "H"), dates),
        vdi.Climate().from_try_data(12).energy_factors,
    )
    house = {"name": "a", "house_type": "MFH", "N_Pers": 1, "N_WE": 29, "Q_Heiz_a": 1, "Q_TWW_a": 1, "W_a": 1}
    house |= {"summer_temperature_limit": 15, "winter_temperature_limit": 5}
    theirs = vdi.Region(2023, climate, houses=[house], resample_rule="15min").get_load_curve_houses()
    ours = profile_sets(Config(), ensemble, reference)
    for use, column in (("space_heating", "Q_Heiz_TT"), ("hot_water", "Q_TWW_TT")):
        mine = ours.heat_demand.sel(use=use).values[0, 0, : 31 * 96]
        expected = theirs["a"]["MFH"][column].to_numpy()[: 31 * 96]
        assert mine / mine.sum() == pytest.approx(expected / expected.sum(), rel=1e-4, abs=1e-10)


def test_peaks_keep_their_legal_time_in_summer():
    profiles = build({}, -40)
    before, after = (pd.Timestamp(day).day_of_year - 1 for day in ("2023-03-22", "2023-03-29"))
    electricity = by_day(profiles.electricity_demand)[0]
    shapes = electricity / electricity.sum(axis=1, keepdims=True)
    assert shapes[after] == pytest.approx(np.roll(shapes[before], -4))
    # H0's summer evening peaks a quarter of an hour or two after its winter evening.
    january, july = (electricity[day, 64:].argmax() for day in (10, 192))
    assert 2 <= january - july <= 4
    water = by_day(profiles.heat_demand)[0, 0, 1]
    assert set(water[90:290].argmax(axis=1) + 4) == set(water[:80].argmax(axis=1))


@pytest.mark.parametrize("seed", range(5))
def test_spreading_keeps_the_sum_and_never_raises_the_peak(seed):
    random = np.random.default_rng(seed)
    shapes = random.exponential(size=(10, 96)) ** 3
    spread = spread_peaks(shapes, int(random.integers(2, 300)), random.uniform(1, 240))
    assert spread.sum(axis=1) == pytest.approx(shapes.sum(axis=1))
    assert (spread.max(axis=1) < shapes.max(axis=1)).all()
    assert spread_peaks(shapes, 1, 120) == pytest.approx(shapes)


def test_peaks_coincide_unless_a_spread_is_set():
    plain, spread = (build(change).heat_demand for change in ({}, {"demand": {"peak_spread_minutes": 60}}))
    assert (spread.max("time") < 0.9 * plain.max("time")).all()
    assert by_day(spread).sum(axis=-1) == pytest.approx(by_day(plain).sum(axis=-1))


def test_the_spread_is_a_standard_deviation():
    spread = spread_peaks(np.eye(96)[48], 2000, 60)
    minutes = 15 * (np.arange(96) - 48)
    assert spread @ minutes == pytest.approx(0, abs=1e-9)
    assert np.sqrt(spread @ minutes**2) == pytest.approx(60, rel=0.01)


def test_demands_from_area_and_dwellings():
    flats = Group(name="a", dwellings=10, floor_area_m2=800, space_heating_kwh_per_m2=40)
    houses = Group(name="b", dwellings=2, building="single_family", persons_per_dwelling=4)
    quantities = ("space_heating", "hot_water", "electricity")
    assert [annual_kwh(flats, quantity) for quantity in quantities] == [32_000, 10_000, 30_000]
    assert [annual_kwh(houses, quantity) for quantity in quantities] == [11_000, 4000, 14_000]


@pytest.mark.parametrize(
    ("latitude", "longitude", "region"),
    [(49.51, 8.55, 12), (52.38, 13.06, 4), (53.63, 9.99, 3), (51.4, 6.97, 5)],
)
def test_each_regions_own_station_lies_in_it(latitude, longitude, region):
    notes = []
    assert vdi_region(Site(latitude=latitude, longitude=longitude), notes) == region
    assert not notes


@pytest.mark.parametrize(
    ("latitude", "longitude", "words"),
    [
        (8.55, 49.51, "far outside Germany; are latitude and longitude swapped? Demands"),
        (50.58, 5.57, "lies about 40 km outside Germany. Demands"),
        (40.42, -3.7, "far outside Germany. Demands"),
        (35.68, 139.69, "far outside Germany. Demands"),
    ],
)
def test_a_site_abroad_is_noted_and_only_a_swap_into_germany_is_called_one(latitude, longitude, words):
    notes = []
    vdi_region(Site(latitude=latitude, longitude=longitude), notes)
    assert words in notes[0]


def test_a_climate_without_heating_days_is_refused():
    ensemble, reference = weather()
    config = vary(Config(), {"demand": {"space_heating_model": "degree_days"}})
    with pytest.raises(InputError, match="no day that needs heating"):
        profile_sets(config, ensemble, reference.assign(temperature=reference.temperature + 40))
