"""The shipped pump and signature against the measurements, through the scripts that fit them."""

import importlib
from pathlib import Path

import numpy as np
import pytest

from quarteropt.profiles import field_median
from quarteropt.profiles.signature import SIGNATURE


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return importlib.import_module


def test_the_field_pump_is_the_fit_and_holds_on_plants_left_out(shared, script):
    fit = script("measured_pumps")
    certificates, plants = fit.read_certificates(shared / "measured"), fit.read_plants(shared / "measured")
    shape, bands = fit.fit_shape(certificates), fit.bands(plants)
    assert list(fit.fit_level(shape, plants)) == pytest.approx(list(field_median.CURVE), rel=4e-3)
    assert fit.fit_output(certificates) == field_median.OUTPUT
    ratios = fit.left_out(shape, plants, bands)
    assert ratios.groupby(bands, observed=False).median().tolist() == pytest.approx([1] * 3, abs=0.05)
    spread = np.quantile(1 / fit.over_measured(field_median.table(), plants), [0.1, 0.5, 0.9])
    assert spread == pytest.approx(list(field_median.INSTALLATIONS.values()), abs=0.005)


def test_the_signature_is_aalborgs_and_the_scatter_lies_between_both_series(shared, script):
    fit = script("measured_demand")
    aalborg = fit.read_aalborg(shared / "measured")
    hamelin = fit.read_hamelin(shared / "measured", next((shared / "dwd" / "bremen").glob("*SOLAR*")))
    assert list(fit.fit(aalborg)) == pytest.approx(list(SIGNATURE), rel=0.01)
    calm, restless = (fit.departures(days, fit.modelled(days, SIGNATURE)) for days in (aalborg, hamelin))
    spread, persistence = fit.simulated(aalborg, fit.STARTER_SCATTER, years=20)
    assert fit.error(calm) < 0.09 < spread < fit.error(restless)
    assert calm.autocorr() < persistence < restless.autocorr()
