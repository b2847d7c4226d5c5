"""Write and read small NetCDF files without xarray, whose import would dominate a short job."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from quarteropt.files import atomic, provenance, require_known_format
from quarteropt.sizing.reduction import Reduction


class Writer:
    def __init__(self, file: netCDF4.Dataset) -> None:
        self.file = file

    def add(
        self,
        name: str,
        dims: tuple[str, ...],
        values: Any,
        units: str,
        long_name: str,
        compress: bool = False,
    ) -> None:
        values = np.asarray(values)
        for dim, length in zip(dims, values.shape, strict=True):
            if dim not in self.file.dimensions:
                self.file.createDimension(dim, length)
        text = values.dtype.kind == "U"
        variable = self.file.createVariable(
            name, str if text else values.dtype, dims, zlib=compress, complevel=1
        )
        variable.setncatts({"units": units, "long_name": long_name})
        variable[...] = values.astype(object) if text else values

    def add_cells(self, rows: np.ndarray, windows: int) -> None:
        self.add("scenario", ("scenario",), rows + 1, "1", "scenario number")
        self.add("window", ("window",), np.arange(windows) + 1, "1", "window number")


@contextmanager
def writing(path: Path, settings: Mapping[str, Any], **attributes: Any) -> Iterator[Writer]:
    with atomic(path) as temporary, netCDF4.Dataset(temporary, "w") as file:
        file.setncatts(provenance(settings) | attributes)
        yield Writer(file)


@contextmanager
def reading(path: Path) -> Iterator[netCDF4.Dataset]:
    with netCDF4.Dataset(path) as file:
        require_known_format(file.__dict__, path)
        file.set_auto_mask(False)
        yield file


def write_reduction(reduction: Reduction, path: Path, settings: Mapping[str, Any]) -> None:
    scenarios, windows = reduction.critical.shape
    with writing(path, settings) as writer:
        writer.add_cells(np.arange(scenarios), windows)
        for name in ("pilot", "screen", "reduced"):
            meaning = f"scenario that stands in for this one in the {name} set"
            writer.add(name, ("scenario", "window"), getattr(reduction, name) + 1, "1", meaning)
        meaning = "1 where the window is always kept because it strains a tank most"
        writer.add("critical", ("scenario", "window"), reduction.critical.astype(np.int8), "1", meaning)


def read_reduction(path: Path) -> Reduction:
    with reading(path) as file:
        arrays = {field.name: file[field.name][:] for field in fields(Reduction)}
    return Reduction(arrays["pilot"] - 1, arrays["screen"] - 1, arrays["reduced"] - 1, arrays["critical"] > 0)
