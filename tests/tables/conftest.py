import pytest

from quarteropt.config.schema import Group
from quarteropt.config.series import DemandFile, PriceFile
from quarteropt.profiles.measured import read_demand, read_prices


@pytest.fixture
def path(tmp_path):
    return tmp_path / "Zähler 1.csv"


@pytest.fixture
def notes():
    return []


@pytest.fixture
def read(path, notes):
    def read(text, kwh=None, quantity="electricity", **settings):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        if quantity == "price":
            return read_prices(PriceFile(path=str(path), **settings), notes)
        group = Group(name="a", dwellings=10, electricity_kwh=kwh)
        return read_demand(DemandFile(path=str(path), **settings), group, quantity, notes)

    return read
