"""The risk-neutral design, beside the risk-averse one that the run chose."""

from typing import Any

from quarteropt.analysis.studies import changed, good_start, priced
from quarteropt.run.job import Job
from quarteropt.sizing.loop import chosen_sizes, open_study


def part(job: Job, index: int) -> dict[str, Any]:
    study = open_study(job)
    neutral = changed(study, {"risk": {"weight": 0}})
    sizes = neutral.best_sizes(neutral.search(good_start(job)))
    return {"risk_neutral": priced(study, sizes), "risk_averse": priced(study, chosen_sizes(job.layout))}
