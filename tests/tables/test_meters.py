"""Meter files as portals, loggers and spreadsheets export them."""

import io
import zipfile

import numpy as np
import pytest
from profiles.reference_year import weather
from tables.exports import EUR_PER_MWH, KW, KWH_BY_STEP, columns, spans, stamps, table, workbook

from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.errors import InputError
from quarteropt.profiles.build import profile_sets

BY_DAY = np.arange(8760) % 24 < 16


def wall(time):
    return time.replace(tzinfo=None)


def months():
    sheets = {f"Monat{month}": [["Zeit", "kW"]] for month in range(1, 13)}
    for time, kw in zip(stamps(wall), KW, strict=True):
        sheets[f"Monat{time.month}"].append([time, kw])
    return workbook(Deckblatt=[["Lastgang"]], **sheets)


def zipped(**files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in files.items():
            archive.writestr(f"{name}.csv", text)
    return file.getvalue()


def registers():
    labels = np.where(BY_DAY, "Bezug HT", "Bezug NT")
    times = [f"{time};{label}" for time, label in zip(stamps(), labels, strict=True)]
    return columns("Zeit;Register;kWh", times, KW) + table(head="", row="{t};Einspeisung;1")


def doubled_day():
    lines = table().splitlines()
    return "\n".join(lines[:100] + lines[76:])


def newest_first():
    head, *rows = table().splitlines()
    return "\n".join([head, *reversed(rows)])


def ends_in_old_time():
    """The hour from 23:00 ends at 24:00, and that from 01:00 in spring at 02:00."""
    ends = [f"{time[:10]};{int(time[11:13]) + 1:02}:00" for time in stamps()]
    return table(ends, head="Datum;Uhrzeit;kWh")


SAME_YEAR = {
    "german": table,
    "utf-16 with tabs": lambda: table().replace(";", "\t").replace("\n", "\r\n").encode("utf-16"),
    "titles, units row, footer": lambda: (
        table(head="sep=;\nZählpunkt;DE0001\nZeitraum;01.01.2023;31.12.2023\n;;\nZeit;Bezug\n;[kW]")
        + ";;\nSumme;40000\n"
    ).encode("cp1252"),
    "meter number, index, status": lambda: table(
        head="Nr;Zähler;Zeit;Wert;Einheit;Status", row="{n};4711;{t};{comma};kWh;W"
    ),
    "unit in the title": lambda: table(head="Lastgang in kW\n\nZeit;Wert"),
    "watts with thousands": lambda: table(stamps(), KW * 1000, "time,power_w", "{t},{point}"),
    "quoted commas": lambda: table(head='"Zeit","KW"', row='"{t}","{comma}"'),
    "iso offsets": lambda: table(stamps("%Y-%m-%dT%H:%M:%S%z"), head="time,kWh", row="{t},{point}"),
    "iso utc": lambda: table(stamps("%Y-%m-%dT%H:%M:%SZ", "UTC"), head="time,kWh", row="{t},{point}"),
    "utc in the heading": lambda: table(stamps(zone="UTC"), head="Beginn (UTC);kW"),
    "no daylight saving": lambda: table(stamps(zone="Etc/GMT-1")),
    "american": lambda: table(stamps("%m/%d/%y %I:%M %p")),
    "midnight without time": lambda: table().replace(" 00:00", ""),
    "ends in new time": lambda: table(stamps(late=60)),
    "ends in old time": ends_in_old_time,
    "ends at 00:00 of the same date": lambda: ends_in_old_time().replace("24:00", "00:00"),
    "spreadsheet serials": lambda: table(
        [f"{44927 + hour / 24:.11g}".replace(".", ",") for hour in range(8760)], head="Zeit;K W"
    ),
    "newest first": newest_first,
    "skipped hour listed as zero": lambda: table().replace(
        "26.03.2023 03:00", "26.03.2023 02:00;0\n26.03.2023 03:00"
    ),
    "quarter-hourly kWh": lambda: table(stamps(minutes=15, late=15), KWH_BY_STEP, "Zeit;kWh"),
    "quarter hours from june": lambda: table(
        stamps(late=60)[:3624] + stamps(minutes=15, late=15)[4 * 3624 :],
        [*KW[:3624], *KWH_BY_STEP[4 * 3624 :]],
        "Zeit;kWh",
    ),
    "one day in hours": lambda: table(
        stamps(minutes=15)[:960] + stamps()[240:264] + stamps(minutes=15)[1056:],
        [*KWH_BY_STEP[:960], *KW[240:264], *KWH_BY_STEP[1056:]],
        "Zeit;kWh",
    ),
    "epoch seconds": lambda: table(
        stamps(lambda time: f"{time.timestamp():.0f}"), row="{t},{point}", head="t,kW"
    ),
    "tariff columns": lambda: columns(
        "Zeit;Verbrauch HT (kWh);Verbrauch NT (kWh);Einspeisung (kWh)",
        *(stamps(), np.where(BY_DAY, KW, np.nan), np.where(BY_DAY, 0, KW), KW[::-1]),
    ),
    "tariff columns and their sum": lambda: columns(
        "Zeit;HT kWh;NT kWh;Gesamt kWh", stamps(), KW / 4, 0.75 * KW, KW
    ),
    "energy and power": lambda: columns("Zeit;Arbeit (kWh);Leistung (W)", stamps(), KW, 1000 * KW),
    "consumption beside readings": lambda: columns("Zeit;Zählerstand kWh;kWh", stamps(), KW.cumsum(), KW),
    "registers in blocks": registers,
    "obis codes interleaved": lambda: table(
        head="Zeit;OBIS;Wert;Einheit", row="{t};1-1:2.29.0;0,5;kWh\n{t};1-1:1.29.0;{comma};kWh"
    ),
    "obis codes above": lambda: table(
        head="OBIS;1-1:2.29.0;1-1:1.29.0\nEinheit;kWh;kWh\nZeit;Wert;Wert", row="{t};0,5;{comma}"
    ),
    "period in every row": lambda: table(head="Beginn;Ende;Zeit;kW", row="01.01.2023;01.01.2024;{t};{comma}"),
    "times from and to": lambda: columns(
        "Datum;Zeit;kW", stamps("%d.%m.%Y 00:00:00"), spans("%H:%M", " - "), KW
    ),
    "date on a day's first row": lambda: table(
        [time if time.endswith("00:00") else time[10:] for time in stamps("%d.%m.%Y;%H:%M")],
        head="Tag;Zeit;kW",
    ),
    "a row per day": lambda: columns(
        "Lastgang in kW\nDatum;" + ";".join(f"{hour:02}:00" for hour in range(1, 25)),
        stamps("%d.%m.%Y", "Etc/GMT-1")[::24],
        *KW.reshape(-1, 24).T,
    ),
    "overlapping exports": doubled_day,
    "workbook": lambda: workbook(
        Werte=[["Lastgang"], [], ["Datum", "Uhrzeit", "Bezug (kW)"]]
        + [[time.date(), time.time(), kw] for time, kw in zip(stamps(wall), KW, strict=True)]
    ),
    "workbook by months": months,
    "zip": lambda: zipped(Einspeisung=table(values=KW[::-1]), Bezug=table()),
}


@pytest.mark.parametrize("form", SAME_YEAR)
def test_the_same_year_in_any_form(read, form):
    np.testing.assert_allclose(read(SAME_YEAR[form]()), KWH_BY_STEP)


def test_tariffs_in_rows_and_named_columns_are_added_up(read):
    text = table(values=KW / 2, head="Zeit;Tarif;kWh", row="{t};HT;{comma}\n{t};NT;{comma}")
    np.testing.assert_allclose(read(text), KWH_BY_STEP)
    text = columns("Zeit;Haus A kW;Haus B kW;Haus C kW", stamps(), KW / 4, 0.75 * KW, KW)
    np.testing.assert_allclose(read(text, column="Haus A + 3"), KWH_BY_STEP)


def test_a_logger_with_uneven_seconds_and_lost_rows(read, notes):
    random = np.random.default_rng(0)
    seconds = np.arange(0, 8760 * 3600, 240) + random.integers(0, 3, 8760 * 15)
    seconds = np.delete(seconds, range(1000, 100_000, 1000))
    times = [str(1_672_527_600 + second) for second in seconds]
    np.testing.assert_allclose(read(table(times, ["2000"] * len(times), "time;Power (W)")), 0.5)
    assert "filled" in notes[1]


@pytest.mark.parametrize("spring", ["", "26.03.2023 02:00;0\n", "26.03.2023 02:00;\n"])
def test_autumns_second_hour_may_be_left_out(read, notes, spring):
    at = stamps().index("29.10.2023 02:00") + 1
    text = table(stamps()[:at] + stamps()[at + 1 :], np.delete(KW, at))
    year = read(text.replace("26.03.2023 03:00", spring + "26.03.2023 03:00"))
    assert np.count_nonzero(~np.isclose(year, KWH_BY_STEP)) == 4 and "1 gap of 1 h" in notes[1]


@pytest.mark.parametrize(
    ("heading", "per_litre"), [("Sum [L]", 1), ("Volumen (m³)", 1e-3), ("l/min", 1 / 60)]
)
def test_hot_water_in_litres(read, notes, heading, per_litre):
    text = table(
        values=10 * KW * per_litre, head=f"Warm Water.Timestep;Time;{heading}", row="{n};{t};{comma}"
    )
    # A kWh warms 860 litres by a kelvin.
    np.testing.assert_allclose(read(text, quantity="hot_water"), 10 * KWH_BY_STEP * 40 / 860, rtol=1e-3)
    assert "from 10 to 50 C" in notes[-1]
    assert read(text, quantity="hot_water", hot_c=35).sum() == pytest.approx(250 * KW.sum() / 860, rel=1e-3)


def test_an_unusual_demand_gets_a_note_with_the_kwh_per_dwelling(read, notes, path):
    read(table(values=10 * KW), quantity="hot_water")
    assert notes[-1].startswith(f"{path}: read as kW, it gives {KW.sum():,.0f} kWh per dwelling")


def test_one_of_two_years_must_be_chosen(read):
    text = table(stamps(start="2022", hours=2 * 8760), np.append(KW + 1, KW))
    with pytest.raises(InputError, match="Set `year` to one of 2022, 2023"):
        read(text)
    np.testing.assert_allclose(read(text, year=2023), KWH_BY_STEP)


def test_gaps_are_filled_only_on_request(read, notes):
    text = table(values=np.where(np.arange(8760) // 2 == 50, np.nan, KW))
    with pytest.raises(InputError, match=r"2 h from 2023-01-05 04:00.*max_gap_hours: 2"):
        read(text)
    assert read(text, max_gap_hours=2)[400:408] == pytest.approx(KWH_BY_STEP[304:312])
    assert "filled" in notes[-1]


def test_an_annual_demand_scales_the_file(read, notes):
    np.testing.assert_allclose(read(table(), kwh=20_000), KWH_BY_STEP * 20_000 / KW.sum())
    assert "scaled" in notes[-1]


def swap(old, new):
    return lambda: table().replace(old, new, 1)


@pytest.mark.parametrize(
    ("text", "words", "settings"),
    [
        (lambda: table(head="Zeit;Wert"), "names no unit", {"unit": "kW"}),
        (lambda: table(head="Zeit;A kW;B kW", row="{t};1;{comma}"), "several columns", {"column": "b"}),
        (lambda: table(stamps(zone="UTC"), head="von;kW"), "may be in UTC", {"clock": "utc"}),
        (
            lambda: table(values=KW + 1, row="{t};{comma}").replace("kW", "MW"),
            "read as MW, it gives",
            None,
        ),
        (lambda: table(head="Zeit;Einspeisung kW"), "no column of consumption", {"column": "2"}),
        (
            lambda: table(head="Zeit;Haus;kW", row="{t};Nord;1\n{t};Süd;{comma}"),
            "`rows: {'Haus': 'Nord'}`",
            {"rows": {"haus": "süd"}},
        ),
        (lambda: zipped(a=table(values=KW + 1), b=table()), "Set `sheet`", {"sheet": "b.csv"}),
        (
            lambda: table(values=[""] * 7296 + [*KW[7296:]]),
            "10 months have no values: January 2023 to October 2023",
            None,
        ),
        (lambda: table(values=[*KW[:700], *[""] * 800, *KW[1500:]]), "no values: February 2023", None),
        (lambda: table(values=["", *KW[1:]]), "1 h from 2023-01-01 00:00", None),
        (lambda: table(stamps()[:-24], KW[:-24]), "`max_gap_hours: 24`", None),
        (lambda: '{"data": [1]}', "is JSON", None),
        (lambda: table(values=KW.cumsum()), "like meter readings", None),
        (lambda: table(stamps()[:4000], KW[:4000]), "less than a year", None),
        (lambda: table(stamps()[::24], KW[::24], "von;kWh"), "1440 minutes apart", None),
        (lambda: table(head="Zeit,kW", row="{t},{comma}"), "both separator and decimal mark", None),
        (lambda: table(values=KW // 1 + 1.001, row="{t};{point}"), "Set `decimal`", None),
        (swap("01.02.2023 05:00;", "01.02.2023 05:00;-"), "line 751: a demand of -", None),
        (swap("01.02.2023 05:00;", "01.02.2023 05:00;x"), "line 751: Wert (kW) is 'x", None),
        (swap("01.02.2023 05:00", "01.02.2023 04:00"), "line 751: has the same time as line 750", None),
        (swap("01.02.2023 05:00", "01.02.2023 05:20"), "line 751: comes 80 minutes", None),
        (
            swap("01.02.2023 05:00", "30.02.2023 05:00"),
            "line 751: Zeit is '30.02.2023 05:00', which is no date",
            None,
        ),
        (lambda: table() + "01.01.2024 00:00;1\n", "Set `stamps`", {"stamps": "start"}),
        (lambda: b"PK\x03\x04", "workbook", None),
        (lambda: "", "no column of dates", None),
        (lambda: "1,5\n2,5\n", "no column of dates", None),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(read, text, words, settings):
    with pytest.raises(InputError) as caught:
        read(text())
    assert words in str(caught.value)
    assert "Zähler 1.csv" in str(caught.value)
    if settings:
        np.testing.assert_allclose(read(text(), **settings), KWH_BY_STEP)


def test_files_reach_every_scenario_of_the_profile_sets(path, tmp_path):
    path.write_text(table())
    (tmp_path / "p.csv").write_text(table(stamps(), EUR_PER_MWH, "Zeit;EUR/MWh"))
    group = {"name": "a", "dwellings": 10, "electricity_file": str(path), "hot_water_file": str(path)}
    change = {
        "groups": [group],
        "tariff": {"feed_in_file": str(tmp_path / "p.csv")},
        "time": {"step_minutes": 60},
    }
    profiles = profile_sets(vary(Config(), change), *weather(0, -3))
    np.testing.assert_allclose(profiles.electricity_demand, [KW, KW])
    np.testing.assert_allclose(profiles.heat_demand[:, 0, 1], [KW, KW])
    np.testing.assert_allclose(profiles.feed_in_price, EUR_PER_MWH / 1000)
    assert "not correlated" in profiles.attrs["notes"]


def test_an_outage_and_a_spike_are_kept_and_named_with_their_lines(read, notes):
    read(table())
    assert not any("line" in note for note in notes)
    values = KW.copy()
    values[100 : 100 + 8 * 24], values[1000 : 1000 + 48], values[5000] = 0, 0, 9999
    assert read(table(values=values)).sum() == pytest.approx(values.sum())
    outage, spike = (note for note in notes if "line" in note)
    assert "line 102: 8 days of zeros" in outage and "line 5002: 9,999 kW" in spike


def test_half_a_year_is_refused_as_such_though_its_stamps_are_unclear(read):
    with pytest.raises(InputError, match="covers 167 days, which is less than a year"):
        read(table(stamps(hours=4003, late=60), KW[:4003]))
