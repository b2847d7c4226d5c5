"""The prices that the search minimises with, and a cascade's surcharge, which no subproblem's cut holds."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from quarteropt.config.money import FIRST_YEAR_PRICES, LEVELLED_PRICES, levelling
from quarteropt.config.schema import Config
from quarteropt.dispatch.window import Window

if TYPE_CHECKING:
    import xarray as xr

# The prices that are levelled, and what each is the price of.
_CARRIERS = {"grid_price": "electricity", "household_price": "electricity", "fuel_price": "fuel"}


def levelled(year: Window, config: Config) -> Window:
    """The year with its first-year prices levelled over the lifetime. The feed-in price does not rise."""
    changed = _levelled_prices(vars(year), price_attributes(config, float(year.unmet_price)))
    return replace(year, **changed) if changed else year


def price_attributes(config: Config, unmet_price: float) -> dict[str, Any]:
    """For a file of the search's costs: at which prices they stand."""
    terms = levelling(config)
    found: dict[str, Any] = {"prices": FIRST_YEAR_PRICES if set(terms) == {(1, 0)} else LEVELLED_PRICES}
    for carrier, (factor, co2) in zip(("electricity", "fuel"), terms, strict=True):
        found |= {f"{carrier}_price_factor": factor, f"{carrier}_co2_eur_per_kwh": co2}
    return found | {"unmet_price_eur_per_kwh": unmet_price}


def at_prices_of(profiles: "xr.Dataset", result: "xr.Dataset") -> "xr.Dataset":
    """Profile sets at the prices of a run's dispatch or subproblems, which `result` holds."""
    if "unmet_price_eur_per_kwh" not in result.attrs:
        raise ValueError(
            "result: its attributes do not give its prices. Pass a file of dispatch/ or subproblems/, and "
            "run the study again if an earlier release wrote it."
        )
    if profiles.attrs.get("prices") == LEVELLED_PRICES:
        raise ValueError("profiles: their prices are levelled already; pass those that the run stored")
    changed = _levelled_prices(profiles, result.attrs) | {
        "unmet_price": result.attrs["unmet_price_eur_per_kwh"]
    }
    labelled = {
        name: profiles[name].copy(data=np.full(profiles[name].shape, new)) for name, new in changed.items()
    }
    return profiles.assign(labelled).assign_attrs(prices=result.attrs["prices"])


def _levelled_prices(prices: Any, attributes: Mapping[Any, Any]) -> dict[str, Any]:
    """Those that change, of any mapping from names to arrays."""
    changed = {}
    for name, carrier in _CARRIERS.items():
        factor, co2 = attributes[f"{carrier}_price_factor"], attributes[f"{carrier}_co2_eur_per_kwh"]
        if name in prices and (factor, co2) != (1, 0):
            changed[name] = factor * np.maximum(prices[name], 0) + co2
    return changed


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
