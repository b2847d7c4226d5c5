"""Read profile sets, a pool's spells and stored dispatches as they are needed.

This uses netCDF4 alone: a search starts hundreds of jobs, and importing xarray would double a small one.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from quarteropt.dispatch.schedule import COSTS, VARIABLES, Schedule
from quarteropt.dispatch.window import BATTERY_INPUTS, DIMENSIONS, Window
from quarteropt.run.stored import reading, writing
from quarteropt.sizing.pool.years import PUMP_FACTORS, PV_SHARES, SPELLS, Pool

Arrays = dict[str, tuple[tuple[str, ...], np.ndarray]]


def places_of(files: Mapping[Path, Sequence[int]], rows_each: int = 1) -> list[tuple[Path, int]]:
    """Each row's file and place in it, from the scenario numbers that each file holds."""
    return [(path, row) for path, numbers in files.items() for row in range(rows_each * len(numbers))]


def _inputs(path: Path, along: str, row: int | slice) -> Arrays:
    arrays = {}
    with reading(path) as file:
        for name in file.variables.keys() & {*DIMENSIONS, *BATTERY_INPUTS}:
            dims = file[name].dimensions
            where = tuple(row if dim == along else slice(None) for dim in dims)
            arrays[name] = dims, np.asarray(file[name][where or ...])
    return arrays


@lru_cache(maxsize=2)
def _all_spells(path: Path) -> Arrays:
    return _inputs(path, "spell", slice(None))


class ProfileFiles(Sequence[Window]):
    """Scenarios' whole horizons."""

    def __init__(self, places: Sequence[tuple[Path, int]]) -> None:
        self.places = places

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, index: int) -> Window:  # type: ignore[override]
        path, row = self.places[index]
        arrays = _inputs(path, "scenario", row).items()
        return Window.from_arrays(
            {n: (tuple(d for d in dims if d != "scenario"), v) for n, (dims, v) in arrays}
        )


class SpellFiles(ProfileFiles):
    def __getitem__(self, index: int) -> Window:  # type: ignore[override]
        path, row = self.places[index]
        arrays = _all_spells(path).items()
        return Window.from_arrays({n: (d[1:], v[row]) if "spell" in d else (d, v) for n, (d, v) in arrays})


def write_pool(
    pool: Pool, numbers: Sequence[int], profiles: Path, path: Path, settings: Mapping[str, Any]
) -> None:
    """Inputs take their words from a file of `profiles`."""
    with reading(profiles) as file:
        words = {
            name: (v.units, v.long_name)
            for name, v in file.variables.items()
            if hasattr(v, "long_name") and hasattr(v, "units")
        }
        labels = {name: np.array(file[name][:], str) for name in ("group", "use")}
    words["hour"], first = ("h", "hour of the day at the step's start, UTC+1"), pool.spells[0]
    with writing(path, settings) as writer:
        writer.add("scenario", ("scenario",), numbers, "1", "scenario number")
        for name, values in labels.items():
            writer.add(name, (name,), values, *words[name])
        meaning = f"power beyond the pumps that each of the year's {SPELLS} spells needs"
        writer.add("hardness", ("scenario", "rank"), pool.hardness, "kW", meaning)
        writer.add("pv_share", ("pv_share",), PV_SHARES, "1", "share of the roofs' PV")
        writer.add("pump_factor", ("pump_factor",), PUMP_FACTORS, "1", "pumps over those of the ranking")
        plants = ("scenario", "pump_factor", "pv_share")
        writer.add("plain_cost", plants, pool.plain_cost, "EUR", "bill without any storage")
        for name, dims in DIMENSIONS.items():
            if "time" in dims:
                values = np.array([getattr(spell, name) for spell in pool.spells], np.float32)
                writer.add(name, ("spell", *dims), values, *words[name], compress=True)
            elif name in words:
                writer.add(name, dims, getattr(first, name), *words[name])
        for name, value in (
            zip(BATTERY_INPUTS, vars(first.battery).values(), strict=True) if first.battery else ()
        ):
            writer.add(name, (), value, *words[name])


def read_pool(files: Mapping[Path, Sequence[int]]) -> Pool:
    parts = []
    for path in files:
        with reading(path) as file:
            parts.append((file["hardness"][:], file["plain_cost"][:]))
    return Pool(SpellFiles(places_of(files, SPELLS)), *map(np.concatenate, zip(*parts, strict=True)))


class _Flows(Mapping[str, np.ndarray]):
    def __init__(self, path: Path, row: int, names: list[str]) -> None:
        self.path, self.row, self.names = path, row, names

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self.names:
            raise KeyError(name)
        with reading(self.path) as file:
            return file[name][self.row]

    def __contains__(self, name: object) -> bool:
        return name in self.names

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)


def read_schedule(path: Path, row: int) -> Schedule:
    """Each flow is read when it is asked for."""
    with reading(path) as file:
        dims = {name: v.dimensions[1:] for name, v in file.variables.items() if len(v.dimensions) > 1}
        costs = {part: file[name][row] for part in COSTS if dims.pop(name := f"{part}_cost_by_step", None)}
    added = {name: own for name, own in dims.items() if name not in VARIABLES}
    return Schedule(_Flows(path, row, list(dims)), costs, added)
