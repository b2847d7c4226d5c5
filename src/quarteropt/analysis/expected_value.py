"""The expected-value design, and the value of the stochastic solution (section 5)."""

from typing import Any

from quarteropt.analysis.studies import priced, unmet_price
from quarteropt.sizing.ledger import Task
from quarteropt.sizing.one_year import expected_value_design
from quarteropt.sizing.problem import risk_measure
from quarteropt.sizing.study import Study


def part(study: Study, index: int) -> dict[str, Any]:
    problem, state, bound = study.problem, study.result, study.result.lower_bound
    units = state.count.expected_value or expected_value_design(problem, state.cutting.best or state.best)
    sized = study.space.design(units)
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
