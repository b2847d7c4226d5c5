"""The plant that planners' usual rules give on the climate's design day."""

import numpy as np

from quarteropt.config import rules
from quarteropt.config.schema import Config
from quarteropt.dispatch.design import Design
from quarteropt.profiles.design_day import Cold
from quarteropt.sizing.space import DesignSpace


def rule_design(config: Config, design: Design, cold: Cold) -> Design:
    """Each open size of a group is the least choice that meets its rule, or else the largest.

    All else is as in `design`.
    """
    space = DesignSpace(config)
    load, share = (np.array([getattr(g, name) for g in cold.groups]) for name in ("mean_kw", "pump_share"))
    pumps = np.array([[group.space_heating.pumps, group.hot_water.pumps] for group in config.plants])
    count = pumps.sum(axis=1)

    def at_least(design: Design, kind: str, sizes: np.ndarray) -> Design:
        wanted = design.with_sizes(**{kind: sizes}).sizes
        units = [np.searchsorted(c, size - 1e-9) for c, size in zip(space.choices, wanted, strict=True)]
        return space.design(space.clip(np.array(units)))

    # A pump that cannot run on that day is rated as if it gave its rating.
    usable = np.where(share > 0, share, 1.0)
    rating = rules.PUMP_SHARE * load.sum(axis=1) / usable[:, 0] / np.maximum(count, 1)
    design = at_least(design, "pump_size", rating)
    # Hot water keeps the pumps that it needs. The boiler gives the rest, and the elements what it cannot.
    for_water = np.minimum(load[:, 1], share[:, 1] * design["pump_size"] * pumps[:, 1])
    for_rooms = share[:, 0] * (design["pump_size"] * count - for_water / usable[:, 1])
    missing = load - np.column_stack([for_rooms, for_water])
    design = at_least(design, "boiler_size", missing)
    design = at_least(design, "element_size", missing - design["boiler_size"])
    litres = rules.BUFFER_LITRES_PER_KW[config.heat_pump.operation] * count * design["pump_size"]
    buffer_kwh = litres * config.tanks.space_heating.kwh_per_litre
    return at_least(
        design, "storage_size", np.column_stack([buffer_kwh, [group.tap_kwh for group in cold.groups]])
    )
