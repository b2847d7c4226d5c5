"""Read PVGIS's hourly series and typical years: lines about the place and the plane, then rows in UTC.

A frame that is saved from pvlib has the same columns under other names, and no such lines.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.tables.stamps import read_stamps
from quarteropt.tables.table import Table
from quarteropt.weather.records.pieces import (
    HOUR,
    PVGIS,
    Content,
    NotAProductError,
    Piece,
    Reading,
    export_place,
)

_TIMES = ("time", "time(utc)", "time_(utc)", "time_utc", "timestamp", "datetime", "date", "index", "")
_RADIATION = (["g(h)"], ["g(i)"], ["gb(i)", "gd(i)"])
_FROM_PVLIB = {
    "temp_air": "t2m",
    "ghi": "g(h)",
    "poa_global": "g(i)",
    "poa_direct": "gb(i)",
    "poa_sky_diffuse": "gd(i)",
    "poa_ground_diffuse": "gr(i)",
}


def json_rows(document: Any) -> Iterator[Iterable[Any]]:
    inputs, outputs = document["inputs"], document["outputs"]
    yield from ([f"{name.replace('_', ' ')}: {value}"] for name, value in inputs["location"].items())
    for mounting, plane in inputs.get("mounting_system", {}).items():
        yield [f"slope: {plane['slope']['value'] if mounting == 'fixed' else 'tracking'}"]
    hours = outputs.get("hourly") or outputs["tmy_hourly"]
    yield hours[0]
    yield from ([hour[name] for name in hours[0]] for hour in hours)


def read(table: Table) -> Content | None:
    """None if the table is something else."""
    header = table.find_header(
        lambda names: bool({*_TIMES} & {*names} and {*_FROM_PVLIB, *_FROM_PVLIB.values()} & {*names})
    )
    if header is None:
        return None
    content, titles, data = Content(), table.rows(header), table.below(header)
    time = next(name for name in _TIMES if name in data.names)
    data = data.where(data.column(time).matches(r"\d"))
    if not len(data):
        raise InputError(f"{table.source}: has a header but no rows. Download it again or remove it.")
    if (odd := data.widths > len(data.headings)).any():
        raise data.error(int(odd.argmax()), "has more cells than the header. Use the original file.")
    latitude, longitude = stated(titles, "latitude"), stated(titles, "longitude")
    if latitude is not None and longitude is not None:
        content.places[PVGIS] = export_place(table.source, latitude, longitude)
    stamps = read_stamps(data.column(time), past=True)
    times = stamps.times - pd.to_timedelta(np.nan_to_num(stamps.offsets), "min")
    if len(times) > 2 and np.median(np.diff(np.sort(times))) != pd.Timedelta(hours=1):
        raise NotAProductError(
            note("{source}: its rows are not an hour apart. Export hourly values.", source=table.source)
        )
    found = {_FROM_PVLIB.get(name, name): data.column(name) for name in data.names}
    if "t2m" in found:
        kind, column = Reading("temperature", HOUR), found["t2m"]
        values = pd.Series(content.possible(column.numbers(), column, kind, "C"), times.floor("h"))
        content.add(Piece(table.source, PVGIS, kind, values, f"{column.name} in C", "UTC"))
    if names := next((names for names in _RADIATION if {*names} <= {*found}), None):
        reflected = "gr(i)" in found and (found["gr(i)"].numbers() > 0.5).any()
        if names != ["g(h)"] and (reflected or stated(titles, "slope") not in (None, 0)):
            raise InputError(
                f"{table.source}: its radiation is that on a tilted or tracking plane, but the model needs "
                "the horizontal one. Export it again with a fixed mounting and a slope of 0."
            )
        if names != ["g(h)"] and "gr(i)" not in found and stated(titles, "slope") is None:
            content.notes.append(
                note(
                    "{source}: does not state its plane's slope, and is read as horizontal. If the "
                    "plane is tilted, export it again with a slope of 0.",
                    source=table.source,
                )
            )
        kind, columns = Reading("ghi", HOUR), [found[name] for name in names]
        ghi = np.sum([content.possible(column.numbers(), column, kind, "W/m2") for column in columns], axis=0)
        # A value is the satellite's view at one moment, which stands for the hour around it.
        offset = time_offset(table.source, titles) or 0
        ends = times + pd.Timedelta(minutes=round(60 * offset) + 30)
        heading = " + ".join(column.name for column in columns) + " in W/m2"
        clock = (
            note("radiation at the stamp {minutes:+.0f} minutes", minutes=60 * offset)
            if offset
            else note("radiation at the stamp")
        )
        content.add(Piece(table.source, PVGIS, kind, pd.Series(ghi, ends), heading, clock))
    return content


def time_offset(source: str, titles: list[list[str]]) -> float | None:
    """The hours from a row's stamp to the moment of its radiation, if the file says."""
    hours = stated(titles, "irradiance time offset")
    if hours is not None and not abs(hours) <= 2:
        raise InputError(
            f"{source}: its irradiance time offset is not within 2 hours. Use the original file."
        )
    return hours


def stated(titles: list[list[str]], label: str) -> float | None:
    """The number in a line such as `Slope: 35 deg.`: NaN if it has none, and None without the line."""
    for row in titles:
        if match := re.search(rf"(?i)\b{label}[^:]{{0,30}}:\s*(-?\d+(?:[.,]\d+)?)?", " ".join(row)):
            return float((match[1] or "nan").replace(",", "."))
    return None
