import pytest
import xarray as xr

from quarteropt.errors import InputError
from quarteropt.files import read_json, read_netcdf, stamp, write_json, write_netcdf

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
