"""The designs that a search may choose from, and what they cost a year."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from quarteropt.accounts.parts import Catalogue
from quarteropt.config.decisions import axes_of, least_storage_per_pump_kw
from quarteropt.config.schema import Config
from quarteropt.config.study import Offer
from quarteropt.dispatch.design import Design, places
from quarteropt.dispatch.plant import BACKUPS

# A design as the number of its choice on each axis, from 0.
Units = tuple[int, ...]


class Tie(NamedTuple):
    tank: int
    pump: int
    kwh_per_kw: float


class DesignSpace:
    """`choices` are each axis's sizes. The `catalogue` has their prices.

    In each of the `ties`, a tank's size must be at least a multiple of a pump's.
    """

    def __init__(self, config: Config) -> None:
        self.groups, self.axes = len(config.plants), list(axes_of(config))
        self.choices = [
            np.array([axis.size(amount) for amount in axis.choice.amounts], float) for axis in self.axes
        ]
        self.pumps = [group.space_heating.pumps + group.hot_water.pumps for group in config.plants]
        self.upper = np.array([len(sizes) - 1 for sizes in self.choices])
        self.free = np.flatnonzero(self.upper).tolist()
        self.pv_axis = int(places(self.groups)["pv_size"])
        at, ratios = places(self.groups), least_storage_per_pump_kw(config)
        self.ties = [
            Tie(int(at["storage_size"][g, u]), int(at["pump_size"][g]), float(ratios[g, u]))
            for g, u in np.argwhere(ratios).tolist()
        ]
        self.catalogue = Catalogue(config, self.axes)
        self.meters_eur = config.households_standing_eur + config.tariff.heating_standing_eur_per_year

    def sized(self, *kinds: str) -> bool:
        return any(self.axes[k].kind.name in kinds for k in self.free)

    @property
    def sizes_heaters(self) -> bool:
        return self.sized("pump_size", *(f"{backup.name}_size" for backup in BACKUPS))

    def design(self, units: Sequence[int] | np.ndarray) -> Design:
        return Design(
            self.groups, tuple(float(sizes[k]) for sizes, k in zip(self.choices, units, strict=True))
        )

    def axes_in(self, group: int | None) -> list[int]:
        """The open axes of a group's plant, or those that the quarter shares."""
        return [k for k in self.free if self.axes[k].group == group]

    def nearest(self, design: Design) -> Units:
        pairs = zip(self.choices, design.sizes, strict=True)
        return self.clip(np.array([np.abs(sizes - size).argmin() for sizes, size in pairs]))

    def clip(self, units: np.ndarray) -> Units:
        """Within the choices. A tank grows to what its pumps ask for, and they shrink where it cannot."""
        units = np.clip(units, 0, self.upper).astype(int)
        for tank, pump, ratio in self.ties:
            units[pump] = min(units[pump], (ratio * self.choices[pump] <= self.choices[tank][-1]).sum() - 1)
        for tank, pump, ratio in self.ties:
            least = np.searchsorted(self.choices[tank], ratio * self.choices[pump][units[pump]])
            units[tank] = max(units[tank], least)
        return tuple(units.tolist())

    def start(self) -> Units:
        return self.nearest(Design(self.groups, tuple(axis.size(axis.choice.start) for axis in self.axes)))

    def capital(self, design: Design) -> float:
        """A year's annuities and upkeep, less the subsidy's."""
        return self.yearly(design) - self.standing(design)

    def standing(self, design: Design) -> float:
        return self.meters_eur + float(self.catalogue.charges(self.catalogue.totals(design.sizes)).sum())

    def yearly(self, design: Design) -> float:
        """All that no operation changes: the capital, and the standing charges."""
        prices, totals = self.catalogue, self.catalogue.totals(design.sizes)
        return self.meters_eur + float(prices.yearly(totals).sum()) - prices.relief * prices.granted(totals)

    def eligible(self, design: Design) -> float:
        """The investment that is subsidised, before the cap."""
        return float(self.catalogue.eligible(self.catalogue.totals(design.sizes)).sum())

    def investments(self, design: Design, by_part: Sequence[float] | None = None) -> np.ndarray:
        """By axis. Those of one part share its price, which by default is the catalogue's, by their sizes."""
        totals = self.catalogue.totals(design.sizes)
        eur = self.catalogue.investments(totals) if by_part is None else np.array(by_part)
        return eur / np.where(totals > 0, totals, 1) @ self.catalogue.sums * design.sizes

    def jumps(self, k: int) -> bool:
        """Whether an axis's least choice spares a fixed price."""
        least, choice = self.choices[k][0], self.axes[k].choice
        return bool(choice.owned or (not least and (choice.fixed_eur or choice.price_list)))

    def optional_in(self, group: int) -> list[int]:
        """The axes of a group's boiler, if it may go without one, and that saves more than its last kW."""
        for part in self.catalogue.parts:
            own = [k for k in part.axes if self.axes[k].group == group]
            if (
                len(own) > 1
                and (part.charge or part.investment[0])
                and not any(self.choices[k][0] for k in own)
            ):
                return [k for k in own if k in self.free]
        return []

    def describe(self, design: Design) -> dict[str, Any]:
        """A design as it stands in `summary.json`: a list of records for each kind, or one size."""
        found: dict[str, Any] = {}
        for axis, size in zip(self.axes, design.sizes, strict=True):
            if not axis.choice.present:
                continue
            if axis.kind.dims:
                place = {"group": axis.group_name} | ({"use": axis.use} if axis.use else {})
                record = axis.choice.record(axis.amount(size), size) if axis.choice.record else {"size": size}
                found.setdefault(axis.kind.summary_key, []).append(place | record)
            else:
                found[axis.kind.summary_key] = size
        return found

    def parts(self, design: Design, by_part: Sequence[float] | None = None) -> list[dict[str, Any]]:
        """Each axis in the users' words and amounts, with its investment and the limits that it stands at."""
        return [
            axis.label
            | {
                "amount": axis.amount(size),
                "size": size,
                "investment_eur": eur,
                "sized": axis.free,
                "at_least_of": axis.choice.keys[0] if size <= sizes[0] else None,
                "at_most_of": axis.choice.keys[1] if size >= sizes[-1] else None,
            }
            for axis, size, sizes, eur in zip(
                self.axes, design.sizes, self.choices, self.investments(design, by_part).tolist(), strict=True
            )
            if axis.choice.present
        ]

    def offered(self, offer: Offer, design: Design) -> Design:
        """What the offer leaves open is as in the design."""
        return self.with_amounts(design, {k: axis.choice.offered(offer) for k, axis in enumerate(self.axes)})

    def with_amounts(self, design: Design, amounts: Mapping[int, float | None]) -> Design:
        """The design with other amounts on some axes, which need not be among their choices."""
        sizes = {k: self.axes[k].size(amount) for k, amount in amounts.items() if amount is not None}
        return Design(self.groups, tuple(float(sizes.get(k, size)) for k, size in enumerate(design.sizes)))
