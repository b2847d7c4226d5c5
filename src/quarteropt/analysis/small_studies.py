"""Table 2: the paper's plain SAHC on two-day subproblems, beside an exact result."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from quarteropt.analysis.catalogue import small_study_sizes
from quarteropt.axes import MINUTES_PER_DAY
from quarteropt.config.load import vary
from quarteropt.config.schema import Config
from quarteropt.dispatch.window import DIMENSIONS, Window
from quarteropt.run.job import Job
from quarteropt.sizing.equivalent import solve_equivalent
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.local import Study
from quarteropt.sizing.problem import risk_measure
from quarteropt.sizing.space import Units, describe_design
from quarteropt.sizing.years import ProfileFiles

# Mid-January and mid-July. One season alone, scaled to a year, would call for tanks unlike any real one.
FIRST_DAYS, DAYS = (15, 196), 2
MOST_ENUMERATED = 5000


def part(job: Job, index: int) -> list[dict[str, Any]]:
    groups, scenarios = small_study_sizes(job.config)[index]
    config, years = _shrunk(job, groups, scenarios)
    exact_units, exact_cost = solve_equivalent(config, years)
    rows = []
    for operation in ("inverter", "stepwise"):
        study = Study.of(Evaluator(vary(config, {"heat_pump": {"operation": operation}}), years))
        state = study.search()
        assert state.climb is not None and state.best is not None
        row = {
            "groups": groups,
            "scenarios": scenarios,
            "operation": operation,
            "sahc_iterations": state.climb.iterations,
            "sahc_design": describe_design(config, study.best_sizes(state)),
            "sahc_cost_eur": state.cost,
            "lower_bound_eur": exact_cost,
            "exact_method": None,
        }
        exact = (exact_units, exact_cost) if operation == "inverter" else _enumerate(study, state.best)
        if exact:
            row["exact_method"] = "deterministic equivalent" if operation == "inverter" else "enumeration"
            row["exact_design"] = describe_design(config, study.problem.space.sizes(exact[0]))
            row["exact_cost_eur"] = exact[1]
        rows.append(row)
    return rows


def collect(job: Job, parts: list[list[dict[str, Any]]]) -> dict[str, Any]:
    return {"studies": [row for part in parts for row in part]}


def _shrunk(job: Job, groups: int, scenarios: int) -> tuple[Config, list[Window]]:
    """The first groups, with their share of the households' electricity and of the roofs."""
    config, time = job.config, job.config.time
    share = sum(g.dwellings for g in config.groups[:groups]) / sum(g.dwellings for g in config.groups)
    days, per_day = min(DAYS, time.horizon_days), MINUTES_PER_DAY // time.step_minutes
    firsts = np.unique(np.clip(np.subtract(FIRST_DAYS, time.first_day), 0, time.horizon_days - days))
    steps = (per_day * firsts[:, None] + np.arange(per_day * days)).ravel()
    change = {
        "groups": [group.model_dump(mode="json") for group in config.groups[:groups]],
        "pv": {"roofs": [roof.model_dump() | {"kwp": share * roof.kwp} for roof in config.pv.roofs]},
        "time": {"first_day": 1, "horizon_days": days * len(firsts), "window_days": days},
        "search": {"method": "plain", "bound": False, "reduction_accuracy": 0},
        "solver": {"stepwise": "kernel"},
        "compare": [],
    }
    files, years = ProfileFiles.of(job.layout.chunks("profiles", config)), []
    for s in range(scenarios):
        year = files[s].cut(steps)
        kept = {name: getattr(year, name)[:groups] for name, dims in DIMENSIONS.items() if "group" in dims}
        years.append(replace(year, electricity_demand=share * year.electricity_demand, **kept))
    return vary(config, change), years


def _enumerate(study: Study, around: Units) -> tuple[Units, float] | None:
    """The kernel's best of all designs up to half again SAHC's sizes plus 4 units, if they are few enough."""
    space, risk = study.problem.space, study.problem.config.risk
    largest = np.minimum(space.upper, np.array(around) * 3 // 2 + 4)
    if np.prod(largest - space.lower + 1.0) > MOST_ENUMERATED:
        return None
    designs = list(product(*map(range, space.lower, largest + 1)))
    study.solve([space.sizes(units) for units in designs])
    cost, units = min(
        (risk_measure(study.annual_costs(space.sizes(units)), risk), units) for units in designs
    )
    return units, cost
