"""A study of one year as if it were certain: a scenario, or the mean of all (section 5)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.dispatch.window import DIMENSIONS, Window
from quarteropt.sizing.problem import Problem
from quarteropt.sizing.space import Units
from quarteropt.sizing.study import Study


def certain_study(config: Config, year: Window, bound: bool = True) -> Study:
    search = {"method": "guided", "bound": bound}
    change = {"risk": {"weight": 0}, "scenarios": {"pool": None}, "compare": [], "search": search}
    return Study.of(vary(config, change), [year])


def mean_year(years: Sequence[Window]) -> Window:
    """The mean of the profile sets, step by step."""
    names = [
        name
        for name, dims in DIMENSIONS.items()
        if "time" in dims and "price" not in name and name not in ("hour", "power_limit")
    ]
    totals: dict[str, Any] = dict.fromkeys(names, 0.0)
    for year in years:
        totals = {name: total + getattr(year, name) for name, total in totals.items()}
    return replace(year, **{name: total / len(years) for name, total in totals.items()})


def expected_value_design(problem: Problem, start: Units | None) -> Units:
    """The mean year's optimum. Its bound is worth its time only as the start for foresight."""
    alone = certain_study(problem.config, mean_year(problem.cells.years), bound=not problem.method.is_real)
    return problem.space.nearest(alone.search(start).design)
