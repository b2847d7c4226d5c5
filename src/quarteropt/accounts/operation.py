"""A design's mean year as the accounts see it, and how it follows the ratio of the prices."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from quarteropt.accounts.futures import Prices

# The fields of a tally and `building_kwh`, for a whole year. Each ends in its own dimensions.
Sums = Mapping[str, Any]
# Beside the search's and the first year's prices, a plant with a boiler is run at up to so many.
FURTHER_RUNS = 6


@dataclass(frozen=True)
class PriceRatio:
    """The EUR and the kg of CO2 of a typical kWh of grid electricity and of fuel, at the config's prices."""

    grid_eur: float
    grid_kg: float
    fuel_eur: float
    fuel_kg: float

    def eur_per_kwh(self, prices: Prices) -> tuple[Any, Any]:
        return (
            prices.electricity * self.grid_eur + prices.co2_eur_per_kg * self.grid_kg,
            prices.fuel * self.fuel_eur + prices.co2_eur_per_kg * self.fuel_kg,
        )

    def of(self, prices: Prices) -> Any:
        """The fuel's share of both prices, which unlike their quotient bears a price of zero."""
        grid, fuel = self.eur_per_kwh(prices)
        return np.round(fuel / np.maximum(grid + fuel, 1e-12), 9)


@dataclass(frozen=True)
class Following:
    """The mean year's `sums` at these rising `ratios`. Between them it is straight, and beyond them held."""

    ratio: PriceRatio
    ratios: list[float]
    sums: list[Sums]

    def at(self, prices: Prices) -> Sums:
        """With the dimensions of the prices in front."""
        ratios = self.ratio.of(prices)
        mix = np.stack([np.interp(ratios, self.ratios, row) for row in np.eye(len(self.sums))], axis=-1)
        return {name: np.tensordot(mix, [own[name] for own in self.sums], 1) for name in self.sums[0]}


def following(
    mean: Sums,
    ratio: PriceRatio,
    known: Prices,
    first: Prices,
    paths: Prices,
    sample: Callable[[Prices], Sums],
) -> Following:
    """`mean` is of all years at the `known` prices. `sample` runs a few of them at any prices."""
    each = (Prices(*own) for own in np.transpose([path.ravel() for path in paths]).tolist())
    later = {float(ratio.of(prices)): prices for prices in each}
    ratios = np.array(sorted(later))
    if len(ratios) > FURTHER_RUNS:
        ratios = ratios[
            np.abs(np.linspace(ratios[0], ratios[-1], FURTHER_RUNS)[:, None] - ratios).argmin(axis=1)
        ]
    wanted = {own: later[own] for own in ratios.tolist()} | {float(ratio.of(first)): first}
    found = {float(ratio.of(known)): mean}
    if others := {own: prices for own, prices in wanted.items() if own not in found}:
        before = sample(known)
        for own, prices in others.items():
            found[own] = {**mean, **{n: _carried(mean[n], before[n], v) for n, v in sample(prices).items()}}
    return Following(ratio, sorted(found), [found[own] for own in sorted(found)])


def _carried(mean: Any, before: Any, after: Any) -> Any:
    """The sample's change, for all years. What shrinks does so in proportion, and so never passes zero."""
    shrinks = np.abs(after) < np.abs(before)
    return np.where(shrinks, mean * after / np.where(shrinks, before, 1), mean + after - before)
