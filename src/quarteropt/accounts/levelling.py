"""Years, files and tallies at other `Prices` than the config's."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from quarteropt.accounts.futures import Prices, search_prices
from quarteropt.config.money import CONFIG_PRICES, LEVELLED_PRICES
from quarteropt.config.schema import Config
from quarteropt.dispatch.window import Window

if TYPE_CHECKING:
    import xarray as xr

# The prices that change, and what each is the price of. The feed-in price stays.
_CARRIERS = {"grid_price": "electricity", "household_price": "electricity", "fuel_price": "fuel"}


def levelled(year: Window, config: Config, prices: Prices | None = None) -> Window:
    """The year at these prices, which by default are the search's."""
    changed = _levelled_prices(vars(year), price_attributes(config, float(year.unmet_price), prices))
    return replace(year, **changed) if changed else year


def bills(tallies: np.ndarray, config: Config, prices: Prices) -> np.ndarray:
    """All that each run costs at these prices, without the penalty for unmet heat."""
    emissions, fuel_kwh = config.emissions, tallies["fuel_kwh"].sum(axis=-1)
    co2_kg = emissions.grid_kg_per_kwh * tallies["import_kwh"] + emissions.fuel_kg_per_kwh * fuel_kwh
    return (
        prices.electricity * (tallies["import_eur"] + tallies["surcharge_eur"])
        + prices.fuel * tallies["fuel_eur"].sum(axis=-1)
        + prices.co2_eur_per_kg * co2_kg
        + (tallies["other_eur"] - tallies["export_eur"])
    )


def price_attributes(config: Config, unmet_price: float, prices: Prices | None = None) -> dict[str, Any]:
    """For a file of costs: at which prices they stand. By default those are the search's."""
    prices, emissions = prices or search_prices(config), config.emissions
    return {
        "prices": CONFIG_PRICES if prices == Prices() else LEVELLED_PRICES,
        "electricity_price_factor": prices.electricity,
        "electricity_co2_eur_per_kwh": prices.co2_eur_per_kg * emissions.grid_kg_per_kwh,
        "fuel_price_factor": prices.fuel,
        "fuel_co2_eur_per_kwh": prices.co2_eur_per_kg * emissions.fuel_kg_per_kwh,
        "unmet_price_eur_per_kwh": unmet_price,
    }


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
