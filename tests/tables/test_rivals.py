"""Which of a file's series is the demand, and which add up to it."""

import numpy as np
import pytest
from tables.exports import KW, KWH_BY_STEP, columns, stamps, table

from quarteropt.errors import InputError

SUN = np.where(np.arange(8760) % 24 // 8 == 1, 4.25, 0)
STANDBY = np.where(SUN, 0, 0.01)
IMPORT_NOTE = "A grid import behind a PV plant is not the demand"


def in_rows(series):
    blocks = (table(values=kwh, head="", row=name + ";{t};{comma}") for name, kwh in series.items())
    return "Name;Zeit;kWh" + "".join(blocks)


def in_columns(series):
    return columns(";".join(["Zeit", *(f"{name} (kWh)" for name in series)]), stamps(), *series.values())


def in_sheets(series):
    """A zip, which is read as a workbook is, and is quicker to write."""
    from tables.test_meters import zipped

    return zipped(**{name: table(values=kwh, head="Zeit;kWh") for name, kwh in series.items()})


def setting(form, word):
    return {in_rows: {"rows": {"name": word}}, in_columns: {"column": word}, in_sheets: {"sheet": word}}[form]


def flats(*names):
    """Each has its own course, and together they make `KW`."""
    shares = np.random.default_rng(len(names)).dirichlet(np.ones(len(names)), 8760).T
    return dict(zip(names, shares * KW, strict=True))


each_form = pytest.mark.parametrize("form", [in_rows, in_columns, in_sheets])


@pytest.mark.parametrize(
    ("form", "own", "drawn", "fed"),
    [
        (in_sheets, "Eigenbedarf Anlage", "Netzbezug", "Rücklieferung"),
        (in_rows, "PV plant consumption", "Grid import", "Grid export"),
        (in_columns, "Consommation auxiliaire", "Soutirage", "Injection"),
    ],
)
def test_a_plants_own_use_yields_to_the_import(read, notes, form, own, drawn, fed):
    np.testing.assert_allclose(read(form({fed: SUN, own: STANDBY, drawn: KW})), KWH_BY_STEP)
    assert sum(IMPORT_NOTE in note for note in notes) == 1


@pytest.mark.slow
@each_form
def test_a_consumption_far_below_the_import_is_asked_about(read, form):
    with pytest.raises(InputError, match=r"Verbrauch Aufzug.*Bezug"):
        read(form({"Verbrauch Aufzug": STANDBY, "Bezug": KW}))


@pytest.mark.slow
def test_an_own_use_above_the_import_may_be_the_demand(read):
    with pytest.raises(InputError, match="several columns"):
        read(in_columns({"Inverter load consumption": KW, "Grid import": KW / 1.5}))


@pytest.mark.parametrize(
    ("form", "names", "others"),
    [
        (in_rows, ("Meier", "Schulz"), {"Import": 0.8 * KW, "Export": SUN}),
        (in_columns, ("Flat A", "Flat B"), {"Import": 0.8 * KW, "Export": SUN}),
        (in_sheets, ("Z1", "Z2"), {"Allgemeinverbrauch": 0.4 * KW}),
    ],
)
def test_flats_beside_a_series_with_a_better_name_are_asked_about(read, form, names, others):
    with pytest.raises(InputError, match=f"several.*{names[1]}"):
        read(form(flats(*names) | others))


@pytest.mark.slow
@each_form
def test_a_word_adds_up_the_flats_that_have_it(read, notes, form):
    series = flats("Apt 1", "Apt 2", "Apt 12") | {"Import": KW / 2, "Export": SUN}
    text = form(series)
    np.testing.assert_allclose(read(text, **setting(form, "apt")), KWH_BY_STEP)
    assert any("'Apt 12" in note and "added up" in note for note in notes)
    assert not any(IMPORT_NOTE in note for note in notes)
    two = read(text, **setting(form, "Apt 1 + Apt 2"))
    assert two.sum() == pytest.approx(series["Apt 1"].sum() + series["Apt 2"].sum())


@pytest.mark.slow
@each_form
def test_an_import_that_is_asked_for_gets_its_note_too(read, notes, form):
    read(form({"Verbrauch": KW, "Bezug": KW / 2, "Einspeisung": SUN}), **setting(form, "Bezug"))
    assert any(IMPORT_NOTE in note for note in notes)


@pytest.mark.slow
@pytest.mark.parametrize("others", [{"Einspeisung": 0 * SUN}, {"Einspeisung": SUN, "Verbrauch": KW}])
def test_no_such_note_without_feed_in_or_for_the_whole_consumption(read, notes, others):
    read(in_columns({"Bezug": 0.8 * KW} | others))
    assert len(notes) == 1


def test_returned_energy_is_feed_in(read, notes):
    np.testing.assert_allclose(read(in_columns({"Energy returned": SUN, "Energy": KW})), KWH_BY_STEP)
    assert IMPORT_NOTE in notes[1]


@pytest.mark.slow
def test_the_advice_for_flats_works_and_their_total_is_not_added_to_them(read):
    series = flats("Whg. EG", "Whg. OG links")
    with pytest.raises(InputError, match=r"add some up, like `rows: {'Name': 'Whg.'}`"):
        read(in_rows(series))
    np.testing.assert_allclose(read(in_rows(series), rows={"Name": "Whg."}), KWH_BY_STEP)
    np.testing.assert_allclose(
        read(in_rows(series | {"Whg. gesamt": KW}), rows={"Name": "Whg."}), KWH_BY_STEP
    )


def test_a_gap_in_one_flat_is_a_gap(read):
    series = flats("WE 1", "WE 2")
    series["WE 2"][100:103] = np.nan
    with pytest.raises(InputError, match=r"max_gap_hours: 3.*'WE 2'"):
        read(in_rows(series), rows={"name": "WE"})


@pytest.mark.slow
def test_a_blank_in_a_sum_of_columns_is_named(read, notes):
    read(in_columns({"Nord": KW, "Süd": np.append(KW[:-2], [np.nan] * 2)}), column="Nord + Süd")
    assert "line 8760: a blank" in notes[1]


@pytest.mark.slow
def test_flats_with_their_own_tariffs_steps_and_counters(read):
    text = "Name;Tarif;Zeit;kWh" + table(
        values=KW / 4, head="", row="WE 1;HT;{t};{comma}\nWE 1;NT;{t};{comma}"
    )
    text += table(stamps(minutes=30), np.repeat(KW / 8, 2), "", "WE 2;;{t};{comma}")
    text += table(stamps(hours=8761), 900 + np.append(0, KW.cumsum() / 4), "", "WE 3;;{t};{comma}")
    np.testing.assert_allclose(read(text, rows={"name": "WE"}), KWH_BY_STEP, rtol=1e-6)


@pytest.mark.slow
def test_loggers_that_share_no_times_are_not_taken_for_one(read):
    text = "Name;time;kW"
    for late, name in enumerate("AB", 1):
        times = [str(1_672_527_600 + 3600 * hour + 100 * late) for hour in range(8760)]
        text += table(times, [late + 0.5] * 8760, "", f"Flat {name};{{t}};{{comma}}")
    with pytest.raises(InputError, match="several series"):
        read(text, stamps="start")
    np.testing.assert_allclose(read(text, rows={"name": "flat"}, stamps="start"), 1)


@pytest.mark.parametrize(("factor", "doubts"), [(1.5, 0), (40, 1), (0.1, 1)])
def test_a_scale_factor_far_from_one_gets_a_caution(read, notes, factor, doubts):
    read(table(), kwh=factor * KW.sum())
    assert sum(f"factor of {factor:g}" in note for note in notes) == doubts


@pytest.mark.slow
def test_a_shared_word_and_a_name_add_up_and_no_column_counts_twice(read):
    year = read(in_columns(flats("WE1", "WE2", "Allgemein")), column="WE + Allgemein + WE1")
    np.testing.assert_allclose(year, KWH_BY_STEP)


@pytest.mark.slow
def test_what_a_word_leaves_out_and_a_total_among_its_series_are_named(read, notes):
    text = in_rows(flats("Haus 1", "Haus 2") | {"Hausanschluss": KW, "Keller": STANDBY})
    year = read(text.replace("Haus 1", "Haus\xa01", 1), rows={"name": "Haus"})
    np.testing.assert_allclose(year, 2 * KWH_BY_STEP)
    assert "leaves out the rows with 'Keller'" in " ".join(notes) and "counts twice" in notes[-1]


@pytest.mark.slow
def test_a_mistyped_label_is_named(read):
    with pytest.raises(InputError, match=r"only one time, in line 2.*'WE 1x'"):
        read(in_rows(flats("WE 1", "WE 2")).replace("WE 1", "WE 1x", 1), rows={"name": "WE"})


@pytest.mark.slow
@pytest.mark.parametrize("names", [("Bezug", "Lieferung"), ("Energy purchased", "Energy sold")])
def test_other_words_for_the_two_directions(read, notes, names):
    np.testing.assert_allclose(read(in_columns(dict(zip(names, (KW, SUN), strict=True)))), KWH_BY_STEP)
    assert IMPORT_NOTE in notes[1]
