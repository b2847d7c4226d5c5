import pytest
import xarray as xr

from quarteropt.errors import InputError
from quarteropt.files import write_netcdf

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
