"""Table 2: the paper's plain SAHC on two-day subproblems, beside an exact result."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from quarteropt.analysis.catalogue import small_study_sizes
from quarteropt.axes import MINUTES_PER_DAY
from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.dispatch.lp.conformity import model_is_standard
from quarteropt.dispatch.window import Window
from quarteropt.sizing.bound.equivalent import solve_equivalent
from quarteropt.sizing.problem import risk_measure
from quarteropt.sizing.space import Units
from quarteropt.sizing.study import Study

# Mid-January and mid-July. One season alone, scaled to a year, would call for tanks unlike any real one.
FIRST_DAYS, DAYS = (15, 196), 2
MOST_ENUMERATED = 5000


def part(study: Study, index: int) -> list[dict[str, Any]]:
    groups, scenarios = small_study_sizes(study.config)[index]
    config, years = _shrunk(study, groups, scenarios)
    exact_units, exact_cost = solve_equivalent(config, years)
    rows = []
    for operation in ("inverter", "stepwise") if model_is_standard() else ("inverter",):
        small = Study.of(vary(config, {"heat_pump": {"operation": operation}}), years).search()
        state = small.result
        assert state.climb is not None and state.best is not None
        row = {
            "groups": groups,
            "scenarios": scenarios,
            "operation": operation,
            "sahc_iterations": state.climb.iterations,
            "sahc_design": small.space.describe(small.design),
            "sahc_cost_eur": state.cost,
            "lower_bound_eur": exact_cost,
            "exact_method": None,
        }
        exact = (exact_units, exact_cost) if operation == "inverter" else _enumerate(small, state.best)
        if exact:
            row["exact_method"] = "deterministic equivalent" if operation == "inverter" else "enumeration"
            row["exact_design"] = small.space.describe(small.space.design(exact[0]))
            row["exact_cost_eur"] = exact[1]
        rows.append(row)
    return rows


def collect(study: Study, parts: list[list[dict[str, Any]]]) -> dict[str, Any]:
    return {"studies": [row for part in parts for row in part]}


def _shrunk(study: Study, groups: int, scenarios: int) -> tuple[Config, list[Window]]:
    """The first groups, with their share of the households' electricity and of the roofs."""
    config, time = study.config, study.config.time
    share = sum(g.dwellings for g in config.plants[:groups]) / sum(g.dwellings for g in config.plants)
    days, per_day = min(DAYS, time.horizon_days), MINUTES_PER_DAY // time.step_minutes
    firsts = np.unique(np.clip(np.subtract(FIRST_DAYS, time.first_day), 0, time.horizon_days - days))
    steps = (per_day * firsts[:, None] + np.arange(per_day * days)).ravel()
    change = {
        **config.only(*range(groups)).model_dump(mode="json", include={"groups", "networks"}),
        "costs": {"items": []},
        "pv": {"roofs": [roof.model_dump() | {"kwp": share * roof.kwp} for roof in config.pv.roofs]},
        "time": {"first_day": 1, "horizon_days": days * len(firsts), "window_days": days},
        "search": {"method": "plain", "bound": False, "reduction_accuracy": 0},
        "solver": {"stepwise": "kernel"},
        "compare": [],
        "heat_pump": {"controller": "foresight"},
        "scenarios": {"pool": None},
    }
    years = []
    for s in range(scenarios):
        year = study.problem.cells.years[s].cut(steps)
        own = year.only(slice(groups))
        years.append(replace(own, electricity_demand=share * year.electricity_demand, battery=year.battery))
    return vary(config, change), years


def _enumerate(study: Study, around: Units) -> tuple[Units, float] | None:
    """The kernel's best of all designs up to half again SAHC's sizes plus 4 units, if they are few enough."""
    space, risk = study.space, study.config.risk
    largest = np.minimum(space.upper, np.array(around) * 3 // 2 + 4)
    if np.prod(largest + 1.0) > MOST_ENUMERATED:
        return None
    designs = product(*map(range, largest + 1))
    cost, units = min(
        (risk_measure(study.annual_costs(space.design(units)), risk), units) for units in designs
    )
    return units, cost
