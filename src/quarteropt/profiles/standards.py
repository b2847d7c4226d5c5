"""The VDI 4655 and BDEW tables, read from demandlib's files.

demandlib's classes are not used: they scale every year to the same total, fail in leap years, and turn
all of the process's warnings into errors.
"""

import json
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

import numpy as np
import pandas as pd

from quarteropt import axes
from quarteropt.profiles.calendar import STEPS_PER_DAY

# Season (W winter, U transition, S summer), day (W working, S Sunday), sky (H clear, B cloudy, X any).
DAY_TYPES = ("WWH", "WWB", "WSH", "WSB", "UWH", "UWB", "USH", "USB", "SWX", "SSX")
_HOUSES = {"multi_family": "MFH", "single_family": "EFH"}
_QUANTITIES = {"space_heating": "Heiz", "hot_water": "TWW", "electricity": "el"}
_DYNAMISATION = (-3.92e-10, 3.2e-7, -7.02e-5, 2.1e-3, 1.24)  # A polynomial in the day of the year.


def _file(name: str) -> Path:
    return Path(str(distribution("demandlib").locate_file(f"demandlib/{name}")))


@cache
def _table(name: str) -> pd.DataFrame:
    return pd.read_csv(_file(name))


@cache
def day_factors(region: int, building: str, quantity: str) -> np.ndarray:
    """VDI 4655's factor for each of `DAY_TYPES`."""
    table = _table("vdi/vdi_data/VDI_4655_Typtag-Faktoren.csv").set_index(["TRY", "Haus", "TT"])
    return table.loc[(region, _HOUSES[building], f"F_{_QUANTITIES[quantity]}_TT"), list(DAY_TYPES)].to_numpy(
        float
    )


@cache
def day_shapes(building: str, use: str) -> np.ndarray:
    """Share of the day's heat by (day type, step) in legal time. Each row sums to 1."""
    table = _table("vdi/vdi_data/VDI_4655_Typtage.csv")
    by_type = table[table["Haus"] == _HOUSES[building]].groupby("typtag")[f"F_{_QUANTITIES[use]}_n_TT"]
    shapes = {name: rows.to_numpy().reshape(STEPS_PER_DAY, -1).sum(axis=1) for name, rows in by_type}
    for summer, transition in (("SWX", "UWH"), ("SSX", "USH")):
        # Houses have no summer shape for space heat, which a heating limit above 15 C needs.
        if not shapes[summer].any():
            shapes[summer] = shapes[transition]
    return np.array([shapes[name] / shapes[name].sum() for name in DAY_TYPES])


def h0_shapes(weekdays: np.ndarray) -> np.ndarray:
    """Share of the day's household electricity by (day, step) in legal time."""
    by_day = _table("bdew/bdew_data/selp_series.csv").groupby(["period", "weekday"])["h0"]
    shapes = {key: rows.to_numpy() / rows.sum() for key, rows in by_day}
    days = pd.DatetimeIndex(axes.day_axis())
    date = 100 * days.month + days.day
    seasons = np.select(
        [(date <= 320) | (date >= 1101), (date >= 515) & (date <= 914)], ["winter", "summer"], "transition"
    )
    return np.array([shapes[season, weekday + 1] for season, weekday in zip(seasons, weekdays, strict=True)])


def h25_shares(weekdays: np.ndarray) -> np.ndarray:
    """Share of the year's household electricity by (day, step) in legal time, with BDEW's dynamisation."""
    table = pd.read_csv(_file("bdew/bdew_data/h25.csv"), header=[0, 1], index_col=0)
    days, months = pd.DatetimeIndex(axes.day_axis()), table.columns.unique(0)
    kinds = np.array(["WT"] * 5 + ["SA", "FT"])[weekdays]
    kwh = table[list(zip(months[days.month - 1], kinds, strict=True))].to_numpy().T
    kwh = kwh * np.polyval(_DYNAMISATION, days.day_of_year.to_numpy())[:, None]
    return kwh / kwh.sum()


@cache
def region_at(latitude: float, longitude: float) -> tuple[int, float]:
    """The VDI 4655 region of a place, or else the nearest, and the distance to it in km."""
    features = json.loads(_file("vdi/resources_weather/TRY_polygons.geojson").read_bytes())["features"]
    km_per_degree = 111.2 * np.array([np.cos(np.radians(latitude)), 1])
    distances = {}
    for feature in features:
        geometry = feature["geometry"]
        polygons = (
            geometry["coordinates"] if geometry["type"] == "MultiPolygon" else [geometry["coordinates"]]
        )
        rings = [
            (np.array(ring) - (longitude, latitude)) * km_per_degree for part in polygons for ring in part
        ]
        inside = sum(map(_crossings, rings)) % 2
        distance = 0.0 if inside else min(float(np.hypot(*ring.T).min()) for ring in rings)
        distances[feature["properties"]["TRY_code"]] = distance
    return min(distances.items(), key=lambda item: item[1])


def _crossings(ring: np.ndarray) -> int:
    """How often a closed ring crosses the positive x axis."""
    (x0, y0), (x1, y1) = ring[:-1].T, ring[1:].T
    return int(np.sum(((y0 > 0) != (y1 > 0)) & ((x0 * y1 - x1 * y0) * (y1 - y0) > 0)))
