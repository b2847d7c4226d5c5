"""The chosen design under each controller, beside perfect foresight."""

from typing import Any, get_args

import numpy as np

from quarteropt.analysis.indicators import indicators_of
from quarteropt.config.equipment import Controller
from quarteropt.dispatch.solvers import all_in_linopy
from quarteropt.sizing.pool.promise import tolerated_kwh
from quarteropt.sizing.study import Study

# All controllers meet the same weather, so a few years show their differences.
MOST_YEARS, MOST_GROUP_YEARS = 10, 40


def part(study: Study, index: int) -> dict[str, Any]:
    """The controllers know only the standard model, and a study that is all in linopy compiles none."""
    years = min(
        study.problem.cells.scenarios, MOST_YEARS, max(MOST_GROUP_YEARS // len(study.config.plants), 1)
    )
    names = get_args(Controller)
    if all_in_linopy(study.config.solver):
        names = tuple(dict.fromkeys(("foresight", study.config.heat_pump.controller)))
    return {"controllers": [_row(study, name, years) for name in names], "scenarios": years}


def _row(study: Study, controller: str, years: int) -> dict[str, Any]:
    method, rows, short = study.problem.method._replace(controller=controller), [], 0
    for s in range(years):
        own = method == study.problem.method
        schedule = study.schedule(s) if own else study.evaluator.dispatch(method, study.design, s)
        rows.append(indicators_of(study, s, schedule))
        short += bool((schedule.flows["unmet_heat"].sum(axis=-1) > tolerated_kwh(study.config)).any())

    def mean(key: str) -> float | None:
        values = [row[key] for row in rows if row[key] is not None]
        return float(np.mean(values)) if values else None  # type: ignore[arg-type]

    return {
        "controller": controller,
        "chosen": method == study.problem.method,
        "cost_without_penalty_eur": mean("cost_without_penalty"),
        "unmet_kwh": mean("unmet_heat"),
        "scenarios_with_unmet_heat": short,
        "self_consumption_percent": mean("self_consumption"),
        "pump_starts": mean("pump_starts"),
    }
