"""The first year's bills at that year's operation, and the change in warm rent that follows."""

from typing import Any

import numpy as np

from quarteropt.accounts.books import Books
from quarteropt.accounts.cash import Account
from quarteropt.accounts.futures import Prices
from quarteropt.accounts.operation import Sums
from quarteropt.config.money import Rent


def first_year(books: Books, sums: Sums, prices: Prices) -> list[dict[str, Any]]:
    """Each building's, and then the quarter's."""
    config, heatings = books.config, books.heatings(sums)
    areas, shares = [group.area_m2 for group in config.groups], np.eye(len(sums["fuel_kwh"]))
    plants = [share * shares[g] for g, share in books.homes]
    found: list[dict[str, Any]] = []
    for heating, own in zip((*heatings, Account.joined(heatings)), (*plants, sum(plants)), strict=True):
        electric, burnt = (float(sums[name] @ own) for name in ("electric_heat_kwh", "boiler_heat_kwh"))
        found.append(
            _bills(heating, prices)
            | {"year": config.costs.first_year, "electricity_kwh": float(books.electricity_kwh(sums) @ own)}
            | {"boiler_heat_share": burnt / (burnt + electric) if burnt + electric > 1e-6 else None}
        )
    if not config.reference:
        return found
    references = books.references(sums)
    for own, reference in zip(found, (*references, Account.joined(references)), strict=True):
        own["reference"] = _bills(reference, prices)
    if config.rent:
        levies = [
            _levy_eur(config.rent, heating, area) for heating, area in zip(heatings, areas, strict=True)
        ]
        for own, levy, area in zip(found, (*levies, sum(levies)), (*areas, sum(areas)), strict=True):
            change = {
                "levy": levy,
                "bills": own["bills_eur"]["total"] - own["reference"]["bills_eur"]["total"],
            }
            change["total"] = sum(change.values())
            own["warm_rent_change_eur_per_m2_month"] = {name: eur / area / 12 for name, eur in change.items()}
    return found


def _bills(account: Account, prices: Prices) -> dict[str, Any]:
    bills = {name: float(eur) for name, eur in account.running(prices).items()}
    return {"bills_eur": {"total": sum(bills.values()), **bills}, "fuel_kwh": float(account.energy.fuel_kwh)}


def _levy_eur(rent: Rent, heating: Account, area_m2: float) -> float:
    """A year's. Where the subsidy pays more than the part that is no repair, nothing is passed on."""
    cost = sum((1 - rent.repair_share) * bought.eur - bought.subsidy_eur for bought in heating.purchases)
    cap = np.inf if rent.cap_eur_per_m2_month is None else 12 * area_m2 * rent.cap_eur_per_m2_month
    return min(rent.levy_share * max(cost, 0), cap)
