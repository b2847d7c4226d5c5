"""Read profile sets and stored dispatches as they are needed.

This uses netCDF4 alone: a search starts hundreds of jobs, and importing xarray would double a small one.
"""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from quarteropt.dispatch.schedule import COSTS, VARIABLES, Schedule
from quarteropt.dispatch.window import BATTERY_INPUTS, DIMENSIONS, Window
from quarteropt.run.stored import kept_open


def places_of(files: Mapping[Path, Sequence[int]]) -> list[tuple[Path, int]]:
    """Each row's file and place in it, from the scenario numbers that each file holds."""
    return [(path, row) for path, numbers in files.items() for row in range(len(numbers))]


class ProfileFiles(Sequence[Window]):
    """Scenarios' whole horizons."""

    def __init__(self, places: Sequence[tuple[Path, int]]) -> None:
        self.places = places

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, index: int) -> Window:  # type: ignore[override]
        (path, row), arrays = self.places[index], {}
        file = kept_open(path)
        for name in file.variables.keys() & {*DIMENSIONS, *BATTERY_INPUTS, "building_heat"}:
            dims = file[name].dimensions
            where = tuple(row if dim == "scenario" else slice(None) for dim in dims)
            arrays[name] = (
                tuple(dim for dim in dims if dim != "scenario"),
                np.asarray(file[name][where or ...]),
            )
        return Window.from_arrays(arrays)


class _Flows(Mapping[str, np.ndarray]):
    def __init__(self, path: Path, row: int, names: list[str]) -> None:
        self.path, self.row, self.names = path, row, names

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self.names:
            raise KeyError(name)
        return kept_open(self.path)[name][self.row]

    def __contains__(self, name: object) -> bool:
        return name in self.names

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)


def read_schedule(path: Path, row: int) -> Schedule:
    """Each flow is read when it is asked for."""
    file = kept_open(path)
    dims = {name: v.dimensions[1:] for name, v in file.variables.items() if len(v.dimensions) > 1}
    costs = {part: file[name][row] for part in COSTS if dims.pop(name := f"{part}_cost_by_step", None)}
    added = {name: own for name, own in dims.items() if name not in VARIABLES}
    return Schedule(_Flows(path, row, list(dims)), costs, added)
