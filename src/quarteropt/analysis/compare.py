"""The designs that the user typed in, costed like the optimum."""

from typing import Any

from quarteropt.analysis.studies import priced
from quarteropt.config.cautions import offer_cautions
from quarteropt.sizing.study import Study


def part(study: Study, index: int) -> dict[str, Any]:
    designs = {offer.name: study.space.offered(offer, study.design) for offer in study.config.compare}
    # A controller runs several designs through the pool for the price of one.
    study.resolved(lambda: study.known.breaches(list(designs.values())))
    return {
        "offers": [{"name": name, **priced(study, design)} for name, design in designs.items()],
        "optimum": priced(study, study.design),
        "notes": list(offer_cautions(study.config)),
    }
