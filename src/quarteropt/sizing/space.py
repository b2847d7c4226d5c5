"""The designs that a search may choose from, and what they cost a year (eq. 14)."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from quarteropt.config.decisions import axes_of, least_storage_per_pump_kw
from quarteropt.config.money import annuity_factor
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
    """`choices` are each axis's sizes. Yearly capital with upkeep is `fixed_cost + price @ sizes`.

    Each euro of the `subsidised` investment, a constant and slopes, takes `relief` off it up to the cap.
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
        self._upkeep = np.array([axis.choice.upkeep for axis in self.axes])
        annuity = [annuity_factor(config.costs.interest_rate, a.choice.lifetime_years) for a in self.axes]
        fixed, per_size = np.array(
            [(a.investment(0), a.investment(1) - a.investment(0)) for a in self.axes]
        ).T
        self.price, self.fixed_cost = (
            (annuity + self._upkeep) * per_size,
            float((annuity + self._upkeep) @ fixed),
        )
        costs, granted = config.costs, np.array([axis.choice.subsidised for axis in self.axes])
        self.subsidised = np.array([granted @ fixed, *(granted * per_size)])
        self.subsidy_cap = np.inf if costs.subsidy_cap_eur is None else costs.subsidy_cap_eur
        self._share, self.standing = costs.subsidy_share, config.standing_eur
        self.relief = self._share * annuity_factor(costs.interest_rate, costs.lifetime_years)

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
        return self.fixed_cost + float(self.price @ design.sizes) - self.relief * self._granted(design)

    def yearly(self, design: Design) -> float:
        """All that no operation changes: the capital, and the standing charges."""
        return self.capital(design) + self.standing

    def subsidy(self, design: Design) -> float:
        return self._share * self._granted(design)

    def eligible(self, design: Design) -> float:
        """The investment that is subsidised, before the cap."""
        return float(self.subsidised @ (1.0, *design.sizes)) if self._share else 0.0

    def _granted(self, design: Design) -> float:
        return min(self.eligible(design), self.subsidy_cap)

    def investments(self, design: Design) -> np.ndarray:
        return np.array([axis.investment(size) for axis, size in zip(self.axes, design.sizes, strict=True)])

    def upkeep(self, design: Design) -> float:
        return float(self._upkeep @ self.investments(design))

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

    def parts(self, design: Design) -> list[dict[str, Any]]:
        """Each axis in the users' words and amounts, with its investment and the limits that it stands at."""
        return [
            axis.label
            | {
                "amount": axis.amount(size),
                "size": size,
                "investment_eur": axis.investment(size),
                "sized": axis.free,
                "at_least_of": axis.choice.keys[0] if size <= sizes[0] else None,
                "at_most_of": axis.choice.keys[1] if size >= sizes[-1] else None,
            }
            for axis, size, sizes in zip(self.axes, design.sizes, self.choices, strict=True)
            if axis.choice.present
        ]

    def offered(self, offer: Offer, design: Design) -> Design:
        """What the offer leaves open is as in the design."""
        return self.with_amounts(design, {k: axis.choice.offered(offer) for k, axis in enumerate(self.axes)})

    def with_amounts(self, design: Design, amounts: Mapping[int, float | None]) -> Design:
        """The design with other amounts on some axes, which need not be among their choices."""
        sizes = {k: self.axes[k].size(amount) for k, amount in amounts.items() if amount is not None}
        return Design(self.groups, tuple(float(sizes.get(k, size)) for k, size in enumerate(design.sizes)))
