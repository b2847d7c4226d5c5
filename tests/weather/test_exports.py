"""Exports of Open-Meteo, PVGIS and DWD's portal as records."""

import gzip
import io
import json
import random
import zipfile

import numpy as np
import pandas as pd
import pytest
from weather.exports import EAST, NORTH, open_meteo, open_meteo_hours, portal, pvgis, weather
from weather.synthetic import write

from quarteropt.errors import InputError
from quarteropt.weather.records import opening
from quarteropt.weather.records.gather import read_records
from quarteropt.weather.records.pieces import HOUR, TEN_MINUTES
from quarteropt.weather.records.year_files import read_year

# These days hold the start of summer time.
HOURS = weather("2021-03-26", "2021-03-31")
DAYS = HOURS.resample("D").mean().round(2)
OPEN_METEO = open_meteo(open_meteo_hours(HOURS))


def read(folder, station=None, **files):
    return read_records(write(folder, **files), station)


def assert_series(found, expected, shift_minutes=0):
    assert list(found.index) == list(expected.index + pd.Timedelta(minutes=shift_minutes))
    np.testing.assert_allclose(found, expected, atol=0.02)


def resaved(text, choose):
    """As an editor, or a German spreadsheet, saves it."""
    if choose([False, True]):
        text = text.replace(",", ";").replace(".", ",")
    return (
        text.replace("\r", "")
        .replace("\n", choose(["\n", "\r\n"]))
        .encode(choose(["utf-8-sig", "cp1252", "utf-16"]))
    )


@pytest.mark.parametrize("seed", range(24))
def test_open_meteo_gives_the_same_series_in_every_layout(tmp_path, seed):
    choose = random.Random(seed).choice
    model = choose(["", "_era5", "_best_match"])
    air, sun = HOURS["air"], HOURS["ghi"]
    columns = [
        choose(
            [{f"temperature_2m{model} (°C)": air}, {f"temperature_2m{model} (°F)": (air * 1.8 + 32).round(2)}]
        ),
        {f"{choose(['cloud_cover', 'cloudcover'])}{model} (%)": 10 * HOURS["tenths"]},
        choose(
            [
                {f"shortwave_radiation{model} (W/m²)": sun, "shortwave_radiation_instant (W/m²)": sun / 2},
                {
                    f"direct_radiation{model} (W/m²)": sun // 3,
                    f"diffuse_radiation{model} (W/m²)": sun - sun // 3,
                },
            ]
        ),
        {
            "cloud_cover_low (%)": 0,
            "apparent_temperature (°C)": air - 3,
            "temperature_2m_previous_day1 (°C)": 1,
        },
    ]
    random.Random(seed).shuffle(columns)
    blocks = {"hourly": pd.DataFrame({name: values for part in columns for name, values in part.items()})}
    daily = {
        f"temperature_2m_max{model} (°C)": DAYS["air"] + 4,
        f"temperature_2m_mean{model} (°C)": DAYS["air"],
    }
    blocks["daily"] = pd.DataFrame(daily | {"shortwave_radiation_sum (MJ/m²)": DAYS["ghi"] * 0.0864}).round(4)
    form = choose(["csv", "csv", "json", "xlsx"])
    content = open_meteo(blocks, form, choose([0, 3600, 7200, -18_000]), choose([False, False, True]))

    records = read(tmp_path, export=resaved(content, choose) if form == "csv" else content)
    assert records.places[records.station][1:] == (NORTH, EAST)
    assert_series(records.get("temperature", HOUR), air)
    assert_series(records.get("ghi", HOUR), sun)
    assert_series(records.get("cloudiness", HOUR), 0.8 * HOURS["tenths"])
    assert_series(records.get("temperature"), DAYS["air"])
    assert_series(records.get("maximum"), DAYS["air"] + 4)
    assert_series(records.get("ghi"), DAYS["ghi"])


def test_the_note_names_columns_units_clock_and_period(tmp_path):
    assert read(tmp_path, export=open_meteo(open_meteo_hours(HOURS), offset=3600)).notes == [
        "Read export: hourly temperature from temperature_2m in C, hourly cloudiness from cloud_cover in %, "
        "hourly radiation from shortwave_radiation in W/m2; clock: UTC+1, radiation up to the stamp; "
        "2021-03-26 to 2021-03-30."
    ]


def test_the_order_of_columns_and_keys_does_not_matter(tmp_path):
    backwards = "\n".join(",".join(line.split(",")[::-1]) for line in OPEN_METEO.splitlines())
    document = json.loads(open_meteo(open_meteo_hours(HOURS), "json"))
    for text in (backwards.replace(" (", "\xa0("), json.dumps(document, sort_keys=True, indent=1)):
        assert_series(read(tmp_path, export=text).get("temperature", HOUR), HOURS["air"])


def test_a_frame_saved_from_open_meteos_python_client_is_read(tmp_path):
    columns = {"temperature_2m": HOURS["air"], "shortwave_radiation_instant": HOURS["ghi"]}
    frame = pd.DataFrame(columns).tz_localize("UTC").tz_convert("Europe/Berlin").reset_index(names="date")
    records = read(tmp_path, export=frame.to_csv())
    assert_series(records.get("temperature", HOUR), HOURS["air"])
    assert_series(records.get("ghi", HOUR), HOURS["ghi"], 30)


def test_quarter_hours_become_hours_and_empty_last_days_yield_to_a_later_export(tmp_path):
    quarters = weather("2021-03-26 00:15", "2021-03-31 00:15", 15)
    early = open_meteo_hours(quarters)["hourly"].astype(float)
    early.loc["2021-03-30 00:15":] = np.nan
    files = {"a": open_meteo({"minutely_15": early}, "json"), "b": open_meteo(open_meteo_hours(HOURS[-40:]))}
    ghi = read(tmp_path, **files).get("ghi", HOUR)
    np.testing.assert_allclose(ghi.iloc[:96], quarters["ghi"].to_numpy()[:384].reshape(-1, 4).mean(axis=1))
    assert_series(ghi.iloc[96:], HOURS["ghi"].iloc[97:])


@pytest.mark.parametrize("seed", range(12))
def test_pvgis_gives_the_same_series_in_every_layout(tmp_path, seed):
    choose = random.Random(seed).choice
    form, minute, typical = choose(["csv", "csv", "json"]), choose([9, 10, 30]), choose([False, False, True])
    content = pvgis(HOURS, form, minute, not typical and choose([False, True]), typical=typical)
    records = read(tmp_path, export=resaved(content, choose) if form == "csv" else content)
    assert records.places["PVGIS"][1:] == (NORTH, EAST)
    assert_series(records.get("temperature", HOUR), HOURS["air"])
    assert_series(records.get("ghi", HOUR), HOURS["ghi"], minute + 30)


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in files.items():
            archive.writestr(name, "\n".join(text) if isinstance(text, list) else text)
    return content.getvalue()


def test_a_download_from_the_portal_gives_the_chosen_stations_series_and_place(tmp_path):
    tens = weather("2021-03-26", "2021-03-27", 10)["ghi"]
    cloud = pd.Series([-1, 3, 9], HOURS.index[:3])
    download = zipped(
        {
            "data/t.csv": portal("OBS_DEU_PT1H_T2M", HOURS["air"])
            + portal("OBS_DEU_PT1H_T2M", -HOURS["air"], 7)[1:],
            "data/tmk.csv": portal("TMK_MN004", DAYS["air"], stamp="%Y%m%d"),
            "data/txk.csv": portal("OBS_DEU_P1D_T2M_X", DAYS["air"] + 4, stamp="%Y-%m-%d"),
            "data/sun.csv": portal("OBS_DEU_PT10M_RAD-G", tens * 0.06),
            "data/n.csv": portal("OBS_DEU_PT1H_N", cloud),
            "data/rain.csv": portal("OBS_DEU_PT1H_RR", cloud),
            "data/sdo.csv": ["SDO_ID,SDO_Name,Geogr_Laenge,Geogr_Breite", '1234,"Au, Bad","7,125","51,375"'],
            "index.html": "<html>SDO_ID</html>",
        }
    )
    records = read(tmp_path, "01234", download=download)
    assert records.places["01234"] == ("Au, Bad", 51.375, 7.125)
    assert_series(records.get("temperature", HOUR), HOURS["air"], -10)
    assert_series(records.get("temperature"), DAYS["air"])
    assert_series(records.get("maximum"), DAYS["air"] + 4)
    assert_series(records.get("ghi", TEN_MINUTES), tens)
    assert list(records.get("cloudiness", HOUR)) == [8, 3, 8]
    skipped, others = (note for note in records.notes if not note.startswith("Read"))
    assert "another DWD product, OBS_DEU_PT1H_RR" in skipped and "other stations are not used" in others


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a": pvgis(HOURS, slope=35)}, "tilted or tracking plane.*slope of 0"),
        ({"a": pvgis(HOURS, slope="-")}, "tilted or tracking"),
        ({"a": pvgis(HOURS, "json").replace("fixed", "two_axis")}, "tilted or tracking"),
        ({"a": open_meteo(open_meteo_hours(HOURS), places=2)}, "names 2 places"),
        ({"a": open_meteo(open_meteo_hours(HOURS), "json", places=3)}, "names 3 places"),
        ({"a": OPEN_METEO, "b": OPEN_METEO.replace("51.25", "48.1")}, "48.10 N.*Keep one place's files"),
        ({"a": OPEN_METEO.replace("W/m²", "lux")}, r"unit of shortwave_radiation \(lux\) is not W/m2"),
        ({"a": open_meteo(open_meteo_hours(HOURS.assign(air=280)))}, "line 5: .*impossible in C"),
        ({"a": open_meteo({"hourly": pd.DataFrame({"rain (mm)": HOURS["air"]})})}, "Export the hourly temp"),
        ({"a": open_meteo(open_meteo_hours(HOURS), "json")[:-9]}, "cut-off JSON"),
        ({"a": '{"error": true, "reason": "Too many requests"}'}, "server's refusal, 'Too many requests'"),
        ({"a": '{"name": 1}'}, "no whole time series"),
        ({"a": '{"a":' * 100_000}, "JSON"),
    ],
    ids=range(13),
)
def test_an_export_that_cannot_serve_is_refused_with_the_cause(tmp_path, files, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, **files)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(6))
def test_a_damaged_export_is_read_or_refused_but_never_crashes(tmp_path, seed):
    few, chance = HOURS[8:14], random.Random(seed)
    original = [
        open_meteo(open_meteo_hours(few)),
        open_meteo(open_meteo_hours(few), "json"),
        pvgis(few),
        pvgis(few, "json", typical=True),
        "\n".join(portal("OBS_DEU_PT1H_T2M", few["air"])),
        "SDO_ID,SDO_Name,Geogr_Laenge,Geogr_Breite\n1234,Au,7.125,51.375\n",
    ][seed]
    refused = 0
    for _ in range(40):
        start = chance.randrange(len(original))
        damage = chance.choice(["", ",", '"', "\n", "-", "99999", "e", ".", "\0", "null", "[]"])
        (path,) = write(tmp_path, a=original[:start] + damage + original[start + chance.randrange(12) :])
        try:
            read_records([path])
        except InputError as error:
            assert path in str(error) or "weather." in str(error)
            refused += 1
    assert refused


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({"a": "0" * 2_000_001}), "limit of 2 MB in one file"),
        (gzip.compress(b"0" * 2_000_001), "limit of 2 MB in one file"),
        (zipped({name: zipped({"a": "0" * 1_900_000}) for name in "abcd"}), "limit of 4 MB in all"),
        (zipped({str(name): "" for name in range(51)}), "limit of 50 files"),
        (zipped({"a": zipped({"a": zipped({"a": zipped({"a": zipped({"a": ""})})})})}), "4 archives within"),
        ('{"hourly": [' + "1," * 1001 + "1]}", "limit of 1,000 values"),
    ],
    ids=range(6),
)
def test_a_file_past_a_limit_is_refused_by_that_limit(tmp_path, monkeypatch, content, message):
    for name, limit in {
        "MAX_BYTES": 2_000_000,
        "MAX_UNPACKED_BYTES": 4_000_000,
        "MAX_FILES": 50,
        "MAX_LINES": 1000,
    }.items():
        monkeypatch.setattr(opening, name, limit)
    write(tmp_path, a=content)
    for reader in (lambda path: read_records([path]), lambda path: read_year(path, (NORTH, EAST))):
        with pytest.raises(InputError, match=message):
            reader(tmp_path / "a")
