"""Test reference years and EPW files as scenarios."""

import io
import re
import zipfile
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from weather import exports
from weather.exports import EAST, LOCATION, NORTH, epw, local_year, reference_year
from weather.synthetic import write

from quarteropt.config.schema import Site
from quarteropt.config.weather import Weather
from quarteropt.errors import InputError
from quarteropt.files import write_netcdf
from quarteropt.weather.ensemble import reference_days, simulate
from quarteropt.weather.records.physics import cloud_from_radiation
from quarteropt.weather.records.year_files import read_year
from quarteropt.weather.source import weather_model
from quarteropt.weather.sun import year_sky
from quarteropt.weather.validation.compare import validate
from quarteropt.weather.validation.plots import validation_figure


def try_2010(region):
    return files("demandlib") / "vdi" / "resources_weather" / f"TRY2010_{region:02d}_Jahr.dat"


def given(paths, **site):
    return weather_model(Weather(source="years", files=[str(path) for path in paths]), Site(**site))


YEAR = local_year()
EPW = epw()
SITE = {"latitude": NORTH, "longitude": EAST}


def from_lines(folder, lines):
    return given(write(folder, year=lines if isinstance(lines, str | bytes) else "\n".join(lines)), **SITE)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return from_lines(tmp_path_factory.mktemp("plain"), EPW)


def assert_like(model, plain, ghi_wm2=1e-3, okta=1e-9):
    assert abs(model["ghi"] - plain["ghi"]).mean() < ghi_wm2
    assert abs(model["temperature"] - plain["temperature"]).mean() < 0.7
    assert abs(model["cloudiness"] - plain["cloudiness"]).mean() < okta


def warnings_of(model):
    return model.attrs["notes"].splitlines()[1:]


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
        oktas = np.minimum(raw[..., 5], 8).mean(axis=1)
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
        year = read_year(path, (0, 0))
        assert year.place[1:] == pytest.approx(place, abs=1e-4)
        ghi = given([path], latitude=place[0], longitude=place[1])["ghi"].to_numpy()
        assert ghi.sum() / 4000 == pytest.approx(total, abs=0.6)
        np.testing.assert_allclose(ghi.reshape(365, 24, 4).mean(axis=2), year.ghi, atol=3)


def test_a_plain_year_is_read_without_a_warning(plain):
    assert plain.attrs["notes"] == (
        "Read year: temperature from dry bulb in C, radiation from global horizontal in W/m2, cloudiness "
        "from total sky cover in tenths; clock: UTC+1; 1 January to 31 December in steps of 60 minutes."
    )
    np.testing.assert_allclose(plain["ghi"].to_numpy().reshape(-1, 4).mean(axis=1), YEAR["ghi"], atol=8)
    np.testing.assert_allclose(plain["cloudiness"].squeeze(), 0.8 * YEAR["tenths"].resample("D").mean())


def test_a_reference_year_in_a_zip_may_have_fog_and_a_sensors_offset_at_night(tmp_path, plain):
    oktas = np.rint(0.8 * YEAR["tenths"].to_numpy()).astype(int)
    oktas[:48] = [9] * 21 + [0] * 3 + [-1] * 24
    with zipfile.ZipFile(tmp_path / "TRY.zip", "w") as archive:
        lines = reference_year(YEAR.assign(ghi=YEAR["ghi"].replace(0, -3)), oktas)
        archive.writestr("TRY2045_Jahr.dat", "\r\n".join(lines))
        archive.writestr("Handbuch.pdf", "%PDF location")
    model = given([tmp_path / "TRY.zip"], **SITE)
    assert (model.attrs["latitude"], model.attrs["longitude"]) == pytest.approx((NORTH, EAST), abs=0.02)
    assert list(model["cloudiness"][0, :2]) == [7, 8] and not warnings_of(model)
    assert_like(model, plain, 0.5, 0.3)


def test_a_leap_year_in_another_time_zone_lands_on_the_model_year(tmp_path):
    year = local_year(2020, zone=0)
    model = from_lines(tmp_path, epw(year, LOCATION.replace("1.0,8", "0,8")))
    assert warnings_of(model) == ["year: 29 February is left out, as in every scenario."]
    expected = year["air"].resample("D").mean().drop("2020-02-29")
    np.testing.assert_allclose(reference_days(model)["temperature"].squeeze(), expected, atol=1e-4)
    assert abs(minutes_after_noon(model["ghi"].to_numpy(), NORTH, EAST)) < 2


@pytest.mark.parametrize(
    "location",
    [
        LOCATION + ",Cfb",
        LOCATION + ",3,,",
        LOCATION.replace("Dorf", "Dorf, Bad").replace("104000", "0"),
        LOCATION.replace("Dorf", '"Dorf, Bad"').replace("104000", ""),
        LOCATION.replace("NW,", ""),
        LOCATION.removesuffix(",8"),
    ],
)
def test_the_place_is_found_among_more_or_fewer_fields(tmp_path, location):
    (path,) = write(tmp_path, year="\n".join([location, *EPW[1:]]))
    year = read_year(Path(path), (0, 0))
    assert (*year.place[1:], year.clock_lead) == (NORTH, EAST, 0)


HALVES = local_year(minutes=30)
BEAM = (YEAR["ghi"] / 2 / YEAR["height"]).fillna(0).round()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("year", "options", "said"),
    [
        (YEAR, {"first_hour": 0}, "60 minutes"),
        (HALVES, {}, "in W/m2.*steps of 30 minutes"),
        (HALVES.assign(ghi=HALVES["ghi"] / 2), {"first_hour": 0}, "Wh/m2 a step"),
        (YEAR.assign(ghi=9999, direct=BEAM, diffuse=YEAR["ghi"] / 2), {}, "from direct normal and diffuse"),
        (YEAR.assign(ghi=YEAR["ghi"].mask(YEAR.index.hour < 3, 9999)), {}, "global horizontal in"),
        (YEAR.assign(tenths=99, opaque=YEAR["tenths"]), {}, "opaque sky cover in tenths"),
        (YEAR.assign(tenths=10 * YEAR["tenths"]), {}, "total sky cover in %"),
        (local_year(late=-40), {"comment": "Irradiance Time Offset (h):-0.8333"}, r"moved by \+40 minutes"),
    ],
    ids=range(8),
)
def test_other_ways_to_write_an_epw_file_give_the_same_year(tmp_path, plain, year, options, said):
    model = from_lines(tmp_path, epw(year, **options))
    assert_like(model, plain, 1.5, 0.2)
    assert re.search(said, model.attrs["notes"]) and not warnings_of(model)


@pytest.mark.slow
@pytest.mark.parametrize("late", [-120, -27, 43])
def test_radiation_on_a_wrong_clock_is_moved_to_the_sun_with_a_note(tmp_path, plain, late):
    model = from_lines(tmp_path, epw(local_year(late=late)))
    (note,) = warnings_of(model)
    minutes, way = re.search(r"runs (\d+) minutes (early|late) against the sun", note).groups()
    assert int(minutes) * (1 if way == "late" else -1) == pytest.approx(late, abs=3)
    assert_like(model, plain, 2)


def test_radiation_that_was_logged_in_summer_time_is_moved_back(tmp_path, plain):
    summer = (YEAR.index >= "2021-03-28") & (YEAR.index < "2021-10-31")
    model = from_lines(tmp_path, epw(YEAR.assign(ghi=YEAR["ghi"].mask(summer, YEAR["ghi"].shift()))))
    (note,) = warnings_of(model)
    assert "follows summer time" in note
    assert_like(model, plain, 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tenths", "days"),
    [(99, 365), (0, 365), (YEAR["tenths"].where(YEAR.index.month > 5, 99), 151)],
    ids=range(3),
)
def test_cloudiness_that_is_missing_comes_from_radiation(tmp_path, plain, tenths, days):
    model = from_lines(tmp_path, epw(YEAR.assign(tenths=tenths)))
    assert f"no cloudiness on {days} days, so it is estimated from their radiation" in warnings_of(model)[-1]
    assert_like(model, plain, okta=0.5)


def test_estimated_cloudiness_picks_the_observed_type_of_day():
    # The estimate's curve is from two stations' records, and these are other places and years.
    for region in (1, 4, 9):
        year = read_year(try_2010(region), (0, 0))
        ghi = pd.Series(year.ghi.mean(axis=1), pd.date_range("2021", periods=365))
        estimated, observed = cloud_from_radiation(ghi, year.place), year.cloudiness.mean(axis=1)
        assert ((estimated >= 5) == (observed >= 5)).mean() > 0.8
        assert estimated.mean() == pytest.approx(observed.mean(), abs=0.5)


@pytest.mark.parametrize(
    ("year", "note"),
    [
        (YEAR.assign(ghi=YEAR["ghi"] * 0.6), "averages .* kWh/m2 a year.*unusual"),
        (YEAR.assign(ghi=YEAR["ghi"].mask(YEAR.index.month == 6, YEAR["ghi"] / 2)), "in June .* unusual"),
        (YEAR.assign(tenths=np.roll(YEAR["tenths"], 2400)), "hardly follows its radiation"),
    ],
    ids=range(3),
)
def test_what_is_odd_gets_a_note(tmp_path, year, note):
    assert re.search(note, from_lines(tmp_path, epw(year)).attrs["notes"])


def test_a_providers_year_is_a_scenario(tmp_path, plain):
    typical = exports.pvgis(exports.weather(middle=10), typical=True).replace("202107", "200907")
    local = exports.weather("2020-12-31 23:00", "2021-12-31 23:00")
    for text in (typical, exports.open_meteo(exports.open_meteo_hours(local), "json", offset=3600)):
        model = from_lines(tmp_path, text)
        assert_like(model, plain, 1.5, 0.5)
        assert "against the sun" not in model.attrs["notes"]


def test_resaved_years_read_the_same(tmp_path):
    header, rows = try_2010(12).read_text("utf-8").split("***")
    rows = "\n".join(";".join(row.split()).replace(".", ",") for row in rows.splitlines())
    *title, names = header.strip().splitlines()
    sheet = "\n".join(["Mein Jahr", *title, ";".join(names.upper().split()), "***", rows, ";;;"])
    german = "\r\n".join(EPW).replace(",", ";").replace(".", ",").lower()
    write(tmp_path, sheet=sheet.encode("cp1252"), plain="\n".join(EPW), german=german.encode("utf-16"))
    for original, resaved in ((try_2010(12), tmp_path / "sheet"), (tmp_path / "plain", tmp_path / "german")):
        a, b = read_year(original, (0, 0)), read_year(resaved, (0, 0))
        assert a.place[1:] == b.place[1:]
        for name in ("ghi", "temperature", "cloudiness", "radiation_lead"):
            np.testing.assert_array_equal(getattr(a, name), getattr(b, name))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (EPW[:-24], "hour 1 of day 31 in month 12 is missing"),
        (EPW + EPW[-1:], "occurs more than once"),
        ([*EPW[:-1], EPW[-1][:30]], "line 8766: has .* cells"),
        ([*EPW, *EPW[6:]], "occurs more than once"),
        (EPW[:6], "hour 1 of day 1 in month 1 is missing"),
        (["LOCATION,a,b,c,d,e,f,g,h,i", *EPW[1:]], "line 1: has no latitude"),
        (YEAR.assign(air=99.9), "line 7: dry bulb temperature is '99.9'"),
        (YEAR.assign(ghi=9999), "global radiation is '9999'"),
        (YEAR.assign(ghi=YEAR["ghi"] // 3.6), "its radiation averages .* impossible"),
        (YEAR.assign(ghi=YEAR["ghi"] * (YEAR.index.month != 3)), "its radiation in March is 0%"),
        (YEAR.assign(ghi=YEAR["ghi"].groupby(YEAR.index.date).transform("mean")), "at night"),
        (YEAR.assign(tenths=10 - YEAR["tenths"]), "cloudiest days have the most radiation"),
        ([LOCATION.replace("51.25", "-51.25"), *EPW[1:]], "its radiation in January .* -51.25 N"),
        ([LOCATION.replace("1.0,8", "8,8"), *EPW[1:]], "4[12]. minutes early.*time zone"),
        ([exports.pvgis(exports.weather(end="2022-02-01"))], "more than a year.*source: files"),
        (["STATIONS_ID;MESS_DATUM;TMK"], "source: files"),
        (["hello"], "neither a DWD test reference year"),
    ],
    ids=range(17),
)
def test_years_that_cannot_be_right_are_refused(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        from_lines(tmp_path, epw(lines) if isinstance(lines, pd.DataFrame) else lines)


def test_spaces_after_the_commas_of_an_epw_file_change_nothing(tmp_path, plain):
    assert_like(from_lines(tmp_path, [line.replace(",", ", ") for line in epw()]), plain)
