"""What a plant costs that is sized by the planners' usual rules, on the climate's design day."""

from typing import Any

from quarteropt.analysis.studies import priced
from quarteropt.sizing.outcome.planning import cold_of
from quarteropt.sizing.rule_of_thumb import rule_design
from quarteropt.sizing.study import Study


def part(study: Study, index: int) -> dict[str, Any]:
    cold = cold_of(study)
    return {
        "design": priced(study, rule_design(study.config, study.design, cold)),
        "optimum": priced(study, study.design),
        "design_day": {"air_c": cold.air_c, "once_in_years": cold.years},
    }
