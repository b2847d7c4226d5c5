"""What follows from a group's floor area: the circulation loss, and the rooms' mass as a store."""

import numpy as np

from quarteropt.axes import DAYS_PER_YEAR
from quarteropt.config.groups import Demand, Group
from quarteropt.profiles.demand import Days, annual_kwh, heating_degrees


def circulation_kw(group: Group) -> float:
    return group.circulation_kwh_per_m2 * group.area_m2 / (24 * DAYS_PER_YEAR)


def mass_kwh(group: Group) -> float:
    """The heat between the rooms' usual temperature and the top of the comfort band."""
    return group.mass_kwh_per_k * group.comfort_band_k


def heat_loss_kw_per_k(group: Group, climate: Days, demand: Demand) -> float:
    """A mean year's space heat over its degree hours."""
    degree_hours = 24 * heating_degrees(demand, climate).sum(axis=1).mean()
    return annual_kwh(group, "space_heating") / degree_hours if degree_hours else 0.0


def mass_loss_per_hour(group: Group, climate: Days, demand: Demand) -> float:
    """Warmer rooms cool with the building's time constant: its heat capacity over its heat loss."""
    if not (capacity := group.mass_kwh_per_k):
        return 0.0
    return float(-np.expm1(-heat_loss_kw_per_k(group, climate, demand) / capacity))
