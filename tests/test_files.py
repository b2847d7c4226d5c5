import errno
import json
import os
from importlib.metadata import version

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from quarteropt.errors import InputError
from quarteropt.files import read_json, read_netcdf, stamp, write_json, write_netcdf
from quarteropt.run.pool_files import write_pool

DATA = xr.Dataset({"x": ((), 1.0, {"units": "kWh", "long_name": "x"})})


def test_file_system_without_locks_is_explained_and_leaves_nothing(tmp_path, monkeypatch):
    def fail(self, path, **options):
        path.write_bytes(b"half")
        raise OSError(37, "No locks available")

    monkeypatch.setattr(xr.Dataset, "to_netcdf", fail)
    with pytest.raises(InputError, match="HDF5_USE_FILE_LOCKING=FALSE"):
        write_netcdf(DATA, tmp_path / "result.nc", {})
    assert not list(tmp_path.iterdir())


def test_variable_without_units_is_refused(tmp_path):
    with pytest.raises(ValueError, match="y lacks units"):
        write_netcdf(DATA.assign(y=2.0), tmp_path / "result.nc", {})


def test_files_of_this_format_are_read_and_newer_ones_refused_by_name(tmp_path, monkeypatch):
    for name in ("old", "new"):
        write_netcdf(DATA, tmp_path / f"{name}.nc", {})
        write_json(stamp(), tmp_path / f"{name}.json")
        monkeypatch.setattr("quarteropt.files.FORMAT_VERSION", 2)
    monkeypatch.undo()
    for read, suffix in ((read_netcdf, "nc"), (lambda path: xr.Dataset(attrs=read_json(path)), "json")):
        assert read(tmp_path / f"old.{suffix}").format_version == 1
        with pytest.raises(InputError, match=f"new.{suffix}: has format_version 2.*Upgrade"):
            read(tmp_path / f"new.{suffix}")


def test_results_name_their_libraries(tmp_path):
    write_netcdf(DATA, tmp_path / "result.nc", {})
    for found in (
        json.loads(read_netcdf(tmp_path / "result.nc").library_versions),
        stamp()["library_versions"],
    ):
        assert found["numpy"] == np.__version__ and found["highspy"] == version("highspy")


def test_time_axes_give_their_offset_and_keep_their_labels(tmp_path):
    labels = pd.date_range("2023-01-01", periods=2, freq="15min")
    write_netcdf(DATA.assign_coords(time=labels, day=labels[:1]), tmp_path / "ensemble.nc", {})
    write_pool([(1, [0.0, 0.0], [0.0, 0.0], [0], [0.0])], tmp_path / "pool.nc", {})
    for stored in map(xr.load_dataset, tmp_path.iterdir()):
        assert list(stored.time.to_index()) == list(labels)
        for axis in (stored.time, stored.day):
            assert axis.to_index().tz_localize(axis.utc_offset)[0] == pd.Timestamp("2022-12-31 23:00Z")


@pytest.mark.parametrize("room", [0, 300_000])
@pytest.mark.parametrize("kind", ["xarray", "pool", "json"])
def test_full_disk_is_named_with_its_space(small_disk, kind, room):
    disk, noise = small_disk(room), np.random.default_rng(1).random(100_000)
    before = set(disk.iterdir())
    write = {
        "xarray": lambda path: write_netcdf(DATA.assign(x=("n", noise, DATA.x.attrs)), path, {}),
        "pool": lambda path: write_pool([(1, noise, noise, [0], [0.0])], path, {}),
        "json": lambda path: write_json(noise.tolist(), path),
    }[kind]
    with pytest.raises(
        InputError, match=rf"result: .*disk at {disk} has no space left \(0\.\d of .* MB free"
    ):
        write(disk / "result")
    assert set(disk.iterdir()) == before


def test_a_quota_behind_an_hdf_error_is_named_and_other_errors_pass(tmp_path, monkeypatch):
    def failing(error):
        def fail(*arguments, **options):
            raise error

        return fail

    monkeypatch.setattr(xr.Dataset, "to_netcdf", failing(RuntimeError("NetCDF: HDF error")))
    with pytest.raises(RuntimeError, match="HDF error"):
        write_netcdf(DATA, tmp_path / "result.nc", {})
    monkeypatch.setattr(os, "fsync", failing(OSError(errno.EDQUOT, "Disk quota exceeded")))
    with pytest.raises(InputError, match=r"your quota on the disk at /.* is used up .* MB free"):
        write_netcdf(DATA, tmp_path / "result.nc", {})
