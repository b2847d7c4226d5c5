"""What it costs to size for inverter pumps and then run stepwise ones (section 4.4)."""

from typing import Any

from quarteropt.analysis.studies import changed, good_start, priced
from quarteropt.run.job import Job
from quarteropt.sizing.loop import chosen_sizes, open_study


def part(job: Job, index: int) -> dict[str, Any]:
    study = open_study(job)
    studies = {kind: changed(study, {"heat_pump": {"operation": kind}}) for kind in ("inverter", "stepwise")}
    sizes = {
        kind: chosen_sizes(job.layout)
        if kind == job.config.heat_pump.operation
        else s.best_sizes(s.search(good_start(job)))
        for kind, s in studies.items()
    }
    inverter, stepwise = (priced(studies["stepwise"], sizes[kind]) for kind in studies)
    extra = inverter["objective_eur"] - stepwise["objective_eur"]
    return {
        "inverter_design": inverter,
        "stepwise_design": stepwise,
        "extra_cost_eur": extra,
        "extra_cost_share": extra / abs(stepwise["objective_eur"]),
    }
