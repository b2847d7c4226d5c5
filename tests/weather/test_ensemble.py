import subprocess
import sys

import numpy as np
import pandas as pd
import pvlib
import pytest
import xarray as xr

from quarteropt.axes import day_axis, time_axis
from quarteropt.config.schema import Site
from quarteropt.config.weather import Weather
from quarteropt.errors import InputError
from quarteropt.files import write_netcdf
from quarteropt.weather.ensemble import reference_days, simulate
from quarteropt.weather.parameters import from_dataset
from quarteropt.weather.seasons import by_year
from quarteropt.weather.simulate import daily
from quarteropt.weather.source import input_files, weather_model
from quarteropt.weather.sun import year_sky


@pytest.fixture(scope="module")
def model():
    return weather_model(Weather(), Site())


def test_a_scenario_depends_only_on_seed_and_number(model):
    together = simulate(model, 7, [1, 2, 3, 1_000_001])
    xr.testing.assert_identical(simulate(model, 7, [1_000_001, 2]), together.sel(scenario=[1_000_001, 2]))
    xr.testing.assert_identical(simulate(model, 7, [3]), together.sel(scenario=[3]))
    assert (
        (simulate(model, 8, [1])["cloudiness"].to_numpy() != together["cloudiness"].to_numpy())
        .any(axis=1)
        .all()
    )


def test_model_and_ensemble_survive_their_files(model, tmp_path):
    write_netcdf(model, tmp_path / "model.nc", {})
    years = simulate(xr.load_dataset(tmp_path / "model.nc"), 1, [1])
    write_netcdf(years, tmp_path / "years.nc", {})
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "years.nc"), simulate(model, 1, [1]))
    np.testing.assert_array_equal(years["time"], time_axis())
    np.testing.assert_array_equal(years["day"], day_axis())


@pytest.mark.parametrize("seed", range(3))
def test_steps_keep_each_days_radiation_and_mean_temperature(model, seed):
    days = daily.simulate_days(from_dataset(model), daily.draw_noise([np.random.default_rng([seed, 5, 0])]))
    year = simulate(model, seed, [5])
    ghi, temperature = (year[name].to_numpy().reshape(365, 96) for name in ("ghi", "temperature"))
    np.testing.assert_allclose(ghi.mean(axis=1), days.ghi[0], rtol=1e-5)
    np.testing.assert_allclose(temperature.mean(axis=1), days.temperature[0], atol=1e-4)
    at_midnight = np.abs(temperature[1:, 0] - temperature[:-1, -1])
    assert at_midnight.mean() < 1.3 * np.abs(np.diff(temperature)).mean()
    assert 13 <= temperature.mean(axis=0).argmax() / 4 <= 16


@pytest.mark.parametrize(("latitude", "longitude"), [(49.51, 8.55), (54.8, 13.4), (-33.9, 151.2)])
def test_radiation_follows_pvlibs_sun_at_the_site(latitude, longitude):
    middles = pd.DatetimeIndex(time_axis(), tz="Etc/GMT-1") + pd.Timedelta(minutes=7.5)
    sun = pvlib.solarposition.get_solarposition(middles, latitude, longitude, method="ephemeris")
    height = np.maximum(np.sin(np.radians(sun["elevation"].to_numpy())), 0)
    np.testing.assert_allclose(year_sky(latitude, longitude).height.ravel(), height, atol=0.01)
    ghi = simulate(weather_model(Weather(), Site(latitude=latitude, longitude=longitude)), 1, [1, 2])["ghi"]
    assert (ghi >= 0).all()
    assert (ghi <= 1415 * (height + 0.01)).all()
    assert (ghi[:, sun["elevation"].to_numpy() < -1] == 0).all()


def test_simulated_cloudiness_follows_the_matrices(model):
    okta = reference_days(model)["cloudiness"]
    today = okta.isel(day=slice(1, None))
    july = (today["day"].dt.month == 7).to_numpy()
    shares = pd.crosstab(
        okta[:, :-1][:, july].values.ravel(), today[:, july].values.ravel(), normalize="index"
    )
    np.testing.assert_allclose(shares, model["cloud_transition"].sel(month=7), atol=0.05)


def test_reference_days_are_the_recorded_climate(model):
    days = reference_days(model)
    assert days["temperature"].dims == days["cloudiness"].dims == ("year", "day")
    assert float((15 - days["temperature"]).clip(min=0).sum("day").mean()) == pytest.approx(2040, rel=0.01)


def test_a_leap_year_loses_29_february_and_keeps_1_march_in_place():
    dates = pd.date_range("2020-01-01", "2020-12-31")
    (year,) = by_year(pd.Series(dates.month * 100 + dates.day, dates))
    axis = pd.DatetimeIndex(day_axis())
    np.testing.assert_array_equal(year, axis.month * 100 + axis.day)


def test_a_distant_site_is_warned_of(model):
    assert model.attrs["notes"] == ""
    assert "km from Mannheim" in weather_model(Weather(), Site(latitude=53.5, longitude=10)).attrs["notes"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"years": (1991, 2020)}, "fitted to 1979-2011, not 1991-2020"),
        ({"station": 3987}, "no model is bundled for station 03987"),
        ({"source": "files", "files": ["nowhere.zip"]}, "nowhere.zip does not exist"),
        ({"source": "years", "files": ["."]}, "is a folder"),
    ],
)
def test_settings_that_cannot_be_met_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        weather_model(Weather(**settings), Site())


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"station": "Mannheim"}, "not a DWD station number"),
        ({"source": "dwd"}, "needs a `station`"),
        ({"source": "files"}, "at least one path"),
        ({"files": ["a.zip"]}, "does not read `files`"),
        ({"radiation_station": 691}, "no use for a `radiation_station`"),
        ({"years": (2011, 1979)}, "first year is after the last"),
        ({"base_url": "mirror/"}, "must start with http"),
    ],
)
def test_contradictory_settings_are_refused(settings, message):
    with pytest.raises(ValueError, match=message):
        Weather(**settings)


def test_input_files_cover_folders_and_the_bundled_fallback(tmp_path):
    (tmp_path / "a").write_text("")
    files = input_files(Weather(source="files", files=[str(tmp_path)]))
    assert [path.name for path in files] == ["a", "mannheim.nc"]
    assert [path.name for path in input_files(Weather(station=4928))] == ["stuttgart.nc"]


def test_imports_stay_light():
    script = (
        "import sys, quarteropt.weather.source, quarteropt.cli.weather\n"
        "assert not {'numpy', 'pandas', 'xarray'} & {*sys.modules}\n"
        "import quarteropt.weather.ensemble\n"
        "assert not {'pvlib', 'matplotlib', 'scipy.stats', 'requests'} & {*sys.modules}\n"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
