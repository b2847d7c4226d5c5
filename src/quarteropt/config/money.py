"""Turn investments and rising prices into equal yearly amounts, as VDI 2067 does."""

import math

from quarteropt.config.schema import Config
from quarteropt.config.study import Costs

# What a file's attribute `prices` may say.
FIRST_YEAR_PRICES = "first year: as the config gives them, without any rise or price on CO2"
LEVELLED_PRICES = "levelled: the first year's times their rise's factor, plus their CO2's price"


def annuity_factor(interest_rate: float, lifetime_years: float) -> float:
    """Share of an investment that falls due each year (ANF in eq. 14)."""
    if interest_rate == 0:
        return 1 / lifetime_years
    return interest_rate / (1 - (1 + interest_rate) ** -lifetime_years)


def present_value_factor(interest_rate: float, years: float, rise: float = 0.0) -> float:
    """Today's worth of payments at each year's end, of which the first is 1 EUR and each next rises."""
    growth = (rise - interest_rate) / (1 + interest_rate)
    terms = math.expm1(years * math.log1p(growth)) / growth if growth else years
    return terms / (1 + interest_rate)


def levelising_factor(rise: float, costs: Costs) -> float:
    """The equal yearly payment that is worth as much as one of 1 EUR which rises by this share each year."""
    if rise == 0:
        return 1.0
    interest, years = costs.interest_rate, costs.lifetime_years
    return annuity_factor(interest, years) * present_value_factor(interest, years, rise)


def levelling(config: Config) -> tuple[tuple[float, float], tuple[float, float]]:
    """For electricity and for fuel: the factor for its rise, and what its CO2 adds in EUR a kWh."""
    costs, emissions = config.costs, config.emissions
    per_kg = emissions.price_eur_per_t / 1000
    return (
        (levelising_factor(costs.electricity_rise, costs), per_kg * emissions.grid_kg_per_kwh),
        (levelising_factor(costs.fuel_rise, costs), per_kg * emissions.fuel_kg_per_kwh),
    )
