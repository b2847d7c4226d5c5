"""Who pays what: the accounts of each building's heating, of its reference, and of the unheated quarter.

The *unheated quarter* has the same PV, battery and households, and no heating. A *heating* costs what the
quarter pays beyond that, so the gain of PV and battery on the households is credited to neither side.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from quarteropt.accounts.cash import Account, Energy, Purchase
from quarteropt.accounts.operation import Sums
from quarteropt.accounts.parts import Catalogue
from quarteropt.config.money import Item
from quarteropt.config.networks import network_parts, plain_name
from quarteropt.config.schema import Config


def shares_of(amounts: Any) -> np.ndarray:
    """Where there is nothing to go by, all share alike."""
    total = np.sum(amounts)
    return np.divide(amounts, total) if total else np.full(len(amounts), 1 / len(amounts))


def battery_serves_homes(config: Config) -> bool:
    """Otherwise it is part of the heating."""
    return config.tariff.metering != "heating_only"


@dataclass(frozen=True)
class Books:
    """Of one design. `heat_kwh` is each building's in a mean year, by which all that is shared is shared.

    `grid_eur_per_kwh` is the heaters' mean price, and `borefields_m` are by plant. A `lump_sum_eur` takes the
    place of the prices of all parts but the PV. `as_it_is` gives a building's demand in the reference, as a
    multiple of that under the plant.
    """

    config: Config
    catalogue: Catalogue
    sizes: Sequence[float]
    heat_kwh: np.ndarray
    grid_eur_per_kwh: float
    borefields_m: Mapping[int, float] = field(default_factory=dict)
    lump_sum_eur: float | None = None
    as_it_is: Mapping[str, float] = field(default_factory=dict)

    def heatings(self, sums: Sums) -> list[Account]:
        """By building."""
        plants = [Account(own, self._energy(sums, g)) for g, own in enumerate(self._plants)]
        return [
            Account.joined([plants[g].share(share), Account(items)])
            for (g, share), items in zip(self.homes, self._items("plant"), strict=True)
        ]

    def references(self, sums: Sums) -> list[Account]:
        """By building: all its heat from a boiler."""
        config, found = self.config, []
        totals = zip(self._spread("investment_eur"), self._spread("standing_eur_per_year"), strict=True)
        for b, (group, (eur, standing), items) in enumerate(
            zip(config.groups, totals, self._items("reference"), strict=True)
        ):
            own = config.reference_for(group)
            assert own is not None
            kwh = self.as_it_is.get(group.name, 1) * sums["building_kwh"][..., b] / own.efficiency
            price = config.reference_fuel_eur(group)
            kg = _first(own.fuel_kg_per_kwh, config.emissions.fuel_kg_per_kwh)
            boiler = Purchase(eur, config.costs.lifetime_years, own.upkeep, eur_per_year=standing)
            found.append(
                Account((boiler, *items), Energy(fuel_kwh=kwh, fuel_eur=price * kwh, fuel_kg=kg * kwh))
            )
        return found

    def unheated(self, sums: Sums) -> Account:
        bought = [
            own
            for part, own in zip(self.catalogue.parts, self.parts, strict=True)
            if self._is_unheated(part.kind)
        ]
        eur = sums["unheated_import_eur"] + sums["surcharge_eur"]
        energy = self._grid(sums["unheated_import_kwh"], eur)._replace(
            feed_in_eur=sums["unheated_export_eur"]
        )
        return Account((*bought, Purchase(eur_per_year=self.config.households_standing_eur)), energy)

    def households(self, kwh: float, eur: float) -> Account:
        """Those that keep their own contracts, and are no part of the runs."""
        return Account(
            (Purchase(eur_per_year=self.config.tariff.standing_eur_per_year),), self._grid(kwh, eur)
        )

    def fixed(self, sums: Sums) -> Account:
        """What the plant pays beside its sized parts and its runs' bills, and so the search leaves out."""
        plants = (
            Account(tuple(self._beside(g).values()), self._pumping(sums, g)) for g in range(len(self._plants))
        )
        return Account.joined([*plants, *map(Account, self._items("plant"))])

    def electricity_kwh(self, sums: Sums) -> np.ndarray:
        """By plant, with all that its circulating pumps take."""
        pumping = [self._pumping(sums, g).grid_kwh for g in range(len(self._shares))]
        return sums["electricity_kwh"] + np.stack(pumping, axis=-1)

    def fixed_parts(self) -> list[dict[str, Any]]:
        """Pipes, substations, boreholes and the cost items of both sides, as `summary.json` lists them."""
        config = self.config
        rows: list[tuple] = [
            (kind, kind, plant.name, "plant", bought)
            for g, plant in enumerate(config.plants)
            for kind, bought in self._beside(g).items()
        ]
        rows += [
            ("item", item.name, item.group, item.side, self._bought(item)) for item in config.costs.items
        ]
        return [
            dict(zip(("kind", "name", "group", "side"), row, strict=False)) | row[-1]._asdict()
            for row in rows
        ]

    @cached_property
    def parts(self) -> list[Purchase]:
        """The catalogue's. They share a lump sum by its prices, and the subsidy by what is eligible."""
        catalogue, totals = self.catalogue, self.catalogue.totals(self.sizes)
        eur, kinds = catalogue.investments(totals), np.array([part.kind for part in catalogue.parts])
        if self.lump_sum_eur is not None:
            covered = kinds != "pv_size"
            eur[covered] = self.lump_sum_eur * shares_of(
                eur[covered] if eur[covered].any() else kinds[covered] == "pump_size"
            )
        eligible = eur * [part.subsidised for part in catalogue.parts]
        subsidy = catalogue.share * min(eligible.sum(), catalogue.cap) * shares_of(eligible)
        rows = zip(
            catalogue.parts, eur.tolist(), subsidy.tolist(), catalogue.charges(totals).tolist(), strict=True
        )
        return [Purchase(paid, part.lifetime_years, part.upkeep, *rest) for part, paid, *rest in rows]

    @cached_property
    def homes(self) -> list[tuple[int, float]]:
        """By building: its plant, and its share of that plant's heat."""
        places, found = (
            {group.name: b for b, group in enumerate(self.config.groups)},
            dict[int, tuple[int, float]](),
        )
        for g in range(len(self.config.plants)):
            members = [places[group.name] for group in self.config.members(g)]
            found |= {
                b: (g, share)
                for b, share in zip(members, shares_of(self.heat_kwh[members]).tolist(), strict=True)
            }
        return [found[b] for b in sorted(found)]

    @cached_property
    def _shares(self) -> np.ndarray:
        """By plant."""
        return shares_of(np.bincount([g for g, _ in self.homes], self.heat_kwh))

    @cached_property
    def _plants(self) -> list[tuple[Purchase, ...]]:
        """Each one's purchases, with its share of those that the heaters have in common."""
        plants, sizes = range(len(self._shares)), np.array(self.sizes)
        meter = Purchase(eur_per_year=self.config.tariff.heating_standing_eur_per_year)
        found = [[meter.share(self._shares[g]), *self._beside(g).values()] for g in plants]
        for part, bought in zip(self.catalogue.parts, self.parts, strict=True):
            if part.group is not None:
                found[part.group].append(bought)
            elif not self._is_unheated(part.kind):
                users = [
                    p.group
                    for p in self.catalogue.parts
                    if p.group is not None and {*p.axes} <= {*part.axes} and sizes[list(p.axes)].any()
                ]
                users = users or list(plants)
                for g, share in zip(users, shares_of(self._shares[users]).tolist(), strict=True):
                    found[g].append(bought.share(share))
        return list(map(tuple, found))

    def _is_unheated(self, kind: str) -> bool:
        return kind == "pv_size" or (kind == "battery_size" and battery_serves_homes(self.config))

    def _beside(self, g: int) -> dict[str, Purchase]:
        """A plant's pipes, substations and boreholes."""
        network, holes = self.config.network_of(g), self.config.plants[g].borefield
        parts = network_parts(network, self.config.members(g)) if network else []
        found = {part.kind: Purchase(*part[1:]) for part in parts}
        if g in self.borefields_m:
            found["boreholes"] = Purchase(
                holes.eur_per_m * self.borefields_m[g], holes.lifetime_years, holes.upkeep
            )
        return found

    def _bought(self, item: Item) -> Purchase:
        life = item.lifetime_years or self.config.costs.lifetime_years
        return Purchase(item.eur, life, item.upkeep, item.subsidy_share * item.eur, item.eur_per_year)

    def _items(self, side: str) -> list[tuple[Purchase, ...]]:
        """By building. An item belongs to a group, to a network's members, or to all."""
        config, found = self.config, [list[Purchase]() for _ in self.homes]
        names = [
            {plain_name(group.name), plain_name(config.plants[g].name)}
            for group, (g, _) in zip(config.groups, self.homes, strict=True)
        ]
        for item in (item for item in config.costs.items if item.side in (side, "both")):
            owners = [b for b, own in enumerate(names) if item.group is None or plain_name(item.group) in own]
            for b, share in zip(owners, shares_of(self.heat_kwh[owners]).tolist(), strict=True):
                found[b].append(self._bought(item).share(share))
        return list(map(tuple, found))

    def _spread(self, key: str) -> list[float]:
        """For the reference: each building pays what it sets itself, and the others share the quarter's
        total.

        A standing charge that the reference does not set is the boiler's.
        """
        config, groups = self.config, self.config.groups
        total, own = getattr(config.reference, key), [getattr(group.reference, key, None) for group in groups]
        if total is None:
            total = getattr(config.boiler, key)
            own = [
                _first(eur, getattr(group.boiler, key, None)) for eur, group in zip(own, groups, strict=True)
            ]
        if sharing := [b for b, eur in enumerate(own) if eur is None]:
            for b, share in zip(sharing, shares_of(self.heat_kwh[sharing]).tolist(), strict=True):
                own[b] = share * total
        return own  # type: ignore[return-value]

    def _energy(self, sums: Sums, g: int) -> Energy:
        """What a battery changes while the heaters rest is shared by heat."""

        def metered(name: str) -> Any:
            rest = sums[name] - sums[f"unheated_{name}"] - sums[f"group_{name}"].sum(axis=-1)
            return sums[f"group_{name}"][..., g] + self._shares[g] * rest

        pumping, fuel_kwh = self._pumping(sums, g), sums["fuel_kwh"][..., g]
        grid = self._grid(metered("import_kwh") + pumping.grid_kwh, metered("import_eur") + pumping.grid_eur)
        return grid._replace(
            feed_in_eur=metered("export_eur"),
            fuel_kwh=fuel_kwh,
            fuel_eur=sums["fuel_eur"][..., g],
            fuel_kg=self.config.emissions.fuel_kg_per_kwh * fuel_kwh,
            other_eur=self._shares[g] * sums["other_eur"],
        )

    def _pumping(self, sums: Sums, g: int) -> Energy:
        """A network's circulating pumps, for the boiler's heat. For other heat they are part of the runs."""
        network = self.config.network_of(g)
        kwh = (network.pumping if network else 0.0) * sums["boiler_heat_kwh"][..., g]
        return self._grid(kwh, self.grid_eur_per_kwh * kwh)

    def _grid(self, kwh: Any, eur: Any) -> Energy:
        return Energy(kwh, eur, self.config.emissions.grid_kg_per_kwh * kwh)


def _first(*values: Any) -> Any:
    return next((value for value in values if value is not None), None)
