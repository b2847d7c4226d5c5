"""The expected-value design, and the value of the stochastic solution (section 5)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from quarteropt.analysis.studies import priced, sized_for, unmet_price
from quarteropt.dispatch.window import DIMENSIONS, Window
from quarteropt.sizing.ledger import Task
from quarteropt.sizing.problem import risk_measure
from quarteropt.sizing.study import Study


def mean_year(years: Sequence[Window]) -> Window:
    """The mean of the profile sets, step by step."""
    names = [
        name
        for name, dims in DIMENSIONS.items()
        if "time" in dims and "price" not in name and name not in ("hour", "power_limit")
    ]
    totals: dict[str, Any] = dict.fromkeys(names, 0.0)
    for year in years:
        totals = {name: total + getattr(year, name) for name, total in totals.items()}
    return replace(year, **{name: total / len(years) for name, total in totals.items()})


def part(study: Study, index: int) -> dict[str, Any]:
    problem, bound = study.problem, study.result.lower_bound
    sized = sized_for(study, [mean_year(problem.cells.years)]).design
    design, optimum = priced(study, sized), priced(study, study.design)
    # Either cost is known only to lie between its LP bound and what was found, so the VSS is a bracket.
    exact = problem.method.is_real or problem.method == problem.relaxation
    relaxed = Task(problem.method if exact else problem.bounding, sized)
    costs = problem.annual_costs(study.ledger, relaxed, study.solved(relaxed)[1], unmet_price(study, sized))
    least = risk_measure(costs, study.config.risk)
    return {
        "design": design,
        "optimum": optimum,
        "vss_eur": design["objective_eur"] - optimum["objective_eur"],
        "vss_bracket_eur": [
            least - optimum["objective_eur"],
            None if bound is None else design["objective_eur"] - bound,
        ],
    }
