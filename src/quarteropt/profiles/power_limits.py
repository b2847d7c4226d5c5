"""What each plant's pumps and elements may draw: its own limit, or its share of the quarter's."""

import numpy as np

from quarteropt.config.decisions import axes_of
from quarteropt.config.schema import Config
from quarteropt.profiles import calendar
from quarteropt.profiles.demand import Days, DemandModel
from quarteropt.profiles.design_load import cold_days, load_kw, mean_load_kw
from quarteropt.profiles.prices import holds


def power_limits_kw(config: Config, climate: Days, demand: DemandModel) -> np.ndarray:
    """By group and quarter hour; infinite where nothing limits them."""
    limits = standing_limits_kw(config, climate, demand)[:, None].repeat(calendar.STEPS_PER_YEAR, axis=1)
    for group, limit in zip(config.plants, limits, strict=True):
        for rule in group.power_limit_rules:
            np.minimum(limit, rule.limit_kw, out=limit, where=holds(rule, config.site.state))
    return limits


def standing_limits_kw(config: Config, climate: Days, demand: DemandModel) -> np.ndarray:
    """By group, before its rules by time.

    The shares rest on one design day whatever the scenarios are, so that all years of a study have the same.
    """
    limits = np.array(
        [np.inf if g.power_limit_kw is None else g.power_limit_kw for g in config.plants], float
    )
    if config.power_limit_kw is None or not (sharing := np.isinf(limits)).any():
        return limits
    days = cold_days(config, climate).days
    loads = np.array([mean_load_kw(load_kw(config, g, demand, days)).sum() for g in range(len(limits))])
    weights = (loads * draws_power(config))[sharing]
    weights = weights if weights.any() else np.ones(len(weights))
    limits[sharing] = (config.power_limit_kw - limits[~sharing].sum()) * (weights / weights.sum())
    return limits


def draws_power(config: Config) -> np.ndarray:
    """By group. One that heats with a boiler alone needs no share."""
    draws = np.array([group.pump_count > 0 for group in config.plants])
    for axis in axes_of(config):
        if axis.kind.name == "element_size":
            draws[axis.group] |= axis.size(axis.choice.amounts[-1]) > 0
    return draws
