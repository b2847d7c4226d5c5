"""Each scenario's own optimum (fig. 5), and from it the expected value of perfect information."""

from typing import Any

import numpy as np

from quarteropt.analysis.studies import one_scenario, priced
from quarteropt.config.chunks import scenario_chunks
from quarteropt.sizing.problem import risk_measure
from quarteropt.sizing.study import Study


def part(study: Study, index: int) -> list[dict[str, Any]]:
    rows = []
    for number in list(scenario_chunks(study.config).values())[index]:
        alone = one_scenario(study, number - 1)
        # SAHC's optimum is local, and perfect foresight may always keep the stochastic design.
        best = min((alone.design, study.design), key=lambda design: alone.annual_costs(design)[0])
        rows.append({"scenario": number, **priced(alone, best), "lower_bound_eur": alone.result.lower_bound})
    return rows


def collect(study: Study, parts: list[list[dict[str, Any]]]) -> dict[str, Any]:
    rows = [row for part in parts for row in part]
    found, least = (
        risk_measure(np.array([row[key] for row in rows]), study.config.risk)
        for key in ("annual_cost_eur", "lower_bound_eur")
    )
    state = study.result
    assert state.cost is not None
    return {
        "scenarios": rows,
        "lacks_heat": bool(priced(study, study.design)["scenarios_with_unmet_heat"]),
        "wait_and_see_eur": found,
        "evpi_eur": state.cost - found,
        "evpi_share": (state.cost - found) / abs(state.cost),
        "evpi_bracket_eur": [
            None if state.lower_bound is None else state.lower_bound - found,
            state.cost - least,
        ],
    }
