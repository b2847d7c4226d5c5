"""Heat fitted to bills: made-up buildings get their parameters back, and real ones their other years."""

import json
import runpy
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from profiles.reference_year import weather
from weather.test_download import days as download_days
from weather.test_download import server  # noqa: F401
from weather.test_download import settings as download_settings

from quarteropt.cli.metered import metered_sections
from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.errors import InputError
from quarteropt.profiles.build import profile_sets
from quarteropt.profiles.demand import DemandModel
from quarteropt.profiles.design_day import design_day
from quarteropt.profiles.metered.air import recorded_air
from quarteropt.profiles.metered.fits import metered_fits
from quarteropt.profiles.years import reference_climate
from quarteropt.weather.records.download import fetch_station

DAYS = pd.date_range("2021-01-01", "2021-12-31")
reference = cache(lambda: weather()[1])


def air_of(seed=0):
    noise = pd.Series(np.random.default_rng(seed).normal(0, 8, 365)).ewm(alpha=0.25).mean().to_numpy()
    return pd.Series(10.5 - 9.5 * np.cos(2 * np.pi * (np.arange(365) - 15) / 365) + noise, DAYS).round(1)


def heat_of(air, base=60, slope=30, limit=14):
    return base + slope * np.maximum(limit - pd.Series(air).ewm(alpha=0.49, adjust=False).mean(), 0)


def bills_of(heat, by=DAYS.month):
    return [
        {"start": str(own.index[0].date()), "end": str(own.index[-1].date()), "kwh": float(own.sum())}
        for _, own in heat.groupby(by)
    ]


def config_of(metered, *others, top=None, **group):
    own = {"name": "A", "dwellings": 10, "floor_area_m2": 800, "metered_heat": metered} | group
    return vary(Config(), {"groups": [own, *others]} | (top or {}))


def fit_of(metered, notes=None, **group):
    return metered_fits(config_of(metered, **group), reference(), notes)[0]


def parameters(fit):
    return fit["base_kwh_per_day"], fit["slope_kwh_per_k_day"], fit["heating_limit_c"]


@pytest.fixture
def saved(tmp_path):
    def save(series, heading="air_c"):
        series.rename(heading).to_csv(tmp_path / f"{heading}.csv", index_label="day")
        return str(tmp_path / f"{heading}.csv")

    return save


@pytest.fixture
def metered(saved):
    return {"bills": bills_of(heat_of(air_of())), "air_file": saved(air_of())}


@pytest.mark.parametrize("seed", range(10))
def test_known_parameters_come_back_from_bills_of_any_length(saved, seed):
    rng, air = np.random.default_rng(seed), air_of(seed)
    known = rng.uniform(20, 90) * (seed % 4 > 0), rng.uniform(15, 50), rng.integers(110, 180) / 10
    periods = np.searchsorted(np.arange(30, 340, 30) + rng.integers(-12, 12, 11), np.arange(365))
    bills = [bill | {"kwh": bill["kwh"] / 0.8} for bill in bills_of(heat_of(air, *known), periods)]
    fit = fit_of({"bills": bills[::-1], "efficiency": 0.8, "air_file": saved(air)})
    assert parameters(fit) == pytest.approx(known, abs=1e-6) and fit["error"] < 1e-6
    assert json.loads(json.dumps(fit)) == fit


@pytest.mark.parametrize("seed", range(4))
def test_days_tell_the_scatter(saved, seed):
    air = air_of(seed)
    heat = heat_of(air) * np.random.default_rng(seed + 9).normal(1, 0.12, 365)
    settings = {"file": saved(heat, "heat_kwh"), "air_file": saved(air)}
    fit = fit_of(settings)
    assert fit["scatter"] == pytest.approx(0.12, abs=0.02)
    assert parameters(fit) == pytest.approx((60, 30, 14), rel=0.1)
    # Without the weather, its swings would pass for scatter.
    assert fit_of({"file": settings["file"]}, top={"demand": {"scatter": 0.07}})["scatter"] == 0.07


@pytest.mark.parametrize(
    ("by", "fitted"),
    [
        (DAYS.year, ["slope"]),
        (DAYS.month > 6, ["slope"]),
        (np.searchsorted([4, 9], DAYS.month), ["base", "slope"]),
        (DAYS.quarter, ["base", "slope", "limit"]),
        (DAYS.month.where((DAYS.month < 4) | (DAYS.month > 9)), ["slope", "limit"]),
    ],
)
def test_few_bills_fit_only_what_they_tell_and_keep_their_total(metered, by, fitted):
    notes = []
    fit = fit_of(metered | {"bills": bills_of(heat_of(air_of()), by)}, notes)
    assert fit["fitted"] == fitted
    assert sum(period["fitted_kwh"] - period["metered_kwh"] for period in fit["periods"]) == pytest.approx(
        0, abs=1e-6
    )
    assert ("base" in fitted) != (fit["base_kwh_per_day"] == pytest.approx(10_000 / 365))
    assert sum("is assumed" in text for text in notes) == 3 - len(fitted)
    if "limit" in fitted:
        assert fit["slope_kwh_per_k_day"] == pytest.approx(30, rel=0.02)


@pytest.mark.parametrize(("month", "factor"), [(0, 10), (0, 0), (1, 2), (6, 10), (10, 0.4)])
def test_a_wrong_bill_is_left_out_and_named(metered, month, factor):
    metered["bills"][month]["kwh"] *= factor
    fit = fit_of(metered, notes := [])
    assert parameters(fit) == pytest.approx((60, 30, 14))
    assert any(f"furthest, 2021-{month + 1:02}-01" in text for text in notes)


def test_parameters_stay_within_their_bounds(metered):
    fit = fit_of(metered | {"bills": bills_of(heat_of(air_of(), -30, 15, 28).clip(0))})
    assert fit["base_kwh_per_day"] >= 0 and fit["heating_limit_c"] <= 22


def test_each_year_has_the_heat_of_its_own_weather(metered):
    other = {"name": "B", "dwellings": 4, "space_heating_kwh": 30_000}
    config = config_of(metered, other, circulation_kwh_per_m2=9, comfort_band_k=1)
    ensemble, _ = weather(0, -4)
    sets = profile_sets(config, ensemble, reference())
    days = sets.heat_demand.to_numpy().reshape(2, 2, 2, 365, -1).sum(axis=-1)
    for year, air in zip(
        days, ensemble.temperature.to_numpy().reshape(2, 365, -1).mean(axis=-1), strict=True
    ):
        assert year[0, 0] == pytest.approx(heat_of(air, base=0), abs=0.01)
        assert year[0, 1] == pytest.approx(60)
    assert days[0, 1, 0].sum() == pytest.approx(30_000)
    assert sets.mass_loss[0] == pytest.approx(1 - np.exp(-30 / 24 / (0.046 * 800) * float(sets.step_hours)))
    coldest = heat_of(reference().temperature[0].to_numpy(), base=0).max()
    assert design_day(config, reference(), []).groups[0].mean_kw == pytest.approx([coldest / 24, 2.5], 1e-4)


def test_without_weather_the_mean_year_is_what_was_billed(metered):
    fit = fit_of({"bills": metered["bills"]}, notes := [])
    assert sum(fit["mean_year_kwh"].values()) == pytest.approx(heat_of(air_of()).sum())
    assert fit["weather"] == "mean_year" and any("a mean year is assumed" in text for text in notes)


def test_what_is_stated_beside_the_meter(metered):
    def year(own=None, **group):
        return np.array(list(fit_of(metered | (own or {}), **group)["mean_year_kwh"].values()))

    rooms, water, _ = year()
    assert water == pytest.approx(60 * 365)
    assert year({"space_heating_factor": 0.6}) == pytest.approx([0.6 * rooms, water, 0])
    assert year({"space_heating_factor": 0}) == pytest.approx([0, water, 0])
    assert year(space_heating_kwh=20_000) == pytest.approx([20_000, water, 0])
    assert year(circulation_kwh_per_m2=10) == pytest.approx([rooms, water - 8000, 8000])
    assert year(hot_water_kwh=9000) == pytest.approx([rooms + water - 9000, 9000, 0])
    assert year(hot_water_kwh=0) == pytest.approx([rooms + water, 0, 0])
    assert year({"includes_hot_water": False}) == pytest.approx([rooms + water, 10_000, 0])
    assert year(hot_water_kwh=30_000).sum() == pytest.approx(rooms + water, rel=0.03)


def test_a_concept_insulates_a_metered_building(metered):
    config = config_of(metered)
    concept = vary(config, {"groups": {"A": {"metered_heat": {"space_heating_factor": 0.5}}}})
    climate = reference_climate(reference(), None)
    losses = [DemandModel(own, climate, []).heat_loss_kw_per_k(own.groups[0]) for own in (config, concept)]
    assert losses == pytest.approx([30 / 24, 15 / 24])
    assert config.groups[0].input_files == {"metered_heat.air_file": metered["air_file"]}


def test_volumes_of_fuel(metered):
    for key, per, setting in (
        ("m3", 10.5, "kwh_per_m3"),
        ("litres", 10, "kwh_per_litre"),
        ("mwh", 1000, None),
    ):
        bills = [bill | {"kwh": None, key: bill["kwh"] / per} for bill in metered["bills"]]
        fit = fit_of(metered | {"bills": bills} | ({setting: per} if setting else {}))
        assert parameters(fit) == pytest.approx((60, 30, 14))


def dwd_text(air):
    rows = (f"5906;{day:%Y%m%d};{value};4.0;eor" for day, value in air.items())
    return "\n".join(["STATIONS_ID;MESS_DATUM; TMK;  NM;eor", *rows])


def test_the_weather_comes_from_dwd_records(metered, tmp_path):
    (path := tmp_path / "produkt_klima_tag_05906.txt").write_text(dwd_text(air_of()))
    own = {"weather": {"source": "files", "files": [str(path)]}}
    fits = fit_of(metered | {"air_file": str(path)}), fit_of({"bills": metered["bills"]}, top=own)
    assert [fit["weather"] for fit in fits] == ["air_file", "records"]
    assert [parameters(fit) for fit in fits] == 2 * [pytest.approx((60, 30, 14))]
    path.write_text(dwd_text(air_of()[:70]))
    assert fit_of({"bills": metered["bills"]}, notes := [], top=own)["weather"] == "mean_year"
    assert any("lack most of the metered time" in text for text in notes)
    with pytest.raises(InputError, match="lacks temperatures in most"):
        fit_of(metered | {"air_file": str(path)})


def test_downloaded_records_are_read_from_the_cache(server):  # noqa: F811
    fetch_station(own := download_settings(server, refresh=True))
    server.requests.clear()
    air = recorded_air(own)
    assert (air.name, len(air.daily_c), server.requests) == ("01234", len(download_days()), [])


def test_a_file_without_temperatures_is_no_weather(metered, saved):
    with pytest.raises(InputError, match="no column of temperatures"):
        fit_of(metered | {"air_file": saved(heat_of(air_of()) / 1000, "heat_mwh")})


def test_gaps_in_bills_and_weather_are_named(metered, saved):
    air = air_of().drop(DAYS[np.r_[40:42, 100:110]])
    fit = fit_of({"bills": np.delete(metered["bills"], 2).tolist(), "air_file": saved(air)}, notes := [])
    assert len(fit["periods"]) == 10 and parameters(fit) == pytest.approx((60, 30, 14), rel=0.05)
    for words in ("from 2021-03-01 to 2021-03-31", "2 metered days have no", "30 metered days are left out"):
        assert any(words in text for text in notes)


def scaled(bills, factor):
    return [bill | {"kwh": bill["kwh"] * factor} for bill in bills]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda bills: scaled(bills, 1e-3), "Are MWh, m3 or litres taken for kWh"),
        (lambda bills: scaled(bills, 1e3), "Are Wh or meter readings"),
        (lambda bills: scaled(bills, 0), "no consumption"),
        (lambda bills: bills[5:8], "too few cold days"),
        (lambda bills: [bill | {"kwh": 6000} for bill in bills], "equal instalments"),
        (
            lambda bills: [bills[0] | {"end": "01.02.2021"}, bills[1]],
            r"overlaps bills\[0\].*start on 2021-02-02",
        ),
        (lambda bills: [bills[0] | {"end": "2020-12-31"}], "before it starts"),
        (lambda bills: [bills[0] | {"end": "2021-02-30"}], "is no day"),
        (lambda bills: [bills[0] | {"m3": 5}], "exactly one"),
        (lambda bills: [bills[0] | {"m3": 500, "kwh": None}], "kwh_per_m3"),
        (lambda bills: [], "either a `file` or `bills`"),
    ],
)
def test_faulty_bills_name_their_cause(metered, change, message):
    with pytest.raises(InputError, match=message):
        fit_of(metered | {"bills": change(metered["bills"])})


def test_check_gives_the_fit_and_doubts_m3_typed_as_kwh(metered):
    (lines,) = metered_sections(config_of(metered), reference(), notes := [])
    assert "base load 60.0 kWh a day, plus 30.00 kWh a day for each K below 14 C." in lines[2]
    assert "hot water 21,900" in lines[4] and not any("usual" in text for text in notes)
    fit_of(metered | {"bills": scaled(metered["bills"], 1 / 11)}, notes)
    assert any("m3 or litres taken for kWh" in text for text in notes)


def test_twelve_bills_tell_the_other_years_of_a_real_network(shared, tmp_path):
    bench = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "bills.py"))
    days, climate = (
        bench["read_days"](shared / "measured" / "flensburg_heat_daily.csv"),
        reference_climate(reference(), None),
    )
    for year in (2014, 2015, 2016):
        heat = bench["predicted"](days, year, "Twelve months", climate, tmp_path)
        for other in {2014, 2015, 2016} - {year}:
            assert (np.abs(bench["errors"](days[days.index.year == other], heat)) < (0.05, 0.12, 0.08)).all()
