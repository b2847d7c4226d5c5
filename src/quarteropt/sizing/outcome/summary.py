"""`summary.json`: the design, its cost over all scenarios, the proven gap, and any heat that is missing."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from quarteropt.config.cautions import cautions
from quarteropt.dispatch.schedule import COSTS
from quarteropt.dispatch.solvers import solver_name
from quarteropt.sizing.bound.lshaped import check_bound
from quarteropt.sizing.outcome.planning import rule_notes
from quarteropt.sizing.outcome.risk import pool_summary, short_circuits
from quarteropt.sizing.outcome.shortages import describe_shortages, limits_sentence, year_shortages
from quarteropt.sizing.outcome.worth import worth
from quarteropt.sizing.pool.intervals import t_half_width
from quarteropt.sizing.pool.promise import tolerated_kwh
from quarteropt.sizing.problem import cells_of, cvar, risk_measure
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import year_weight


def summarise(study: Study) -> dict[str, Any]:
    config, state, space, design, cells = (
        study.config,
        study.result,
        study.space,
        study.design,
        study.problem.cells,
    )
    weight, years, short = year_weight(config.time), [], []
    for s in range(cells.scenarios):
        schedule = study.schedule(s)
        years.append([weight * schedule.paid(part) for part in COSTS])
        if study.tallies["unmet_kwh"][s].any():
            unmet, demand = schedule.flows["unmet_heat"], cells.years[s].heat_demand
            short += year_shortages(unmet, demand, s + 1, config)
    capital, (energy, fuel, penalty, other) = space.capital(design), np.array(years).T
    money, parts = space.yearly(design) + energy + fuel + other, space.parts(design)
    totals, rare = money + penalty, {"standing": space.standing, "other": float(other.mean())}
    total, rules = float(totals.mean()), rule_notes(study)
    summary = {
        "operation": config.heat_pump.operation,
        "controller": config.heat_pump.controller,
        **space.describe(design),
        "investment_eur": float(space.investments(design).sum()),
        "annual_cost_eur": {
            "total": total,
            "capital": capital,
            "energy": float(energy.mean()),
            "fuel": float(fuel.mean()),
            "unmet_heat": float(penalty.mean()),
            **{name: eur for name, eur in rare.items() if eur},
        },
        "upkeep_eur": space.upkeep(design),
        **worth(study),
        **_bounded(total, state.expected_cost_bound),
        "annual_cost_range_eur": [float(totals.min()), float(totals.max())],
        "sampling_error_eur": None if config.weather.source == "years" else t_half_width(money),
        "peak_grid_kw": float(study.tallies["peak_kwh"].max()) * 60 / config.time.step_minutes,
        "scenarios": len(totals),
        "horizon_weight": weight,
        "scenarios_with_unmet_heat": len({record["scenario"] for record in short}),
        "shortages": describe_shortages(study, short, len(totals)),
        "parts": parts,
        "ridden_out_kwh": _ridden_out(study),
        "price_rule_steps": cells.years[0].price_rule_counts(),
        "search": _effort(study),
        "notes": [*cautions(config), *_limits_reached(parts), *rules, *study.notes],
        "rule_notes": rules,
        "input_notes": list(study.notes),
    }
    if config.risk.weight:
        objective = risk_measure(totals, config.risk)
        summary["risk"] = config.risk.model_dump() | {"cvar_eur": cvar(totals, config.risk.level)}
        summary["risk"] |= {"objective_eur": objective, **_bounded(objective, state.lower_bound)}
    if cells.pool:
        summary["pool"] = pool = pool_summary(study, money)
        if not pool["covered"]:
            summary["notes"].insert(
                0,
                f"Heat is missing in {pool['years_with_unmet_heat']} of the pool's {pool['years']:,} years, "
                f"where the aim is at most {pool['years_excused']}. {limits_sentence(parts, config)}",
            )
    return summary


def _ridden_out(study: Study) -> float:
    """The most heat that the rooms lack in a year that is not short for it."""
    unmet = (
        study.unmet_kwh()[..., 0]
        * ~short_circuits(study)[..., 0]
        * (tolerated_kwh(study.config)[:, 0] > 1e-3)
    )
    return float(unmet.sum(axis=1).max())


def _bounded(cost: float, bound: float | None) -> dict[str, float | None]:
    if bound is None:
        return {"lower_bound_eur": None, "gap": None}
    check_bound(bound, cost, "the cost of the dispatch")
    # What is left above the cost is rounding: search and dispatch add up the same optima in different ways.
    bound = min(bound, cost)
    return {"lower_bound_eur": bound, "gap": (cost - bound) / abs(cost) if cost else 0.0}


def _effort(study: Study) -> dict[str, Any]:
    method, reduced, climb = (
        study.problem.method,
        cells_of(study.problem.reduction.reduced),
        study.result.climb,
    )
    return {
        "iterations": study.rounds[-1]["iteration"],
        "sahc_iterations": climb.iterations if climb else 0,
        "subproblems_solved": sum(record["subproblems"] for record in study.rounds),
        "years_run": sum(menu.runs for menus in study.known.menus.values() for menu in menus),
        "windows": reduced.size,
        "windows_after_reduction": int(reduced.sum()),
        "solver": solver_name(method.operation, study.config.solver, method.controller),
    }


def _limits_reached(parts: list[dict[str, Any]]) -> Iterator[str]:
    for part in parts:
        size = f"{part['name']}: {part['amount']:,.10g} {part['unit']}"
        if part["sized"] and part["at_most_of"]:
            yield f"{size} is the most that {part['at_most_of']} allows."
        elif part["sized"] and part["at_least_of"] and part["amount"]:
            yield f"{size} is the least that {part['at_least_of']} allows."
        elif not part["sized"] and part["at_least_of"] != part["at_most_of"]:
            yield f"{size} is the only size that {part['at_least_of']} and {part['at_most_of']} allow."
        elif not part["sized"] and part["kind"] == "tank":
            yield f"{size} is fixed by {part['at_most_of']}, and was not sized."
