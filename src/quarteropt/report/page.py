"""The report: one page that opens offline, and its tables."""

from collections.abc import Callable, Mapping
from importlib.metadata import version
from typing import Any

import jinja2
import pandas as pd
import yaml

from quarteropt.config.schema import Config
from quarteropt.files import FORMAT_VERSION
from quarteropt.report import checks, designs, practice, sizes, weeks, years
from quarteropt.report.answer import answer
from quarteropt.report.blocks import Bullets, Chapter, Listing, counted, number
from quarteropt.sizing.study import Study

ANALYSIS_CHAPTERS: dict[str, Callable[[dict[str, Any], Config], Chapter]] = {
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
) -> tuple[str, list[Listing]]:
    """The page and its tables. `results` are the analyses by name, and `validation` is the weather's."""
    config, weather = study.config, dict(study.weather().attrs)
    opening = answer(summary, results, config)
    chapters = [
        *([designs.compare(results["compare"], config)] if "compare" in results else []),
        sizes.cost_curves(results["cost_curves"]),
        practice.controllers(results["controllers"], config),
        practice.bivalence(results["indicators"]["bivalence"]),
        practice.rule_of_thumb(results["rule_of_thumb"], summary["rule_notes"], config),
        weeks.operating_weeks(study),
        years.spread(results["indicators"]),
        *(chapter(results[name], config) for name, chapter in ANALYSIS_CHAPTERS.items() if name in results),
        sizes.search_path(summary, study.rounds, config),
        years.weather(validation, weather, summary["scenarios"]),
    ]
    if summary["input_notes"]:
        chapters.append(Chapter("inputs", "How were the inputs read?", [Bullets(summary["input_notes"])]))
    rows = [*([name, version(name)] for name in PACKAGES), ["file format", str(FORMAT_VERSION)]]
    versions = Listing("versions", "Versions", ["Package", "Version"], rows, folded=True)
    blocks = [block for chapter in chapters for block in chapter.blocks]
    tables = [opening.parts, *opening.more, *blocks, versions]
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("quarteropt.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": number, "counted": counted}
    page = environment.get_template("page.html").render(
        name=config.name,
        answer=opening,
        chapters=chapters,
        summary=summary,
        window_days=min(config.time.window_days, config.time.horizon_days),
        versions=versions,
        settings=yaml.safe_dump(config.model_dump(mode="json"), allow_unicode=True, sort_keys=False),
        credit=weather["credit"],
    )
    return page, [table for table in tables if isinstance(table, Listing)]
