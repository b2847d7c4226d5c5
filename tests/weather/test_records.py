"""Many files in, one station's records out."""

import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest
from weather.synthetic import archive, climate, days, product, solar, write

from quarteropt.errors import InputError
from quarteropt.weather.records.gather import read_records

YEAR = days().loc["1991"]


def assert_same(a, b):
    assert a.series.keys() == b.series.keys()
    for kind in a.series:
        pd.testing.assert_series_equal(a.series[kind].values, b.series[kind].values)


def test_zips_files_and_folders_under_any_name_give_the_same_records(tmp_path):
    plain = read_records(write(tmp_path / "plain", a=climate(YEAR), b=solar(YEAR)))
    zips = write(
        tmp_path / "zips" / "deeper", one=archive(solar(YEAR)), two=gzip.compress(climate(YEAR).encode())
    )
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as outer:
        for path in zips:
            outer.write(path, path[-3:])
        outer.writestr("__MACOSX/._one", b"\0\5")
    write(tmp_path / "zips", **{".DS_Store": b"\0"})
    for entries in (zips, zips[::-1] * 2, [tmp_path / "zips"], [tmp_path / "all.zip"]):
        records = read_records(entries)
        assert_same(records, plain)
        assert (records.station, records.places["01234"]) == ("01234", ("Großdorf", 49.6, 8.6))
        assert [note.split()[0] for note in records.notes] == ["Read", "Read"]


def test_the_historical_file_wins_where_files_overlap(tmp_path):
    historical, recent = YEAR[:"1991-08-31"].copy(), YEAR["1991-06-01":] + 0.0
    historical.loc["1991-07-01", "TMK"] = np.nan
    recent["TMK"] += 1
    files = write(tmp_path, a=climate(recent), b=climate(historical))
    expected = pd.concat([historical["TMK"].dropna(), recent["TMK"]["1991-09-01":]])
    for order in (files, files[::-1]):
        np.testing.assert_allclose(read_records(order).get("temperature"), expected, atol=1e-9)


def test_radiation_can_come_from_a_second_station(tmp_path):
    files = write(tmp_path, a=climate(YEAR), b=solar(YEAR, 77), c=solar(YEAR / 2), d=climate(YEAR / 2, 77))
    records = read_records(files, radiation_station="00077")
    np.testing.assert_allclose(records.get("ghi"), YEAR["FG_STRAHL"] * 0.11574, rtol=1e-4)
    np.testing.assert_allclose(records.get("temperature"), YEAR["TMK"])
    assert "station 01234's daily radiation is not used, since that comes from station 00077" in str(
        records.notes
    )


RAIN = product(pd.DataFrame({"RS": [1.0]}, YEAR.index[:1]))


@pytest.mark.parametrize(
    ("files", "station", "message"),
    [
        ({"a": climate(YEAR), "b": climate(YEAR, 77)}, None, "mixes the stations 00077 .* and 01234"),
        (
            {"a": climate(YEAR), "b": solar(YEAR, 77)},
            None,
            'b: is from station 00077.*radiation_station: "00077"',
        ),
        ({"a": climate(YEAR)}, "05906", "weather.station is 05906, but the files are from 01234"),
        ({"a": archive(RAIN)}, None, "another DWD product, with the columns .*RS"),
        ({"a": archive(climate(YEAR))[:-50]}, None, "damaged or cut off"),
        ({"a": "<html>404</html>"}, None, "web page"),
        ({"a": ""}, None, "is empty"),
        ({"a": "MM DD HH t B D\n***\n1 1 1 2.5 0 0\n"}, None, "source: years"),
        ({"a": "Stations_ID;Stationsname\n1;Dorf"}, None, "no weather records"),
    ],
    ids=range(9),
)
def test_wrong_files_get_a_message_that_names_the_cause(tmp_path, files, station, message):
    with pytest.raises(InputError, match=message):
        read_records(write(tmp_path, **files), station)


def test_other_files_in_a_folder_are_skipped_aloud(tmp_path):
    write(tmp_path, climate=climate(YEAR), rain=RAIN)
    _, note = read_records([tmp_path]).notes
    assert note.startswith(f"Skipped {tmp_path / 'rain'}: is another DWD product")


@pytest.mark.slow
def test_both_dwd_layouts_give_the_same_days(shared):
    old = read_records([shared / "dwd" / "mannheim-old-layout"])
    new = read_records(sorted((shared / "dwd" / "mannheim").glob("tageswerte_KL*.zip")))
    assert old.places["05906"].name == "Mannheim"
    assert old.get("temperature").index[-1] == pd.Timestamp("2015-02-16")
    # DWD revised a few days from 2006 on between the two editions.
    for quantity in ("cloudiness", "temperature"):
        pd.testing.assert_series_equal(old.get(quantity)["1979":"2005"], new.get(quantity)["1979":"2005"])
