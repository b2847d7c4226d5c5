"""What a plant costs that is sized by the planners' usual rules."""

from typing import Any

import numpy as np

from quarteropt.analysis.studies import priced
from quarteropt.axes import MINUTES_PER_DAY
from quarteropt.config import rules
from quarteropt.dispatch.design import Design
from quarteropt.sizing.study import Study


def design_day(study: Study) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """By group, on its hardest day of all scenarios: each use's mean kW, and a pump's share of its rating.

    The third is each group's largest day of hot water, in kWh.
    """
    cells, per_day = study.problem.cells, MINUTES_PER_DAY // study.config.time.step_minutes
    days, shares = [], []
    for s in np.flatnonzero(~cells.excused[: cells.scenarios]).tolist() or [0]:
        year = cells.years[s]
        days.append(year.heat_demand.reshape(year.groups, 2, -1, per_day).sum(axis=-1) / 24)
        shares.append(year.heat_per_kw[:, 0].reshape(year.groups, -1, per_day).sum(axis=-1) / 24)
    load, share = np.concatenate(days, axis=-1), np.concatenate(shares, axis=-1)
    groups, hardest = np.arange(len(load)), (load.sum(axis=1) / share).argmax(axis=-1)
    return load[groups, :, hardest], share[groups, hardest], 24 * load[:, 1].max(axis=-1)


def rule_design(study: Study) -> Design:
    """Each open size of a group is the least choice that meets its rule. All else is as in the optimum."""
    config, space, design = study.config, study.space, study.design
    load, share, water_kwh = design_day(study)
    pumps = np.array(space.pumps)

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
