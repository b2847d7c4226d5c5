"""Where energy is free, the `forecast` controller plans as it would at a token price."""

import pytest
from windows import as_arrays, random_window

from quarteropt.accounts.futures import Prices
from quarteropt.accounts.levelling import bills
from quarteropt.config.control import Control
from quarteropt.config.schema import Config
from quarteropt.dispatch.control.plant import run_controller, run_designs


def operated(prices, operation):
    window, design = as_arrays(
        random_window(1, steps=6 * 96, boiler=True, mass=5.0, battery=10.0).assign(prices)
    )
    settings = operation, "forecast", Control(boiler_mode="cheapest")
    return run_controller(window, design, *settings), run_designs(window, [design], *settings)


@pytest.mark.parametrize("operation", ["stepwise", "inverter"])
@pytest.mark.parametrize("free", [["feed_in_price"], ["feed_in_price", "grid_price"], ["fuel_price"]])
def test_a_price_of_zero_wastes_no_more_than_a_tenth_of_a_cent(free, operation):
    (zero, _), (token, _) = (operated(dict.fromkeys(free, price), operation) for price in (0.0, 0.001))
    for name in ("pump_heat", "element_heat", "boiler_heat", "grid_import"):
        assert zero.flows[name].sum() == pytest.approx(token.flows[name].sum(), rel=1e-3)


def test_the_token_is_not_billed():
    schedule, tallies = operated(
        dict.fromkeys(["feed_in_price", "grid_price", "fuel_price"], 0.0), "inverter"
    )
    assert schedule.flows["grid_import"].sum() > 100
    assert schedule.cost == pytest.approx(0) and bills(tallies, Config(), Prices()) == pytest.approx(0)
