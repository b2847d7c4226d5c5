"""Exports with spare days, frames from pvlib, and the clocks that DWD's metadata name."""

import numpy as np
import pandas as pd
import pytest
from weather.exports import EAST, NORTH, open_meteo, open_meteo_hours, pvgis, weather
from weather.synthetic import product, station_list, write

from quarteropt.cli.commands import main
from quarteropt.errors import InputError
from quarteropt.weather.records.gather import read_records
from quarteropt.weather.records.year_files import read_year


@pytest.fixture
def year_of(tmp_path):
    def read(text):
        write(tmp_path, year=text)
        return read_year(tmp_path / "year", (NORTH, EAST))

    return read


def assert_same(one, other):
    for name in ("ghi", "temperature", "cloudiness", "clock_lead", "radiation_lead"):
        np.testing.assert_allclose(getattr(one, name), getattr(other, name))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "before", "after", "zone"),
    [
        ("2021", 1, 1, 0),
        ("2020", 7, 3, 2),
        ("2021", 0, 1 / 24, 1),
        ("2021-07", 0, 2, 0),
        ("2021", 2, 0, None),
    ],
)
def test_spare_days_are_left_out(year_of, start, before, after, zone):
    def export(before, after):
        first, day = pd.Timestamp(start) - pd.Timedelta(hours=zone or 0), pd.Timedelta("1D")
        end = pd.Timestamp(start) + pd.DateOffset(years=1) - pd.Timedelta(hours=zone or 0)
        hours = weather(first - before * day, (end + after * day).round("h"))
        return pvgis(hours) if zone is None else open_meteo(open_meteo_hours(hours), offset=3600 * zone)

    year = year_of(export(before, after))
    assert_same(year, year_of(export(0, 0)))
    assert f"left out: {before:.3g} at its start and {after:.3g} at" in year.notes[1]


def frame(zone="UTC", index="time", **columns):
    hours = weather().shift(freq="10min").tz_localize("UTC").tz_convert(zone).rename_axis(index)
    parts = {name: share * hours["ghi"] for name, share in columns.items()}
    return pd.DataFrame(parts | {"wind_speed": 3, "temp_air": hours["air"]}).to_csv()


@pytest.mark.slow
@pytest.mark.parametrize(
    "form",
    [
        {"poa_direct": 0.25, "poa_sky_diffuse": 0.75, "poa_ground_diffuse": 0},
        {"zone": "Europe/Berlin", "poa_global": 1},
        {"index": None, "dni": 2, "ghi": 1},
    ],
)
def test_a_frame_from_pvlib_is_read_as_its_source(year_of, form):
    year = year_of(frame(**form))
    assert_same(year, year_of(pvgis(weather())))
    assert any("does not state its plane's slope" in note for note in year.notes) == ("poa_global" in form)


def test_a_tilted_frame_is_refused(year_of):
    with pytest.raises(InputError, match="on a tilted or tracking plane"):
        year_of(frame(poa_direct=0.5, poa_sky_diffuse=0.5, poa_ground_diffuse=0.02))


def test_hourly_temperatures_marked_mez_md_are_on_central_european_time(tmp_path):
    utc = pd.date_range("1991-10-28", "1991-11-03", freq="h")
    truth = pd.Series(np.arange(len(utc)) / 10, utc)
    is_cet = (utc >= "1991-10-29 23:00") & (utc <= "1991-10-31 23:00")
    stamped = truth.set_axis(utc + pd.to_timedelta(60 * is_cet, "min"))
    stamped = stamped[~stamped.index.duplicated()]
    periods = [
        (1234, 19911001, 19911029, "TT_TU", "MEZ"),
        (1234, 19911030, 19911101, "TT_TU", "MEZ (MD)"),
        (1234, 19911101, 20010401, "TT_TU", "UTC"),
        (1234, 19911001, 19911231, "RF_TU", "MEZ (MD)"),
        (77, 19911001, 19911231, "TT_TU", "MEZ (MD)"),
    ]
    lines = ["Stations_ID;Von_Datum;Bis_Datum;Stationsname;Parameter;Einheit;Zusatz-Info;eor;"]
    lines += ["{};{};{};Dorf;{};x;Stundenwerte in {};eor;".format(*period) for period in periods]
    write(
        tmp_path,
        Metadaten_Parameter="\n".join([*lines, "Legende: FT = Folgetag; GZ = Gesetzliche Zeit"]),
        produkt=product(stamped.to_frame("TT_TU"), stamp="%Y%m%d%H"),
    )
    records = read_records([tmp_path])
    assert records.get("temperature", 60).to_dict() == truth.drop(pd.Timestamp("1991-11-01")).to_dict()
    assert "UTC+1 in the periods marked MEZ (MD)" in records.notes[0]


@pytest.mark.parametrize(("place", "is_swap"), [("50.6,5.6", False), ("8.6,49.9", True)])
def test_only_a_swap_that_would_meet_a_station_is_called_one(tmp_path, capsys, place, is_swap):
    rows = [(f"0007{n}", 1950, 2020, 49.9, 8.6, "Berg") for n in range(2)]
    write(tmp_path, a=station_list(rows), b=station_list(rows[:1]))
    main(["stations", place, "--lists", str(tmp_path)])
    said = capsys.readouterr().out
    assert "DWD covers Germany" in said and ("swapped" in said) == is_swap
