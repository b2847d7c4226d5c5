"""One series, written in random layouts, reads back the same; and no damage gives a traceback."""

import random

import numpy as np
import pytest
from tables.exports import KW, KWH_BY_STEP, stamps, table, workbook

from quarteropt.errors import InputError

FORMS = ["%d.%m.%Y %H:%M", "%d.%m.%y|%H:%M:%S", "%Y-%m-%d %H:%M:%S", "%m/%d/%Y %I:%M %p", "%Y-%m-%dT%H:%M%z"]


def written(choose):
    form, late, is_counter = choose(FORMS), choose([0, 60]), choose([False, False, True])
    zone = choose(["Europe/Berlin", "Etc/GMT-1", *["UTC"] * ("%z" in form)])
    unit, factor = choose(
        [("kWh", 1), ("Wh", 1000), ("MWh", 0.001), *[("kW", 1), ("W", 1000)] * (not is_counter)]
    )
    times = stamps(form, zone, hours=8761) if is_counter else stamps(form, zone, late=late)
    values = factor * (np.append(0, KW.cumsum()) + 4321 if is_counter else KW)
    mark, digits = choose([",", "."]), choose([".12g", ",.5f"])
    marks = str.maketrans(".,", ",." if mark == "," else ".,")
    texts = [f"{value:{digits}}".translate(marks) for value in values]
    head = ["Datum", "Uhrzeit"][: 1 + form.count("|")]
    others, is_long = (
        choose([[], ["Einspeisung (kWh)"], ["Status", "Blindarbeit (kvarh)"]]),
        choose([0, 0, 1]),
    )
    head += (
        ["Richtung"] * is_long + others + [choose(["Wert ({})", "Verbrauch in {}", "value_{}"]).format(unit)]
    )
    rows = [
        [*time.split("|"), *[label] * is_long, *[f"{n % 7}{mark}5"] * len(others), cell]
        for n, (time, text) in enumerate(zip(times, texts, strict=True))
        for label, cell in [("Bezug", text), ("Einspeisung", "0")][: 1 + is_long]
    ][:: choose([1, 1, -1])]
    if choose([False, True]):
        head, rows = ["Zähler", *head], [["1ESY116", *row] for row in rows]
    titles = choose([[], [["Lastgang Süd"], []], [["Zeitraum", "01.01.2023", "31.12.2023"]]])
    rows = [*titles, head, *rows, *choose([[], [[], ["Summe", "12345"]]])]
    separator, quote_all = choose(";,\t|"), choose([False, True])
    lines = [separator.join(f'"{c}"' if quote_all or separator in c else c for c in row) for row in rows]
    return choose(["\n", "\r\n"]).join(lines).encode(choose(["utf-8", "utf-8-sig", "cp1252", "utf-16"]))


@pytest.mark.parametrize("seed", range(24))
def test_one_series_in_many_layouts(read, seed):
    np.testing.assert_allclose(read(written(random.Random(seed).choice)), KWH_BY_STEP, rtol=1e-6)


def damaged(data, choice):
    for _ in range(choice.choice([1, 1, 3, 30])):
        at = choice.randrange(choice.choice([80, len(data)]) + 1)
        junk = choice.choice(
            [b"", b";", b'"', b"\n", b"-", b"99999", b"e", b".", b",", b"\0", b":", b"\xff", b" "]
        )
        data = data[:at] + junk + data[at + choice.choice([0, 1, 2, 9, 300]) :]
    return data


def test_no_damage_gives_a_traceback(read, path):
    choice, hours = random.Random(0), 70
    originals = [
        table(stamps()[:hours], KW[:hours]).encode(),
        table(
            stamps("%Y-%m-%dT%H:%M%z")[:hours], KW[:hours], "t,r,EUR/MWh", "{t},a,{point}\n{t},b,1"
        ).encode(),
        table(stamps("%d.%m.%Y;%H:%M")[:150], KW[:150].cumsum(), "Tag;bis;Stand kWh").encode(),
        workbook(a=[["Zeit", "kW"], *zip(stamps()[:hours], KW[:hours], strict=True)]),
    ]
    for _ in range(200):
        with pytest.raises(InputError) as caught:
            read(damaged(choice.choice(originals), choice), quantity=choice.choice(["electricity", "price"]))
        assert str(caught.value).startswith(str(path))
