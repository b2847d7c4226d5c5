"""Interest over the span of `costs.lifetime_years`. A year's payments are due at its end."""

import math

import numpy as np

from quarteropt.config.money import Costs


def annuity_factor(interest_rate: float, lifetime_years: float) -> float:
    """Share of an investment that falls due each year (ANF in eq. 14)."""
    return 1 / present_value_factor(interest_rate, lifetime_years)


def present_value_factor(interest_rate: float, years: float, rise: float = 0.0) -> float:
    """Today's worth of payments at each year's end, of which the first is 1 EUR and each next rises."""
    growth = (rise - interest_rate) / (1 + interest_rate)
    terms = math.expm1(years * math.log1p(growth)) / growth if growth else years
    return terms / (1 + interest_rate)


def times(costs: Costs) -> np.ndarray:
    """The day of the purchase, and each year's end. The last year may be a part of one."""
    return np.append(np.arange(0.0, costs.lifetime_years), costs.lifetime_years)


def discounts(costs: Costs) -> np.ndarray:
    """Today's worth of a euro at each of the `times`."""
    return (1 + costs.interest_rate) ** -times(costs)


def year_worths(costs: Costs, rise: float = 0.0) -> np.ndarray:
    """Today's worth of each year's payment, of which the first is 1 EUR and each next rises."""
    return np.diff([present_value_factor(costs.interest_rate, time, rise) for time in times(costs).tolist()])
