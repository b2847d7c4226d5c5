"""No certificate lies above HiGHS's optimum, whatever its prices; good prices bring it close."""

from dataclasses import replace

import numpy as np
import pytest
from windows import REAL_BUILDING, as_arrays, random_window

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lp import bound
from quarteropt.dispatch.lp.bound import CertifiedWindow
from quarteropt.dispatch.lp.certificate import DualPrices, certify
from quarteropt.dispatch.lp.cuts import parts
from quarteropt.dispatch.lp.shortage import possible_shortage
from quarteropt.dispatch.lp.simplex import InverterLp
from quarteropt.dispatch.window import Ends

KINDS = {
    "plain": {},
    "scarce heat": {"strain": 4.0},
    "negative prices": {"swing": 1.4},
    "battery": {"battery": 30.0, "swing": 0.5},
    "mass": {"mass": 40.0, "strain": 2.0},
    "one step": {"steps": 1},
    "odd length": {"steps": 33, "groups": 3},
    "boiler": {"boiler": True, "strain": 2.0},
    "power limit": {"limit": True, "strain": 1.5},
    "no pumps": {"boiler": True, "limit": True},
    "real building": REAL_BUILDING | {"steps": 64, "groups": 3, "battery": 20.0, "mass": 30.0, "swing": 0.5},
}
ENDS = [Ends(), Ends(), Ends(0.3, 0.2), Ends(None, 0.0)]


def cases(kind):
    for seed in range(8):
        window, design = as_arrays(random_window(seed, **KINDS[kind]))
        if kind == "no pumps":
            window = replace(window, pumps=window.pumps * (seed % 2))
            design = design.with_sizes(pump_size=design["pump_size"] * (1 - seed % 2))
        design = design.with_sizes(storage_size=0) if seed % 3 == 2 else design
        yield np.random.default_rng(seed), replace(window, ends=ENDS[seed % len(ENDS)]), design


def lp_cost(window, design, outcome):
    return outcome.cost - window.household_surcharge(design["pv_size"]).sum()


def gross_bill(window):
    return window.buy_price @ (window.electricity_demand + (window.heat_demand / window.cop).sum(axis=(0, 1)))


@pytest.mark.parametrize("kind", KINDS)
def test_no_certificate_exceeds_the_optimum_at_any_design(kind):
    for rng, window, design in cases(kind):
        lp, shape = InverterLp(window), window.heat_demand.shape
        wild = DualPrices(*(rng.normal(0, scale, own) for scale, own in (
            (0.3, shape[-1]), (0.01, window.limits.constant.shape), (0.01, shape), (0.1, shape),
            (0.1, shape[::2]),
        )))  # fmt: skip
        good = CertifiedWindow(window, 1.0).evaluate(design)
        rough = CertifiedWindow(window, 1.0, rough=True).evaluate(design)
        cuts = [good.cut, rough.cut, lp.evaluate(design).cut, certify(window, design, wild)]
        sizes = np.array(design.sizes)
        others = [
            (sizes + 1) * rng.uniform(0, 2, len(sizes)) * (rng.random(len(sizes)) < 0.8) for _ in range(3)
        ]
        for other in [design, *(Design(design.groups, tuple(own)) for own in others)]:
            optimum = lp_cost(window, other, lp.evaluate(other))
            assert max(parts(cut, design.groups).at(other) for cut in cuts) <= optimum + 1e-7 * (
                1 + abs(optimum)
            )


@pytest.mark.parametrize("kind", KINDS)
def test_exact_prices_give_the_optimum_and_first_order_prices_come_close(kind):
    for _, window, design in cases(kind):
        exact = InverterLp(window).evaluate(design)
        touching = parts(exact.cut, design.groups).at(design)
        assert touching == pytest.approx(lp_cost(window, design, exact), rel=1e-7, abs=1e-4)
        if window.ends == Ends():
            found = CertifiedWindow(window, 1.5).evaluate(design)
            assert found.cost <= exact.cost + 1e-7 * (1 + abs(exact.cost))
            assert exact.cost - found.cost <= 0.01 * gross_bill(window) + 1e-3 * abs(exact.cost)


def test_a_cut_values_a_boilers_size_as_by_hand():
    """Without tanks and pumps, a kW of boiler replaces a kW of elements on the grid in each of 8 steps."""
    data = random_window(0, steps=8, groups=1).assign(fuel_price=0.09, boiler_efficiency=0.9, pv_size=0.0)
    window, design = as_arrays(data.assign(heat_demand=0 * data.heat_demand + 2, storage_size=0.0))
    design = design.with_sizes(pump_size=0, element_size=10, boiler_size=4)
    cut = parts(CertifiedWindow(window, 1.0).evaluate(design).cut, 1)
    saved = cut.at(design) - cut.at(design.with_sizes(boiler_size=[[5, 4]]))
    assert saved == pytest.approx(8 * 0.25 * (0.25 / 0.95 - 0.1), rel=1e-4)


def test_slow_windows_go_to_highs(monkeypatch):
    monkeypatch.setattr(bound, "SETTLED", -1.0)
    window, design = as_arrays(random_window(1))
    assert CertifiedWindow(window, 1.0).evaluate(design).cost == pytest.approx(
        InverterLp(window).evaluate(design).cost
    )


@pytest.mark.parametrize("kind", [{"strain": 3.0}, {"limit": True, "strain": 0.7}, REAL_BUILDING])
def test_the_simple_rule_never_lacks_less_heat_than_the_lp(kind):
    short = cleared = 0
    for seed in range(20):
        window, design = as_arrays(random_window(seed, groups=1, **kind))
        least = InverterLp(window).evaluate(design).unmet_kwh
        lacking = possible_shortage(window, design).sum()
        assert lacking >= least - 1e-5
        short, cleared = short + (least > 0), cleared + (lacking == 0)
    assert short and cleared


@pytest.mark.parametrize("name", ["winter", "spring", "summer", "cold-snap", "shortage", "no-tanks"])
def test_reference_windows_are_bounded_closely(shared, name):
    import xarray as xr

    data = xr.load_dataset(shared / "windows" / f"{name}.nc")
    window, design = as_arrays(data)
    below = data.inverter_cost - CertifiedWindow(window, 0.53).evaluate(design).cost
    assert -0.01 <= below <= 0.001 * gross_bill(window)
    below = data.inverter_cost - CertifiedWindow(window, 0.53, rough=True).evaluate(design).cost
    assert -0.01 <= below <= 0.004 * gross_bill(window)
