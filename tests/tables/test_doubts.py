"""Headings, clocks and counters that must not be taken on trust."""

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from tables.exports import GERMAN, KW, KWH_BY_STEP, columns, stamps, table, workbook

from quarteropt.config.series import PriceFile
from quarteropt.errors import InputError

HOURS = np.arange(8760)
WINTER = 1 + np.cos(2 * np.pi * HOURS / 8760)
HEATING = (KW * (0.2 + WINTER)).round(3)
SOLAR = (np.maximum(-np.cos(2 * np.pi * HOURS / 24), 0) * (14 - 5 * WINTER)).round(3)
COUNTED = 70_000 + np.append(0, KW.cumsum())
ZULU = "%Y-%m-%dT%H:%M:%SZ"


def doubts(notes):
    return [note for note in notes if "Is it the" in note]


@pytest.mark.parametrize(
    ("quantity", "head", "label", "topic"),
    [
        ("hot_water", "Zeit;Name;Erdgas (kWh)", "A", "gas"),
        ("hot_water", "Time;Name;Space heating (kWh)", "A", "space heating"),
        ("hot_water", "Zeit;Medium;kWh", "Strom", "electricity"),
        ("hot_water", "Raumwärme Haus 3\nZeit;Name;kWh", "A", "space heating"),
        ("electricity", "Zeit;Name;Fernwärme (kWh)", "A", "heat"),
        ("electricity", "Time;Name;Heat pump (kWh)", "A", "a heat pump"),
        ("electricity", "time;entity;kWh", "sensor.electricity_grid_export", "a feed-in"),
        ("electricity", "Zeit;OBIS;kWh", "1-1:2.29.0", "a feed-in"),
        ("electricity", "Lastgang Einspeisung\nZeit;Name;kWh", "A", "a feed-in"),
        ("price", "Time;Name;Gas (ct/kWh)", "A", "gas"),
        ("electricity", "Export vom 3. Mai\nStadtwerke Gas und Wasser\nZeit;Ort;kWh", "Kirchgasse", None),
        ("electricity", "Zeit;Anlage;Verbrauch ohne Heizung (kWh)", "PV Nord", None),
        ("hot_water", "Heizzentrale\nZeit;Name;Warmwasser bei 60 °C (kWh)", "A", None),
        ("hot_water", "Time;Name;Heat generated (kWh)", "A", None),
    ],
)
def test_words_of_something_else_get_a_note(read, notes, quantity, head, label, topic):
    read(table(head=head, row=f"{{t}};{label};{{comma}}"), quantity=quantity)
    assert [f"sounds like {topic}" in note for note in doubts(notes)] == [True] * bool(topic)


@pytest.mark.parametrize(
    ("quantity", "values", "name", "words"),
    [("hot_water", HEATING, "Heizkreis", "January"), ("electricity", SOLAR, "meter_fed_in", "at night")],
)
def test_an_odd_course_gets_a_note_and_with_such_words_is_refused(read, notes, quantity, values, name, words):
    read(table(values=values), quantity=quantity)
    assert words in doubts(notes)[0]
    text = table(values=values, head="Zeit;Name;kWh", row=f"{{t}};{name};{{comma}}")
    with pytest.raises(InputError, match=f"{name}.*{words}.*`column`"):
        read(text, quantity=quantity)
    for setting in ({"column": "kWh"}, {"rows": {"Name": name}}):
        assert read(text, quantity=quantity, **setting).sum() == pytest.approx(values.sum())


def test_a_feed_ins_tariffs_in_rows_are_doubted_too(read, notes):
    read(table(head="Zeit;Register;kWh", row="{t};Einspeisung HT;{comma}\n{t};Einspeisung NT;0,5"))
    assert "feed-in" in doubts(notes)[0]


def test_naming_a_column_or_a_sheet_settles_its_words(read, notes):
    read(table(head="Zeit;Gas (kWh)"), quantity="hot_water", column="Gas")
    book = workbook(Gas=[["Zeit", "kWh"], *zip(stamps(), KW, strict=True)])
    read(book, quantity="hot_water", sheet="Gas")
    assert not doubts(notes)
    read(book, quantity="hot_water")
    assert doubts(notes)


@pytest.mark.parametrize("heading", ["Gas für Warmwasser (m³)", "Heating oil (litres)", "Hot water [°C]"])
def test_fuel_and_temperatures_are_no_water(read, heading):
    with pytest.raises(InputError, match="no column of hot water"):
        read(table(head=f"Zeit;{heading}"), quantity="hot_water", unit="l")


def test_a_temperature_is_told_by_its_name_or_its_values(read):
    def text(name, values):
        return columns(f"Zeit;Energie;Vorlauf;{name}", stamps(), KW, 60 + KW, values)

    settings = {"quantity": "hot_water", "unit": "kWh"}
    np.testing.assert_allclose(read(text("DhwTemp", 45 + 3 * KW), **settings), KWH_BY_STEP)
    with pytest.raises(InputError, match=r"'Warmwasser'.*temperature.*2 'Energie'"):
        read(text("Warmwasser", 35 + 4 * KW), **settings)
    np.testing.assert_allclose(read(text("Warmwasser", 2 * KW), **settings), 2 * KWH_BY_STEP)
    assert read(text("Warmwasser", COUNTED[1:]), **settings).sum() == pytest.approx(KW.sum(), rel=1e-3)


def local_year(zone, form=GERMAN, minutes=60, late=0, years=("2023", "2024"), inclusive="left"):
    """A calendar year on the zone's own clock."""
    times = pd.date_range(*years, freq=f"{minutes}min", tz=zone, inclusive=inclusive)
    return list((times + pd.Timedelta(minutes=late)).strftime(form))


@pytest.mark.parametrize(
    ("zone", "hours_late", "minutes", "late", "words"),
    [
        ("Europe/Lisbon", 1, 60, 0, "Western"),
        ("Europe/London", 1, 15, 15, "Western"),
        ("Europe/Helsinki", -1, 60, 0, "Eastern"),
        ("Europe/Athens", -1, 30, 30, "Eastern"),
    ],
)
def test_other_european_clocks_are_found(read, notes, zone, hours_late, minutes, late, words):
    text = table(local_year(zone, GERMAN, minutes, late), np.repeat(KW, 60 // minutes))
    np.testing.assert_allclose(read(text, year=2023), np.roll(KWH_BY_STEP, 4 * hours_late))
    assert words in notes[0] and "changes its clocks" in notes[1]


@pytest.mark.parametrize(
    ("zone", "form", "late", "head", "clock", "hours_late"),
    [
        ("America/New_York", GERMAN, 0, "Time", "America/New_York", 6),
        ("Europe/Helsinki", GERMAN, 60, "Time (EET/EEST)", None, -1),
        ("Europe/Helsinki", GERMAN + "%z", 60, "Time", None, -1),
        ("Europe/London", GERMAN + " %Z", 0, "Time", None, 1),
        ("Europe/London", GERMAN, 0, "Time (GMT)", None, 1),
        ("Etc/GMT-2", GERMAN, 0, "Time (UTC+02:00)", None, -1),
        ("UTC", GERMAN, 0, "HourUTC", None, 1),
    ],
)
def test_a_zone_that_is_named(read, zone, form, late, head, clock, hours_late):
    year = read(table(local_year(zone, form, late=late), head=f"{head};kW"), clock=clock)
    np.testing.assert_allclose(year, np.roll(KWH_BY_STEP, 4 * hours_late))


def test_readings_on_a_foreign_clock(read, notes):
    text = table(local_year("Europe/Lisbon", inclusive="both"), COUNTED, "Time;kWh")
    np.testing.assert_allclose(read(text), np.roll(KWH_BY_STEP, 4))
    assert not any("estimated" in note for note in notes)


def test_a_gap_on_the_night_of_the_change_makes_no_foreign_clock(read, notes):
    lost = stamps(zone="Etc/GMT-1").index("26.03.2023 03:00")
    read(table(stamps(zone="Etc/GMT-1"), np.where(abs(HOURS - lost - 0.5) < 1, np.nan, KW)), max_gap_hours=2)
    assert "UTC+1 all year" in notes[0]


def test_legal_time_outranks_the_offset_in_a_heading(read, notes):
    at = stamps().index("29.10.2023 02:00") + 1
    read(table(stamps()[:at] + stamps()[at + 1 :], np.delete(KW, at), "Zeit (UTC+2);kW"))
    assert "German legal time" in notes[0]


def test_a_wrong_clock_is_refused_with_advice(read):
    with pytest.raises(InputError, match=r"does not exist in German legal time.*Europe/Lisbon"):
        read(table(local_year("Europe/Lisbon")), clock="legal")
    with pytest.raises(ValidationError, match="a time zone such as"):
        PriceFile(path="a", clock="Europe/Porto")


@pytest.mark.parametrize(("year", "head"), [(2023, "time"), (2024, "time"), (2023, "time;end")])
def test_prices_of_a_year_in_utc_are_stamped_at_their_start(read, year, head):
    starts, ends = (local_year("UTC", ZULU, late=late, years=(f"{year}", f"{year + 1}")) for late in (0, 60))
    prices = [300.5 if "-01-" in time and "T09" in time else 80.5 for time in starts]
    text = columns(f"{head};EUR/MWh", *[starts, ends][: 1 + head.count(";")], prices)
    assert read(text, quantity="price")[960:1056].argmax() == 4 * 10


def test_prices_of_a_year_in_utc_with_other_offsets(read, notes):
    def text(zone):
        return table(stamps(GERMAN + "%z", zone, late=60), head="time;ct/kWh")

    np.testing.assert_allclose(read(text("Asia/Kolkata"), quantity="price"), np.roll(KWH_BY_STEP, 4) / 25)
    np.testing.assert_allclose(read(text("Europe/Berlin"), quantity="price"), KWH_BY_STEP / 25)
    assert "`stamps: start`" in notes[-1]


def test_a_gap_at_new_year_on_a_foreign_clock_is_named_where_it_is(read):
    with pytest.raises(InputError, match="1 h from 2023-01-01 01:00"):
        read(table(local_year("Europe/Lisbon"), ["", *KW[1:]], "Start;kW"))


def test_a_demand_whose_utc_stamps_fit_both_sides_gets_a_note(read, notes):
    text = table(stamps(ZULU, "UTC", late=60))
    np.testing.assert_allclose(read(text), KWH_BY_STEP)
    assert "`stamps: start`" in notes[1]
    np.testing.assert_allclose(read(text, stamps="start"), np.roll(KWH_BY_STEP, 4))


@pytest.mark.parametrize("seed", range(16))
def test_dips_and_spikes_add_nothing_beside_a_roll_over(read, seed):
    random, readings = np.random.default_rng(seed), (COUNTED + 12_000) % 100_000
    for at in (700, 1500, 3000, 7000):
        length, size = random.choice([1, 2, 7, 300]), random.choice([-1, 1]) * random.choice([60, 600, 2500])
        readings[at : at + length] += size
        if length < 10 and random.random() < 0.5:
            readings[at + length // 2 : at + length] += size
        lost = random.choice([at - 3, at + length])
        readings[lost : lost + random.choice([0, 3])] = np.nan
    year = read(table(stamps(hours=8761), readings, "Zeit;kWh"), max_gap_hours=12)
    assert year.sum() == pytest.approx(KW.sum()) and year.max() <= KWH_BY_STEP.max() * 1.001


@pytest.mark.parametrize("errors", [(900, -2000), (-3000, 400, -200, 5000), (200, 4000, 1000, -700, -90)])
def test_readings_that_go_astray_both_ways(read, errors):
    readings = COUNTED.copy()
    readings[4000 : 4000 + len(errors)] += errors
    year = read(table(stamps(hours=8761), readings, "Zeit;kWh"), max_gap_hours=6)
    assert year.sum() == pytest.approx(KW.sum()) and year.max() <= KWH_BY_STEP.max() * 1.001


def test_two_changes_of_meter_are_no_dip(read):
    readings = COUNTED - 2000 * (np.arange(8761) >= 3000) + 9000 * (np.arange(8761) >= 6000)
    year = read(table(stamps(hours=8761), readings, "Zeit;kWh"))
    assert np.count_nonzero(~np.isclose(year, KWH_BY_STEP)) == 8 and year.max() < 2


@pytest.mark.parametrize("kind", ["amounts", "readings", "prices", "feed-in"])
def test_no_note_on_rows_that_are_not_used(read, notes, kind):
    times, values = list(stamps(start="2022", hours=2 * 8760)), np.tile(KW, 2)
    values[1000:1400], values[5000] = 0, 9999
    if kind == "readings":
        times, values = [*times, "01.01.2024 00:00"], np.append(0, values.cumsum())
        values[2000], values[3000] = np.nan, 0
    if kind == "feed-in":
        text = columns("von;Bezug kWh;Einspeisung kWh", times, values, np.append(SOLAR, 0 * KW))
    else:
        lines = table(times, values, f"von;{'ct/kWh' if kind == 'prices' else 'kWh'}").splitlines()
        text = "\n".join(lines[:100] + lines[90:])
    quantity = "price" if kind == "prices" else "electricity"
    read(text, quantity=quantity, year=2023)
    assert len(notes) == 1
    read(text, quantity=quantity, year=2022)
    assert len(notes) > 4
