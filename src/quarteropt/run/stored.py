"""Write and read small NetCDF files without xarray, whose import would dominate a short job."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from quarteropt.files import CLOCK, atomic, provenance, require_known_format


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
        variable.setncatts({"units": units, "long_name": long_name} | (CLOCK if " since " in units else {}))
        variable[...] = values.astype(object) if text else values

    def add_cells(self, rows: np.ndarray, windows: int) -> None:
        self.add("scenario", ("scenario",), rows + 1, "1", "scenario number")
        self.add("window", ("window",), np.arange(windows) + 1, "1", "window number")


@contextmanager
def writing(path: Path, settings: Mapping[str, Any], **attributes: Any) -> Iterator[Writer]:
    with atomic(path) as temporary, netCDF4.Dataset(temporary, "w") as file:
        file.setncatts(provenance(settings) | attributes)
        yield Writer(file)


def reading(path: Path) -> netCDF4.Dataset:
    """Use it in a `with` block."""
    file = netCDF4.Dataset(path)
    require_known_format(file.__dict__, path)
    file.set_auto_maskandscale(False)
    return file


def kept_open(path: Path) -> netCDF4.Dataset:
    """For a file that is read a year at a time, since opening it takes longer than that."""
    return _kept_open(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=8)
def _kept_open(path: Path, written: int) -> netCDF4.Dataset:
    file = reading(path)
    for variable in file.variables.values():
        if variable.chunking() != "contiguous":
            variable.set_var_chunk_cache(size=0)
    return file
