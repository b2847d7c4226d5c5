"""The report: one page that opens offline, and its tables."""

from collections.abc import Callable, Iterator, Mapping
from importlib.metadata import version
from typing import Any

import pandas as pd
import yaml

from quarteropt.config import rules
from quarteropt.config.decisions import axes_of
from quarteropt.config.groups import Group
from quarteropt.config.networks import Network
from quarteropt.files import FORMAT_VERSION
from quarteropt.language import language_of
from quarteropt.profiles.demand import DemandModel
from quarteropt.profiles.metered.fits import metered_fits
from quarteropt.profiles.years import reference_climate
from quarteropt.report import charts
from quarteropt.report.blocks import Listing
from quarteropt.report.weeks import operating_weeks
from quarteropt.report.wording import environment, words_in
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import year_weight
from quarteropt.weather.ensemble import reference_days

PACKAGES = ("quarteropt", "snakemake", "linopy", "highspy", "numba", "pvlib", "demandlib", "numpy", "xarray")


def report(
    study: Study, summary: dict[str, Any], results: Mapping[str, Any], validation: pd.DataFrame
) -> tuple[str, list[Listing]]:
    """The page in the config's language, and its tables in English, whose headings are the keys of files.

    `results` are the analyses by name, and `validation` is the weather's.
    """
    facts, code = gathered(study, summary, results, validation), study.config.report.language
    page, tables = rendered("page.html", facts, code)
    return page, tables if code == "en" else rendered("page.html", facts, "en", drawn=False)[1]


def gathered(
    study: Study, summary: dict[str, Any], results: Mapping[str, Any], validation: pd.DataFrame
) -> dict[str, Any]:
    """All that the templates know of a study."""
    config, model = study.config, study.weather()
    reference = reference_days(model)
    demand = DemandModel(config, reference_climate(reference, config.site.state), [])
    return {
        "config": config,
        "summary": summary,
        "results": results,
        "rounds": [record for record in study.rounds if record["best_design"]],
        "axes": [axis for axis in axes_of(config) if axis.choice.present],
        "weeks": operating_weeks(study),
        "weather": dict(model.attrs),
        "demands": [_mean_year(demand, group) for group in config.groups],
        "networks": list(_networks(study)),
        "fits": metered_fits(config, reference),
        "validation": validation,
        "versions": {name: version(name) for name in PACKAGES},
        "format_version": FORMAT_VERSION,
        "settings": yaml.safe_dump(config.model_dump(mode="json"), allow_unicode=True, sort_keys=False),
    }


def _mean_year(demand: DemandModel, group: Group) -> dict[str, float]:
    kwh = {name: demand.annual_kwh(group, name) for name in ("space_heating", "hot_water", "electricity")}
    return kwh | {"hot_water": kwh["hot_water"] + group.circulation_kwh_per_m2 * group.area_m2}


def _networks(study: Study) -> Iterator[tuple[Network, float, float]]:
    """Each with its members' heat and its loss, in kWh of a mean year."""
    config = study.config
    if not config.networks:
        return
    heat, loss = (year_weight(config.time) * kwh for kwh in study.maker.mean_totals())
    for g in range(len(config.plants)):
        if network := config.network_of(g):
            yield network, sum(heat[config.groups.index(own)] for own in config.members(g)), loss[g]


def rendered(
    template: str, facts: Mapping[str, Any], code: str, drawn: bool = True
) -> tuple[str, list[Listing]]:
    """A template's text and the tables in it. Charts are slow, and are left out unless `drawn`."""
    tables: list[Listing] = []

    def draw(chart: Callable[..., str], *arguments: Any) -> str:
        return chart(language_of(code), *arguments) if drawn else ""

    tools = {"charts": charts, "draw": draw, "Listing": Listing, "tables": tables, "rules": rules}
    return environment().get_template(template).render(words_in(code).context | tools | {**facts}), tables
