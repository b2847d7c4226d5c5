"""The heat that a plant must deliver: its buildings' demands, their circulation, and its network's loss."""

import numpy as np

from quarteropt.axes import USES
from quarteropt.config.groups import Group
from quarteropt.config.schema import Config
from quarteropt.profiles.buildings import circulation_kw
from quarteropt.profiles.calendar import STEP_HOURS, STEPS_PER_DAY
from quarteropt.profiles.demand import Days, DemandModel
from quarteropt.profiles.network import loss_kw, loss_use


def building_kwh(group: Group, demand: DemandModel, days: Days) -> np.ndarray:
    """By use, year and day."""
    kwh = np.array([demand.daily(group, use, days) for use in USES], dtype=float)
    kwh[1] += 24 * circulation_kw(group)
    return kwh


def daily_kwh(config: Config, g: int, demand: DemandModel, days: Days) -> np.ndarray:
    """By use, year and day."""
    first, *others = config.members(g)
    kwh = sum((building_kwh(group, demand, days) for group in others), building_kwh(first, demand, days))
    if config.network_of(g):
        kwh[loss_use(config, g)] += 24 * loss_kw(config, g, days.temperature)
    return kwh


def quarter_hour_kwh(config: Config, g: int, demand: DemandModel, days: Days) -> np.ndarray:
    """Of one year, by use, day and quarter hour."""
    kwh = np.zeros((len(USES), days.temperature.size, STEPS_PER_DAY))
    for group in config.members(g):
        for own, use in zip(kwh, USES, strict=True):
            own += demand.steps(group, use, days).reshape(own.shape)
        kwh[1] += STEP_HOURS * circulation_kw(group)
    if config.network_of(g):
        kwh[loss_use(config, g)] += STEP_HOURS * loss_kw(config, g, days.temperature).T
    return kwh
