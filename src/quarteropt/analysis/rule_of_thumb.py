"""What a plant costs that is sized by the planners' usual rules."""

from typing import Any

import numpy as np

from quarteropt.analysis.studies import priced
from quarteropt.config import rules
from quarteropt.dispatch.design import Design
from quarteropt.sizing.planning import design_days
from quarteropt.sizing.study import Study


def rule_design(study: Study) -> Design:
    """Each open size of a group is the least choice that meets its rule, or else the largest.

    All else is as in the optimum.
    """
    config, space, design = study.config, study.space, study.design
    days, water_kwh = design_days(study)
    load, share, pumps = days[:, :2], days[:, 2], np.array(space.pumps)

    def at_least(design: Design, kind: str, sizes: np.ndarray) -> Design:
        wanted = design.with_sizes(**{kind: sizes}).sizes
        return space.design(
            [
                min(int(np.searchsorted(c, size - 1e-9)), len(c) - 1)
                for c, size in zip(space.choices, wanted, strict=True)
            ]
        )

    design = at_least(design, "pump_size", rules.PUMP_SHARE * load.sum(axis=1) / share / np.maximum(pumps, 1))
    # Hot water keeps the pumps that it needs, and the elements give the rest.
    each = share * design["pump_size"]
    for_water = np.minimum(load[:, 1], each * [group.hot_water.pumps for group in config.groups])
    missing = np.column_stack([load[:, 0] - (each * pumps - for_water), load[:, 1] - for_water])
    design = at_least(design, "element_size", missing)
    litres = rules.BUFFER_LITRES_PER_KW[config.heat_pump.operation] * pumps * design["pump_size"]
    return at_least(
        design,
        "storage_size",
        np.column_stack([litres * config.tanks.space_heating.kwh_per_litre, water_kwh]),
    )


def part(study: Study, index: int) -> dict[str, Any]:
    return {"design": priced(study, rule_design(study)), "optimum": priced(study, study.design)}
