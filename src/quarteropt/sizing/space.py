"""The designs that a search may choose from, and what they cost a year (eq. 14)."""

from dataclasses import dataclass

import numpy as np

from quarteropt.axes import USES
from quarteropt.config.schema import Config

# A design as whole units, and as kWh and kWp. Both list the tanks group by group, then PV, then battery.
Units = tuple[int, ...]
Sizes = tuple[float, ...]


def annuity_factor(interest_rate: float, lifetime_years: float) -> float:
    """Share of an investment that falls due each year (ANF in eq. 14)."""
    if interest_rate == 0:
        return 1 / lifetime_years
    return interest_rate / (1 - (1 + interest_rate) ** -lifetime_years)


@dataclass(frozen=True)
class DesignSpace:
    """Each size is a whole number of `unit`s from `lower` to `upper`; a fixed size is one unit of itself.

    `price` is in EUR a year per kWh or kWp, and `fixed_cost` covers all that is not sized.
    """

    unit: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    price: np.ndarray
    fixed_cost: float

    def sizes(self, units: Units) -> Sizes:
        return tuple(np.round(self.unit * units, 9).tolist())

    def units(self, sizes: Sizes) -> Units | None:
        """The inverse of `sizes`, or None for a design outside this space."""
        units = self.clip(np.rint(np.divide(sizes, self.unit)))
        return units if self.sizes(units) == sizes else None

    def clip(self, units: np.ndarray) -> Units:
        return tuple(np.clip(units, self.lower, self.upper).astype(int).tolist())

    def start(self, tank_units: int) -> Units:
        """All tanks alike, all the PV and the smallest battery."""
        return self.clip(np.array([*[tank_units] * (len(self.unit) - 2), self.upper[-2], self.lower[-1]]))

    def capital(self, sizes: Sizes) -> float:
        return self.fixed_cost + float(self.price @ sizes)


def design_space(config: Config) -> DesignSpace:
    costs, pv, battery = config.costs, config.pv, config.battery
    annuity = annuity_factor(costs.interest_rate, costs.lifetime_years)
    axes = []
    investment = costs.pv_fixed_eur if pv.roofs else 0.0
    for group in config.groups:
        for use in USES:
            tank, circuit = getattr(config.tanks, use), getattr(group, use)
            if circuit.fixed_litres is None:
                axis = _stepped(tank.unit_litres * tank.kwh_per_litre, circuit.max_litres / tank.unit_litres)
            else:
                axis = _fixed(circuit.fixed_litres * tank.kwh_per_litre)
            axes.append((*axis, annuity * costs.tank_eur_per_litre / tank.kwh_per_litre))
            investment += costs.tank_fixed_eur
            investment += circuit.pumps * (costs.pump_fixed_eur + costs.pump_eur_per_kw * group.pump.rated_kw)
            investment += circuit.elements * (
                costs.element_fixed_eur + costs.element_eur_per_kw * circuit.element_kw
            )
    axis = _stepped(pv.unit_kwp, pv.kwp / pv.unit_kwp) if pv.optimise else _fixed(pv.kwp)
    axes.append((*axis, annuity * costs.pv_eur_per_kwp))
    axis = (battery.module_kwh, battery.min_modules, battery.max_modules) if battery.enabled else _fixed(0)
    per_kwh = battery.eur_per_kwh + battery.eur_per_kw * battery.module_kw / battery.module_kwh
    axes.append((*axis, annuity_factor(costs.interest_rate, battery.lifetime_years) * per_kwh))
    unit, lower, upper, price = map(np.array, zip(*axes, strict=True))
    return DesignSpace(unit, lower, upper, price, annuity * investment)


def _stepped(unit: float, most: float) -> tuple[float, int, int]:
    return unit, 0, int(most + 1e-9)


def _fixed(size: float) -> tuple[float, int, int]:
    return (size, 1, 1) if size > 0 else (1.0, 0, 0)


def describe_design(config: Config, sizes: Sizes) -> dict:
    """A design as it stands in `summary.json`."""
    tanks = [(group.name, use) for group in config.groups for use in USES]
    return {
        "tanks": [
            {
                "group": name,
                "use": use,
                "litres": _tidy(kwh / getattr(config.tanks, use).kwh_per_litre),
                "kwh": kwh,
            }
            for (name, use), kwh in zip(tanks, sizes, strict=False)
        ],
        "pv_kwp": sizes[-2],
        "battery_kwh": sizes[-1],
    }


def sizes_of(design: dict) -> Sizes:
    """The inverse of `describe_design`."""
    return (*(tank["kwh"] for tank in design["tanks"]), design["pv_kwp"], design["battery_kwh"])


def _tidy(litres: float) -> float:
    litres = round(litres, 4)
    return int(litres) if litres.is_integer() else litres
