"""Any file gives a grid of cells, and its columns give numbers and times."""

import datetime
import io
import random
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from quarteropt.errors import InputError
from quarteropt.tables.reading import to_table
from quarteropt.tables.stamps import read_stamps

ROWS = [["Zeit", "Zähler", "Wert"], *([f"0{day}.01.2023 00:15", "A 1", f"{day},5"] for day in range(1, 9))]


def column(*cells):
    return to_table("\n".join(f"{cell};1;01.01.2023" for cell in cells), "f").column(0)


@pytest.mark.parametrize("seed", range(40))
def test_a_grid_survives_any_way_of_saving(seed):
    choose = random.Random(seed).choice
    separator, quoted = choose(";\t,| "), choose([True, False])
    lines = [separator.join(f'"{c}"' if quoted or separator in c else c for c in row) for row in ROWS]
    lines = [line + separator * choose([0, 0, 3]) for line in lines]
    if choose([True, False, False]):
        lines = ['"' + line.replace('"', '""') + '"' for line in lines]
    titles = choose([[], ["Lastgang", ""], ['3" Rohr']])
    text = choose(["\n", "\r\n", "\r"]).join(titles + lines)
    table = to_table(text.encode(choose(["utf-8-sig", "cp1252", "utf-16"])), "f")
    data = table.below(table.find_header(lambda names: "zähler" in names))
    assert [data.headings, *data.rows(99)] == ROWS
    assert data.lines[0] == len(titles) + 2 and set(data.widths) == {3}


def test_a_heading_over_two_lines_shifts_no_line_number():
    table = to_table('Zeit;"Bezug\n[kW]"\n\n01.01.2023;x\n02.01.2023;1', "f").below(0)
    with pytest.raises(InputError, match=r"f, line 4: Bezug \[kW\] is 'x'"):
        table.column(1).numbers()


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.250", "2.500", "12"], [1250, 2500, 12]),
        (["1,250", "2,500", "12"], [1250, 2500, 12]),
        (["1,250", "12,000"], [1.25, 12]),
        (["1.250", "0.500", "12"], [1.25, 0.5, 12]),
        (["1.234,5", "1 234", "#NV", "−2 kWh", "9,2-"], [1234.5, 1234, np.nan, -2, -9.2]),
    ],
)
@pytest.mark.parametrize("strict", [True, False])
def test_thousands_and_decimals(cells, values, strict):
    np.testing.assert_array_equal(column(*cells).numbers(strict=strict), values)


@pytest.mark.parametrize(
    "cell",
    ["13.3.23 6:15", "Mo, 13.03.2023 06:15 Uhr", "2023/03/13 06:14:59.9", "13. März 2023 06:15",
     "202303130615",
     "Mar 13, 2023 6:15 AM", "13-MAR-23 06.15", "13.03.2023 06:15 - 13.03.2023 06:30", "3/13/2023 6:15",
     "2023031306:15", "20230313:0615", "202.303.130.615", "2,02303130615E+11", "44998,26042", "1678688100",
     "1678688100000", "1678688100.0", "2023-03-13T06:15:00.000+01:00"],
)  # fmt: skip
def test_date_spellings(cell):
    assert read_stamps(column(cell)).times[0] == pd.Timestamp("2023-03-13 06:15")


def test_offsets():
    cells = ["2023-03-13 06:15Z", "2023-03-13 06:15-03:30", "13.03.2023 06:15 MESZ", "1678688100", "20230313"]
    np.testing.assert_array_equal(read_stamps(column(*cells)).offsets, [0, -210, 120, 0, np.nan])


@pytest.mark.parametrize(
    ("cell", "words"),
    [("30.02.2023", "no date"), ("01/02/2023", "which part is the month"), ("1,99202E+11", "rounded")],
)
def test_what_is_no_date(cell, words):
    with pytest.raises(InputError, match=words):
        read_stamps(column(cell))


def test_a_workbook_gives_its_longest_sheet():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Deckblatt"])
    sheet = book.create_sheet("Werte")
    sheet.append([datetime.datetime(2023, 1, 1), 1.234])
    sheet.append([datetime.datetime(2023, 1, 1, 0, 15), 12])
    book.save(file)
    table = to_table(file.getvalue(), "f")
    assert list(table.column(1).numbers(strict=True)) == [1.234, 12]
    assert list(read_stamps(table.column(0)).times.minute) == [0, 15]


def test_a_workbooks_unpacked_size_is_bounded():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", bytes(100_000_001))
    with pytest.raises(InputError, match="unpacks to more than the limit of 100 MB"):
        to_table(file.getvalue(), "f")


@pytest.mark.parametrize(
    ("text", "words"),
    [("\n" * 5_000_001, "lines"), ("1;" * 2001, "columns"), ("1\n" * 40_000 + "1;" * 999, "cells")],
    ids=["lines", "columns", "cells"],
)  # fmt: skip
def test_limits_are_named(text, words):
    with pytest.raises(InputError, match=f"limit of [0-9,]+ {words}"):
        to_table(text, "f")
