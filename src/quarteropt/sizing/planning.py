"""A study as planners' rules see it: the climate's design day, and the rules that the chosen plant breaks."""

from quarteropt.axes import DAYS_PER_YEAR
from quarteropt.config.rules import Span, broken_rules
from quarteropt.profiles.demand import annual_kwh, measurement
from quarteropt.profiles.design_day import Cold, design_day
from quarteropt.profiles.measured import read_demand
from quarteropt.sizing.study import Study
from quarteropt.weather.ensemble import reference_days


def cold_of(study: Study) -> Cold:
    return design_day(study.config, reference_days(study.weather()), [])


def tap_kwh(study: Study) -> list[float]:
    """By group, a mean day's hot water at the taps."""
    years = [
        float(read_demand(file, group, "hot_water", []).sum())
        if (file := measurement(group, "hot_water"))
        else annual_kwh(group, "hot_water")
        for group in study.config.groups
    ]
    return [kwh / DAYS_PER_YEAR for kwh in years]


def rule_notes(study: Study) -> list[str]:
    notes: list[str] = []
    for g, (cold, taps) in enumerate(zip(cold_of(study).groups, tap_kwh(study), strict=True)):
        spans = {
            (axis.kind.name, axis.use): Span(axis.amount(size), axis.amount(size))
            for axis, size in zip(study.space.axes, study.design.sizes, strict=True)
            if axis.group == g
        }
        notes += broken_rules(study.config, g, spans, cold.day, taps)
    return notes
