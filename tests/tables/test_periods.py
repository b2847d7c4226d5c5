"""Bills and heat meters in the layouts that people keep them in. All values are made up."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from quarteropt.config.series import AirFile, HeatFile
from quarteropt.errors import InputError
from quarteropt.tables.periods import read_air, read_periods

EDGES = pd.date_range("2023-01-01", periods=13, freq="MS")
FIRSTS, LASTS = EDGES[:-1], EDGES[1:] - pd.Timedelta(days=1)
KWH = [41200, 36150, 30400, 18900, 9800, 5100, 4700, 4900, 7600, 17300, 29800, 38700]
READINGS = 512_000 + np.append(0, np.cumsum(KWH))
GERMAN = ["Januar", "Februar", "März", "April", "Mai", "Juni", "Juli", "August", "September", "Oktober"]
GERMAN += ["November", "Dezember"]


def table(head, *columns, mark=";"):
    return "\n".join([head, *(mark.join(map(str, row)) for row in zip(*columns, strict=True))]) + "\n"


def dotted(days):
    return days.strftime("%d.%m.%Y")


@pytest.fixture
def read(tmp_path):
    def periods(text, notes=None, **settings):
        (path := tmp_path / "meter.csv").write_text(text, encoding="utf-8")
        (found,) = read_periods(HeatFile(path=str(path), **settings), [] if notes is None else notes)
        return found

    return periods


def seconds(days):
    return pd.DatetimeIndex(days).as_unit("s").asi8.tolist()


MONTHS = [f"{name} 2023" for name in GERMAN]
YEARS_OF_MONTHS = {
    "German names": table("Monat;Gas (kWh)", MONTHS, KWH),
    "English names": table("Month,Heat kWh", FIRSTS.strftime("%B %Y"), KWH, mark=","),
    "short names": table("Monat;kWh", [f"{name[:3]} 23" for name in GERMAN], KWH),
    "numbers": table("Monat;kWh", FIRSTS.strftime("%m/%Y"), KWH),
    "dotted numbers": table("Monat;kWh", FIRSTS.strftime("%m.%Y"), KWH),
    "ISO months": table("month,gas_kwh", FIRSTS.strftime("%Y-%m"), KWH, mark=","),
    "compact months": table("Monat;kWh", FIRSTS.strftime("%Y%m"), KWH),
    "year and month": table("Jahr;Monat;Wärme [MWh]", [2023] * 12, range(1, 13), np.divide(KWH, 1000)),
    "year once": table("Jahr;Monat;kWh", [2023] + [""] * 11, GERMAN, KWH),
    "year in the title": "Gasverbrauch 2023\n" + table("Monat;kWh", GERMAN, KWH) + "Summe;244550\n",
    "months across": f"In kWh\nJahr;{';'.join(GERMAN)};Summe\n2023;{';'.join(map(str, KWH))};244550\n",
    "first days": table("Datum;Verbrauch (kWh)", dotted(FIRSTS), KWH),
    "last days": table("Datum;Verbrauch (kWh)", dotted(LASTS), KWH),
    "beside power": table("Monat;Strom kWh;Heizung und Warmwasser kWh", MONTHS, KWH[::-1], KWH),
    "last days at midnight": table("time;kWh", LASTS, KWH),
    "in UTC": table("time;kWh", FIRSTS.tz_localize("Europe/Berlin").tz_convert("UTC"), KWH),
    "Excel's hint": "sep=,\n" + table("Month,kWh", FIRSTS.strftime("%B\xa0%Y"), KWH, mark=","),
    "newest first": table("Datum;Verbrauch (kWh)", dotted(LASTS)[::-1], KWH[::-1]),
    "from and to": table("von;bis;kWh;Kosten €", dotted(FIRSTS), dotted(LASTS), KWH, range(100, 112)),
    "to the next start": table("Start;End;Usage (kWh)", FIRSTS.date, EDGES[1:].date, KWH),
    "slashes": table("From,To,kWh", FIRSTS.strftime("%m/%d/%Y"), LASTS.strftime("%m/%d/%Y"), KWH, mark=","),
    "one cell": table("Zeitraum;kWh", dotted(FIRSTS) + " - " + dotted(LASTS), KWH),
    "one year": table("Zeitraum;kWh", FIRSTS.strftime("%d.%m.-") + dotted(LASTS), KWH),
    "a whole bill": table(
        "Rechnungsdatum;Zeitraum von;Zeitraum bis;Tage;Verbrauch m³;Zustandszahl;"
        "Brennwert kWh/m³;Verbrauch "
        "kWh;Betrag",
        dotted(LASTS + pd.Timedelta(days=9)), dotted(FIRSTS), dotted(LASTS), LASTS.day,
        [k // 11 for k in KWH], ["0,9512"] * 12, ["11,52"] * 12, KWH, [k // 9 for k in KWH],
    ),
    "readings": table("Datum;Zählerstand kWh", dotted(EDGES), READINGS),
    "unnamed readings": table("Datum;Gas kWh", dotted(EDGES), READINGS),
    "readings and amounts": table(
        "Datum;Zählerstand m³;Verbrauch kWh", dotted(EDGES), READINGS // 10, ["", *KWH]
    ),
    "a heat meter": table(
        "Datum;Energie (kWh);Volumen (m³);Vorlauf °C;Leistung (kW)",
        dotted(EDGES - pd.Timedelta(days=1)), READINGS, READINGS // 30, range(60, 73), range(13),
    ),
    "two units in rows": table(
        "Van;Tot;Volume;Eenheid", dotted(FIRSTS.repeat(2)), dotted(EDGES[1:].repeat(2)),
        np.ravel([(k // 11, k) for k in KWH]), ["m³", "kWh"] * 12,
    ),
    "units in cells": table("Monat;Verbrauch", MONTHS, [f"{k:_},0 kWh".replace("_", ".") for k in KWH]),
}  # fmt: skip


@pytest.mark.parametrize("layout", YEARS_OF_MONTHS)
def test_twelve_months_in_any_layout(read, layout):
    found = read(YEARS_OF_MONTHS[layout])
    assert (found.starts.tolist(), found.ends.tolist()) == (seconds(FIRSTS), seconds(EDGES[1:]))
    assert found.amounts == pytest.approx(KWH)


def test_a_column_for_each_year(read):
    text = "Gas in kWh\n" + table("Monat;2022;2023", GERMAN, KWH[::-1], [*KWH[:11], ""])
    found = read(text)
    assert found.amounts.tolist() == KWH[::-1] + KWH[:11]
    assert found.starts[[0, -1]].tolist() == seconds(["2022-01-01", "2023-11-01"])
    assert read(text, year=2023).amounts.tolist() == KWH[:11]


@pytest.mark.parametrize(
    ("text", "edges", "amounts"),
    [
        ("Haus A\nGas\nvon;bis;kWh\n15.03.2023;14.03.2024;41200\n", ["2023-03-15", "2024-03-15"], [41200]),
        ("Jahr;Heizöl (Liter)\n2022;5100\n2023;5300\n", ["2022", "2023", "2024"], [5100, 5300]),
        ("Jahr;KW;kWh\n2023;1;700\n2023;2;650\n", ["2023-01-02", "2023-01-09", "2023-01-16"], [700, 650]),
        ("Woche;kWh\n2020-W53;700\nKW 1/2021;650\n", ["2020-12-28", "2021-01-04", "2021-01-11"], [700, 650]),
        ("Quartal;GJ\nQ1 2023;36\nQ2 2023;18\n", ["2023-01", "2023-04", "2023-07"], [10_000, 5000]),
        ("Datum;Stand m3\n01.01.2023;40100\n01.01.2024;43100\n", ["2023", "2024"], [3_000_000]),
        (
            "Lieferdatum;Heizöl l\n12.09.2022;3000\n20.02.2023;2500\n05.10.2023;1200\n",
            ["2022-09-12 12:00", "2023-02-20 12:00", "2023-10-05 12:00"],
            [2500, 1200],
        ),
    ],
)
def test_a_few_long_periods(read, text, edges, amounts):
    found = read(text)
    assert [*found.starts, found.ends[-1]] == seconds(list(map(pd.Timestamp, edges)))
    assert found.amounts == pytest.approx(amounts)


def test_days_and_hours(read):
    hours = pd.date_range("2023-03-01", "2023-11-10", freq="h", tz="Europe/Berlin", inclusive="left")
    kw = np.random.default_rng(0).uniform(1, 9, len(hours)).round(2)
    stamps, days = hours.strftime("%d.%m.%Y %H:%M"), pd.Series(kw).groupby(hours.date).sum().round(2)
    assert read(table("Zeit;Wärmeleistung kW", stamps, kw)).amounts.sum() == pytest.approx(kw.sum())
    counted = read(table("Zeit;Zählerstand kWh", stamps, (9000 + kw.cumsum()).round(2)))
    assert counted.amounts.sum() == pytest.approx(kw.sum(), rel=1e-3)
    daily = read(table("day,heat_mwh,air_c", days.index, days, days % 7, mark=","))
    assert daily.starts.tolist() == seconds(days.index) and daily.amounts == pytest.approx(1000 * days)


def test_a_missing_month_is_a_gap(read):
    for dates in (MONTHS, list(dotted(FIRSTS)), list(dotted(LASTS))):
        found = read(table("Monat;Verbrauch kWh", dates[:3] + dates[4:], KWH[:3] + KWH[4:]))
        assert ((found.ends - found.starts) // 86_400).tolist() == np.delete(LASTS.day, 3).tolist()


@pytest.mark.parametrize("seed", range(8))
def test_readings_by_hand_keep_their_total_through_a_slip(read, seed):
    rng, notes = np.random.default_rng(seed), []
    times = pd.Timestamp("2023-01-01") + pd.to_timedelta(rng.integers(3000, 40_000, 30).cumsum(), "min")
    readings = 20_000 + rng.integers(5, 400, 30).cumsum()
    total = readings[-1] - readings[0]
    readings[rng.integers(2, 27)] *= [0, 10][seed % 2]
    who = rng.choice(["Meier", "Kurz"], 30)
    found = read(table("Abgelesen;Gaszähler m³;Name", times.strftime("%d.%m.%Y %H:%M"), readings, who), notes)
    assert found.amounts.sum() == 1000 * total and (found.starts[1:] == found.ends[:-1]).all()
    assert any("does not fit those around it" in str(text) for text in notes)


def test_a_new_meter_costs_one_period(read):
    notes = []
    found = read(
        table("Datum;Zählerstand kWh", dotted(EDGES), READINGS - 640_000 * (EDGES > "2023-06")), notes
    )
    assert found.amounts.tolist() == KWH[:5] + KWH[6:]
    assert any("line 8: the readings fall" in str(text) for text in notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("von;bis;kWh\n01.01.2023;15.02.2023;900\n01.02.2023;28.02.2023;800\n", "line 3: overlaps line 2"),
        ("von;bis;kWh\n01.03.2023;15.02.2023;900\n", "before the period starts"),
        (table("Monat;Gas", MONTHS, KWH), "names no unit"),
        (table("Monat;kWh", GERMAN, KWH), "names no year"),
        (table("Monat;kWh", ["Jnauar 2023", *MONTHS[1:]], KWH), "line 2: .* which is no date"),
        (table("Monat;kWh", [*MONTHS[:-1], "Dezmber 2023"], KWH), "line 13: .* which is no date"),
        ("2023\n" + table("Monat;kWh", ["Jnauar", *GERMAN[1:]], KWH), "line 3: .* which is no date"),
        (table("Monat;Heizung kWh;Warmwasser kWh", MONTHS, KWH, KWH), "rooms and hot water apart"),
        (table("Monat;Gas m³;Wärme kWh", MONTHS, KWH, KWH), "both fuel and heat"),
        (table("Monat;Haus A kWh;Haus B kWh", MONTHS, KWH, KWH[::-1]), "several columns"),
        (table("Monat;Zählerstand kWh", MONTHS, READINGS[1:]), "Set `stamps`"),
        (table("Datum;Füllstand (l)", dotted(FIRSTS), KWH), "a tank's level"),
        (table("Datum;Gas kWh", dotted(FIRSTS[8:]), KWH[8:]), "Set `cumulative`"),
        (table("Datum;kWh", FIRSTS.strftime("%d/%m/%Y"), KWH), "date_order"),
        ("Gas;kWh\n", "no column of dates or months"),
    ],
)
def test_what_is_open_is_asked(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_workbook_with_a_sheet_for_each_year(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Liegenschaft Nord"])
    for year in (2022, 2023):
        sheet = book.create_sheet(str(year))
        for row in [("Monat", "Gas kWh"), *zip(GERMAN, KWH, strict=True)]:
            sheet.append(row)
    book.save(tmp_path / "gas.xlsx")
    (found,) = read_periods(HeatFile(path=str(tmp_path / "gas.xlsx")), [])
    assert found.amounts.tolist() == 2 * KWH and found.ends[-1:].tolist() == seconds(["2024"])


@pytest.mark.parametrize(
    "head", ["day;heat_mwh;air_c", "Datum;Tmax °C;Mittel °C", "Tag;Vorlauftemperatur;Außentemperatur"]
)
def test_the_outdoor_air_among_other_columns(tmp_path, head):
    air = [-3.5, 0.5, 2.25, -1.5, 7.5]
    (path := tmp_path / "air.csv").write_text(
        table(head, dotted(pd.date_range("2023", periods=5)), [9.5, 8.5, 30, 11, 12], air), encoding="utf-8"
    )
    assert read_air(AirFile(path=str(path)), []).tolist() == air


def test_the_euros_beside_the_kwh_show_the_thousands_mark(read):
    kwh = [f"{amount:,}".replace(",", ".") for amount in KWH]
    bills = dotted(FIRSTS), dotted(LASTS), kwh
    with pytest.raises(InputError, match="Set `decimal`"):
        read(table("von;bis;Verbrauch (kWh)", *bills))
    found = read(table("von;bis;Verbrauch (kWh);Betrag (€)", *bills, ["5.213,89"] * 12))
    assert found.amounts.tolist() == KWH
