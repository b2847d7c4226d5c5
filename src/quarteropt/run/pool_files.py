"""The files under `pool/`, which hold each year's weather and PV yield."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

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
        self.places, self._read = places, dict[Path, list[np.ndarray]]()

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, index: int) -> WeatherYear:  # type: ignore[override]
        from quarteropt.profiles.years import WeatherYear

        path, row = self.places[index]
        file, (numbers, *daily) = kept_open(path), self._small(path)
        return WeatherYear(
            int(numbers[row]), file["temperature"][row], file["pv_yield"][row], *(own[row] for own in daily)
        )

    def _small(self, path: Path) -> list[np.ndarray]:
        """Read at once, since each read has its price."""
        if path not in self._read:
            self._read[path] = [kept_open(path)[name][:] for name in ("scenario", "cloudiness", "daily_ghi")]
        return self._read[path]

    def numbers(self) -> list[int]:
        return [int(self._small(path)[0][row]) for path, row in self.places]
