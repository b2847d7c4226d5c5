"""An account of purchases and energy, and its cash flows year by year."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from quarteropt.accounts.futures import Prices
from quarteropt.accounts.interest import annuity_factor, discounts, present_value_factor, times, year_worths
from quarteropt.config.money import Costs

CAPITAL = ("investment", "subsidy", "replacements", "residual_value")
RUNNING = ("upkeep", "electricity", "fuel", "standing", "other")


class Purchase(NamedTuple):
    """It is bought again when it wears out. The subsidy is paid once, and `upkeep` is a share of `eur`."""

    eur: float = 0.0
    lifetime_years: float = 1.0
    upkeep: float = 0.0
    subsidy_eur: float = 0.0
    eur_per_year: float = 0.0

    def share(self, share: float) -> "Purchase":
        return self._replace(**{n: share * getattr(self, n) for n in ("eur", "subsidy_eur", "eur_per_year")})


class Energy(NamedTuple):
    """A year's, at the config's prices. Each is a number, or an array that ends in the years of the span."""

    grid_kwh: Any = 0.0
    grid_eur: Any = 0.0
    grid_kg: Any = 0.0
    feed_in_eur: Any = 0.0
    fuel_kwh: Any = 0.0
    fuel_eur: Any = 0.0
    fuel_kg: Any = 0.0
    other_eur: Any = 0.0


@dataclass(frozen=True)
class Account:
    purchases: tuple[Purchase, ...] = ()
    energy: Energy = Energy()  # noqa: RUF009

    @classmethod
    def joined(cls, accounts: Iterable["Account"]) -> "Account":
        parts = list(accounts)
        energy = Energy(*map(sum, zip(*(part.energy for part in parts), strict=True)))
        return cls(tuple(bought for part in parts for bought in part.purchases), energy)

    def share(self, share: float) -> "Account":
        return Account(
            tuple(p.share(share) for p in self.purchases), Energy(*(share * v for v in self.energy))
        )

    def running(self, prices: Prices) -> dict[str, Any]:
        """A year's payments at these prices."""
        e = self.energy
        return {
            "upkeep": sum(p.eur * p.upkeep for p in self.purchases),
            "electricity": prices.electricity * e.grid_eur
            + prices.co2_eur_per_kg * e.grid_kg
            - e.feed_in_eur,
            "fuel": prices.fuel * e.fuel_eur + prices.co2_eur_per_kg * e.fuel_kg,
            "standing": sum(p.eur_per_year for p in self.purchases),
            "other": e.other_eur,
        }

    def cash_flows(self, prices: Prices, costs: Costs) -> dict[str, np.ndarray]:
        """What is paid at each of the `times`, which are the last axis. What is received is negative."""
        flows = dict(
            zip(
                CAPITAL,
                sum((_capital(p, costs) for p in self.purchases), _capital(Purchase(), costs)),
                strict=True,
            )
        )
        # All but a last part of a year count once.
        lengths = year_worths(costs) / discounts(costs)[1:]
        for name, eur in self.running(prices).items():
            paid = eur * lengths
            flows[name] = np.concatenate([np.zeros((*paid.shape[:-1], 1)), paid], axis=-1)
        return flows

    def annual_costs(self, prices: Prices, costs: Costs) -> dict[str, Any]:
        """The equal yearly payments that are worth as much as the cash flows."""
        worth = discounts(costs) * annuity_factor(costs.interest_rate, costs.lifetime_years)
        level = {name: eur @ worth for name, eur in self.cash_flows(prices, costs).items()}
        items = {"capital": sum(level[name] for name in CAPITAL)} | {name: level[name] for name in RUNNING}
        return {"total": sum(items.values()), **items}


def _capital(purchase: Purchase, costs: Costs) -> np.ndarray:
    """The `CAPITAL` flows. What is left at the end is worth its remaining annuities."""
    at, interest, life, span = (
        times(costs),
        costs.interest_rate,
        purchase.lifetime_years,
        costs.lifetime_years,
    )
    flows, bought = np.zeros((len(CAPITAL), len(at))), np.arange(0, span - 1e-9, life)
    if not (purchase.eur or purchase.subsidy_eur):
        return flows
    flows[:2, 0] = purchase.eur, -purchase.subsidy_eur
    # One that falls due within a year stands at that year's end, with its interest.
    due = np.searchsorted(at, bought[1:] - 1e-9)
    np.add.at(flows[2], due, purchase.eur * (1 + interest) ** (at[due] - bought[1:]))
    left = max(float(bought[-1]) + life - span, 0)
    flows[3, -1] = -purchase.eur * annuity_factor(interest, life) * present_value_factor(interest, left)
    return flows


def payback_years(at: np.ndarray, lead_eur: np.ndarray) -> float | None:
    """From when on the plant has cost no more than the reference, or None if it ends behind."""
    behind = np.flatnonzero(lead_eur < -0.005)
    if not len(behind):
        return 0.0
    if (last := behind[-1]) == len(at) - 1:
        return None
    return float(np.interp(0, lead_eur[last : last + 2], at[last : last + 2]))
