"""The figures of `summary.json` on money and CO2. None holds the penalty for unmet heat."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from quarteropt.accounts.books import Books
from quarteropt.accounts.cash import Account
from quarteropt.accounts.first_year import first_year
from quarteropt.accounts.futures import first_year_prices, levelling, price_paths
from quarteropt.accounts.interest import times
from quarteropt.accounts.operation import Following, Sums
from quarteropt.accounts.valuation import Valuation, ratio
from quarteropt.accounts.verdict import verdict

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
        books, config, value, prices = (
            self.books,
            self.books.config,
            self._value,
            first_year_prices(self.books.config),
        )
        heatings, unheated = books.heatings(self._sums), books.unheated(self._sums)
        references = books.references(self._sums) if config.reference else []
        heating, first = Account.joined(heatings), first_year(books, self.operation.at(prices), prices)
        own, whole = value.costs_by_future(heating), value.costs_by_future(heating, unheated, self.households)
        found = {
            "subsidy_eur": sum(bought.subsidy_eur for bought in heating.purchases),
            **self._performance(heating, slice(None), slice(None)),
            "co2_t": value.co2_t(unheated, heating),
            "quarter_cost_eur": value.mean(whole),
            "heating": value.described(heating)
            | {"electricity_kwh": value.level(self._electricity_kwh.sum(axis=-1))},
            "cash_flows_eur": {"years": times(config.costs).tolist(), "plant": self._cash_flows(heating)},
            "first_year": first[-1],
            "accounted_years": len(self.years["import_kwh"]),
            "groups": [
                self._building(b, account, references[b] if references else None) | {"first_year": first[b]}
                for b, account in enumerate(heatings)
            ],
            "futures": [
                {"name": future.name, "weight": float(value.weights[f])}
                | {"heating_cost_eur": float(own[f]), "quarter_cost_eur": float(whole[f])}
                for f, future in enumerate(config.futures)
            ],
        }
        if references:
            found["reference"] = self._reference(heatings, references, unheated)
            found["cash_flows_eur"]["reference"] = self._cash_flows(Account.joined(references))
        return found

    def fixed_costs(self) -> dict[str, float]:
        """Those of `Books.fixed` at the search's prices, with their `investment`."""
        prices = levelling(self.books.config)
        fixed = self.books.fixed(self.operation.at(prices))
        items = fixed.annual_costs(prices, self.books.config.costs)
        return {name: float(eur) for name, eur in items.items()} | {
            "investment": sum(p.eur for p in fixed.purchases)
        }

    def _building(self, b: int, heating: Account, reference: Account | None) -> Record:
        config, value, (g, share) = self.books.config, self._value, self.books.homes[b]
        found = {
            "name": config.groups[b].name,
            "plant": config.plants[g].name,
            "plant_share": share,
            **self._performance(heating, slice(b, b + 1), slice(g, g + 1)),
            **value.described(heating),
            "electricity_kwh": share * value.level(self._electricity_kwh[..., g]),
            "saving_eur": None,
        }
        if reference is None:
            return found
        savings = value.costs_by_future(reference) - value.costs_by_future(heating)
        futures = [
            {"name": own.name, "saving_eur": float(savings[f])} for f, own in enumerate(config.futures)
        ]
        return found | {
            "saving_eur": value.mean(savings),
            "reference": value.described(reference),
            "futures": futures,
        }

    def _reference(self, heatings: list[Account], references: list[Account], unheated: Account) -> Record:
        books, value, reference = self.books, self._value, Account.joined(references)
        heat = float(books.heat_kwh @ [books.as_it_is.get(group.name, 1) for group in books.config.groups])
        found = verdict(books, self.years, self.operation, heatings, references)
        whole = value.costs_by_future(reference, unheated, self.households)
        for future, eur in zip(found["futures"], whole.tolist(), strict=False):
            future["quarter_cost_eur"] = eur
        return {
            "annual_cost_eur": value.cost(reference, unheated),
            "quarter_cost_eur": value.mean(whole),
            "heat_price_eur_per_kwh": ratio(value.cost(reference), heat),
            "co2_t": value.co2_t(unheated, reference),
            "heating": value.described(reference),
            **found,
        }

    def _performance(self, heating: Account, buildings: slice, plants: slice) -> Record:
        heat = self._value.level(self._sums["building_kwh"][..., buildings].sum(axis=-1))
        electric, burnt, electricity = (
            self._value.level(self._sums[name][..., plants].sum(axis=-1))
            for name in ("electric_heat_kwh", "boiler_heat_kwh", "electricity_kwh")
        )
        return {
            "heat_demand_kwh": heat,
            "heat_price_eur_per_kwh": ratio(self._value.cost(heating), heat),
            "seasonal_performance_factor": ratio(electric, electricity),
            "boiler_heat_share": ratio(burnt, burnt + electric),
        }

    def _cash_flows(self, account: Account) -> dict[str, list[float]]:
        return {
            name: (self._value.weights @ eur).tolist()
            for name, eur in self._value.cash_flows(account).items()
        }

    @cached_property
    def _value(self) -> Valuation:
        return Valuation(self.books.config)

    @cached_property
    def _sums(self) -> Sums:
        """By future and year. As in the search, a steady rise decides the operation by its levelled value."""
        return self.operation.at(price_paths(self.books.config, steady=True))

    @cached_property
    def _electricity_kwh(self) -> np.ndarray:
        return self.books.electricity_kwh(self._sums)
