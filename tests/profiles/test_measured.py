from functools import cache

import numpy as np
import pandas as pd
import pytest
from profiles.reference_year import weather

from quarteropt.config.load import vary
from quarteropt.config.schema import Config, Group
from quarteropt.config.series import DemandFile, PriceFile
from quarteropt.dates import parse_stamp
from quarteropt.errors import InputError
from quarteropt.profiles.build import profile_sets
from quarteropt.profiles.measured import read_demand, read_prices

GERMAN = "%d.%m.%Y %H:%M"
KW = np.random.default_rng(1).uniform(0.2, 9, 365 * 24).round(2)
KWH_BY_STEP = np.repeat(KW, 4) / 4


@cache
def stamps(form=GERMAN, zone="Europe/Berlin", start="2023", hours=8760, minutes=60, late=0):
    """`late` moves the stamps by that many minutes: a whole step makes them the intervals' ends."""
    times = pd.date_range(start, periods=hours * 60 // minutes, freq=f"{minutes}min", tz="Etc/GMT-1")
    return tuple(
        time.strftime(form) for time in (times + pd.Timedelta(minutes=late)).tz_convert(zone).to_pydatetime()
    )


def table(times=None, values=KW, head="Zeit;Wert (kW)", row="{t};{comma}"):
    rows = (
        row.format(t=time, point=f"{value:g}", comma=f"{value:g}".replace(".", ","), n=n)
        for n, (time, value) in enumerate(zip(times or stamps(), values, strict=True))
    )
    return "\n".join([head, *rows]) + "\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "Zähler 1.csv"


@pytest.fixture
def notes():
    return []


@pytest.fixture
def read(path, notes):
    def read(text, kwh=None, **settings):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        group = Group(name="a", dwellings=10, electricity_kwh=kwh)
        return read_demand(DemandFile(path=str(path), **settings), group, "electricity", notes)

    return read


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
}


@pytest.mark.parametrize("form", SAME_YEAR)
def test_the_same_year_in_any_form(read, form):
    np.testing.assert_allclose(read(SAME_YEAR[form]()), KWH_BY_STEP)


@pytest.mark.parametrize(
    "cell",
    ["1.3.23 6:15", "Mi, 01.03.2023 06:15 Uhr", "2023/03/01 06:14:59.9", "1. März 2023 06:15", "202303010615",
     "Mar 1, 2023 6:15 AM", "01-MAR-23 06.15", "01.03.2023 06:15 - 01.03.2023 06:30"],
)  # fmt: skip
def test_date_spellings(cell):
    stamp = parse_stamp(cell)
    assert (*stamp.date[:3], stamp.time.minute) == (2023, 3, 1, 375)


def test_a_leap_year_loses_only_29_february(read, notes):
    values = np.insert(KW, 59 * 24, [500] * 24)
    np.testing.assert_allclose(read(table(stamps(start="2020", hours=8784), values)), KWH_BY_STEP)
    assert "29 February" in notes[0]
    assert "weekdays differ" in notes[1]


def test_twelve_months_from_autumn_land_on_their_dates(read):
    text = table(stamps(start="2021-11-01"), np.roll(KW, -304 * 24))
    np.testing.assert_allclose(read(text), KWH_BY_STEP)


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
        (lambda: table(values=KW.cumsum()), "like meter readings", None),
        (lambda: table(stamps()[:4000], KW[:4000]), "less than a year", None),
        (lambda: table(stamps()[::24], KW[::24], "von;kWh"), "1440 minutes apart", None),
        (lambda: table(head="Zeit,kW", row="{t},{comma}"), "both separator and decimal mark", None),
        (lambda: table(values=KW // 1 + 1.001, row="{t};{point}"), "Set `decimal`", None),
        (swap("01.02.2023 05:00;", "01.02.2023 05:00;-"), "line 751: a demand of -", None),
        (swap("01.02.2023 05:00;", "01.02.2023 05:00;x"), "line 751: 'x", None),
        (swap("01.02.2023 05:00", "01.02.2023 04:00"), "line 751: has the same time as line 750", None),
        (swap("01.02.2023 05:00", "01.02.2023 05:20"), "line 751: comes 80 minutes", None),
        (swap("01.02.2023 05:00", "30.02.2023 05:00"), "line 751: '30.02.2023 05:00' is no day", None),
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


EUR_PER_MWH = (KW * 30 - 20).round(2)


def spans(form, between):
    return [f"{a}{between}{b}" for a, b in zip(stamps(form), stamps(form, late=60), strict=True)]


PRICES = {
    "smard": lambda: table(
        spans(GERMAN, ";"),
        EUR_PER_MWH,
        "Datum von;Datum bis;Deutschland/Luxemburg [€/MWh] Original;Belgien [€/MWh];DE/AT/LU [€/MWh]",
        "{t};{comma};1.234,5;-",
    ),
    "smard in english": lambda: table(
        spans("%b %d, %Y %I:%M %p", ";"),
        EUR_PER_MWH,
        "Start date;End date;Germany/Luxembourg [€/MWh]",
        "{t};{point}",
    ),
    "entso-e": lambda: table(
        spans(GERMAN, " - "),
        EUR_PER_MWH,
        '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|DE-LU"',
        '"{t}","{point}","EUR"',
    ),
    "cents": lambda: table(stamps("%d.%m.%Y;%H:%M"), EUR_PER_MWH / 10, "Datum;von;Spotmarktpreis in ct/kWh"),
    "quarter hours from november": lambda: table(
        stamps()[:7296] + stamps(start="2023-11-01", hours=1464, minutes=15),
        np.append(EUR_PER_MWH[:7296], np.repeat(EUR_PER_MWH[7296:], 4)),
        "Zeit;EUR/MWh",
    ),
}


@pytest.mark.parametrize("form", PRICES)
def test_price_exports(path, form):
    path.write_text(PRICES[form](), encoding="utf-8")
    prices = read_prices(PriceFile(path=str(path), factor=1.19, fees_eur_per_kwh=0.01), [])
    np.testing.assert_allclose(prices, np.repeat(EUR_PER_MWH, 4) / 1000 * 1.19 + 0.01, atol=1e-12)
    assert prices.min() < 0


def test_a_price_in_the_wrong_unit_is_caught(path):
    path.write_text(table(stamps(), EUR_PER_MWH, "Zeit;Preis"))
    with pytest.raises(InputError, match="read as EUR/kWh"):
        read_prices(PriceFile(path=str(path), unit="EUR/kWh"), [])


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
