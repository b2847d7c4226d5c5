"""Rows in any order, on a loose beat, and among rows that sum them up."""

import numpy as np
import pandas as pd
import pytest
from tables.exports import GERMAN, KW, KWH_BY_STEP, columns, stamps, table

NEW_YEAR, YEAR = 1_672_527_600, 8760 * 3600


def legal(seconds):
    times = pd.to_datetime(NEW_YEAR + seconds, unit="s", utc=True).tz_convert("Europe/Berlin")
    return list(times.tz_localize(None).astype(str))


@pytest.mark.slow
@pytest.mark.parametrize(("step", "jitter", "side"), [(601, 3, "end"), (900, 60, "start"), (1790, 25, "end")])
@pytest.mark.parametrize("unit", ["kW", "kWh"])
def test_a_beat_that_drifts(read, notes, step, jitter, side, unit):
    steps = step + np.random.default_rng(step).integers(-jitter, jitter + 1, YEAR // step + 99)
    seconds = steps.cumsum() - step // 3
    seconds = seconds[seconds < YEAR]
    values = 3 * np.diff(seconds, prepend=seconds[0] - step) / 3600
    values = np.full(len(seconds), 3.5) if unit == "kW" else np.roll(values, -(side == "start"))
    year = read(table(legal(seconds), values, f"Zeit;{unit}"), stamps=side)
    np.testing.assert_allclose(year[4:-4], 0.875 if unit == "kW" else 0.75, rtol=1e-3)
    assert f"steps of about {round(step / 60)} minutes" in notes[0]


@pytest.mark.parametrize("days", [1, 3])
@pytest.mark.parametrize("is_counter", [False, True])
def test_hours_and_then_a_loggers_seconds(read, days, is_counter):
    start = YEAR - 86_400 * days
    seconds = np.append(np.arange(0, start, 3600), np.arange(start, YEAR + is_counter, 15))
    readings = 700 + np.interp(seconds, 3600 * np.arange(8761), np.append(0, KW.cumsum()))
    values, unit = (readings, "kWh") if is_counter else (KW[seconds // 3600], "kW")
    np.testing.assert_allclose(read(table(legal(seconds), values, f"Zeit;{unit}")), KWH_BY_STEP, rtol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("late", [0, 30])
@pytest.mark.parametrize("order", ["by the clock", "newest first", "as text", "shuffled"])
def test_rows_in_any_order(read, order, late):
    times = np.array(stamps(minutes=30, late=late))
    by_clock = np.argsort(stamps("%Y%m%d%H%M", minutes=30, late=late), kind="stable")
    rows = {
        "by the clock": by_clock,
        "newest first": by_clock[::-1],
        "as text": np.argsort(times, kind="stable"),
        "shuffled": np.random.default_rng(3).permutation(len(times)),
    }[order]
    year = read(table(list(times[rows]), np.repeat(KW, 2)[rows]))
    # Shuffled rows do not show which of autumn's two hours is the first.
    assert np.count_nonzero(~np.isclose(year, KWH_BY_STEP)) <= 8 * (order == "shuffled")
    assert year.sum() == pytest.approx(KW.sum())


def with_sums(period, row, head, sum_row, before=True, how="sum"):
    frame = pd.DataFrame({"a": stamps(minutes=30), "b": stamps(minutes=30, late=30), "v": np.repeat(KW, 2)})
    frame["v"] /= 2 if how == "sum" else 1
    lines = [head]
    for _, part in frame.groupby(np.array(stamps(period, minutes=30))):
        own = [row.format(a=a, b=b, v=v, day=a[:10], time=a[11:]) for a, b, v in part.to_numpy()]
        a, b = part["a"].iloc[0], part["b"].iloc[-1]
        total = sum_row.format(a=a, b=b, v=round(part["v"].agg(how), 4), day=a[:10], time=a[11:])
        lines += [total, *own] if before else [*own, total]
    return "\n".join(lines)


SUMS = {
    "days with their ends": ("%j", "{a};{b};{v:.4f}", "From;To;kWh", "{a};{b};{v}"),
    "months' means, below": ("%m", "{b};{a};{v:.4f}", "Ende;Beginn;kW", "{b};{a};{v}", False, "mean"),
    "days without ends": ("%j", "{a};{v:.4f}", "Zeit;kWh", "{a};{v}"),
    "days at the next midnight": ("%j", "{b};{v:.4f}", "Zeit;kWh", "{b};{v}", False),
    "days at 23:59": ("%j", "{a};{v:.4f}", "Zeit;kWh", "{day} 23:59;{v}", False),
    "days without a time": ("%j", "{day};{time};{v:.4f}", "Datum;Zeit;kWh", "{day};;{v}", False),
    "days with a label": ("%j", "{a};Wert;{v:.4f}", "Zeit;Art;kWh", "{a};Tag gesamt;{v}"),
    "the year": ("%Y", "{a};{v:.4f}", "Zeit;kWh", "{a};{v}"),
}


@pytest.mark.slow
@pytest.mark.parametrize("form", SUMS)
def test_rows_that_sum_up_others_are_left_out(read, notes, form):
    np.testing.assert_allclose(read(with_sums(*SUMS[form])), KWH_BY_STEP)
    assert "sums up others" in notes[1]


@pytest.mark.slow
def test_hours_beside_their_halves(read):
    form = GERMAN + "%z"
    halves = columns(
        "von;bis;kWh",
        stamps(form, "UTC", minutes=30),
        stamps(form, "UTC", minutes=30, late=30),
        np.repeat(KW, 2) / 2,
    )
    hours = columns("", stamps(form, "UTC"), stamps(form, "UTC", late=60), KW)
    np.testing.assert_allclose(read(halves + hours), KWH_BY_STEP)


@pytest.mark.parametrize(
    "figures", ["Total to date;27000,5;ok", ";;27000", "Min;0;0,2\nMax;9;6\n;;\nSomme;1;27000"]
)
def test_figures_below_the_headings_are_no_headings(read, figures):
    text = table(head=f"Lastprofil\nZeit;G0 [kWh];H0 [kWh]\n{figures}", row="{t};1;{comma}")
    np.testing.assert_allclose(read(text, column="H0"), KWH_BY_STEP)


@pytest.mark.slow
def test_meter_numbers_may_be_headings(read):
    text = table(head="Einheit;kWh;kWh\nZeit;4711;4712", row="{t};1;{comma}")
    np.testing.assert_allclose(read(text, column="4712"), KWH_BY_STEP)
