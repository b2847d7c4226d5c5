"""The designs that the user typed in, costed like the optimum."""

from typing import Any

from quarteropt.analysis.studies import priced
from quarteropt.config.cautions import offer_cautions
from quarteropt.config.study import Offer
from quarteropt.dispatch.design import Design
from quarteropt.sizing.space import DesignSpace
from quarteropt.sizing.study import Study


def offer_design(space: DesignSpace, offer: Offer, optimum: Design) -> Design:
    return space.with_amounts(optimum, {k: axis.choice.offered(offer) for k, axis in enumerate(space.axes)})


def part(study: Study, index: int) -> dict[str, Any]:
    designs = {offer.name: offer_design(study.space, offer, study.design) for offer in study.config.compare}
    return {
        "offers": [{"name": name, **priced(study, design)} for name, design in designs.items()],
        "optimum": priced(study, study.design),
        "notes": list(offer_cautions(study.config)),
    }
