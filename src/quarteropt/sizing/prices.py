"""The prices that the search minimises with, and a cascade's surcharge, which no subproblem's cut holds."""

from dataclasses import replace

import numpy as np

from quarteropt.config.money import levelising_factor
from quarteropt.config.schema import Config
from quarteropt.dispatch.window import Window


def levelling(config: Config) -> tuple[tuple[float, float], tuple[float, float]]:
    """For electricity and for fuel: the factor for its rise, and what its CO2 adds in EUR a kWh."""
    costs, emissions = config.costs, config.emissions
    per_kg = emissions.price_eur_per_t / 1000
    return (
        (levelising_factor(costs.electricity_rise, costs), per_kg * emissions.grid_kg_per_kwh),
        (levelising_factor(costs.fuel_rise, costs), per_kg * emissions.fuel_kg_per_kwh),
    )


def levelled(year: Window, config: Config) -> Window:
    """The year with its first-year prices levelled over the lifetime. The feed-in price does not rise."""
    electricity, fuel = levelling(config)
    prices = {"grid_price": electricity, "household_price": electricity, "fuel_price": fuel}
    changed = {
        name: factor * np.maximum(getattr(year, name), 0) + co2
        for name, (factor, co2) in prices.items()
        if (factor, co2) != (1, 0)
    }
    return replace(year, **changed) if changed else year


def surcharges(window: Window, pv_sizes: np.ndarray) -> np.ndarray:
    """The sum of `Window.household_surcharge` for each of these rising sizes, in one pass over the steps."""
    demand, pv_yield, price = window.electricity_demand, window.pv_yield, window.surcharge_price
    covering = np.where(pv_yield > 0, demand / np.where(pv_yield > 0, pv_yield, 1), np.inf)
    # A step pays at the sizes before this one.
    first_free = np.searchsorted(pv_sizes, covering) * (demand > 0)
    constant, slope = (
        np.bincount(first_free, price * kwh, len(pv_sizes) + 1)[:0:-1].cumsum()[::-1]
        for kwh in (demand, pv_yield)
    )
    return constant - slope * pv_sizes
