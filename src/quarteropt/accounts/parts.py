"""What each choice of a size costs. The search, its bound and the accounts all read it here (eq. 14)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from quarteropt.accounts.interest import annuity_factor
from quarteropt.config.decisions import Axis, Choice
from quarteropt.config.schema import Config

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Part:
    """What is bought as one, by the sum of the sizes on these `axes`. At size zero it costs nothing.

    `investment` is straight between these `sizes`, and goes on at `beyond` a unit. The size `owned` is there
    already. `charge` is due each year, and `charge_per_size` too.
    """

    axes: tuple[int, ...]
    group: int | None
    kind: str
    sizes: Sequence[float] = (0.0,)
    investment: Sequence[float] = (0.0,)
    beyond: float = 0.0
    owned: float = 0.0
    lifetime_years: float = 1.0
    upkeep: float = 0.0
    subsidised: bool = False
    charge: float = 0.0
    charge_per_size: float = 0.0


class Catalogue:
    """The prices of a config's `parts`, for their sizes along the last axis of `totals`.

    Each euro of the `eligible` investment takes `relief` off the yearly cost, up to the `cap`.
    """

    def __init__(self, config: Config, axes: Sequence[Axis]) -> None:
        costs, self.parts = config.costs, [*_bought(config, axes), *_shared_charge(config, axes)]
        self.sums = np.array([np.isin(range(len(axes)), part.axes) for part in self.parts], float)
        self.share, self.cap = (
            costs.subsidy_share,
            np.inf if costs.subsidy_cap_eur is None else costs.subsidy_cap_eur,
        )
        self.relief = self.share * annuity_factor(costs.interest_rate, costs.lifetime_years)
        self.annuity = np.array([annuity_factor(costs.interest_rate, p.lifetime_years) for p in self.parts])
        self.upkeep, self._owned, self._beyond, self._charge, self._per_size = (
            self._column(name) for name in ("upkeep", "owned", "beyond", "charge", "charge_per_size")
        )
        self._subsidised = self._column("subsidised") * bool(self.share)
        self._last_size, self._last_eur = self._column("sizes", -1), self._column("investment", -1)
        self._listed = [p for p, part in enumerate(self.parts) if len(part.sizes) > 1]

    def totals(self, sizes: Any) -> np.ndarray:
        """Each part's size, from a design's."""
        return np.asarray(sizes) @ self.sums.T

    def investments(self, totals: np.ndarray) -> np.ndarray:
        eur = self._last_eur + self._beyond * (totals - self._last_size)
        for p in self._listed:
            sizes, listed = self.parts[p].sizes, self.parts[p].investment
            eur[..., p] = np.where(
                totals[..., p] < sizes[-1], np.interp(totals[..., p], sizes, listed), eur[..., p]
            )
        return eur * ((totals > _ROUNDING) & (np.abs(totals - self._owned) > _ROUNDING))

    def charges(self, totals: np.ndarray) -> np.ndarray:
        return self._charge * (totals > _ROUNDING) + self._per_size * totals

    def yearly(self, totals: np.ndarray) -> np.ndarray:
        """Annuity, upkeep and charges, before the subsidy."""
        return (self.annuity + self.upkeep) * self.investments(totals) + self.charges(totals)

    def eligible(self, totals: np.ndarray) -> np.ndarray:
        return self._subsidised * self.investments(totals)

    def granted(self, totals: np.ndarray) -> float:
        """The investment on which the subsidy is paid."""
        return min(float(self.eligible(totals).sum()), self.cap)

    def table(self, p: int, sizes: np.ndarray) -> np.ndarray:
        """One part's `yearly` and `eligible` at these sizes of it."""
        totals = np.outer(sizes, np.arange(len(self.parts)) == p)
        return np.array([self.yearly(totals)[:, p], self.eligible(totals)[:, p]])

    def _column(self, name: str, at: int | None = None) -> np.ndarray:
        values = (getattr(part, name) for part in self.parts)
        return np.array([value if at is None else value[at] for value in values], float)


def _bought(config: Config, axes: Sequence[Axis]) -> Iterator[Part]:
    for (kind, group, _), own in groupby(range(len(axes)), lambda k: axes[k].part):
        places = tuple(own)
        choice = axes[places[0]].choice
        # Elements of 0 kW have no size, and so no price.
        per_amount = choice.size_per_amount or 1.0
        amounts, eur, beyond = _price_curve(choice)
        yield Part(
            places, group, kind, [per_amount * amount for amount in amounts], eur, beyond / per_amount,
            axes[places[0]].size(choice.owned), choice.lifetime_years, choice.upkeep, choice.subsidised,
            choice.eur_per_year, choice.eur_per_amount_year / per_amount,
        )  # fmt: skip


def _price_curve(choice: Choice) -> tuple[list[float], list[float], float]:
    """Below a price list, its smallest unit is bought. Above it, each kW or litre costs as in its largest."""
    if not choice.price_list:
        return [0.0], [choice.fixed_eur], choice.eur_per_amount
    amounts = sorted(choice.price_list)
    listed = [choice.price_list[amount] for amount in amounts]
    return [0.0, *amounts], [choice.fixed_eur + eur for eur in (listed[0], *listed)], listed[-1] / amounts[-1]


def _shared_charge(config: Config, axes: Sequence[Axis]) -> Iterator[Part]:
    """The quarter's charge for fuel is due once, if any boiler without a charge of its own is there."""
    sharing = tuple(
        k
        for k, axis in enumerate(axes)
        if axis.kind.name == "boiler_size"
        and config.own_setting(axis.group or 0, "boiler", "standing_eur_per_year") is None
    )
    if sharing and config.boiler.standing_eur_per_year:
        groups = {axes[k].group for k in sharing}
        group = groups.pop() if len(groups) == 1 else None
        yield Part(sharing, group, "standing", charge=config.boiler.standing_eur_per_year)
