"""Test reference years and EPW files as scenarios."""

import io
import zipfile
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from weather.synthetic import write

from quarteropt.config.schema import Site
from quarteropt.config.weather import Weather
from quarteropt.errors import InputError
from quarteropt.files import write_netcdf
from quarteropt.weather.ensemble import reference_days, simulate
from quarteropt.weather.records.year_files import read_year
from quarteropt.weather.source import weather_model
from quarteropt.weather.sun import year_sky
from quarteropt.weather.validation.compare import validate
from quarteropt.weather.validation.plots import validation_figure


def try_2010(region):
    return files("demandlib") / "vdi" / "resources_weather" / f"TRY2010_{region:02d}_Jahr.dat"


def given(paths, **site):
    return weather_model(Weather(source="years", files=[str(path) for path in paths]), Site(**site))


def epw(year=2021, zone=1):
    """The lines of a year at 50 N 15 E whose temperature is the month, with sun around noon."""
    lines = [
        f"LOCATION,Dorf, Bad,-,DEU,made up,0,50.0,15.0,{zone}.0,100",
        "DATA PERIODS,1,1,Data,Sunday,1/1,12/31",
    ]
    for t in pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h"):
        sun = 100 * (t.hour - zone in (10, 11))
        lines.append(f"{year},{t.month},{t.day},{t.hour + 1},60,?,{t.month}.5{',0' * 6},{sun}{',0' * 8},5,5")
    return lines


EPW = epw()


def minutes_after_noon(ghi, latitude, longitude):
    steps = np.arange(96) * 15
    clear = year_sky(latitude, longitude).clear
    return np.average(steps, weights=ghi.reshape(365, 96).sum(axis=0)) - np.average(
        steps, weights=clear.sum(axis=0)
    )


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_each_file_is_one_scenario_with_its_own_days_under_the_sites_sun(tmp_path):
    # Potsdam's radiation is measured and Mühldorf's computed, so their clocks differ.
    paths = [try_2010(4), try_2010(13)]
    model = given(paths)
    write_netcdf(model, tmp_path / "model.nc", {})
    for number, path in enumerate(paths, 1):
        raw = np.loadtxt(path.read_text("utf-8").split("***")[1].splitlines()).reshape(365, 24, -1)
        year = simulate(model, 99, [number]).squeeze("scenario")
        ghi, temperature = (year[name].to_numpy().reshape(365, 96) for name in ("ghi", "temperature"))
        np.testing.assert_allclose(ghi.mean(axis=1), (raw[..., 13] + raw[..., 14]).mean(axis=1), rtol=1e-5)
        np.testing.assert_allclose(temperature.mean(axis=1), raw[..., 8].mean(axis=1), atol=1e-4)
        oktas = np.ma.masked_equal(raw[..., 5], 9).mean(axis=1).filled(8)
        np.testing.assert_allclose(year["cloudiness"], oktas)
        assert abs(minutes_after_noon(ghi, 49.51, 8.55)) < 6
    assert "km from TRY2010_04" in model.attrs["notes"]
    assert reference_days(model).sizes == {"year": 2, "day": 365}
    table = validate(model, [simulate(model, 1, [1, 2])])
    assert table.set_index("key").loc["radiation_mean", "deviation"] == pytest.approx(0, abs=1e-3)
    validation_figure(model, table).savefig(io.BytesIO(), format="png", dpi=30)
    with pytest.raises(InputError, match="no scenario 3"):
        simulate(model, 1, [3])


def test_real_2015_and_epw_years_keep_their_place_and_their_hours(shared):
    folder = shared / "dwd" / "single-years"
    # The test reference year's name holds its latitude and longitude.
    for pattern, place, total in (("TRY*", (50.7931, 6.0546), 1066), ("*.epw", (50.7983, 6.0244), 1120)):
        (path,) = folder.glob(pattern)
        year = read_year(path)
        assert (year.latitude, year.longitude) == pytest.approx(place, abs=1e-4)
        ghi = given([path], latitude=place[0], longitude=place[1])["ghi"].to_numpy()
        assert ghi.sum() / 4000 == pytest.approx(total, abs=0.6)
        np.testing.assert_allclose(ghi.reshape(365, 24, 4).mean(axis=2), year.ghi, atol=3)


def test_a_future_reference_year_in_a_zip_is_a_scenario(tmp_path):
    lines = ["Art des TRY : mittleres Jahr", "RW HW MM DD HH t p WR WG N x RF B D A E IL", "*** "]
    for t in pd.date_range("2045-01-01", "2045-12-31 23:00", freq="h"):
        direct, diffuse = (60, 40) if t.hour == 12 else (0, 0)
        cells = [
            t.month,
            t.day,
            t.hour + 1,
            t.month - 3.5,
            990,
            0,
            1.5,
            6,
            4.0,
            80,
            direct,
            diffuse,
            300,
            -300,
            2,
        ]
        lines.append("4000000 2800000 " + " ".join(map(str, cells)))
    with zipfile.ZipFile(tmp_path / "TRY.zip", "w") as archive:
        archive.writestr("TRY2045_Jahr.dat", "\r\n".join(lines))
        archive.writestr("Handbuch.txt", "Testreferenzjahre")
    model = given([tmp_path / "TRY.zip"], latitude=52, longitude=10)
    # The projection's origin.
    assert (model.attrs["latitude"], model.attrs["longitude"]) == pytest.approx((52, 10))
    assert model["ghi"].sum() / 4 == pytest.approx(365 * 100)
    days = reference_days(model).squeeze("year")
    np.testing.assert_allclose(days["temperature"], days["day"].dt.month - 3.5, atol=1e-4)
    np.testing.assert_allclose(days["cloudiness"], 6)


def test_a_leap_year_in_another_time_zone_lands_on_the_model_year(tmp_path):
    model = given(write(tmp_path, year="\n".join(epw(2020, zone=0))), latitude=50, longitude=15)
    assert model.sizes["time"] == 35_040
    assert "29 February is left out" in model.attrs["notes"]
    days = reference_days(model).squeeze("year")
    np.testing.assert_allclose(days["temperature"], days["day"].dt.month + 0.5, atol=1e-4)
    np.testing.assert_allclose(days["cloudiness"], 4)
    ghi = model["ghi"].squeeze("scenario")
    assert set(ghi["time"][ghi > 1e-6].dt.hour.values) == {11, 12}


def test_resaved_years_read_the_same(tmp_path):
    header, rows = try_2010(12).read_text("utf-8").split("***")
    rows = "\n".join(";".join(row.split()).replace(".", ",") for row in rows.splitlines())
    *title, names = header.strip().splitlines()
    sheet = "\n".join(["Mein Jahr", *title, ";".join(names.upper().split()), "***", rows, ";;;"])
    german = "\r\n".join(EPW).replace(",", ";").replace(".", ",").lower()
    write(tmp_path, sheet=sheet.encode("cp1252"), plain="\n".join(EPW), german=german.encode("utf-16"))
    for original, resaved in ((try_2010(12), tmp_path / "sheet"), (tmp_path / "plain", tmp_path / "german")):
        a, b = read_year(original), read_year(resaved)
        for name in ("latitude", "longitude", "ghi", "temperature", "cloudiness", "radiation_lead"):
            np.testing.assert_array_equal(getattr(a, name), getattr(b, name))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (EPW[:-24], "hour 1 of day 31 in month 12 is missing"),
        (EPW + EPW[-1:], "occurs more than once"),
        ([*EPW[:-1], EPW[-1][:30]], "line 8762: has .* cells"),
        ([*EPW[:-1], EPW[-1].replace("12.5", "99.9")], "line 8762: dry bulb temperature is '99.9'"),
        ([line.replace(",0,5,5", ",0,99,99") for line in EPW], "no cloud cover"),
        (["STATIONS_ID;MESS_DATUM;TMK"], "source: files"),
        (["hello"], "neither a DWD test reference year"),
    ],
)
def test_incomplete_years_are_refused(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        given(write(tmp_path, year="\n".join(lines)))
