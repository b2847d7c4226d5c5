"""Turn investments and rising prices into equal yearly amounts, as VDI 2067 does."""

import math

from quarteropt.config.study import Costs


def annuity_factor(interest_rate: float, lifetime_years: float) -> float:
    """Share of an investment that falls due each year (ANF in eq. 14)."""
    if interest_rate == 0:
        return 1 / lifetime_years
    return interest_rate / (1 - (1 + interest_rate) ** -lifetime_years)


def levelising_factor(rise: float, costs: Costs) -> float:
    """The equal yearly payment that is worth as much as one of 1 EUR which rises by this share each year."""
    if rise == 0:
        return 1.0
    interest, years = costs.interest_rate, costs.lifetime_years
    growth = (rise - interest) / (1 + interest)
    terms = math.expm1(years * math.log1p(growth)) / growth if growth else years
    return annuity_factor(interest, years) * terms / (1 + interest)
