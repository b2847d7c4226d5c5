"""One made-up year, and the means to write it as portals do."""

import io
from functools import cache

import numpy as np
import openpyxl
import pandas as pd

GERMAN = "%d.%m.%Y %H:%M"
KW = np.random.default_rng(1).uniform(0.2, 6, 365 * 24).round(2)
KWH_BY_STEP = np.repeat(KW, 4) / 4
EUR_PER_MWH = (KW * 30 - 20).round(2)


@cache
def stamps(form=GERMAN, zone="Europe/Berlin", start="2023", hours=8760, minutes=60, late=0):
    """`late` moves the stamps by that many minutes: a whole step makes them the intervals' ends."""
    times = pd.date_range(start, periods=hours * 60 // minutes, freq=f"{minutes}min", tz="Etc/GMT-1")
    times = (times + pd.Timedelta(minutes=late)).tz_convert(zone).to_pydatetime()
    return tuple(form(time) if callable(form) else time.strftime(form) for time in times)


def spans(form, between, minutes=60):
    ends = stamps(form, minutes=minutes, late=minutes)
    return [f"{a}{between}{b}" for a, b in zip(stamps(form, minutes=minutes), ends, strict=True)]


def table(times=None, values=KW, head="Zeit;Wert (kW)", row="{t};{comma}"):
    texts = [value if isinstance(value, str) else f"{value:.12g}" for value in values]
    rows = (
        row.format(t=time, point=text, comma=text.replace(".", ","), n=n)
        for n, (time, text) in enumerate(zip(times or stamps(), texts, strict=True))
    )
    return "\n".join([head, *rows]) + "\n"


def columns(head, *cells):
    """Semicolons and decimal commas, and a blank for NaN."""

    def text(cell):
        return cell if isinstance(cell, str) else f"{cell:.12g}".replace(".", ",").replace("nan", "")

    return "\n".join([head, *(";".join(map(text, row)) for row in zip(*cells, strict=True))])


def workbook(**sheets):
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()
