"""What an account comes to over the span, in each future and on average."""

from typing import Any

import numpy as np

from quarteropt.accounts.cash import Account
from quarteropt.accounts.futures import price_paths, weights
from quarteropt.accounts.interest import annuity_factor, discounts, year_worths
from quarteropt.config.schema import Config


class Valuation:
    """For accounts whose energy is by future and year. Means are the futures' weighted ones."""

    def __init__(self, config: Config) -> None:
        self.costs, self.paths, self.weights = config.costs, price_paths(config), weights(config)

    def cash_flows(self, account: Account) -> dict[str, np.ndarray]:
        """By future and time."""
        each = np.ones((len(self.weights), 1))
        return {name: eur * each for name, eur in account.cash_flows(self.paths, self.costs).items()}

    def spent(self, account: Account) -> np.ndarray:
        """By future, the present value of all that is paid up to each time."""
        return np.cumsum(sum(self.cash_flows(account).values()) * discounts(self.costs), axis=-1)

    def costs_by_future(self, *accounts: Account) -> np.ndarray:
        """A year's, of all of them."""
        annuity = annuity_factor(self.costs.interest_rate, self.costs.lifetime_years)
        return annuity * self.spent(Account.joined(accounts))[:, -1]

    def cost(self, *accounts: Account) -> float:
        return self.mean(self.costs_by_future(*accounts))

    def mean(self, by_future: Any) -> float:
        return float((self.weights * by_future).sum())

    def level(self, by_year: Any) -> float:
        """The mean over futures and years, each year weighted as its money is."""
        worths = year_worths(self.costs)
        return self.mean((by_year * worths).sum(axis=-1) / worths.sum())

    def co2_t(self, *accounts: Account) -> float:
        return sum(self.level(own.energy.grid_kg + own.energy.fuel_kg) for own in accounts) / 1000

    def described(self, account: Account) -> dict[str, Any]:
        items = account.annual_costs(self.paths, self.costs)
        return {
            "investment_eur": sum(bought.eur - bought.subsidy_eur for bought in account.purchases),
            "annual_cost_eur": {name: self.mean(eur) for name, eur in items.items()},
            "fuel_kwh": self.level(account.energy.fuel_kwh),
            "co2_t": self.co2_t(account),
        }


def ratio(above: float, below: float) -> float | None:
    return above / below if below > 1e-6 else None
