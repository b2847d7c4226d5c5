"""The generator against the records, at the limits that the docs promise."""

import argparse
import io

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from quarteropt.cli.weather import add_commands
from quarteropt.config.schema import Site
from quarteropt.config.weather import Weather
from quarteropt.weather.ensemble import reference_days, simulate
from quarteropt.weather.fit import radiation as fit_radiation
from quarteropt.weather.parameters import from_dataset
from quarteropt.weather.records.gather import read_records
from quarteropt.weather.seasons import model_day
from quarteropt.weather.simulate import radiation
from quarteropt.weather.source import load_bundled, weather_model
from quarteropt.weather.sun import Sky, year_sky
from quarteropt.weather.validation.compare import validate
from quarteropt.weather.validation.plots import validation_figure

LIMITS = {
    "radiation_mean": 1.5, "degree_days_mean": 2, "radiation_sd": 25, "degree_days_sd": 25,
    "coldest_3_mean": 1, "coldest_3_q05": 2,
}  # fmt: skip


def run(*words):
    parser = argparse.ArgumentParser()
    add_commands(parser.add_subparsers())
    arguments = parser.parse_args([str(word) for word in words])
    arguments.run(arguments)


@pytest.mark.slow
@pytest.mark.parametrize("station", ["05906", "04928"])
def test_300_scenarios_match_the_records(station):
    model = load_bundled(station)
    table = validate(model, (simulate(model, 1, range(n, n + 30)) for n in range(1, 301, 30))).set_index(
        "key"
    )
    off = table["deviation"].abs()
    assert {key: off[key] for key, limit in LIMITS.items() if not off[key] <= limit} == {}
    assert off[table["topic"] == "link"].max() < 0.1
    assert off[table["topic"] == "persistence"].max() < 0.05
    assert off[table["topic"] == "cloudiness"].max() < 1
    if station == "05906":
        cells = off[table["topic"] == "table_a1"]
        assert cells.count() == 12 and cells.mean() <= 2.5 and cells.max() <= 7


def test_mannheims_reference_figures_are_those_computed_elsewhere():
    known = {
        "radiation": (1081, 991, 1158), "volatility": (1.65, 1.61, 1.69),
        "mars": (945, 911, 978), "mgrs": (626, 552, 747),
    }  # fmt: skip
    reference = load_bundled()["reference"].to_series()
    for key, values in known.items():
        assert [reference[f"{key}_{s}"] for s in ("mean", "q05", "q95")] == pytest.approx(values, rel=0.004)
    assert list(reference[["degree_days_mean", "degree_days_sd"]]) == pytest.approx([2040, 203], rel=0.004)
    assert list(reference[["coldest_3_mean", "coldest_3_q05"]]) == pytest.approx([-6.5, -11.6], abs=0.06)


def test_the_table_is_the_same_in_any_batches_and_agrees_with_xarray():
    model = load_bundled()
    years = simulate(model, 3, [1, 2, 3])
    table = validate(model, [years])
    pd.testing.assert_frame_equal(table, validate(model, (years.sel(scenario=[n]) for n in (1, 2, 3))))
    simulated = table.set_index("key")["simulated"]
    hours = years["ghi"].coarsen(time=4).mean()
    coldest = years["temperature"].coarsen(time=96).mean().rolling(time=3).mean().min("time")
    assert simulated["radiation_mean"] == pytest.approx(float(hours.sum("time").mean()) / 1000, rel=1e-4)
    assert simulated["mgrs_mean"] == pytest.approx(
        float(abs(hours.diff("time")).max("time").mean()), rel=1e-4
    )
    assert simulated["coldest_3_mean"] == pytest.approx(float(coldest.mean()), abs=1e-3)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_one_scenario_gives_a_table_and_a_figure():
    model = load_bundled("04928")
    table = validate(model, [simulate(model, 1, [1])])
    rows = table.set_index("key")
    assert np.isnan(rows.loc["radiation_sd", "simulated"]) and np.isnan(rows.loc["mars_mean", "records"])
    figure = validation_figure(model, table)
    figure.savefig(io.BytesIO(), format="png", dpi=30)
    assert all("(" in axes.get_xlabel() + axes.get_ylabel() for axes in figure.axes)


def test_the_command_prints_the_table(capsys):
    run("validate-weather", "mannheim", "--count", 2)
    assert "Table A.1's 12 cells deviate by" in capsys.readouterr().out


@pytest.mark.slow
def test_the_documented_commands_refit_the_bundled_models(shared, tmp_path):
    dwd = shared / "dwd"
    bremen = [*(dwd / "bremen").glob("*SOLAR*"), *(dwd / "lists").glob("KL*")]
    run("fit", dwd / "mannheim", "--borrow", *bremen, "-o", tmp_path / "05906.nc")
    run("fit", dwd / "stuttgart", "-o", tmp_path / "04928.nc")
    for station in ("05906", "04928"):
        bundled = load_bundled(station)
        xr.testing.assert_allclose(xr.load_dataset(tmp_path / f"{station}.nc"), bundled, rtol=0.01, atol=1e-3)
        assert "/" not in "".join(map(str, bundled.attrs.values()))


@pytest.mark.slow
def test_a_station_with_other_winters_matches_its_records(shared):
    """Potsdam has no part in the bundled models. Its figures are computed here from the raw file."""
    files = [shared / "dwd" / "potsdam", *(shared / "dwd" / "mannheim").glob("produkt_st_tag*2023*")]
    weather = Weather(source="files", files=list(map(str, files)), radiation_station=5906, years=(1981, 2010))
    simulated = reference_days(weather_model(weather, Site()))["temperature"].to_pandas().T
    recorded = read_records(files[:1]).get("temperature")["1981":"2010"]
    recorded = pd.DataFrame(
        {y: days.reset_index(drop=True) for y, days in recorded.groupby(recorded.index.year)}
    )
    heating = [(15 - years).clip(lower=0).sum() for years in (simulated, recorded)]
    coldest = [years.rolling(3).mean().min() for years in (simulated, recorded)]
    assert heating[0].mean() == pytest.approx(heating[1].mean(), rel=0.02)
    assert heating[0].std() == pytest.approx(heating[1].std(), rel=0.25)
    assert coldest[0].mean() == pytest.approx(coldest[1].mean(), abs=1)
    assert coldest[0].quantile(0.05) == pytest.approx(coldest[1].quantile(0.05), abs=2)


@pytest.mark.slow
def test_ramps_match_bremen_years_that_the_fit_has_not_seen(shared):
    place = (53.045, 8.798)
    days = fit_radiation.clock_quarters(
        read_records((shared / "dwd" / "bremen").glob("*SOLAR*")).get("ghi", 10)
    )
    seen, unseen = days[:"2021"], days["2022":]
    clear = fit_radiation.clear_steps(seen.index, *place)
    model = from_dataset(load_bundled()) | fit_radiation.fit_quarters(
        radiation.by_hour(seen.to_numpy()), clear
    )
    sky = Sky(*(part[model_day(unseen.index)] for part in year_sky(*place)))
    simulated = radiation.simulate_radiation(
        model, unseen.mean(axis=1).to_numpy(), sky, np.random.default_rng(1)
    )
    high_sun = sky.height[:, 1:] > 0.1
    ramps = [
        np.percentile(np.abs(np.diff(x))[high_sun], [50, 90, 99]) for x in (simulated, unseen.to_numpy())
    ]
    print("15-minute ramps at 50, 90 and 99 %, simulated and recorded:", *np.round(ramps))
    np.testing.assert_allclose(*ramps, rtol=0.15)
