"""The report: one page that opens offline, and its tables."""

from collections.abc import Callable, Mapping
from importlib.metadata import version
from typing import Any

import jinja2
import pandas as pd
import yaml

from quarteropt.files import FORMAT_VERSION
from quarteropt.report import checks, designs, sizes, weeks, years
from quarteropt.report.answer import answer
from quarteropt.report.blocks import Section, Table, number
from quarteropt.sizing.study import Study

ANALYSIS_SECTIONS: dict[str, Callable[[dict[str, Any]], Section]] = {
    "compare": designs.compare,
    "risk_neutral": designs.risk_neutral,
    "fresh_scenarios": checks.fresh_scenarios,
    "expected_value": designs.expected_value,
    "cold_years": designs.cold_years,
    "scenario_optima": checks.scenario_optima,
    "inverter_design": designs.inverter_design,
    "sensitivities": designs.sensitivities,
    "small_studies": checks.small_studies,
    "scaling": checks.scaling,
}
PACKAGES = ("quarteropt", "snakemake", "linopy", "highspy", "numba", "pvlib", "demandlib", "numpy", "xarray")


def report(
    study: Study, summary: dict[str, Any], results: Mapping[str, Any], validation: pd.DataFrame
) -> tuple[str, list[Table]]:
    """The page and its tables. `results` are the analyses by name, and `validation` is the weather's."""
    weather = dict(study.weather().attrs)
    opening = answer(summary, results.get("fresh_scenarios"))
    sections = [
        sizes.cost_curves(results["cost_curves"]),
        weeks.operating_weeks(study),
        years.spread(results["indicators"]),
        sizes.search_path(summary, study.rounds),
        years.weather(validation, weather, summary["scenarios"]),
        *(section(results[name]) for name, section in ANALYSIS_SECTIONS.items() if name in results),
    ]
    rows = [*([name, version(name)] for name in PACKAGES), ["file format", str(FORMAT_VERSION)]]
    versions = Table("versions", "Versions", ["Package", "Version"], rows, folded=True)
    blocks = [block for section in sections for block in section.blocks]
    tables = [opening.sizes, opening.costs, opening.shortage_table, *blocks, versions]
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("quarteropt.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["number"] = number
    page = environment.get_template("page.html").render(
        name=study.config.name,
        answer=opening,
        sections=sections,
        versions=versions,
        settings=yaml.safe_dump(study.config.model_dump(mode="json"), allow_unicode=True, sort_keys=False),
        credit=weather["credit"],
    )
    return page, [table for table in tables if isinstance(table, Table)]
