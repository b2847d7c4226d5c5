"""What the plant is worth to its owner: the price of its heat, its CO2, and whether it beats a boiler alone.

The *unheated quarter* has the same PV and households, and no heating. The *heating's* cost is what the
quarter pays beyond that, so the PV's gain on the households is credited to neither plant nor reference.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from quarteropt.config.money import annuity_factor, levelling, present_value_factor
from quarteropt.config.schema import Config
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.tally import FIELDS
from quarteropt.sizing.alone import heat_shares
from quarteropt.sizing.outcome.risk import short_circuits
from quarteropt.sizing.space import DesignSpace
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import year_weight

# A year's tallies by name. With the years last, those of all.
Sums = dict[str, Any]


class Purchase(NamedTuple):
    eur: float
    lifetime_years: float
    upkeep: float


@dataclass(frozen=True)
class Heating:
    """One way to heat the quarter, beyond the unheated one. The bills are a year's, at levelled prices.

    `electricity_eur` includes the feed-in that the heaters forgo, and both bills include any price on CO2.
    """

    config: Config
    purchases: Sequence[Purchase]
    subsidy_eur: float
    standing_eur: float
    fuel_kwh: float
    fuel_eur: float
    grid_kwh: float = 0.0
    electricity_eur: float = 0.0
    lost_feed_in_eur: float = 0.0
    other_eur: float = 0.0

    @classmethod
    def joined(cls, parts: Sequence["Heating"]) -> "Heating":
        sums = (sum(getattr(part, field.name) for part in parts) for field in fields(cls)[2:])
        return cls(parts[0].config, [bought for part in parts for bought in part.purchases], *sums)

    @property
    def co2_t(self) -> float:
        emissions = self.config.emissions
        return (emissions.grid_kg_per_kwh * self.grid_kwh + emissions.fuel_kg_per_kwh * self.fuel_kwh) / 1000

    @property
    def items(self) -> dict[str, float]:
        costs = self.config.costs
        annuities = sum(p.eur * annuity_factor(costs.interest_rate, p.lifetime_years) for p in self.purchases)
        return {
            "capital": annuities
            - self.subsidy_eur * annuity_factor(costs.interest_rate, costs.lifetime_years),
            "upkeep": sum(p.eur * p.upkeep for p in self.purchases),
            "electricity": self.electricity_eur,
            "fuel": self.fuel_eur,
            "standing": self.standing_eur,
            "other": self.other_eur,
        }

    @property
    def total(self) -> float:
        return sum(self.items.values())

    def described(self) -> dict[str, Any]:
        return {
            "investment_eur": sum(p.eur for p in self.purchases) - self.subsidy_eur,
            "annual_cost_eur": {"total": self.total, **self.items},
            "fuel_kwh": self.fuel_kwh,
            "co2_t": self.co2_t,
        }

    def spent(self, years: float) -> float:
        """The present value of all that is paid within so many years.

        A part that wears out costs its annuity from then on. One that outlasts the span is credited with its
        remaining annuities at the end. So over the whole span, this is worth as much as `total` each year.
        """
        costs, ((grid_factor, grid_co2), (fuel_factor, fuel_co2)) = self.config.costs, levelling(self.config)
        interest, span = costs.interest_rate, costs.lifetime_years
        bought = sum(
            p.eur
            * annuity_factor(interest, p.lifetime_years)
            * present_value_factor(interest, span if years == span else max(years, p.lifetime_years))
            for p in self.purchases
        )
        grid = self.electricity_eur - self.lost_feed_in_eur - grid_co2 * self.grid_kwh
        fuel = self.fuel_eur - fuel_co2 * self.fuel_kwh
        first_year = (
            (grid / grid_factor, costs.electricity_rise),
            (fuel / fuel_factor, costs.fuel_rise),
            (self.total - self.items["capital"] - grid - fuel, 0.0),
        )
        running = sum(eur * present_value_factor(interest, years, rise) for eur, rise in first_year)
        return bought - self.subsidy_eur + running


def worth(study: Study) -> dict[str, Any]:
    """The keys of `summary.json` on money and CO2. No penalty for unmet heat is part of them."""
    config, space, design, weight = study.config, study.space, study.design, year_weight(study.config.time)
    years = {name: weight * np.moveaxis(study.tallies[name], 0, -1) for name in FIELDS}
    mean = {name: values.mean(axis=-1) for name, values in years.items()}
    shares = heat_shares(mean["demand_kwh"])
    plants, heat = _plants(config, space, design, mean, shares), float(mean["demand_kwh"].sum())
    plant, short = Heating.joined(plants), short_circuits(study).any(axis=2).sum(axis=0)
    unheated_t = config.emissions.grid_kg_per_kwh * float(mean["unheated_import_kwh"]) / 1000
    found: dict[str, Any] = {
        "subsidy_eur": plant.subsidy_eur,
        **_performance(plant, mean, slice(None)),
        "co2_t": unheated_t + plant.co2_t,
        "heating": plant.described() | {"electricity_kwh": float(mean["electricity_kwh"].sum())},
        "accounted_years": len(study.tallies),
        "groups": [
            {"name": group.name, **_performance(own, mean, g), **own.described()}
            | {"electricity_kwh": float(mean["electricity_kwh"][g]), "years_with_unmet_heat": int(short[g])}
            | {"saving_eur": None}
            for g, (group, own) in enumerate(zip(config.plants, plants, strict=True))
        ],
    }
    if config.reference is None:
        return found
    boilers, costs = _references(config, mean, shares), config.costs
    for group, own, other in zip(found["groups"], plants, boilers, strict=True):
        group |= {"saving_eur": other.total - own.total, "reference": other.described()}
    boiler, roofs = Heating.joined(boilers), Heating(config, _purchases(space, design, "pv_size"), 0, 0, 0, 0)
    homes_eur = mean["unheated_import_eur"] - mean["unheated_export_eur"] + mean["surcharge_eur"]
    unheated_eur = roofs.total + config.households_standing_eur + float(homes_eur)
    by_year = _references(config, years, shares), _plants(config, space, design, years, shares)
    savings = np.subtract(*[Heating.joined(way).total for way in by_year])
    times = np.append(np.arange(0.0, costs.lifetime_years), costs.lifetime_years)
    spent = [np.array([way.spent(time) for time in times.tolist()]) for way in (plant, boiler)]
    # What the saving gains with each euro that a kWh of fuel costs more in the first year.
    slope = levelling(config)[1][0] * (boiler.fuel_kwh - plant.fuel_kwh)
    saving, prices = (
        boiler.total - plant.total,
        {config.boiler_of(g).fuel_eur_per_kwh for g in range(space.groups)},
    )
    found["reference"] = {
        "annual_cost_eur": unheated_eur + boiler.total,
        "heat_price_eur_per_kwh": _ratio(boiler.total, heat),
        "co2_t": unheated_t + boiler.co2_t,
        "heating": boiler.described(),
        "saving_eur": saving,
        "saving_range_eur": [float(savings.min()), float(savings.max())],
        "payback_years": payback_years(times, spent[1] - spent[0]),
        "break_even_fuel_eur_per_kwh": prices.pop() - saving / slope
        if len(prices) == 1 and abs(slope) > 1e-3 * boiler.fuel_kwh
        else None,
        "cumulative_cost_eur": {
            "years": times.tolist(),
            "plant": spent[0].tolist(),
            "reference": spent[1].tolist(),
        },
    }
    return found


def heating_costs(study: Study, tallies: np.ndarray) -> list[float]:
    """Each group's, a year."""
    mean = {name: year_weight(study.config.time) * tallies[name].mean(axis=0) for name in FIELDS}
    plants = _plants(study.config, study.space, study.design, mean, heat_shares(mean["demand_kwh"]))
    return [plant.total for plant in plants]


def _performance(plant: Heating, mean: Sums, groups: int | slice) -> dict[str, Any]:
    names = "demand_kwh", "electric_heat_kwh", "boiler_heat_kwh", "electricity_kwh"
    heat, electric, burnt, electricity = (float(mean[name][groups].sum()) for name in names)
    return {
        "heat_demand_kwh": heat,
        "heat_price_eur_per_kwh": _ratio(plant.total, heat),
        "seasonal_performance_factor": _ratio(electric, electricity),
        "boiler_heat_share": _ratio(burnt, burnt + electric),
    }


def payback_years(times: np.ndarray, lead_eur: np.ndarray) -> float | None:
    """From when on the plant has cost no more than the reference, or None if it ends behind."""
    behind = np.flatnonzero(lead_eur < -0.005)
    if not len(behind):
        return 0.0
    if (last := behind[-1]) == len(times) - 1:
        return None
    return float(np.interp(0, lead_eur[last : last + 2], times[last : last + 2]))


def _ratio(above: float, below: float) -> float | None:
    return above / below if below > 1e-6 else None


def _purchases(space: DesignSpace, design: Design, whose: int | str, share: float = 1.0) -> list[Purchase]:
    """Of a group, or of one of the quarter's kinds."""
    return [
        Purchase(share * axis.investment(size), axis.choice.lifetime_years, axis.choice.upkeep)
        for axis, size in zip(space.axes, design.sizes, strict=True)
        if whose in (axis.group, axis.kind.name)
    ]


def _spread(config: Config, section: str, key: str, groups: list[int], shares: np.ndarray) -> list[float]:
    """Each of these groups pays what it sets itself. Those that set nothing share the quarter's total."""
    own = {g: config.own_setting(g, section, key) for g in groups}
    sharing = [g for g in groups if own[g] is None]
    total = getattr(getattr(config, section), key)
    own |= dict(zip(sharing, (total * heat_shares(shares[sharing])).tolist(), strict=True)) if sharing else {}
    return [own.get(g, 0.0) for g in range(len(shares))]


def _plants(
    config: Config, space: DesignSpace, design: Design, year: Sums, shares: np.ndarray
) -> list[Heating]:
    """A battery counts on the heaters' side. It is shared by heat, with what it does while they rest."""
    groups = list(range(space.groups))
    standing = _spread(
        config, "boiler", "standing_eur_per_year", list(filter(config.plans_boiler_in, groups)), shares
    )
    eligible = np.zeros(space.groups)
    for axis, eur in zip(space.axes, space.investments(design), strict=True):
        eligible[axis.group or 0] += eur * axis.choice.subsidised

    def metered(name: str, g: int) -> Any:
        rest = year[name] - year[f"unheated_{name}"] - year[f"group_{name}"].sum(axis=0)
        return year[f"group_{name}"][g] + shares[g] * rest

    return [
        Heating(
            config,
            [*_purchases(space, design, g), *_purchases(space, design, "battery_size", shares[g])],
            space.subsidy(design) * heat_shares(eligible)[g],
            standing[g] + shares[g] * config.tariff.heating_standing_eur_per_year,
            year["fuel_kwh"][g],
            year["fuel_eur"][g],
            metered("import_kwh", g),
            metered("import_eur", g) - metered("export_eur", g),
            -metered("export_eur", g),
            shares[g] * year["other_eur"],
        )
        for g in groups
    ]


def _references(config: Config, year: Sums, shares: np.ndarray) -> list[Heating]:
    groups, (factor, co2_eur), found = list(range(len(shares))), levelling(config)[1], []
    standing = _spread(config, "boiler", "standing_eur_per_year", groups, shares)
    for g, eur in enumerate(_spread(config, "reference", "investment_eur", groups, shares)):
        reference, price = config.reference_of(g), factor * config.boiler_of(g).fuel_eur_per_kwh + co2_eur
        assert reference is not None
        boiler, fuel_kwh = (
            Purchase(eur, config.costs.lifetime_years, reference.upkeep),
            year["demand_kwh"][g] / reference.efficiency,
        )
        found.append(Heating(config, [boiler], 0.0, standing[g], fuel_kwh, price * fuel_kwh))
    return found
