"""Studies derived from a finished one, which reuse its subproblems where they still hold."""

from dataclasses import replace
from typing import Any

import numpy as np

from quarteropt.accounts.cash import Account
from quarteropt.accounts.futures import Prices
from quarteropt.accounts.statement import Statement
from quarteropt.analysis.one_year import certain_study
from quarteropt.config.load import vary
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.sizing.problem import cvar, risk_measure
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import year_weight


def unmet_price(study: Study, design: Design) -> float:
    """A design that breaks the promise pays the whole penalty, unless the chosen one breaks it too."""
    cells = study.problem.cells
    if cells.promised and study.keeps_promise(study.design) and not study.keeps_promise(design):
        return float(cells.years[0].unmet_price)
    return cells.unmet_price


def priced(study: Study, design: Design) -> dict[str, Any]:
    """A design with its cost and unmet heat over all of the study's scenarios, without the fixed costs."""
    config, space, cells, price = study.config, study.space, study.problem.cells, unmet_price(study, design)
    costs = study.annual_costs(design, price)
    if study.problem.method.is_real:
        (tallies,) = study.known.runs.of_quarter(study.problem.method, [design], range(cells.scenarios))
        unmet = tallies["unmet_kwh"].sum(axis=(1, 2))
    else:
        unmet = study.ledger[study.problem.task(design)].unmet.sum(axis=1)
    short = study.short_years(design)[: cells.scenarios] if cells.promised else unmet > UNMET_TOLERANCE_KWH
    unmet = year_weight(config.time) * unmet
    found = space.describe(design) | {
        "parts": space.parts(design),
        "among_choices": space.design(space.nearest(design)) == design,
        "investment_eur": float(space.investments(design).sum()),
        "annual_cost_eur": float(costs.mean()),
        "capital_eur": space.capital(design),
        "unmet_heat_eur": price * float(unmet.mean()),
        "cvar_eur": cvar(costs, config.risk.level),
        "objective_eur": risk_measure(costs, config.risk),
        "unmet_kwh": float(unmet.mean()),
        "scenarios_with_unmet_heat": int(short.sum()),
    }
    if cells.pool:
        found["pool_years_with_unmet_heat"] = int(study.short_years(design).sum())
    return found


def appraised(study: Study, statement: Statement, design: Design) -> dict[str, Any]:
    """As `priced`, but with all that the accounts hold and know."""
    space, found, fixed, books = study.space, priced(study, design), statement.fixed_costs(), statement.books
    parts = Account(tuple(books.parts)).annual_costs(Prices(), study.config.costs)
    # What a lump sum adds to the catalogue's prices.
    beyond = (
        float(parts["capital"] + parts["upkeep"]) - space.capital(design)
        if books.lump_sum_eur is not None
        else 0.0
    )
    found["parts"] = space.parts(design, [own.eur for own in books.parts])
    found["investment_eur"] = sum(own.eur for own in books.parts) + fixed["investment"]
    found["capital_eur"] += beyond + fixed["capital"] + fixed["upkeep"]
    for key in ("annual_cost_eur", "cvar_eur", "objective_eur"):
        found[key] += beyond + fixed["total"]
    return (
        found | {"fixed_cost_eur": fixed["total"], "fixed_parts": books.fixed_parts()} | statement.figures()
    )


def changed(study: Study, change: dict[str, Any]) -> Study:
    return study.under(vary(study.config, change))


def one_scenario(study: Study, s: int) -> Study:
    """The search in one scenario as if it were certain, for which the study's solves serve.

    A year in which a pool's promise lets the chosen design lack heat has no penalty for any.
    """
    cells, year = study.problem.cells, study.problem.cells.years[s]
    if cells.pool and study.short_years(study.design)[s]:
        year = replace(year, unmet_price=np.array(cells.unmet_price))
    alone = certain_study(study.config, year)
    if alone.problem.cells.unmet_price == cells.unmet_price:
        alone.known.ledger = study.ledger.of_scenario(s)
        alone.evaluator.earlier_basis = lambda cell: study.evaluator.earlier_basis((s, cell[1]))
    return alone.search(start=study.result.cutting.best or study.result.best)
