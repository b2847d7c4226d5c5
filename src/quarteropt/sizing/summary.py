"""`summary.json`: the design, its cost over all scenarios, the proven gap, and any heat that is missing."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from quarteropt.axes import use_name
from quarteropt.config.cautions import cautions
from quarteropt.dispatch.solvers import solver_name
from quarteropt.files import stamp
from quarteropt.run.job import Job
from quarteropt.sizing.loop import final_state, iterations
from quarteropt.sizing.problem import cells_of, cvar, risk_measure
from quarteropt.sizing.shortages import describe_shortages, year_shortages
from quarteropt.sizing.space import DesignSpace, Units, describe_design, design_space
from quarteropt.sizing.stored import read_reduction, reading
from quarteropt.sizing.years import ProfileFiles, year_weight


def summarise(job: Job) -> dict[str, Any]:
    config, layout = job.config, job.layout
    state, space, weight = final_state(layout), design_space(config), year_weight(config.time)
    assert state.best is not None
    sizes = space.sizes(state.best)
    profiles = layout.chunks("profiles", config)
    inputs, parts, short = ProfileFiles.of(profiles), [], []
    for path in layout.chunks("dispatch", config):
        with xr.open_dataset(path) as dispatch:
            parts.append(dispatch[["energy_cost", "unmet_cost"]].load())
            for number, unmet in zip(dispatch["scenario"].values, dispatch["unmet_heat"].values, strict=True):
                if unmet.any():
                    demand = inputs[number - 1].heat_demand
                    short += year_shortages(unmet, demand, int(number), dispatch["time"].values)
    years = xr.concat(parts, "scenario")
    capital = space.capital(sizes)
    energy, penalty = weight * years["energy_cost"].values, weight * years["unmet_cost"].values
    totals = capital + energy + penalty
    total, design = float(totals.mean()), describe_design(config, sizes)
    summary = {
        **stamp(),
        "operation": config.heat_pump.operation,
        **design,
        "annual_cost_eur": {
            "total": total,
            "capital": capital,
            "energy": float(energy.mean()),
            "unmet_heat": float(penalty.mean()),
        },
        **_bounded(total, state.expected_cost_bound),
        "annual_cost_range_eur": [float(totals.min()), float(totals.max())],
        "scenarios": len(totals),
        "horizon_weight": weight,
        "scenarios_with_unmet_heat": len({record["scenario"] for record in short}),
        "shortages": describe_shortages(config, sizes, short, len(totals)),
        "price_rule_steps": inputs[0].price_rule_counts(),
        "search": _effort(job, state.climb.iterations if state.climb else 0),
        "notes": [
            *cautions(config),
            *_limits_reached(design, space, state.best),
            *_notes([layout.transitions, next(iter(profiles))]),
        ],
    }
    if config.risk.weight:
        objective = risk_measure(totals, config.risk)
        summary["risk"] = config.risk.model_dump() | {"cvar_eur": cvar(totals, config.risk.level)}
        summary["risk"] |= {"objective_eur": objective, **_bounded(objective, state.lower_bound)}
    return summary | {"settings": job.settings}


def _bounded(cost: float, bound: float | None) -> dict[str, float | None]:
    if bound is None:
        return {"lower_bound_eur": None, "gap": None}
    # The search and the dispatch add up the same LP optima in different ways, which differ by rounding.
    if 0 < bound - cost < 1e-7 * abs(cost):
        bound = cost
    return {"lower_bound_eur": bound, "gap": (cost - bound) / abs(cost) if cost else 0.0}


def _effort(job: Job, sahc_iterations: int) -> dict[str, Any]:
    states, config = iterations(job.layout), job.config
    reduced = cells_of(read_reduction(job.layout.reduction).reduced)
    return {
        "iterations": len(states) - 1,
        "sahc_iterations": sahc_iterations,
        "subproblems_solved": sum(state["subproblems"] for state in states),
        "windows": reduced.size,
        "windows_after_reduction": int(reduced.sum()),
        "solver": solver_name(config.heat_pump.operation, config.solver),
    }


def _limits_reached(design: dict[str, Any], space: DesignSpace, units: Units) -> list[str]:
    at_limit, free = np.array(units) == space.upper, space.lower < space.upper
    notes = [
        f"The {use_name(tank['use'])} tank of {tank['group']} "
        + ("is as large as max_litres allows." if sized else "is fixed by the config, and was not sized.")
        for tank, limited, sized in zip(design["tanks"], at_limit, free, strict=False)
        if limited
    ]
    return notes + ["The battery is as large as battery.max_modules allows."] * int(at_limit[-1] & free[-1])


def _notes(paths: list[Path]) -> list[str]:
    notes: list[str] = []
    for path in paths:
        with reading(path) as file:
            notes += getattr(file, "notes", "").splitlines()
    return notes
