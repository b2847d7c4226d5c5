"""A study as planners' rules see it: the climate's design day, and the rules that the chosen plant breaks."""

from quarteropt.config.rules import Span, broken_rules
from quarteropt.profiles.design_day import Cold, design_day
from quarteropt.sizing.rule_of_thumb import tap_kwh
from quarteropt.sizing.study import Study
from quarteropt.weather.ensemble import reference_days


def cold_of(study: Study) -> Cold:
    return design_day(study.config, reference_days(study.weather()), [])


def rule_notes(study: Study) -> list[str]:
    notes: list[str] = []
    for g, (cold, taps) in enumerate(zip(cold_of(study).groups, tap_kwh(study.config), strict=True)):
        spans = {
            (axis.kind.name, axis.use): Span(axis.amount(size), axis.amount(size))
            for axis, size in zip(study.space.axes, study.design.sizes, strict=True)
            if axis.group == g
        }
        notes += broken_rules(study.config, g, spans, cold.day, taps)
    return notes
