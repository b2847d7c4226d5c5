"""Write result files whole or not at all, and stamp them with what made them."""

from __future__ import annotations

import json
import os
import platform
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

from quarteropt.axes import AXIS_ATTRIBUTES
from quarteropt.disk import lack_of_space
from quarteropt.errors import InputError
from quarteropt.version import __version__

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 1
TEMPORARY_SUFFIX = ".partial"
# In `units`, the offset would make readers shift the labels to UTC.
CLOCK = {"utc_offset": "+01:00"}
# Those whose version can change a result, with the solvers that linopy calls through a package.
LIBRARIES = (
    "snakemake", "linopy", "highspy", "numba", "llvmlite", "pvlib", "demandlib", "holidays", "numpy", "scipy",
    "pandas", "xarray", "netCDF4", "gurobipy", "cplex", "pyscipopt", "mosek", "xpress", "coptpy",
)  # fmt: skip
_NO_LOCKS_ERRNO = 37
_guards: list[Callable[[Path], None]] = []


def before_each_write(guard: Callable[[Path], None]) -> None:
    """Call `guard(path)` just before any file of this process takes its name."""
    _guards.append(guard)


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a unique temporary path that becomes `path` if the block ends without an error."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            lack_of_space(path, error)
            or f"{path.parent}: cannot be made a folder ({error.strerror}). Choose another."
        ) from None
    temporary = path.with_name(f".{path.name}.{uuid.uuid4().hex}{TEMPORARY_SUFFIX}")
    try:
        yield temporary
        for guard in _guards:
            guard(path)
        temporary.replace(path)
    except (OSError, RuntimeError) as error:
        if full := lack_of_space(path, error):
            # HDF5 keeps a failed file open, so removing it would free nothing.
            with suppress(OSError):
                os.truncate(temporary, 0)
            raise InputError(full) from None
        if not isinstance(error, OSError):
            raise
        if error.errno == _NO_LOCKS_ERRNO or "unable to lock file" in str(error).lower():
            raise InputError(
                f"{path}: this file system has no file locks, which NetCDF asks for. "
                "Set HDF5_USE_FILE_LOCKING=FALSE in the environment and run again."
            ) from error
        raise InputError(f"{path}: cannot be written ({error}). Check free space and permissions.") from error
    finally:
        temporary.unlink(missing_ok=True)


@cache
def library_versions() -> dict[str, str]:
    """Of those that are installed."""
    found = {"python": platform.python_version()}
    for name in LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found


def stamp() -> dict[str, Any]:
    own = {"quarteropt_version": __version__, "format_version": FORMAT_VERSION}
    return own | {"library_versions": library_versions()} | CLOCK


def require_known_format(attributes: Mapping[Any, Any], source: object) -> None:
    """Refuse what a later version stored, given its attributes or its JSON object."""
    version = attributes.get("format_version", FORMAT_VERSION)
    if not (str(version).isdecimal() and int(version) <= FORMAT_VERSION):
        writer = attributes.get("quarteropt_version", "of unknown version")
        raise InputError(
            f"{source}: has format_version {version}, from quarteropt {writer}. This is quarteropt "
            f"{__version__}, which reads up to format_version {FORMAT_VERSION}. Upgrade it."
        )


def provenance(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The global attributes of every NetCDF file."""
    return stamp() | {
        "library_versions": json.dumps(library_versions()),
        "settings": json.dumps(settings, ensure_ascii=False, sort_keys=True),
    }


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
    for labels in dataset.variables.values():
        if labels.dtype.kind == "M":
            labels.attrs.update(CLOCK)
    # One chunk a scenario, so that reading one unpacks no other.
    encoding = {
        name: {"zlib": True, "complevel": 1, "chunksizes": (1, *variable.shape[1:])}
        for name, variable in dataset.data_vars.items()
        if compress and variable.ndim > 1 and variable.dtype.kind in "fiu"
    }
    with atomic(path) as temporary:
        dataset.assign_attrs(provenance(settings)).to_netcdf(temporary, engine="netcdf4", encoding=encoding)


def open_netcdf(path: Path) -> xr.Dataset:
    """A stored file whose variables load when they are used. Close it, as with `xr.open_dataset`."""
    import xarray as xr

    dataset = xr.open_dataset(path, engine="netcdf4")
    try:
        require_known_format(dataset.attrs, path)
    except InputError:
        dataset.close()
        raise
    return dataset


def read_netcdf(path: Path) -> xr.Dataset:
    with open_netcdf(path) as dataset:
        return dataset.load()


def write_text(text: str, path: Path, modified_ns: int | None = None) -> None:
    with atomic(path) as temporary:
        temporary.write_text(text, encoding="utf-8")
        if modified_ns is not None:
            os.utime(temporary, ns=(modified_ns, modified_ns))


def write_json(content: Any, path: Path, modified_ns: int | None = None) -> None:
    write_text(json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n", path, modified_ns)


def read_json(path: Path) -> Any:
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except ValueError as error:
        raise InputError(f"{path}: is damaged ({error}). Delete it, and a run makes it anew.") from None
    if isinstance(content, dict):
        require_known_format(content, path)
    return content
