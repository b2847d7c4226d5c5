"""The designs that the user typed in, costed like the optimum."""

from typing import Any

from quarteropt.analysis.studies import priced
from quarteropt.config.cautions import offer_cautions
from quarteropt.config.schema import Config
from quarteropt.config.study import Offer
from quarteropt.run.job import Job
from quarteropt.sizing.loop import chosen_sizes, open_study
from quarteropt.sizing.space import Sizes, describe_design, sizes_of


def offer_sizes(config: Config, offer: Offer, optimum: Sizes) -> Sizes:
    design = describe_design(config, optimum)
    for tank in design["tanks"]:
        litres = offer.litres.get(tank["group"], {}).get(tank["use"])
        if litres is not None:
            tank["kwh"] = round(litres * getattr(config.tanks, tank["use"]).kwh_per_litre, 9)
    return sizes_of(design | offer.model_dump(include={"pv_kwp", "battery_kwh"}, exclude_none=True))


def part(job: Job, index: int) -> dict[str, Any]:
    study, optimum = open_study(job), chosen_sizes(job.layout)
    designs = {offer.name: offer_sizes(job.config, offer, optimum) for offer in job.config.compare}
    study.solve(list(designs.values()))
    return {
        "offers": [{"name": name, **priced(study, sizes)} for name, sizes in designs.items()],
        "optimum": priced(study, optimum),
        "notes": list(offer_cautions(job.config)),
    }
