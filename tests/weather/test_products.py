"""One file in, the right values out, however it was saved."""

import random

import numpy as np
import pandas as pd
import pytest
from weather import synthetic

from quarteropt.errors import InputError
from quarteropt.tables.reading import to_table
from quarteropt.weather.fit.radiation import clock_quarters, solar_hours
from quarteropt.weather.records import dwd

SAMPLE = synthetic.days().loc["1992-02-10":"1992-06-20"].copy()
SAMPLE.loc["1992-03-03"] = np.nan
DATES = [
    "%Y%m%d", "%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y", "%d/%m/%Y", "%m/%d/%Y", "%Y/%m/%d", "%d-%b-%Y", "%b %d, %Y",
    "%Y-%m-%d 00:00:00", "%Y-%m-%dT00:00", "%Y%m%d.0",
]  # fmt: skip


def read(content):
    return {piece.kind.quantity: piece.values for piece in dwd.read(to_table(content, "file.txt")).pieces}


def resaved(choose):
    """The sample as some spreadsheet might save it."""
    separator, mark, date = choose([";", ",", "\t", "|"]), choose(".,"), choose(DATES)
    missing, case = choose(["-999", f"-999{mark}0", "", "NaN"]), choose([str.upper, str.lower, str.title])
    number, quote_all = choose(["{:.1f}", "{:g}", "{:,.2f}", "{:.3f}"]), choose([False, True])
    marks = str.maketrans(".,", ",." if mark == "," else ".,")
    rows = [[case(name) for name in ("STATIONS_ID", "MESS_DATUM", *SAMPLE, "eor")]]
    for day, values in zip(SAMPLE.index, SAMPLE.to_numpy(), strict=True):
        cells = [missing if np.isnan(value) else number.format(value).translate(marks) for value in values]
        rows.append(["1234", day.strftime(date), *cells, case("eor")])
    order = choose([slice(None), slice(None, None, -1), slice(None, -1)])
    lines = [
        separator.join(f'"{cell}"' if quote_all or separator in cell else cell for cell in row[order])
        for row in rows
    ]
    empty = choose(["", separator * 7])
    lines[40:40] = choose([[], [empty], [lines[0]]])
    lines = choose([[], ["Wetter in Großdorf", empty], [f"sep={separator}"]]) + lines
    lines += choose([[], [empty, empty], ["Quelle: DWD, 2024"]])
    encoding = choose(["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le"])
    return choose(["\n", "\r\n", "\r"]).join(lines).encode(encoding)


@pytest.mark.parametrize("seed", range(50))
def test_a_resaved_file_gives_the_same_values(seed):
    found = read(resaved(random.Random(seed).choice))
    assert list(found["temperature"].index) == list(SAMPLE.index)
    np.testing.assert_array_equal(found["temperature"], SAMPLE["TMK"])
    np.testing.assert_array_equal(found["cloudiness"], SAMPLE["NM"])
    np.testing.assert_allclose(found["ghi"], SAMPLE["FG_STRAHL"] * 0.11574, rtol=1e-4)


def test_a_damaged_file_is_read_or_refused_but_never_crashes():
    choice = random.Random(1)
    original, refused = synthetic.climate(SAMPLE.head(6)), 0
    for _ in range(150):
        start = choice.randrange(len(original))
        damage = choice.choice(["", ";", '"', "\n", "-", "9999", "e", ".", "\0"])
        try:
            dwd.read(
                to_table(original[:start] + damage + original[start + choice.randrange(12) :], "file.txt")
            )
        except InputError as error:
            assert str(error).startswith("file.txt")
            refused += 1
    assert refused > 40


@pytest.mark.parametrize(
    ("stamp", "cell", "value"),
    [
        ("33635", "5,3", 5.3),
        ("19.920.201", "−5.3", -5.3),
        ("1.9920201E+07", "5.3E+00", 5.3),
        ("1. Februar 1992", "05. Mrz", 5.3),
    ],
)
def test_spreadsheet_spellings(stamp, cell, value):
    found = read(f"STATIONS_ID;MESS_DATUM;TMK\n1;{stamp};{cell}\n")
    assert found["temperature"].to_dict() == {pd.Timestamp("1992-02-01"): pytest.approx(value)}


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.234", "987"], [1234, 987]),
        (["1,234", "987"], [1234, 987]),
        (["1,234", "-999"], [1.234, np.nan]),
        (["1.234", "987.000"], [1.234, 987]),
        (["1.234", "98,5", "12.5"], [1234, 98.5, 12.5]),
        (["1 234", "#NV"], [1234, np.nan]),
    ],
)
def test_a_columns_other_cells_tell_thousands_from_decimals(cells, values):
    rows = "".join(f"1;1992060{day};{cell}\n" for day, cell in enumerate(cells, 1))
    found = read("STATIONS_ID;MESS_DATUM;FG_STRAHL\n" + rows)["ghi"]
    np.testing.assert_allclose(found, np.array(values) / 8.64)


@pytest.mark.parametrize("stamp", ["1965020113", "1965-02-01 13", "01.02.65 13:00", "Feb 1, 1965 1:00 PM"])
def test_hourly_spellings(stamp):
    found = read(f"STATIONS_ID;MESS_DATUM;TT_TU\n1;{stamp};3\n")
    assert list(found["temperature"].index) == [pd.Timestamp("1965-02-01 13:00")]


@pytest.mark.parametrize("end", ["", " eor"])
def test_spaces_between_the_cells_and_between_date_and_time(end):
    rows = [
        "STATIONS_ID MESS_DATUM TT_TU",
        "1 1965-02-01 23:00 3.5",
        "1 1965-02-02 4",
        "1 1965-02-02 01:00 5",
    ]
    found = read("".join(f"{row}{end}\n" for row in rows))["temperature"]
    assert list(found.index) == list(pd.date_range("1965-02-01 23:00", periods=3, freq="h"))
    assert list(found) == [3.5, 4, 5]


def test_lines_that_a_spreadsheet_kept_in_one_cell():
    text = "\n".join(f'"{line}"' for line in synthetic.climate(SAMPLE).splitlines())
    np.testing.assert_array_equal(read(text)["temperature"], SAMPLE["TMK"])


def test_a_total_row_is_no_day():
    assert len(read("STATIONS_ID;MESS_DATUM;TMK\n1;19920201;3\nTotal;19920201;3\n")["temperature"]) == 1


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1;01/02/1992;3;eor\n1;02/02/1992;3;eor", "line 2.*which part is the month"),
        ("1;19920230;3;eor", "line 2.*no date"),
        ("1;1,99202E+11;3;eor", "rounded the time away"),
        ("1;19920201;3;eor\n1;19920202;warm;eor", "line 3: TMK is 'warm'"),
        ("1;19920201;3;eor\n1;199202", "line 3.*cut off"),
        ("1;19920201;3;5;eor", "line 2: has 5 cells"),
        ("1;19920201;276.2;eor", "impossible in C"),
        ("1;01.02.92;3;eor\n1;01.02.92;4;eor", "century"),
        ("1;1992-02-01 00:00+01:00;3;eor", "no time zone"),
        ("1;19920201;1e999;eor", "no number"),
        ("", "no rows"),
    ],
)
def test_what_is_ambiguous_or_broken_is_refused_with_its_place(rows, message):
    with pytest.raises(InputError, match=message):
        read("STATIONS_ID;MESS_DATUM;TMK;eor\n" + rows)


def test_a_rare_impossible_value_is_reported_and_left_out():
    frame = SAMPLE.copy()
    frame.loc["1992-04-01", "NM"] = 80
    content = dwd.read(to_table(synthetic.climate(frame), "file.txt"))
    assert np.isnan(content.pieces[0].values["1992-04-01"])
    assert "NM is '80.0'" in content.notes[0]


def ten_minutes(*stamps):
    return read("STATIONS_ID;MESS_DATUM;GS_10;eor\n" + "".join(f"1;{s};6;eor\n" for s in stamps))["ghi"]


def test_ten_minute_files_before_2000_are_on_central_european_time():
    assert ten_minutes("199907011200").index[0] == pd.Timestamp("1999-07-01 11:00")
    assert ten_minutes("199907011200", "199912312350").index[1] == pd.Timestamp("1999-12-31 22:50")
    assert ten_minutes("199912312300", "200001010010").index[0] == pd.Timestamp("1999-12-31 23:00")


def test_ten_minute_stamps_keep_their_minutes():
    found = ten_minutes(*(f"2020060112{tens}0" for tens in range(6)))
    assert list(found.index) == list(pd.date_range("2020-06-01 12:00", periods=6, freq="10min"))
    np.testing.assert_allclose(found, 100)


def test_ten_minute_sums_fall_into_the_right_quarters():
    ghi = pd.Series(0.0, pd.date_range("2020-05-31 23:10", periods=144, freq="10min"))
    ghi["2020-06-01 11:20"] = 300  # from 12:10 to 12:20 on the UTC+1 clock
    day = clock_quarters(ghi).loc["2020-06-01"]
    assert day[day > 0].to_dict() == {48: 100, 49: 100}


@pytest.mark.parametrize(("longitude", "minutes"), [(15, (59, 60)), (7.5, (30, 29))])
def test_hourly_solar_stamps_lose_no_hour_and_no_energy(longitude, minutes):
    # Mid-April, when the sun keeps mean time. The stamps hover around a full or a half hour.
    midnight = pd.Timestamp("2005-04-14 23:00")
    ends = [
        midnight + pd.Timedelta(hours=hour + (longitude < 15), minutes=minutes[hour % 2])
        for hour in range(24)
    ]
    frame = pd.DataFrame({"FG_LBERG": np.arange(24.0)}, pd.DatetimeIndex(ends))
    ghi = read(synthetic.product(frame, stamp="%Y%m%d%H:%M"))["ghi"]
    np.testing.assert_allclose(
        solar_hours(ghi, longitude).loc["2005-04-15"], np.arange(24) * 2.7778, rtol=1e-4
    )
