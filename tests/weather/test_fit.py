import numpy as np
import pandas as pd
import pytest
from weather.synthetic import archive, climate, days, product, solar, write

from quarteropt.config.schema import Site
from quarteropt.config.weather import Weather
from quarteropt.errors import InputError
from quarteropt.weather.ensemble import simulate
from quarteropt.weather.fit import calibration
from quarteropt.weather.source import weather_model


@pytest.fixture(autouse=True)
def few_calibration_years(monkeypatch):
    monkeypatch.setattr(calibration, "_YEARS", 100)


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


def test_the_chains_do_not_depend_on_the_files_form(tmp_path):
    zipped = fit(tmp_path / "zip", days())
    bare = fit(tmp_path / "csv", days(), kl=climate().replace(".", ",").lower().encode("utf-16"))
    for name in zipped.data_vars:
        np.testing.assert_array_equal(zipped[name], bare[name])
    assert "do not say where station 01234 is" in bare.attrs["notes"]
    assert bare.attrs["hourly_radiation_from"].startswith("bundled model: station 05906")
    assert "hourly radiation (bundled model: station 05906" in bare.attrs["notes"]
    assert "cloud observation" not in bare.attrs["notes"]


def test_three_years_without_extremes_give_a_model_and_warnings(tmp_path, capsys):
    model = fit(tmp_path, days(2000, 2002).drop(columns=["TXK", "TNK"]), (2000, 2002))
    assert np.isfinite(simulate(model, 1, [1]).to_array()).all()
    warnings = capsys.readouterr().err
    for expected in ("Only 3 complete years", "cloud observation of April 2001", "no TXK and TNK"):
        assert expected in warnings and expected in model.attrs["notes"]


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


@pytest.mark.parametrize(
    ("frame", "years", "message"),
    [
        (days().loc["1995":], (1991, 1996), r"too little data in 1991-1996.*\(NM\) 1995-1996"),
        (days(), (2001, 2010), "too little data in 2001-2010"),
        (days().assign(FG_STRAHL=np.nan), (1991, 1996), "no global radiation.*weather.radiation_station"),
        (days().assign(NM=np.nan), (1991, 1996), "no daily cloudiness"),
        (days().assign(FG_STRAHL=days()["FG_STRAHL"] / 100), (1991, 1996), "must be in J/cm2"),
    ],
)
def test_unusable_records_are_refused_with_the_cause(tmp_path, frame, years, message):
    with pytest.raises(InputError, match=message):
        fit(tmp_path, frame, years)
