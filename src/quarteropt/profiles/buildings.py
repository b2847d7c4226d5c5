"""What follows from a group's floor area: the circulation loss, and the rooms' mass as a store."""

from quarteropt.axes import DAYS_PER_YEAR
from quarteropt.config.groups import Group


def circulation_kw(group: Group) -> float:
    return group.circulation_kwh_per_m2 * group.area_m2 / (24 * DAYS_PER_YEAR)


def mass_kwh(group: Group) -> float:
    """The heat between the rooms' usual temperature and the top of the comfort band."""
    return group.mass_kwh_per_k * group.comfort_band_k
