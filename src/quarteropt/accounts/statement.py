"""The figures of `summary.json` on money and CO2. None holds the penalty for unmet heat."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from quarteropt.accounts.books import Books
from quarteropt.accounts.cash import Account, payback_years
from quarteropt.accounts.first_year import first_year
from quarteropt.accounts.futures import (
    Prices,
    first_year_prices,
    levelled_paths,
    levelling,
    price_paths,
    weights,
)
from quarteropt.accounts.interest import annuity_factor, discounts, times, year_worths
from quarteropt.accounts.operation import Following, Sums

# The chart of the saving reaches this factor beyond the futures' prices, with so many points along each.
MAP_MARGIN, MAP_POINTS = 1.5, 25

Record = dict[str, Any]


@dataclass(frozen=True)
class Statement:
    """`years` has each weather year's sums at the search's prices, and `operation` their mean at any.

    `households` are those that are no part of the runs.
    """

    books: Books
    years: Sums
    operation: Following
    households: Account

    def figures(self) -> Record:
        """Each is the futures' weighted mean."""
        config, heating, first = self.books.config, self._heating, self._first_year
        whole, groups = Account.joined([self._unheated, heating]), self._groups()
        found = {
            "subsidy_eur": sum(bought.subsidy_eur for bought in heating.purchases),
            **self._performance(heating, slice(None), slice(None)),
            "co2_t": self._co2_t(whole),
            "quarter_cost_eur": self._mean(self._quarter(heating)),
            "heating": self._described(heating) | {"electricity_kwh": self._electricity_kwh(slice(None))},
            "cash_flows_eur": {"years": times(config.costs).tolist(), "plant": self._cash_flows(heating)},
            "first_year": first[-1],
            "accounted_years": len(self.years["import_kwh"]),
            "groups": [own | {"first_year": year} for own, year in zip(groups, first, strict=False)],
            "futures": [
                {"name": future.name, "weight": weight, "heating_cost_eur": own, "quarter_cost_eur": quarter}
                for future, weight, own, quarter in zip(
                    config.futures,
                    *(v.tolist() for v in (weights(config), self._cost(heating), self._quarter(heating))),
                    strict=False,
                )
            ],
        }
        if config.reference:
            found["reference"] = self._verdict()
            found["cash_flows_eur"]["reference"] = self._cash_flows(self._reference)
        return found

    def fixed_costs(self) -> dict[str, float]:
        """Those of `Books.fixed` at the search's prices, with their `investment`."""
        prices = levelling(self.books.config)
        fixed = self.books.fixed(self.operation.at(prices))
        found = {
            name: float(eur) for name, eur in fixed.annual_costs(prices, self.books.config.costs).items()
        }
        return found | {"investment": sum(bought.eur for bought in fixed.purchases)}

    def _groups(self) -> list[Record]:
        config, found = self.books.config, []
        for b, (group, own, (g, share)) in enumerate(
            zip(config.groups, self._heatings, self.books.homes, strict=True)
        ):
            record = {"name": group.name, "plant": config.plants[g].name, "plant_share": share}
            record |= self._performance(own, b, g) | self._described(own)
            found.append(record | {"electricity_kwh": share * self._electricity_kwh(g), "saving_eur": None})
            if config.reference:
                savings = self._cost(self._references[b]) - self._cost(own)
                found[-1] |= {
                    "saving_eur": self._mean(savings),
                    "reference": self._described(self._references[b]),
                }
                found[-1]["futures"] = [
                    {"name": future.name, "saving_eur": eur}
                    for future, eur in zip(config.futures, savings.tolist(), strict=False)
                ]
        return found

    def _verdict(self) -> Record:
        config, reference, at = self.books.config, self._reference, times(self.books.config.costs)
        savings, whole = (
            self._cost(reference) - self._cost(self._heating),
            Account.joined([self._unheated, reference]),
        )
        plant, other = (self._spent(way) for way in (self._heating, reference))
        by_year = self._saving({name: own[:, None] for name, own in self.years.items()}, levelling(config))
        by_year += self._mean(savings) - by_year.mean()
        grid, fuel = self.operation.ratio.grid_eur, self._fuel_eur_per_kwh
        level = levelled_paths(config)
        return {
            "annual_cost_eur": self._mean(self._cost(whole)),
            "quarter_cost_eur": self._mean(self._quarter(reference)),
            "heat_price_eur_per_kwh": _ratio(self._mean(self._cost(reference)), self._reference_kwh),
            "co2_t": self._co2_t(whole),
            "heating": self._described(reference),
            "saving_eur": self._mean(savings),
            "saving_range_eur": [float(by_year.min()), float(by_year.max())],
            "payback_years": payback_years(at, weights(config) @ (other - plant)),
            "break_even_fuel_eur_per_kwh": self._break_even(self._mean(savings)),
            "cumulative_cost_eur": {
                "years": at.tolist(),
                "plant": (weights(config) @ plant).tolist(),
                "reference": (weights(config) @ other).tolist(),
            },
            "futures": [
                {
                    "name": future.name,
                    "weight": float(weights(config)[f]),
                    "saving_eur": float(savings[f]),
                    "payback_years": payback_years(at, other[f] - plant[f]),
                    "quarter_cost_eur": float(self._quarter(reference)[f]),
                    "electricity_eur_per_kwh": float(
                        level.electricity[f] * grid
                        + level.co2_eur_per_kg[f] * config.emissions.grid_kg_per_kwh
                    ),
                    "fuel_eur_per_kwh": float(level.fuel[f] * fuel[0] + level.co2_eur_per_kg[f] * fuel[1]),
                }
                for f, future in enumerate(config.futures)
            ],
            "price_map": self._price_map(),
        }

    def _price_map(self) -> Record | None:
        """The saving at constant prices, with CO2. All fuels change alike. None if either price is zero."""
        config, (fuel_eur, fuel_kg), grid_eur = (
            self.books.config,
            self._fuel_eur_per_kwh,
            self.operation.ratio.grid_eur,
        )
        if min(grid_eur, fuel_eur) <= 0:
            return None
        level, own = levelled_paths(config), levelling(config)

        def around(factor: str, eur: float, kg: float) -> tuple[np.ndarray, float]:
            known, mean = (getattr(p, factor) * eur + p.co2_eur_per_kg * kg for p in (level, own))
            ends = min(known.min(), eur) / MAP_MARGIN, max(known.max(), eur) * MAP_MARGIN
            return np.linspace(*ends, MAP_POINTS), mean

        (grid, mean_grid), (fuel, mean_fuel) = (
            around("electricity", grid_eur, config.emissions.grid_kg_per_kwh),
            around("fuel", fuel_eur, fuel_kg),
        )
        prices = Prices(*np.broadcast_arrays(grid[:, None, None] / grid_eur, fuel[:, None] / fuel_eur))
        return {
            "electricity_eur_per_kwh": grid.tolist(),
            "fuel_eur_per_kwh": fuel.tolist(),
            "saving_eur": self._saving(self.operation.at(prices), prices).tolist(),
            "mean": {"electricity_eur_per_kwh": mean_grid, "fuel_eur_per_kwh": mean_fuel},
        }

    def _break_even(self, saving: float) -> float | None:
        """Of the reference's fuel, if all buildings have the same. A boiler on that fuel pays the same."""
        config, slope, prices = self.books.config, 0.0, set()
        for group, plant, other in zip(config.groups, self._heatings, self._references, strict=True):
            own = getattr(config.reference_for(group), "fuel_eur_per_kwh", None)
            prices.add(config.boiler_for(group).fuel_eur_per_kwh if own is None else own)
            slope += self._level(
                self._paths.fuel * (other.energy.fuel_kwh - plant.energy.fuel_kwh * (own is None))
            )
        if len(prices) > 1 or abs(slope) <= 1e-3 * self._level(self._reference.energy.fuel_kwh):
            return None
        return prices.pop() - saving / slope

    def _saving(self, sums: Sums, prices: Prices) -> np.ndarray:
        plant, reference = (
            Account.joined(side(sums)).annual_costs(prices, self.books.config.costs)["total"]
            for side in (self.books.heatings, self.books.references)
        )
        return reference - plant

    def _performance(self, heating: Account, buildings: int | slice, plants: int | slice) -> Record:
        heat = self._summed("building_kwh", buildings)
        electric, burnt = (self._summed(name, plants) for name in ("electric_heat_kwh", "boiler_heat_kwh"))
        return {
            "heat_demand_kwh": heat,
            "heat_price_eur_per_kwh": _ratio(self._mean(self._cost(heating)), heat),
            "seasonal_performance_factor": _ratio(electric, self._electricity_kwh(plants)),
            "boiler_heat_share": _ratio(burnt, burnt + electric),
        }

    def _described(self, account: Account) -> Record:
        items = account.annual_costs(self._paths, self.books.config.costs)
        return {
            "investment_eur": sum(bought.eur - bought.subsidy_eur for bought in account.purchases),
            "annual_cost_eur": {name: self._mean(eur) for name, eur in items.items()},
            "fuel_kwh": self._level(account.energy.fuel_kwh),
            "co2_t": self._co2_t(account),
        }

    def _cash_flows(self, account: Account) -> dict[str, list[float]]:
        config = self.books.config
        flows = account.cash_flows(self._paths, config.costs)
        return {name: (weights(config) @ (eur * self._ones)).tolist() for name, eur in flows.items()}

    def _spent(self, account: Account) -> np.ndarray:
        """By future, the present value of all that is paid up to each of the times."""
        costs = self.books.config.costs
        return np.cumsum(
            sum(account.cash_flows(self._paths, costs).values()) * discounts(costs) * self._ones, axis=-1
        )

    def _cost(self, account: Account) -> np.ndarray:
        """By future."""
        costs = self.books.config.costs
        return self._spent(account)[:, -1] * annuity_factor(costs.interest_rate, costs.lifetime_years)

    def _quarter(self, heating: Account) -> np.ndarray:
        return self._cost(Account.joined([self._unheated, self.households, heating]))

    def _mean(self, by_future: Any) -> float:
        return float((weights(self.books.config) * by_future).sum())

    def _level(self, by_year: Any) -> float:
        """The mean over futures and years, each year weighted as its money is."""
        worths = year_worths(self.books.config.costs)
        return self._mean((by_year * worths).sum(axis=-1) / worths.sum())

    def _summed(self, name: str, which: int | slice) -> float:
        return self._level(self._sums[name][..., which if isinstance(which, slice) else [which]].sum(axis=-1))

    def _electricity_kwh(self, plants: int | slice) -> float:
        return self._summed("electricity_kwh", plants)

    def _co2_t(self, account: Account) -> float:
        return self._level(account.energy.grid_kg + account.energy.fuel_kg) / 1000

    @cached_property
    def _paths(self) -> Prices:
        return price_paths(self.books.config)

    @cached_property
    def _ones(self) -> np.ndarray:
        return np.ones((len(weights(self.books.config)), 1))

    @cached_property
    def _sums(self) -> Sums:
        """By future and year. As in the search, a steady rise decides the operation by its levelled value."""
        return self.operation.at(price_paths(self.books.config, steady=True))

    @cached_property
    def _heatings(self) -> list[Account]:
        return self.books.heatings(self._sums)

    @cached_property
    def _references(self) -> list[Account]:
        return self.books.references(self._sums)

    @cached_property
    def _heating(self) -> Account:
        return Account.joined(self._heatings)

    @cached_property
    def _reference(self) -> Account:
        return Account.joined(self._references)

    @cached_property
    def _unheated(self) -> Account:
        return self.books.unheated(self._sums)

    @cached_property
    def _reference_kwh(self) -> float:
        books = self.books
        return float(books.heat_kwh @ [books.as_it_is.get(group.name, 1) for group in books.config.groups])

    @cached_property
    def _fuel_eur_per_kwh(self) -> tuple[float, float]:
        """The reference's mean price and kg of CO2."""
        energy = self._reference.energy
        kwh = self._level(energy.fuel_kwh)
        return _ratio(self._level(energy.fuel_eur), kwh) or 0.0, _ratio(
            self._level(energy.fuel_kg), kwh
        ) or 0.0

    @cached_property
    def _first_year(self) -> list[Record]:
        prices = first_year_prices(self.books.config)
        return first_year(self.books, self.operation.at(prices), prices)


def _ratio(above: float, below: float) -> float | None:
    return above / below if below > 1e-6 else None
