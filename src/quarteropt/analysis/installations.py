"""The chosen plant with the COP of a poor, a median and a good installation in the field."""

from dataclasses import replace
from typing import Any

import numpy as np

from quarteropt.dispatch.schedule import Schedule, join
from quarteropt.dispatch.solvers import open_window
from quarteropt.dispatch.window import Window
from quarteropt.profiles.field_median import INSTALLATIONS
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import window_slices, year_weight

# All installations meet the same weather, so a few years show their differences.
MOST_YEARS, MOST_GROUP_YEARS = 10, 20
MOST_YEARS_WITH_FORESIGHT = 2


def installations(study: Study) -> dict[str, Any] | None:
    """Only `field_median` pumps on air have a known spread. Others keep their COP."""
    config, cells = study.config, study.problem.cells
    in_field = np.array(
        [(g.pump.model, g.pump.source) == ("field_median", "air") and g.pump_count > 0 for g in config.plants]
    )
    if not in_field.any():
        return None
    most = MOST_YEARS if study.problem.method.is_real else MOST_YEARS_WITH_FORESIGHT
    count = min(cells.scenarios, most, max(MOST_GROUP_YEARS // len(config.plants), 1))
    years, configured = [cells.year(s) for s in range(count)], [g.pump.cop_factor for g in config.plants]
    chosen = _figures(study, [(year, study.schedule(s)) for s, year in enumerate(years)])
    rows = []
    for name, factor in INSTALLATIONS.items():
        figures, scale = chosen, np.where(in_field, factor / np.array(configured), 1)[:, None, None]
        if (scale != 1).any():
            changed = [replace(year, cop=np.maximum(year.cop * scale, 1)) for year in years]
            figures = _figures(study, [(year, _operated(study, year)) for year in changed])
        extra = figures["cost_without_penalty_eur"] - chosen["cost_without_penalty_eur"]
        rows.append({"installation": name, "cop_factor": factor, "extra_eur": extra, **figures})
    return {"installations": rows, "scenarios": count}


def _operated(study: Study, year: Window) -> Schedule:
    config, method = study.config, study.problem.method
    if method.is_real:
        from quarteropt.dispatch.control.plant import run_controller

        return run_controller(year, study.design, method.operation, method.controller, config.control)
    windows = (year.cut(steps) for steps in window_slices(config.time))
    return join([open_window(own, method.operation, config.solver).schedule(study.design) for own in windows])


def _figures(study: Study, runs: list[tuple[Window, Schedule]]) -> dict[str, Any]:
    sums = [
        (
            run.cost - run.unmet_cost,
            run.unmet_kwh,
            (run.flows["pump_heat"] + run.flows["element_heat"]).sum(),
            run.heating_power(year).sum(),
        )
        for year, run in runs
    ]
    bills, unmet, heat, electricity = (year_weight(study.config.time) * np.mean(sums, axis=0)).tolist()
    return {
        "cost_without_penalty_eur": study.space.yearly(study.design) + bills,
        "unmet_kwh": unmet,
        "seasonal_performance_factor": heat / electricity if electricity else None,
    }
