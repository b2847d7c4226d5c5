"""A study as planners' rules see it: the design day, the rules that the plant breaks, and its brine."""

from typing import Any

import numpy as np

from quarteropt.config.rules import Span, broken_rules
from quarteropt.profiles.design_day import Cold, design_day
from quarteropt.sizing.study import Study


def cold_of(study: Study) -> Cold:
    return design_day(study.config, study.climate, [])


def rule_notes(study: Study) -> list[str]:
    notes: list[str] = []
    for g, cold in enumerate(cold_of(study).groups):
        spans = {
            (axis.kind.name, axis.use): Span(axis.amount(size), axis.amount(size))
            for axis, size in zip(study.space.axes, study.design.sizes, strict=True)
            if axis.group == g
        }
        notes += broken_rules(study.config, g, spans, cold.day, cold.tap_kwh)
    return notes


def borefields_of(study: Study) -> tuple[list[dict[str, Any]], list[str]]:
    """Each field's record and notes, with the brine worked out again from the dispatch."""
    if not study.config.has_borefield:
        return [], []
    from quarteropt.profiles.ground.review import reviewed_fields

    def flows(s: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        year, heat = study.problem.cells.years[s], study.schedule(s).flows["pump_heat"]
        return year.heat_demand.sum(axis=1), heat.sum(axis=1), (heat / year.cop).sum(axis=1)

    return reviewed_fields(
        study.maker.borefields, study.config, map(flows, range(study.problem.cells.scenarios))
    )
