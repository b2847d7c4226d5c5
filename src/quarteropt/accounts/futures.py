"""How prices develop. A future has `Prices` for each year, and the search goes by their levelled mean."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from quarteropt.accounts.interest import year_worths
from quarteropt.config.money import Future
from quarteropt.config.schema import Config


class Prices(NamedTuple):
    """Factors on the config's prices of grid electricity and fuel, and the price of CO2. Each may be an
    array.
    """

    electricity: Any = 1.0
    fuel: Any = 1.0
    co2_eur_per_kg: Any = 0.0


def futures_of(config: Config) -> list[Future]:
    """Without any, the config's prices and rises are the only future."""
    return config.futures or [Future(name="As configured")]


def weights(config: Config) -> np.ndarray:
    given = np.array([future.weight for future in futures_of(config)])
    return given / given.sum()


def price_paths(config: Config, steady: bool = False) -> Prices:
    """By future and year. If `steady`, a yearly rise stands at its levelled value from the start."""
    costs, flat = config.costs, year_worths(config.costs)
    years = costs.first_year + np.arange(len(flat))

    def rising(rise: float) -> Any:
        return year_worths(costs, rise).sum() / flat.sum() if steady else year_worths(costs, rise) / flat

    def paths(key: str, without: float) -> np.ndarray:
        return np.array([_between(getattr(own, key) or {0: without}, years) for own in futures_of(config)])

    return Prices(
        rising(costs.electricity_rise) * paths("electricity_factor", 1),
        rising(costs.fuel_rise) * paths("fuel_factor", 1),
        (config.emissions.price_eur_per_t + paths("co2_eur_per_t", 0)) / 1000,
    )


def levelled_paths(config: Config) -> Prices:
    """By future, the constant prices that are worth as much as its paths."""
    flat = year_worths(config.costs)
    return Prices(*(path @ flat / flat.sum() for path in price_paths(config)))


def levelling(config: Config) -> Prices:
    """The futures' mean. With its operation held, a plant costs at these prices what it costs on average."""
    # Rounding must not turn a factor of 1 into other prices.
    return Prices(*(round(float(weights(config) @ own), 12) for own in levelled_paths(config)))


def search_prices(config: Config) -> Prices:
    """Likewise. Without any boiler, the fuel's future is nothing to the search."""
    return levelling(config) if config.has_boiler else levelling(config)._replace(fuel=1.0)


def first_year_prices(config: Config) -> Prices:
    """The futures' mean."""
    return Prices(*(round(float(weights(config) @ path[:, 0]), 12) for path in price_paths(config)))


def _between(points: Mapping[int, float], years: np.ndarray) -> np.ndarray:
    known = sorted(points)
    return np.interp(years, known, [points[year] for year in known])
