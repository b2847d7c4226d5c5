"""What it costs to size for inverter pumps and then run stepwise ones (section 4.4)."""

from typing import Any

from quarteropt.analysis.studies import changed, priced
from quarteropt.sizing.study import Study


def part(study: Study, index: int) -> dict[str, Any]:
    studies = {kind: changed(study, {"heat_pump": {"operation": kind}}) for kind in ("inverter", "stepwise")}
    own = study.config.heat_pump.operation
    designs = [(study if kind == own else other.search()).design for kind, other in studies.items()]
    inverter, stepwise = (priced(studies["stepwise"], design) for design in designs)
    extra = inverter["objective_eur"] - stepwise["objective_eur"]
    return {
        "inverter_design": inverter,
        "stepwise_design": stepwise,
        "extra_cost_eur": extra,
        "extra_cost_share": extra / abs(stepwise["objective_eur"]),
    }
