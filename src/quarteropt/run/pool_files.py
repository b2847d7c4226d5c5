"""The files under `pool/`, which hold each year's weather and PV yield."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from quarteropt.axes import WEATHER_STEP_MINUTES, YEAR
from quarteropt.run.stored import kept_open, writing

if TYPE_CHECKING:
    from quarteropt.profiles.years import WeatherYear

_SERIES = {
    "temperature": ("time", "degC", "Air temperature"),
    "pv_yield": ("time", "kWh/kWp", "PV yield of all roofs together"),
    "cloudiness": ("day", "okta", "Daily mean cloudiness"),
    "daily_ghi": ("day", "W/m2", "Global horizontal irradiance, mean of the day"),
}


def write_pool(years: Iterable[WeatherYear], path: Path, settings: Mapping[str, Any]) -> None:
    """Uncompressed, since a search reads each year several times."""
    numbers, *series = zip(*years, strict=True)
    with writing(path, settings) as writer:
        writer.add("scenario", ("scenario",), numbers, "1", "scenario number")
        steps, since = range(len(series[0][0])), f"since {YEAR}-01-01"
        minutes = [WEATHER_STEP_MINUTES * step for step in steps]
        writer.add("time", ("time",), minutes, f"minutes {since}", "start of the step, UTC+1")
        writer.add("day", ("day",), range(len(series[-1][0])), f"days {since}", "day")
        for (name, (dim, unit, meaning)), values in zip(_SERIES.items(), series, strict=True):
            writer.add(name, ("scenario", dim), values, unit, meaning)


class PoolFiles(Sequence["WeatherYear"]):
    def __init__(self, places: Sequence[tuple[Path, int]]) -> None:
        self.places = places

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, index: int) -> WeatherYear:  # type: ignore[override]
        from quarteropt.profiles.years import WeatherYear

        path, row = self.places[index]
        file = kept_open(path)
        return WeatherYear(int(file["scenario"][row]), *(file[name][row] for name in _SERIES))
