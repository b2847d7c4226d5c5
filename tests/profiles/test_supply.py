import numpy as np
import pytest
from profiles.reference_year import weather
from pvlib import iam, irradiance

from quarteropt.config.electricity import Pv, Roof
from quarteropt.config.equipment import Pump
from quarteropt.profiles import heat_pump
from quarteropt.profiles.pv import Sun, _ac_power, pv_yield, split, sun_path


def year(*roofs, ghi=None, **settings):
    ensemble, _ = weather()
    ghi = ensemble.ghi.values[0] if ghi is None else ghi
    return pv_yield(ghi, ensemble.temperature.values[0], sun_path(49.51, 8.55), Pv(roofs=roofs, **settings))


def test_the_reference_year_yields_what_pvlibs_plain_chain_does():
    assert year(Roof(kwp=1), losses=0.1).sum() == pytest.approx(965, rel=0.015)


@pytest.mark.parametrize(("tilt", "azimuth"), [(0, 180), (35, 140), (90, 300)])
def test_the_transposition_is_pvlibs(tilt, azimuth):
    sun, ensemble = sun_path(49.51, 8.55), weather()[0]
    ghi, air = ensemble.ghi.values[0].astype(float), ensemble.temperature.values[0]
    angles, (dni, dhi) = (tilt, azimuth, sun.apparent_zenith, sun.azimuth), split(ghi, sun)
    plane = irradiance.get_total_irradiance(
        *angles, dni, ghi, dhi, dni_extra=sun.beam, albedo=Pv().albedo, model="perez-driesse"
    )
    through = iam.martin_ruiz_diffuse(tilt)
    absorbed = plane["poa_direct"] * iam.martin_ruiz(irradiance.aoi(*angles))
    absorbed += plane["poa_sky_diffuse"] * through["sky"] + plane["poa_ground_diffuse"] * through["ground"]
    expected = _ac_power(plane["poa_global"], absorbed, air, Pv()) / 4
    assert np.abs(year(Roof(kwp=1, tilt_deg=tilt, azimuth_deg=azimuth), ghi=ghi) - expected).max() < 1e-12


def test_a_sky_that_is_symmetric_about_noon_favours_neither_east_nor_west():
    ghi = 700 * np.maximum(np.cos(np.radians(sun_path(49.51, 8.55).zenith)), 0)
    east, west = (year(Roof(kwp=1, azimuth_deg=side), ghi=ghi) for side in (90, 270))
    assert east.sum() == pytest.approx(west.sum(), rel=0.02)
    hours = (np.arange(len(ghi)) % 96 + 0.5) / 4
    # The sun crosses 8.55 E at 12:26 on the UTC+1 clock, on average.
    assert np.average(hours, weights=ghi) == pytest.approx(12 + (15 - 8.55) / 15, abs=0.03)
    assert np.average(hours, weights=east) < 12 < 13 < np.average(hours, weights=west)


def test_roofs_mix_by_their_peak_power():
    east, west = Roof(kwp=30, azimuth_deg=90), Roof(kwp=10, azimuth_deg=270, tilt_deg=0)
    assert year(east, west, west) == pytest.approx(0.6 * year(east) + 0.4 * year(west))


def test_a_dark_day_yields_zeros():
    ghi = weather()[0].ghi.values[0].copy()
    ghi[96 * 180 : 96 * 181] = 0
    assert year(Roof(kwp=1), ghi=ghi)[96 * 180 : 96 * 181].tolist() == [0] * 96


def test_low_sun_gives_no_impossible_beam():
    sun = Sun(np.array([86.9]), np.array([86.7]), np.array([90.0]), np.array([1367.0]))
    dni, dhi = split(np.array([100.0]), sun)
    assert dni < 600
    assert dhi + dni * np.cos(np.radians(86.9)) == pytest.approx(100)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(4))
def test_any_light_on_any_roof_stays_within_the_inverter(seed):
    random = np.random.default_rng(seed)
    ghi = random.choice([0, 1e-9, 1, 100, 1300], 35040) * random.random(35040)
    roof = Roof(kwp=5, tilt_deg=[0, 90, 20, 55][seed], azimuth_deg=random.uniform(0, 360))
    energy = year(roof, ghi=ghi, inverter_kw_per_kwp=0.6)
    assert energy.min() == 0
    assert 0 < energy.max() <= 0.6 / 4 + 1e-12


def test_the_pump_table_by_hand():
    pump = Pump(rated_kw=25)
    air = np.array([2, -11, 30, -25])
    assert heat_pump.heat_kw(pump, air) == pytest.approx([25, (29.3 + 39.2) / 4, 80.7 / 2, 17.7 / 2])
    assert heat_pump.cop(pump.table, air, 40) == pytest.approx([3.285, 2.415, 4.53, 1.52])
    assert heat_pump.cop(pump.table, air[:1], 65) == pytest.approx(1 / (2 / 2.56 - 1 / 2.97))
    assert heat_pump.cop(pump.table, air[:1], 25) == pytest.approx(3.6)


def test_extreme_frost_leaves_a_usable_pump():
    air = np.array([-60.0])
    assert heat_pump.heat_kw(Pump(), air) > 0
    assert heat_pump.cop(Pump().table, air, 35) == 1
