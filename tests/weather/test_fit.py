import numpy as np
import pandas as pd
import pytest
from weather import exports
from weather.synthetic import archive, climate, days, product, solar, write

from quarteropt.config.schema import Site
from quarteropt.config.weather import Weather
from quarteropt.errors import InputError
from quarteropt.weather.ensemble import simulate
from quarteropt.weather.fit import calibration, radiation
from quarteropt.weather.source import weather_model


@pytest.fixture(autouse=True)
def few_calibration_years(monkeypatch):
    monkeypatch.setattr(calibration, "_YEARS", 100)
    monkeypatch.setattr(calibration, "_RANGE_YEARS", 5)
    monkeypatch.setattr(radiation, "_CALIBRATION_DAYS", 1000)


def dimmed(frame, rows):
    return frame.assign(FG_STRAHL=frame["FG_STRAHL"].mask(rows, frame["FG_STRAHL"] / 3.6))


def fit_files(folder, settings=None, **files):
    weather = Weather(source="files", files=write(folder, **files), **settings or {})
    return weather_model(weather, Site(latitude=exports.NORTH, longitude=exports.EAST))


def simulated_range(model):
    return np.ptp(simulate(model, 1, range(1, 6))["temperature"].to_numpy().reshape(-1, 96), axis=1).mean()


def fit(folder, frame, years=(1991, 1996), **more):
    files = write(folder, **{"kl": archive(climate(frame)), "st": solar(frame), **more})
    return weather_model(Weather(source="files", files=files, years=years), Site())


def test_transitions_are_those_counted_by_hand_and_none_crosses_a_gap(tmp_path):
    frame = days().drop(days().loc["1993"].index).drop(days().index[:700:9]).copy()
    frame.loc[frame.index[5::31], "NM"] = np.nan
    okta = {day: int(value + 0.5) for day, value in frame["NM"].dropna().items()}
    counts = np.zeros((12, 9, 9))
    for day, today in okta.items():
        if (yesterday := okta.get(day - pd.Timedelta(days=1))) is not None:
            counts[day.month - 1, yesterday, today] += 1

    model = fit(tmp_path, frame)
    np.testing.assert_array_equal(model["cloud_transition_count"], counts)
    matrices = model["cloud_transition"].transpose("month", "from_okta", "to_okta").to_numpy()
    full = counts.sum(axis=2) >= 25
    assert full.any()
    np.testing.assert_allclose(matrices[full], counts[full] / counts[full].sum(axis=1)[:, None], atol=0.03)
    assert "no daily cloudiness (NM) in 1993" in model.attrs["notes"]


def test_rows_without_a_recorded_day_are_still_distributions(tmp_path):
    frame = days().assign(NM=days()["NM"].clip(2, 8))
    model = fit(tmp_path, frame)
    assert model["cloud_transition_count"].sel(from_okta=0).sum() == 0
    np.testing.assert_allclose(model["cloud_transition"].sum("to_okta"), 1)
    np.testing.assert_allclose(model["radiation_transition"].sum("to_class"), 1)
    assert simulate(model, 1, [1, 2])["cloudiness"].min() == 2


@pytest.mark.slow
def test_the_chains_do_not_depend_on_the_files_form(tmp_path):
    zipped = fit(tmp_path / "zip", days())
    bare = fit(tmp_path / "csv", days(), kl=climate().replace(".", ",").lower().encode("utf-16"))
    for name in zipped.data_vars:
        np.testing.assert_array_equal(zipped[name], bare[name])
    assert "do not say where station 01234 is" in bare.attrs["notes"]
    assert bare.attrs["hourly_radiation_from"].startswith("bundled model: station 05906")
    assert "hourly radiation (bundled model: station 05906" in bare.attrs["notes"]
    assert "cloud observation" not in bare.attrs["notes"]


def test_three_years_without_extremes_give_a_model_and_warnings(tmp_path):
    model = fit(tmp_path, days(2000, 2002).drop(columns=["TXK", "TNK"]), (2000, 2002))
    assert np.isfinite(simulate(model, 1, [1]).to_array()).all()
    for expected in ("Only 3 complete years", "cloud observation of April 2001", "no TXK and TNK"):
        assert expected in model.attrs["notes"]


def test_years_across_the_automation_of_cloud_observation_are_flagged(tmp_path):
    assert "cloud observation of 2016-2018" in fit(tmp_path, days(2014, 2019), (2014, 2019)).attrs["notes"]


def test_hourly_temperatures_set_the_course_of_the_day(tmp_path):
    hours = pd.date_range("1995-01-01", "1995-12-31 23:00", freq="h")
    peak_at_20_utc = pd.DataFrame({"TT_TU": 5 * np.cos(2 * np.pi * (hours.hour - 20) / 24)}, hours)
    model = fit(tmp_path, days(), tu=product(peak_at_20_utc, stamp="%Y%m%d%H"))
    assert model.attrs["temperature_course_from"] == "station 01234, hourly temperature, 1995"
    assert "temperature (station 01234, hourly temperature, 1995)" in model.attrs["notes"]
    course = simulate(model, 1, [1])["temperature"].to_numpy().reshape(365, 96).mean(axis=0)
    assert course.argmax() / 4 == pytest.approx(21, abs=0.6)


@pytest.mark.slow
def test_an_islands_small_daily_range_is_kept(tmp_path):
    calm = 9 + (days()["TMK"] - 9) / 2
    frame = days().assign(TMK=calm, TXK=calm + 1.7, TNK=calm - 1.7)
    assert simulated_range(fit(tmp_path, frame)) == pytest.approx(3.4, rel=0.05)


def test_a_station_without_cloudiness_gets_it_from_radiation_and_a_dead_month_is_left_out(tmp_path):
    frame = dimmed(days(), days().index.to_period("M") == "1993-06").assign(NM=np.nan)
    model = fit(tmp_path, frame)
    assert "no cloudiness on 2,162 days, so it is estimated from their radiation" in model.attrs["notes"]
    assert "June 1993 is 1" in model.attrs["notes"] and "counts as missing" in model.attrs["notes"]
    june = days()["FG_STRAHL"][(days().index.month == 6) & (days().index.year != 1993)]
    assert model["reference"].sel(indicator="radiation_06") == pytest.approx(june.mean() / 8.64)
    july = simulate(model, 1, range(1, 6)).sel(time="2023-07", day="2023-07")
    ghi = july["ghi"].to_numpy().reshape(-1, 96).mean(axis=1)
    assert np.corrcoef(ghi, july["cloudiness"].to_numpy().ravel())[0, 1] < -0.8


@pytest.mark.slow
def test_a_stations_own_ten_minutes_serve_beside_another_stations_days(tmp_path):
    tens = exports.weather("1995-01-01", "1996-01-01", 10, -5)[["ghi"]].rename(columns={"ghi": "GS_10"})
    own = product(0.06 * tens.shift(freq="1h"), stamp="%Y%m%d%H%M")
    settings = {"radiation_station": 77, "years": (1991, 1996)}
    model = fit_files(tmp_path, settings, kl=climate(), st=solar(station=77), own=own)
    assert model.attrs["quarter_hour_radiation_from"] == "station 01234, 10-minute solar, 1995"
    assert model["reference"].sel(indicator="radiation_mean") == pytest.approx(
        days()["FG_STRAHL"].mean() * 365 / 360, rel=0.002
    )
    assert "against the sun" not in model.attrs["notes"]


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(("provider", "late"), [("Open-Meteo", 60), ("PVGIS", 0)])
def test_an_export_alone_gives_a_model_of_its_climate(tmp_path, provider, late):
    hours = exports.weather("2015-01-01", "2019-01-01", 60, 10 if provider == "PVGIS" else -30 - late)
    text = (
        exports.pvgis(hours) if provider == "PVGIS" else exports.open_meteo(exports.open_meteo_hours(hours))
    )
    model = fit_files(tmp_path, export=text)
    notes = model.attrs["notes"]
    assert (model.attrs["station"], model.attrs["station_name"]) == (provider, "51.25 N, 7.50 E")
    assert "too little of 1979-2011, the default of `weather.years`, so 2015-2018 is fitted" in notes
    assert provider in model.attrs["credit"] and "DWD's change" not in notes
    assert ("runs 60 minutes late" in notes) == bool(late) == ("against the sun" in notes)
    assert ("estimated from their radiation" in notes) == (provider == "PVGIS")
    assert model.attrs["hourly_radiation_from"].startswith(provider)
    years = simulate(model, 1, range(1, 21))
    assert years["ghi"].mean() == pytest.approx(hours["ghi"].mean(), rel=0.03)
    assert years["temperature"].mean() == pytest.approx(hours["air"].mean(), abs=0.4)
    assert years["cloudiness"].mean() == pytest.approx(0.8 * hours["tenths"].mean(), abs=0.4)
    # The warmest hour is at 14 UTC.
    assert years["temperature"].to_numpy().reshape(-1, 96).mean(axis=0).argmax() / 4 == pytest.approx(
        15, abs=0.6
    )


@pytest.mark.slow
def test_a_station_without_radiation_takes_an_exports_days(tmp_path):
    daily = {"shortwave_radiation_sum (MJ/m²)": days()["FG_STRAHL"] / 100, "temperature_2m_mean (°C)": 30}
    export = exports.open_meteo({"daily": pd.DataFrame(daily)})
    mixed = fit_files(tmp_path, {"years": (1991, 1996)}, kl=archive(climate()), export=export)
    assert (mixed.attrs["station"], mixed.attrs["radiation_station"]) == ("01234", "Open-Meteo")
    assert "Open-Meteo's place 51.25 N, 7.50 E is 199 km from Großdorf" in mixed.attrs["notes"]
    np.testing.assert_allclose(mixed["reference"], fit(tmp_path, days())["reference"], rtol=1e-9)


@pytest.mark.parametrize(
    ("frame", "years", "message"),
    [
        (days().loc["1995":], (1991, 1996), r"too little data in 1991-1996.*\(NM\) 1995-1996"),
        (days(), (2001, 2010), "too little data in 2001-2010"),
        (days().assign(FG_STRAHL=np.nan), (1991, 1996), "no global radiation.*weather.radiation_station"),
        (days().assign(TMK=5.0), (1991, 1996), "temperature of station 01234 is the same on all days"),
        (days().assign(NM=8 - days()["NM"]), (1991, 1996), "cloudiest days have the most radiation"),
        (days().assign(NM=days()["NM"] / 8), (1991, 1996), "cloudiness averages 0.6 oktas"),
        (dimmed(days(), days().index.month == 7), (1991, 1996), r"st: its radiation in July 1991 .*\(6 such"),
        (
            days().assign(FG_STRAHL=days()["FG_STRAHL"] / 100),
            (1991, 1996),
            "st: its radiation averages 10 kWh/m2 a year.*impossible",
        ),
    ],
)
def test_unusable_records_are_refused_with_the_cause(tmp_path, frame, years, message):
    with pytest.raises(InputError, match=message):
        fit(tmp_path, frame, years)
