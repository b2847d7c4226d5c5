"""Write result files whole or not at all, and stamp them with what made them."""

from __future__ import annotations

import json
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from quarteropt import __version__
from quarteropt.axes import AXIS_ATTRIBUTES
from quarteropt.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 1
TEMPORARY_SUFFIX = ".partial"
_NO_LOCKS_ERRNO = 37
_required: list[Path] = []


def write_only_while_exists(path: Path) -> None:
    """End this process at its next write once `path` is gone, since its results are then stale."""
    _required.append(path)


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a unique temporary path that becomes `path` if the block ends without an error."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{path.parent}: cannot be made a folder ({error.strerror}). Choose another."
        ) from None
    temporary = path.with_name(f".{path.name}.{uuid.uuid4().hex}{TEMPORARY_SUFFIX}")
    try:
        yield temporary
        if not all(required.exists() for required in _required):
            raise SystemExit(f"{path} was not written: the run's settings have changed since this job began.")
        temporary.replace(path)
    except OSError as error:
        if error.errno == _NO_LOCKS_ERRNO or "unable to lock file" in str(error).lower():
            raise InputError(
                f"{path}: this file system has no file locks, which NetCDF asks for. "
                "Set HDF5_USE_FILE_LOCKING=FALSE in the environment and run again."
            ) from error
        raise InputError(f"{path}: cannot be written ({error}). Check free space and permissions.") from error
    finally:
        temporary.unlink(missing_ok=True)


def stamp() -> dict[str, Any]:
    return {"quarteropt_version": __version__, "format_version": FORMAT_VERSION}


def provenance(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The global attributes of every NetCDF file."""
    return stamp() | {"settings": json.dumps(settings, ensure_ascii=False, sort_keys=True)}


def write_netcdf(
    dataset: xr.Dataset, path: Path, settings: Mapping[str, Any], compress: bool = False
) -> None:
    """Write a dataset whose variables all have `units` and `long_name`."""
    for name, variable in dataset.data_vars.items():
        if not {"units", "long_name"} <= variable.attrs.keys():
            raise ValueError(f"{name} lacks units or long_name")
    dataset = dataset.copy()
    for axis in AXIS_ATTRIBUTES.keys() & set(map(str, dataset.coords)):
        dataset[axis].attrs.update(AXIS_ATTRIBUTES[axis])
    encoding = {
        name: {"zlib": True, "complevel": 1}
        for name, variable in dataset.data_vars.items()
        if compress and variable.ndim and variable.dtype.kind in "fiu"
    }
    with atomic(path) as temporary:
        dataset.assign_attrs(provenance(settings)).to_netcdf(temporary, engine="netcdf4", encoding=encoding)


def write_text(text: str, path: Path) -> None:
    with atomic(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def write_json(content: Any, path: Path) -> None:
    write_text(json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n", path)


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))
