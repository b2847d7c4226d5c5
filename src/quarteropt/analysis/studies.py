"""Studies derived from a finished one, which reuse its subproblems where they still hold."""

from collections.abc import Sequence
from typing import Any

from quarteropt.config.load import vary
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.dispatch.window import Window
from quarteropt.sizing.problem import cvar, risk_measure
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import year_weight

ONE_YEAR = {"risk": {"weight": 0}, "search": {"method": "guided", "bound": True}, "scenarios": {"pool": None}}


def priced(study: Study, design: Design) -> dict[str, Any]:
    """A design with its cost and unmet heat over all of the study's scenarios."""
    config, space, cells, costs = study.config, study.space, study.problem.cells, study.annual_costs(design)
    unmet = year_weight(config.time) * study.ledger[study.problem.task(design)].unmet[: cells.scenarios].sum(
        axis=1
    )
    found = space.describe(design) | {
        "parts": space.parts(design),
        "among_choices": space.design(space.nearest(design)) == design,
        "investment_eur": float(space.investments(design).sum()),
        "annual_cost_eur": float(costs.mean()),
        "capital_eur": space.capital(design),
        "unmet_heat_eur": float((cells.unmet_prices * unmet).mean()),
        "cvar_eur": cvar(costs, config.risk.level),
        "objective_eur": risk_measure(costs, config.risk),
        "unmet_kwh": float(unmet.mean()),
        "scenarios_with_unmet_heat": int((unmet > UNMET_TOLERANCE_KWH).sum()),
    }
    if cells.pool:
        found["pool_years_with_unmet_heat"] = int(study.short_pool_years(design).sum())
    return found


def changed(study: Study, change: dict[str, Any]) -> Study:
    return study.under(vary(study.config, change))


def sized_for(study: Study, years: Sequence[Window], s: int | None = None) -> Study:
    """A search in a year as if it were certain. If it is scenario `s`, that one's solves serve."""
    alone = Study.of(vary(study.config, ONE_YEAR), years)
    if s is not None:
        alone.ledger = study.ledger.of_scenario(s)
        alone.evaluator.earlier_basis = lambda cell: study.evaluator.earlier_basis((s, cell[1]))
    return alone.search(start=study.result.cutting.best or study.result.best)


def one_scenario(study: Study, s: int) -> Study:
    return sized_for(study, [study.problem.cells.years[s]], s)
