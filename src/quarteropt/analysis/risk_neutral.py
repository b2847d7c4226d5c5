"""The risk-neutral design, beside the risk-averse one that the run chose."""

from typing import Any

from quarteropt.analysis.studies import changed, priced
from quarteropt.sizing.study import Study


def part(study: Study, index: int) -> dict[str, Any]:
    neutral = changed(study, {"risk": {"weight": 0}}).search(start=study.result.cutting.best)
    return {"risk_neutral": priced(study, neutral.design), "risk_averse": priced(study, study.design)}
