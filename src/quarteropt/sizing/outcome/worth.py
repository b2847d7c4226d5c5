"""What the plant is worth to its owner: the price of its heat, its CO2, and whether it beats a boiler alone.

The *unheated quarter* has the same PV and households, and no heating. The *heating's* cost is what the
quarter pays beyond that, so the PV's gain on the households is credited to neither plant nor reference.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from quarteropt.config.money import annuity_factor, present_value_factor
from quarteropt.config.schema import Config
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.schedule import Schedule
from quarteropt.dispatch.window import Window
from quarteropt.sizing.prices import levelling
from quarteropt.sizing.space import DesignSpace
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import year_weight


class Tally(NamedTuple):
    """A year's sums. `unheated` marks the unheated quarter's, and `electric` those of pumps and elements."""

    heat_kwh: float
    electric_heat_kwh: float
    boiler_heat_kwh: float
    electricity_kwh: float
    fuel_kwh: float
    grid_kwh: float
    unheated_grid_kwh: float
    energy_eur: float
    unheated_energy_eur: float
    lost_feed_in_eur: float
    fuel_eur: float
    other_eur: float


def tally(year: Window, design: Design, schedule: Schedule, weight: float) -> Tally:
    """`weight` scales the horizon to a year."""
    flows, net = schedule.flows, year.net_demand(design)
    bought, surplus = np.maximum(net, 0), np.maximum(-net, 0)
    unheated = year.buy_price * bought - year.sell_price * surplus
    boiler_heat = flows["boiler_heat"].sum(axis=-1) if year.has_boiler else 0.0
    sums = (
        year.heat_demand,
        flows["pump_heat"] + flows["element_heat"],
        boiler_heat,
        schedule.heating_power(year),
        boiler_heat / year.boiler_efficiency if year.has_boiler else 0.0,
        flows["grid_import"],
        bought,
        schedule.energy_cost,
        unheated + year.household_surcharge(design["pv_size"]),
        year.sell_price * (surplus - flows["feed_in"]),
        schedule.fuel_cost,
        schedule.other_cost,
    )
    return Tally(*(weight * float(np.sum(values)) for values in sums))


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
    weight, cells = year_weight(study.config.time), study.problem.cells
    years = [tally(cells.year(s), study.design, study.schedule(s), weight) for s in range(cells.scenarios)]
    return worth_of(study.config, study.space, study.design, years)


def worth_of(config: Config, space: DesignSpace, design: Design, years: Sequence[Tally]) -> dict[str, Any]:
    mean = Tally(*np.mean(years, axis=0).tolist())
    plant = _plant(config, space, design, mean)
    unheated_t = config.emissions.grid_kg_per_kwh * mean.unheated_grid_kwh / 1000
    found = {
        "subsidy_eur": plant.subsidy_eur,
        "heat_demand_kwh": mean.heat_kwh,
        "heat_price_eur_per_kwh": _ratio(plant.total, mean.heat_kwh),
        "seasonal_performance_factor": _ratio(mean.electric_heat_kwh, mean.electricity_kwh),
        "boiler_heat_share": _ratio(mean.boiler_heat_kwh, mean.boiler_heat_kwh + mean.electric_heat_kwh),
        "co2_t": unheated_t + plant.co2_t,
        "heating": plant.described() | {"electricity_kwh": mean.electricity_kwh},
    }
    if config.reference is None:
        return found
    boiler, costs = _reference(config, mean), config.costs
    roofs = sum(
        p.eur * (annuity_factor(costs.interest_rate, p.lifetime_years) + p.upkeep)
        for p in _purchases(space, design, pv=True)
    )
    unheated_eur = roofs + config.households_standing_eur + mean.unheated_energy_eur
    savings = [_reference(config, year).total - _plant(config, space, design, year).total for year in years]
    times = np.append(np.arange(0.0, costs.lifetime_years), costs.lifetime_years)
    own, other = (np.array([way.spent(time) for time in times.tolist()]) for way in (plant, boiler))
    # What the saving gains with each euro that a kWh of fuel costs more in the first year.
    slope = levelling(config)[1][0] * (boiler.fuel_kwh - plant.fuel_kwh)
    saving = boiler.total - plant.total
    found["reference"] = {
        "annual_cost_eur": unheated_eur + boiler.total,
        "heat_price_eur_per_kwh": _ratio(boiler.total, mean.heat_kwh),
        "co2_t": unheated_t + boiler.co2_t,
        "heating": boiler.described(),
        "saving_eur": saving,
        "saving_range_eur": [min(savings), max(savings)],
        "payback_years": payback_years(times, other - own),
        "break_even_fuel_eur_per_kwh": config.boiler.fuel_eur_per_kwh - saving / slope
        if abs(slope) > 1e-3 * boiler.fuel_kwh
        else None,
        "cumulative_cost_eur": {"years": times.tolist(), "plant": own.tolist(), "reference": other.tolist()},
    }
    return found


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


def _purchases(space: DesignSpace, design: Design, pv: bool) -> list[Purchase]:
    return [
        Purchase(axis.investment(size), axis.choice.lifetime_years, axis.choice.upkeep)
        for axis, size in zip(space.axes, design.sizes, strict=True)
        if (axis.kind.name == "pv_size") == pv
    ]


def _plant(config: Config, space: DesignSpace, design: Design, year: Tally) -> Heating:
    """A battery counts on the heaters' side."""
    return Heating(
        config,
        _purchases(space, design, pv=False),
        space.subsidy(design),
        config.standing_eur - config.households_standing_eur,
        year.fuel_kwh,
        year.fuel_eur,
        year.grid_kwh - year.unheated_grid_kwh,
        year.energy_eur - year.unheated_energy_eur,
        year.lost_feed_in_eur,
        year.other_eur,
    )


def _reference(config: Config, year: Tally) -> Heating:
    assert config.reference is not None
    reference, costs, (factor, co2_eur) = config.reference, config.costs, levelling(config)[1]
    price = factor * config.boiler.fuel_eur_per_kwh + co2_eur
    boiler = Purchase(reference.investment_eur, costs.lifetime_years, reference.upkeep)
    fuel_kwh = year.heat_kwh / reference.efficiency
    return Heating(config, [boiler], 0.0, config.boiler.standing_eur_per_year, fuel_kwh, price * fuel_kwh)
