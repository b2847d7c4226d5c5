"""The designs that the user typed in, costed like the optimum."""

from typing import Any

from quarteropt.analysis.studies import appraised
from quarteropt.config.cautions import offer_cautions
from quarteropt.sizing.outcome.worth import statement_of
from quarteropt.sizing.study import Study


def part(study: Study, index: int) -> dict[str, Any]:
    offers = study.config.compare
    designs = [study.space.offered(offer, study.design) for offer in offers]
    # A controller runs several designs through the pool for the price of one.
    study.resolved(lambda: study.known.breaches(designs))
    return {
        "offers": [
            {"name": offer.name, "price_eur": offer.price_eur}
            | appraised(study, statement_of(study, design, offer.price_eur), design)
            for offer, design in zip(offers, designs, strict=True)
        ],
        "optimum": appraised(study, statement_of(study, study.design), study.design),
        "notes": list(offer_cautions(study.config)),
    }
