"""Studies derived from a finished run, which reuse its subproblems where they still hold."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from quarteropt.config.load import vary
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH
from quarteropt.dispatch.window import Window
from quarteropt.run.job import Job
from quarteropt.sizing.evaluate import Evaluator
from quarteropt.sizing.local import Study
from quarteropt.sizing.loop import final_state
from quarteropt.sizing.problem import cvar, risk_measure
from quarteropt.sizing.space import Sizes, Units, describe_design
from quarteropt.sizing.years import year_weight

ONE_YEAR = {"risk": {"weight": 0}, "search": {"method": "guided", "bound": True}}


def priced(study: Study, sizes: Sizes) -> dict[str, Any]:
    """A design with its cost and unmet heat over all of the study's scenarios."""
    config, costs = study.problem.config, study.annual_costs(sizes)
    unmet = year_weight(config.time) * study.ledger.entry(config.heat_pump.operation, sizes).unmet.sum(axis=1)
    return describe_design(config, sizes) | {
        "annual_cost_eur": float(costs.mean()),
        "capital_eur": study.problem.space.capital(sizes),
        "unmet_heat_eur": config.tariff.unmet_heat_eur_per_kwh * float(unmet.mean()),
        "cvar_eur": cvar(costs, config.risk.level),
        "objective_eur": risk_measure(costs, config.risk),
        "unmet_kwh": float(unmet.mean()),
        "scenarios_with_unmet_heat": int((unmet > UNMET_TOLERANCE_KWH).sum()),
    }


def changed(study: Study, change: dict[str, Any]) -> Study:
    """The same subproblems under other settings for the search, the costs or the kind of pump."""
    return Study.of(replace(study.evaluator, config=vary(study.problem.config, change)), study.ledger)


def good_start(job: Job) -> Units | None:
    """The run's best design for the LP."""
    state = final_state(job.layout)
    return state.cutting.best or state.best


def one_scenario(study: Study, s: int) -> Study:
    """One of the study's scenarios as if it were certain."""
    evaluator = study.evaluator
    alone = Evaluator(
        vary(evaluator.config, ONE_YEAR),
        [evaluator.years[s]],
        evaluator.template_folder,
        lambda cell: evaluator.earlier_basis((s, cell[1])),
    )
    return Study.of(alone, study.ledger.of_scenario(s))


def other_years(study: Study, years: Sequence[Window], change: dict[str, Any]) -> Study:
    return Study.of(Evaluator(vary(study.problem.config, change), years, study.evaluator.template_folder))
