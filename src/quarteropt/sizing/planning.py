"""A study as planners' rules see it: each group's hardest day, and the rules that the chosen plant breaks."""

import numpy as np

from quarteropt.axes import DAYS_PER_YEAR, MINUTES_PER_DAY
from quarteropt.config.rules import DesignDay, Span, broken_rules
from quarteropt.profiles.buildings import circulation_kw
from quarteropt.sizing.study import Study


def design_days(study: Study) -> tuple[np.ndarray, np.ndarray]:
    """By group: a `DesignDay` from the scenarios that must be covered, and a mean day's kWh at the taps."""
    cells, per_day = study.problem.cells, MINUTES_PER_DAY // study.config.time.step_minutes
    days, shares = [], []
    for s in np.flatnonzero(~cells.excused[: cells.scenarios]).tolist() or [0]:
        year = cells.years[s]
        days.append(year.heat_demand.reshape(year.groups, 2, -1, per_day).sum(axis=-1) / 24)
        shares.append(year.heat_per_kw[:, 0].reshape(year.groups, -1, per_day).sum(axis=-1) / 24)
    load, share = np.concatenate(days, axis=-1), np.concatenate(shares, axis=-1)
    groups, hardest = np.arange(len(load)), (load.sum(axis=1) / share).argmax(axis=-1)
    taps = 24 * (load[:, 1].mean(axis=-1) - [circulation_kw(group) for group in study.config.groups])
    return np.column_stack([load[groups, :, hardest], share[groups, hardest]]), taps


def rule_notes(study: Study) -> list[str]:
    """A shortened year need not hold a design day."""
    config, (days, taps), notes = study.config, design_days(study), list[str]()
    for g in range(len(config.groups)):
        spans = {
            (axis.kind.name, axis.use): Span(axis.amount(size), axis.amount(size))
            for axis, size in zip(study.space.axes, study.design.sizes, strict=True)
            if axis.group == g
        }
        day = DesignDay(*days[g]) if config.time.horizon_days == DAYS_PER_YEAR else None
        notes += broken_rules(config, g, spans, day, taps[g])
    return notes
