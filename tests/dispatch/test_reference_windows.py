"""The six windows whose costs are known."""

import pytest
import xarray as xr
from windows import checked_cost

from quarteropt import solve_window

NAMES = ["winter", "spring", "summer", "cold-snap", "shortage", "no-tanks"]


@pytest.fixture(params=NAMES)
def window(shared, request):
    return xr.load_dataset(shared / "windows" / f"{request.param}.nc")


def test_inverter_cost_is_the_optimum(window):
    result = solve_window(window, window, "inverter")
    assert float(result.cost) == pytest.approx(window.inverter_cost, abs=0.05)
    assert float(result.unmet_heat.sum()) == pytest.approx(window.inverter_unmet_kwh, abs=1e-3)
    assert checked_cost(window, window, result, stepwise=False) == pytest.approx(float(result.cost))


def test_stepwise_cost_is_within_the_allowance(window):
    result = solve_window(window, window)
    assert window.inverter_cost <= float(result.cost) <= window.stepwise_best_cost + window.stepwise_allowance
    assert checked_cost(window, window, result, stepwise=True) == pytest.approx(float(result.cost))
