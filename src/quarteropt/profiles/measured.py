"""Read a year of measured demand or of prices from a user's CSV file."""

import re
from collections.abc import Iterator

import numpy as np

from quarteropt.axes import MINUTES_PER_DAY
from quarteropt.config.groups import Group
from quarteropt.config.series import DemandFile, PriceFile
from quarteropt.errors import InputError
from quarteropt.profiles.calendar import STEP_HOURS
from quarteropt.profiles.csv_clock import Intervals, intervals
from quarteropt.profiles.csv_table import Table, numbers, read_table, value_column
from quarteropt.profiles.csv_year import on_model_year

_KILO = {"W": 1e-3, "kW": 1.0, "MW": 1e3, "Wh": 1e-3, "kWh": 1.0, "MWh": 1e3}
_EUR_PER_KWH = {"EUR/MWh": 1e-3, "ct/kWh": 1e-2, "EUR/kWh": 1.0}
_PER = r"[\s_]*(?:/|pro|per|je|_)[\s_]*"


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", re.IGNORECASE)


# "kW/h" is written for either, so it matches both and the user is asked.
_DEMAND_UNITS = {unit: _word(unit.replace("h", "/?h")) for unit in _KILO}
_PRICE_UNITS = {
    "EUR/MWh": _word(f"(?:€|euro?){_PER}mwh"),
    "ct/kWh": _word(f"(?:ct|cents?){_PER}kwh"),
    "EUR/kWh": _word(f"(?:€|euro?){_PER}kwh"),
}
_SPACED_UNIT = _word("[km] ?w(?: ?h)?")
_GERMAN_ZONE = re.compile(r"^(deutschland|germany)/luxemb", re.IGNORECASE)
_PLAUSIBLE_KWH_PER_DWELLING = (30, 50_000)
_PLAUSIBLE_MEAN_EUR_PER_KWH = (0.003, 1.5)
_OUTAGE_DAYS, _SPIKE = 7, 10


def read_demand(file: DemandFile, group: Group, quantity: str, notes: list[str]) -> np.ndarray:
    """kWh in each quarter hour of the model year."""
    table = read_table(file.location)
    column = value_column(table, file.column, [_word("[km]?wh?")])
    unit = _unit(table, column, file.unit, _DEMAND_UNITS, notes)
    values = numbers(table, column, file)
    for at in np.flatnonzero(values < 0)[:1]:
        raise table.fault(
            at, f"a demand of {values[at]:g} is negative. Export the consumption without feed-in."
        )
    spans = intervals(table, file, values, notes)
    values = values[spans.rows]
    rises = np.diff(values[~np.isnan(values)])
    if (rises >= 0).all() and np.count_nonzero(rises) > 100:
        raise InputError(
            f"{table.path}: its values only rise, like meter readings. Export the consumption per interval."
        )
    kw = values * _KILO[unit] * (60 / spans.minutes if unit.endswith("h") else 1)
    year = on_model_year(spans, kw, file, notes) * STEP_HOURS
    notes += _meter_faults(table, spans, kw)
    return _scaled(year, file, unit, group, quantity, notes)


def _meter_faults(table: Table, spans: Intervals, kw: np.ndarray) -> Iterator[str]:
    """Outages and error codes, which look like values. They could be real, so they are kept."""

    def place(at: int) -> str:
        return f"{table.path}, line {table.rows[spans.rows[at]].line}"

    for first, end in np.flatnonzero(np.diff(kw == 0, prepend=False, append=False)).reshape(-1, 2):
        if (days := spans.minutes[first:end].sum() / MINUTES_PER_DAY) >= _OUTAGE_DAYS:
            yield f"{place(first)}: {days:.0f} days of zeros are used as they are. Was the meter down?"
    drawn = kw[kw > 0]
    if len(drawn) and drawn.max() > _SPIKE * (usual := np.quantile(drawn, 0.995)):
        yield (
            f"{place(int(np.nanargmax(kw)))}: {drawn.max():,.0f} kW is used as it is, though nearly all "
            f"other values are below {usual:,.1f} kW. Is it an error code?"
        )


def _scaled(
    year: np.ndarray, file: DemandFile, unit: str, group: Group, quantity: str, notes: list[str]
) -> np.ndarray:
    total, wanted = year.sum(), getattr(group, f"{quantity}_kwh")
    if total == 0:
        raise InputError(
            f"{file.location}: all values are zero. Check `column`, or remove the file's setting."
        )
    if wanted is not None:
        notes.append(f"{file.location}: its {total:,.0f} kWh are scaled to {group.name}'s {wanted:,.0f} kWh.")
        return year * (wanted / total)
    low, high = _PLAUSIBLE_KWH_PER_DWELLING
    if not low <= total / group.dwellings <= high:
        raise InputError(
            f"{file.location}: read as {unit}, it gives {total / group.dwellings:,.1f} kWh a year to each of "
            f"{group.name}'s {group.dwellings} dwellings. Check `unit` and `decimal`, or set {quantity}_kwh "
            "to scale the file."
        )
    return year


def read_prices(file: PriceFile, notes: list[str]) -> np.ndarray:
    """All-in EUR/kWh in each quarter hour of the model year."""
    table = read_table(file.location)
    column = value_column(table, file.column, [_word("[km]wh"), _GERMAN_ZONE])
    if file.column is None and _GERMAN_ZONE.search(table.headings.cell(column)):
        notes.append(f"{table.path}: the column {table.headings.cell(column)!r} is used.")
    unit = _unit(table, column, file.unit, _PRICE_UNITS, notes)
    values = numbers(table, column, file) * _EUR_PER_KWH[unit]
    spans = intervals(table, file, values, notes)
    year = on_model_year(spans, values[spans.rows], file, notes)
    low, high = _PLAUSIBLE_MEAN_EUR_PER_KWH
    if not low <= np.abs(year).mean() <= high:
        raise InputError(
            f"{table.path}: read as {unit}, its prices average {np.abs(year).mean():.3g} EUR/kWh. "
            "Check `unit`, `column` and `decimal`."
        )
    return file.factor * year + file.fees_eur_per_kwh


def _unit(
    table: Table, column: int, given: str | None, units: dict[str, re.Pattern[str]], notes: list[str]
) -> str:
    """The configured unit, or the one that the file names nearest to the values."""
    row = table.rows[0]
    # A lone W beside a value is a meter's status flag ("wahrer Wert").
    beside = " ".join(cell for cell in row.cells if cell.upper() != "W")
    texts = (table.headings.cell(column), row.cell(column), beside, table.titles)
    places = [_SPACED_UNIT.sub(lambda unit: unit[0].replace(" ", ""), text) for text in texts]
    named = next(
        (found for text in places if (found := [unit for unit, word in units.items() if word.search(text)])),
        [],
    )
    if given:
        if named and given not in named:
            notes.append(
                f"{table.path}: names {' and '.join(named)}, but is read as {given}, as `unit` says."
            )
        return given
    if len(named) == 1:
        return named[0]
    fault = f"names both {' and '.join(named)}" if named else "names no unit"
    raise InputError(f"{table.path}: {fault}. Set `unit` to one of {', '.join(units)}.")
