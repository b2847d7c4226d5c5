"""Whether the plant pays against its reference: in each future, in each weather year, and at any prices."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from quarteropt.accounts.books import Books
from quarteropt.accounts.cash import Account, payback_years
from quarteropt.accounts.futures import Prices, levelled_paths, levelling
from quarteropt.accounts.interest import times
from quarteropt.accounts.operation import Following, PriceRatio, Sums
from quarteropt.accounts.valuation import Valuation, ratio

# The map of the saving reaches this factor beyond the futures' prices, with so many points along each.
MAP_MARGIN, MAP_POINTS = 1.5, 25
_AXES = ("electricity_eur_per_kwh", "fuel_eur_per_kwh")


def verdict(
    books: Books,
    years: Sums,
    operation: Following,
    heatings: Sequence[Account],
    references: Sequence[Account],
) -> dict[str, Any]:
    """`years` are the weather years' sums, and the accounts each building's by future and year."""
    config, value, at = books.config, Valuation(books.config), times(books.config.costs)
    heating, reference = Account.joined(heatings), Account.joined(references)
    savings = value.costs_by_future(reference) - value.costs_by_future(heating)
    plant, other, saving = value.spent(heating), value.spent(reference), value.mean(savings)
    by_year = _saving(books, {name: own[:, None] for name, own in years.items()}, levelling(config))
    by_year += saving - by_year.mean()
    fuel_kwh, fuel_eur, fuel_kg = (
        value.level(getattr(reference.energy, f"fuel_{n}")) for n in ("kwh", "eur", "kg")
    )
    typical = PriceRatio(
        operation.ratio.grid_eur,
        operation.ratio.grid_kg,
        ratio(fuel_eur, fuel_kwh) or 0,
        ratio(fuel_kg, fuel_kwh) or 0,
    )
    places = np.transpose(typical.eur_per_kwh(levelled_paths(config))).tolist()
    return {
        "saving_eur": saving,
        "saving_range_eur": [float(by_year.min()), float(by_year.max())],
        "payback_years": payback_years(at, value.weights @ (other - plant)),
        "break_even_fuel_eur_per_kwh": _break_even(books, heatings, references, saving),
        "cumulative_cost_eur": {
            "years": at.tolist(),
            "plant": (value.weights @ plant).tolist(),
            "reference": (value.weights @ other).tolist(),
        },
        "futures": [
            {
                "name": future.name,
                "weight": float(value.weights[f]),
                "saving_eur": float(savings[f]),
                "payback_years": payback_years(at, other[f] - plant[f]),
                **dict(zip(_AXES, places[f], strict=True)),
            }
            for f, future in enumerate(config.futures)
        ],
        "price_map": _price_map(books, operation, typical)
        if min(typical.grid_eur, typical.fuel_eur) > 0
        else None,
    }


def _saving(books: Books, sums: Sums, prices: Prices) -> np.ndarray:
    plant, reference = (
        Account.joined(side(sums)).annual_costs(prices, books.config.costs)["total"]
        for side in (books.heatings, books.references)
    )
    return reference - plant


def _price_map(books: Books, operation: Following, typical: PriceRatio) -> dict[str, Any]:
    """The saving at constant prices, with CO2. `typical` has the reference's fuel, and all fuels change
    alike.
    """
    known = zip(
        typical.eur_per_kwh(levelled_paths(books.config)), (typical.grid_eur, typical.fuel_eur), strict=True
    )
    grid, fuel = (
        np.linspace(min(*futures, today) / MAP_MARGIN, max(*futures, today) * MAP_MARGIN, MAP_POINTS)
        for futures, today in known
    )
    prices = Prices(
        *np.broadcast_arrays(grid[:, None, None] / typical.grid_eur, fuel[:, None] / typical.fuel_eur)
    )
    return {
        **dict(zip(_AXES, (grid.tolist(), fuel.tolist()), strict=True)),
        "saving_eur": _saving(books, operation.at(prices), prices).tolist(),
        "mean": dict(zip(_AXES, typical.eur_per_kwh(levelling(books.config)), strict=True)),
    }


def _break_even(
    books: Books, heatings: Sequence[Account], references: Sequence[Account], saving: float
) -> float | None:
    """Of the reference's fuel, if all buildings have the same. A boiler on that fuel pays the same."""
    config, value, slope, burnt, prices = books.config, Valuation(books.config), 0.0, 0.0, set()
    for group, plant, other, (g, _) in zip(config.groups, heatings, references, books.homes, strict=True):
        prices.add(price := config.reference_fuel_eur(group))
        spared = other.energy.fuel_kwh - plant.energy.fuel_kwh * (
            config.boiler_of(g).fuel_eur_per_kwh == price
        )
        slope, burnt = (
            slope + value.level(value.paths.fuel * spared),
            burnt + value.level(other.energy.fuel_kwh),
        )
    return prices.pop() - saving / slope if len(prices) == 1 and abs(slope) > 1e-3 * burnt else None
