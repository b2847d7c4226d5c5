"""Cumulative meter readings give the consumption between them."""

import numpy as np
import pytest
from tables.exports import KW, KWH_BY_STEP, columns, stamps, table

from quarteropt.errors import InputError

TIMES = stamps(hours=8761)
COUNTED = np.append(0, KW.cumsum())


def meter(values, head="Zeit;Wert (kWh)"):
    return table(TIMES, values, head)


def edited(where, value):
    values = 50_000 + COUNTED
    values[where] = value
    return values


@pytest.mark.parametrize(
    ("values", "hours_changed", "words"),
    [
        (COUNTED, 0, "meter readings every 60 minutes"),
        (edited(5000, 50_000 + COUNTED[4999] - 0.01), 2, "line 5002: a reading steps back"),
        ((95_000 + COUNTED) % 100_000, 0, "rolls over"),
        (edited(slice(3000, 3005), 0), 6, "do not continue"),
        (edited(3000, 9_999_999), 2, "do not continue"),
        (edited(3000, np.nan), 2, "spread evenly"),
    ],
    ids=["plain", "correction", "roll-over", "zeros", "error code", "blank"],
)
def test_the_years_total_is_kept(read, notes, values, hours_changed, words):
    year = read(meter(values), max_gap_hours=6 * (hours_changed > 2))
    assert year.sum() == pytest.approx(KW.sum())
    assert np.count_nonzero(~np.isclose(year, KWH_BY_STEP)) == 4 * hours_changed
    assert any(words in note for note in notes)


@pytest.mark.parametrize("new", [0, 17.5, 700_000])
def test_a_change_of_meter_costs_only_its_own_hour(read, notes, new):
    year = read(meter(edited(slice(4000, None), new + COUNTED[4000:] - COUNTED[4000])))
    np.testing.assert_allclose(
        np.delete(year, range(15996, 16000)), np.delete(KWH_BY_STEP, range(15996, 16000))
    )
    assert year.max() < 2 and any("line 4002: the readings jump" in note for note in notes)


def test_old_and_new_meter_may_be_read_at_the_same_time(read):
    values = np.append(50_000 + COUNTED[:4001], COUNTED[4000:] - COUNTED[4000])
    np.testing.assert_allclose(read(table(TIMES[:4001] + TIMES[4000:], values, "Zeit;kWh")), KWH_BY_STEP)


@pytest.mark.parametrize("rows", [slice(1, None), slice(None, -1)])
def test_a_missing_first_or_last_reading_is_estimated_with_a_note(read, notes, rows):
    year = read(table(TIMES[rows], 11_000 + COUNTED[rows], "Zeit;Zählerstand (kWh)"))
    np.testing.assert_allclose(year[8:-8], KWH_BY_STEP[8:-8])
    assert year.min() > 0 and "no reading" in notes[1]


def test_tariff_registers_are_added_up(read):
    by_day = np.append(0, np.where(np.arange(8760) % 24 < 16, KW, 0).cumsum())
    text = columns(
        "Zeit;1.8.1 kWh;1.8.2 kWh;2.8.0 kWh", TIMES, 900 + by_day, 70 + COUNTED - by_day, COUNTED / 2
    )
    np.testing.assert_allclose(read(text), KWH_BY_STEP)


def test_a_loggers_uneven_times(read):
    seconds = np.arange(8761) * 3600 + np.pad(np.random.default_rng(0).integers(0, 400, 8759), 1)
    times = [str(1_672_527_600 + second) for second in seconds]
    year = read(table(times, 500 + 3 * seconds / 3600, "time;kWh"))
    np.testing.assert_allclose(year, 0.75, rtol=0.02)


def test_a_demand_that_climbs_through_each_day_is_no_counter_unless_it_is_said_to_be(read):
    climbing = 1.0 + np.arange(8760) % 24
    np.testing.assert_allclose(read(table(values=climbing, head="Zeit;kWh")), np.repeat(climbing, 4) / 4)
    np.testing.assert_allclose(read(table(stamps(late=60), climbing, "Zeit;kWh"), cumulative=True), 0.25)


def test_days_without_readings_are_a_gap(read):
    with pytest.raises(InputError, match="max_gap_hours: 49"):
        read(meter(edited(slice(100, 148), np.nan)))
