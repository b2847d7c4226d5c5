"""`summary.json`: the design, its cost over all scenarios, the proven gap, and any heat that is missing."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from quarteropt.accounts.cautions import money_cautions, outside_lists
from quarteropt.config.cautions import cautions
from quarteropt.dispatch.schedule import COSTS
from quarteropt.dispatch.solvers import solver_name
from quarteropt.notes import note
from quarteropt.sizing.bound.lshaped import check_bound
from quarteropt.sizing.outcome.planning import borefields_of, rule_notes
from quarteropt.sizing.outcome.risk import pool_summary, short_circuits
from quarteropt.sizing.outcome.shortages import describe_shortages, limits_sentence, year_shortages
from quarteropt.sizing.outcome.worth import statement_of, worth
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
    statement = statement_of(study, design)
    fixed, parts, (energy, fuel, penalty, other) = (
        statement.fixed_costs(),
        space.parts(design),
        np.array(years).T,
    )
    money = space.yearly(design) + fixed["total"] + energy + fuel + other
    rare = {
        "standing": space.standing(design) + fixed["standing"],
        "other": float(other.mean()) + fixed["electricity"],
    }
    totals, rules, (borefields, field_notes) = money + penalty, rule_notes(study), borefields_of(study)
    # Another design may spare the circulating pumps' electricity.
    total, least = float(totals.mean()), fixed["total"] - fixed["electricity"]
    summary = {
        "operation": config.heat_pump.operation,
        "controller": config.heat_pump.controller,
        **space.describe(design),
        "borefields": borefields,
        "investment_eur": float(space.investments(design).sum()) + fixed["investment"],
        "annual_cost_eur": {
            "total": total,
            "capital": space.capital(design) + fixed["capital"] + fixed["upkeep"],
            "energy": float(energy.mean()),
            "fuel": float(fuel.mean()),
            "unmet_heat": float(penalty.mean()),
            **{name: eur for name, eur in rare.items() if eur},
        },
        "upkeep_eur": sum(own.eur * own.upkeep for own in statement.books.parts) + fixed["upkeep"],
        "fixed_cost_eur": fixed["total"],
        "fixed_parts": statement.books.fixed_parts(),
        **worth(study, statement),
        **_bounded(total, state.expected_cost_bound, least),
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
        "notes": [
            *cautions(config),
            *money_cautions(config),
            *outside_lists(space.axes, design.sizes),
            *_limits_reached(parts),
            *field_notes,
            *rules,
            *study.notes,
        ],
        "rule_notes": rules,
        "input_notes": list(study.notes),
    }
    if config.risk.weight:
        objective = risk_measure(totals, config.risk)
        summary["risk"] = config.risk.model_dump() | {"cvar_eur": cvar(totals, config.risk.level)}
        summary["risk"] |= {"objective_eur": objective, **_bounded(objective, state.lower_bound, least)}
    if cells.pool:
        summary["pool"] = pool = pool_summary(study, money, fixed["total"])
        if not pool["covered"]:
            broken = note(
                "Heat is missing in {short:,} of the pool's {years:,} years, where the promise is at most "
                "{allowed:,}.",
                short=pool["years_with_unmet_heat"],
                years=pool["years"],
                allowed=pool["years_excused"],
            )
            summary["notes"].insert(0, f"{broken} {limits_sentence(parts, config)}")
    return summary


def _ridden_out(study: Study) -> float:
    """The most heat that the rooms lack in a year that is not short for it."""
    unmet = (
        study.unmet_kwh()[..., 0]
        * ~short_circuits(study)[..., 0]
        * (tolerated_kwh(study.config)[:, 0] > 1e-3)
    )
    return float(unmet.sum(axis=1).max())


def _bounded(cost: float, bound: float | None, fixed_eur: float) -> dict[str, float | None]:
    if bound is None:
        return {"lower_bound_eur": None, "gap": None}
    bound += fixed_eur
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
        own = {"part": part["name"], "amount": part["amount"], "unit": part["unit"]}
        least, most = part["at_least_of"], part["at_most_of"]
        if part["sized"] and most:
            yield note("{part!s}: {amount:,.10g} {unit!s} is the most that {key} allows.", key=most, **own)
        elif part["sized"] and least and part["amount"]:
            yield note("{part!s}: {amount:,.10g} {unit!s} is the least that {key} allows.", key=least, **own)
        elif not part["sized"] and least != most:
            yield note(
                "{part!s}: {amount:,.10g} {unit!s} is the only size that {least} and {most} allow.",
                least=least,
                most=most,
                **own,
            )
        elif not part["sized"] and part["kind"] == "tank":
            yield note(
                "{part!s}: {amount:,.10g} {unit!s} is fixed by {key}, and was not sized.", key=most, **own
            )
