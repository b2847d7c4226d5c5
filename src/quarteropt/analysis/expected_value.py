"""The expected-value design, and the value of the stochastic solution (section 5)."""

from typing import Any

from quarteropt.analysis.one_year import expected_value_design
from quarteropt.analysis.studies import priced, unmet_price
from quarteropt.sizing.ledger import Task
from quarteropt.sizing.problem import risk_measure
from quarteropt.sizing.study import Study


def part(study: Study, index: int) -> dict[str, Any]:
    problem, state, bound = study.problem, study.result, study.result.lower_bound
    sized = study.space.design(
        expected_value_design(problem, None if problem.method.is_real else state.cutting.best or state.best)
    )
    design, optimum = priced(study, sized), priced(study, study.design)
    # Either cost is known only to lie between its LP bound and what was found, so the VSS is a bracket.
    least = design["objective_eur"]
    if not (problem.method.is_real or problem.method == problem.relaxation):
        relaxed, subset = Task(problem.bounding, sized), problem.subset("all")
        study.resolved(lambda: study.ledger.need([relaxed], subset.cells, subset.name))
        costs = problem.annual_costs(study.ledger, relaxed, subset, unmet_price(study, sized))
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
