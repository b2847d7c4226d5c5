"""Write and read small NetCDF files without xarray, whose import would dominate a short job."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from quarteropt.files import atomic, provenance, require_known_format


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
