"""Each scenario's own optimum (fig. 5), and from it the expected value of perfect information."""

from typing import Any

import numpy as np

from quarteropt.analysis.studies import good_start, one_scenario, priced
from quarteropt.run.job import Job
from quarteropt.run.layout import scenario_chunks
from quarteropt.sizing.loop import chosen_sizes, final_state, open_study
from quarteropt.sizing.problem import risk_measure


def part(job: Job, index: int) -> list[dict[str, Any]]:
    study, start, chosen = open_study(job), good_start(job), chosen_sizes(job.layout)
    rows = []
    for number in list(scenario_chunks(job.config).values())[index]:
        alone = one_scenario(study, number - 1)
        state = alone.search(start)
        # SAHC's optimum is local, and perfect foresight may always keep the stochastic design.
        best = min((alone.best_sizes(state), chosen), key=lambda sizes: alone.annual_costs(sizes)[0])
        rows.append({"scenario": number, **priced(alone, best), "lower_bound_eur": state.lower_bound})
    return rows


def collect(job: Job, parts: list[list[dict[str, Any]]]) -> dict[str, Any]:
    rows = [row for part in parts for row in part]
    found, least = (
        risk_measure(np.array([row[key] for row in rows]), job.config.risk)
        for key in ("annual_cost_eur", "lower_bound_eur")
    )
    state = final_state(job.layout)
    assert state.cost is not None
    return {
        "scenarios": rows,
        "wait_and_see_eur": found,
        "evpi_eur": state.cost - found,
        "evpi_share": (state.cost - found) / abs(state.cost),
        "evpi_bracket_eur": [
            None if state.lower_bound is None else state.lower_bound - found,
            state.cost - least,
        ],
    }
