"""The expected-value design, and the value of the stochastic solution (section 5)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from quarteropt.analysis.studies import ONE_YEAR, changed, good_start, other_years, priced
from quarteropt.dispatch.window import DIMENSIONS, Window
from quarteropt.run.job import Job
from quarteropt.sizing.loop import chosen_sizes, final_state, open_study


def mean_year(years: Sequence[Window]) -> Window:
    """The mean of the profile sets, step by step."""
    names = [name for name, dims in DIMENSIONS.items() if "time" in dims and "price" not in name]
    totals: dict[str, Any] = dict.fromkeys(names, 0.0)
    for year in years:
        totals = {name: total + getattr(year, name) for name, total in totals.items()}
    return replace(year, **{name: total / len(years) for name, total in totals.items()})


def part(job: Job, index: int) -> dict[str, Any]:
    study = open_study(job)
    mean = other_years(study, [mean_year(study.evaluator.years)], ONE_YEAR)
    sizes = mean.best_sizes(mean.search(good_start(job)))
    design, optimum = priced(study, sizes), priced(study, chosen_sizes(job.layout))
    # Either cost is known only to lie between its LP bound and what was found, so the VSS is a bracket.
    least = priced(changed(study, {"heat_pump": {"operation": "inverter"}}), sizes)["objective_eur"]
    bound = final_state(job.layout).lower_bound
    return {
        "design": design,
        "optimum": optimum,
        "vss_eur": design["objective_eur"] - optimum["objective_eur"],
        "vss_bracket_eur": [
            least - optimum["objective_eur"],
            None if bound is None else design["objective_eur"] - bound,
        ],
    }
