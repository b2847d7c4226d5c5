"""Read an export of Open-Meteo: a row about the place, and below it a block of rows for each step."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from quarteropt.errors import InputError
from quarteropt.notes import note
from quarteropt.tables.column import either_way
from quarteropt.tables.stamps import read_stamps
from quarteropt.tables.table import Table, normal_name
from quarteropt.weather.records.pieces import (
    DAY,
    HOUR,
    OPEN_METEO,
    Content,
    NotAProductError,
    Piece,
    Reading,
    degrees,
    export_place,
    utc_name,
)

_TIMES = ("time", "date")
_ABOUT = ("latitude", "longitude", "utc_offset_seconds")
_VARIABLE = re.compile(r"temperature_2m|cloud_?cover|(shortwave|direct|diffuse)_radiation")
# What may follow a variable's name: with several weather models, each column carries its model's.
_MODEL = r"(?:_(?!m(?:ax|in|ean)|low|mid|high|sum|instant|clear|previous|spread|anomaly|member)[a-z]\w+)?"
# For each quantity, the sets of columns that add up to it, best first.
_SUB_DAILY = {
    "temperature": [["temperature_2m"]],
    "cloudiness": [["cloud_?cover"]],
    "ghi": [
        [f"{part}_radiation{instant}" for part in parts]
        for instant in ("", "_instant")
        for parts in (["shortwave"], ["direct", "diffuse"])
    ],
}
_DAILY = {
    "temperature": [["temperature_2m_mean"]],
    "maximum": [["temperature_2m_max"]],
    "minimum": [["temperature_2m_min"]],
    "cloudiness": [["cloud_?cover_mean"]],
    "ghi": [["shortwave_radiation_sum"]],
}


def json_rows(document: Any) -> Iterator[Iterable[Any]]:
    places = document if isinstance(document, list) else [document]
    yield _ABOUT
    yield from ([place[name] for name in _ABOUT] for place in places)
    for step in ("minutely_15", "hourly", "daily"):
        if block := places[0].get(step):
            units = places[0].get(f"{step}_units", {})
            yield [f"{name} ({units[name]})" if name in units.keys() - _TIMES else name for name in block]
            yield from zip(*block.values(), strict=True)


def read(table: Table) -> Content | None:
    """None if the table is something else."""
    about = table.find_header(lambda names: "utc_offset_seconds" in names)
    first = table.find_header(lambda names: bool({*_TIMES} & {*names}) and any(map(_VARIABLE.match, names)))
    if about is None and first is None:
        return None
    spellings = {case(name) for name in _TIMES for case in (str.lower, str.title, str.upper)}
    timed = table.cells.isin(spellings).any(axis=1)
    headers = [at for at in np.flatnonzero(timed).tolist() if at >= (about or 0)]
    content, offset = Content(), None
    if about is not None:
        offset = _read_about(
            table.below(about).where(slice(min(headers, default=len(table)) - about - 1)), content
        )
    for header, end in zip(headers, [*headers[1:], len(table)], strict=False):
        _read_block(table.below(header).where(slice(end - header - 1)), offset, content)
    if not content.pieces:
        raise NotAProductError(
            note(
                "{source}: is from Open-Meteo, but has no series that the model uses. Export the hourly "
                "temperature_2m, shortwave_radiation and cloud_cover.",
                source=table.source,
            )
        )
    return content


def _read_about(rows: Table, content: Content) -> float:
    """Take note of the place, and return the seconds by which its clock is ahead of UTC."""
    rows = rows.where(rows.column("utc_offset_seconds").matches(r"[-+\u2212]?\d"))
    if len(rows) != 1:
        raise InputError(f"{rows.source}: names {len(rows)} places. Export the one place of your quarter.")
    if {*_ABOUT} <= {*rows.names}:
        content.places[OPEN_METEO] = export_place(
            rows.source, *(degrees(rows.column(name))[0] for name in _ABOUT[:2])
        )
    column = rows.column("utc_offset_seconds")
    # They are whole, so 3,600 has a thousands mark.
    offset = max(filter(np.isfinite, either_way(column.cells[0])), key=abs, default=np.nan)
    if not abs(offset) <= 14 * 3600:
        raise column.error(0, "which is no time zone. Use the original file.")
    return offset


def _read_block(block: Table, offset: float | None, content: Content) -> None:
    time = next(name for name in _TIMES if name in block.names)
    block = block.where(block.column(time).matches(r"(?!quelle|source)\D*\d"))
    if len(block) < 2:
        return
    if (wide := block.widths > len(block.headings)).any():
        raise block.error(int(wide.argmax()), "has more cells than the header. Use the original file.")
    stamps = read_stamps(block.column(time), past=True)
    gaps = np.diff(np.unique(stamps.times)) / np.timedelta64(1, "m")
    step = round(np.median(gaps)) if len(gaps) else 0
    if not step or DAY % step:
        raise InputError(f"{block.source}: its rows are {step} minutes apart. Export hourly or daily values.")
    # Open-Meteo keeps one offset for a whole file, also where the time zone has summer time.
    stated = np.isfinite(stamps.offsets)
    utc = stamps.times - pd.to_timedelta(np.where(stated, 60 * stamps.offsets, offset or 0), "s")
    zone = note("UTC assumed") if offset is None else utc_name(offset / 3600)
    clock = note("as stamped") if stated.all() else zone
    if step == DAY:
        # A midnight that is given in UTC may lie on the day before.
        local = stamps.times + pd.to_timedelta(np.where(stamps.offsets == 0, 12, 0), "h")
        utc, clock = local.normalize(), note("calendar days")
    for quantity, choices in (_DAILY if step == DAY else _SUB_DAILY).items():
        positions = next(filter(None, (_positions(block, names) for names in choices)), None)
        if not positions:
            continue
        kind = Reading(quantity, step)
        parts, headings = zip(
            *(_values(block, position, kind, content) for position in positions), strict=True
        )
        values, own_clock = pd.Series(np.sum(parts, axis=0), utc), clock
        if quantity == "ghi" and step < DAY:
            instant = "instant" in headings[0].casefold()
            values.index += pd.Timedelta(minutes=instant * step / 2)
            own_clock = note("radiation at the stamp") if instant else note("radiation up to the stamp")
        if step < HOUR:
            # Outside a few regions and years, the quarters are only interpolated from the hours.
            hours = values.resample("h", closed="right", label="right")
            values, kind = hours.mean() if quantity == "ghi" else hours.last(), Reading(quantity, HOUR)
        content.add(Piece(block.source, OPEN_METEO, kind, values, " + ".join(headings), own_clock))


def _positions(block: Table, names: list[str]) -> list[int]:
    """The fullest column of each name, or none unless all are there."""
    bare = [normal_name(re.split(r"[(\[]", heading)[0].strip()) for heading in block.headings]
    found = [[at for at, own in enumerate(bare) if re.fullmatch(name + _MODEL, own)] for name in names]
    if not all(found):
        return []
    return [max(ats, key=lambda at: np.isfinite(block.column(at).numbers()).sum()) for ats in found]


def _values(block: Table, position: int, kind: Reading, content: Content) -> tuple[np.ndarray, str]:
    """A column in the model's unit, and its heading with the unit that it was read in."""
    column = block.column(position)
    name, _, written = column.name.replace("[", "(").partition("(")
    written = re.sub(r"[^a-z%]", "", written.casefold().replace("â", ""))
    if kind.quantity == "ghi":
        seconds = 60 * kind.step_minutes
        energies = {"MJ/m2": 1e6, "kWh/m2": 3.6e6, "Wh/m2": 3600, "J/cm2": 1e4}
        scales = {unit: (0.0, joules / seconds) for unit, joules in energies.items()}
        scales = scales | {"W/m2": (0, 1)} if kind.step_minutes == DAY else {"W/m2": (0, 1), **scales}
    elif kind.quantity == "cloudiness":
        scales = {"%": (0, 0.08)}
    else:
        scales = {"C": (0, 1), "F": (32, 5 / 9), "K": (273.15, 1)}
    # Without a unit, it is Open-Meteo's default, which comes first.
    known = {re.sub(r"[^a-z%]", "", unit.casefold()): unit for unit in scales} | {"": next(iter(scales))}
    if (unit := known.get(written.removeprefix("deg"))) is None:
        raise InputError(
            f"{block.source}: the unit of {column.name} is not {' or '.join(scales)}. Export it again."
        )
    zero, scale = scales[unit]
    return content.possible(
        (column.numbers() - zero) * scale, column, kind, unit
    ), f"{name.strip()} in {unit}"
