"""The report: one page that opens offline, and its tables."""

import re
from collections.abc import Callable, Mapping
from importlib.metadata import version
from typing import Any

import jinja2
import pandas as pd
import yaml

from quarteropt.config.schema import Config
from quarteropt.files import FORMAT_VERSION
from quarteropt.report import checks, concepts, designs, money, plant, practice, sizes, sources, weeks, years
from quarteropt.report.answer import Answer, answer
from quarteropt.report.blocks import Bullets, Chapter, Division, Listing, counted, number
from quarteropt.report.sentences import weather_years
from quarteropt.sizing.study import Study

# Each analysis that a run may lack, with its reader and its chapter.
ANALYSIS_CHAPTERS: dict[str, tuple[str, Callable[[dict[str, Any], Config], Chapter]]] = {
    "sensitivities": ("owner", concepts.sensitivities),
    "compare": ("owner", designs.compare),
    "risk_neutral": ("planner", designs.risk_neutral),
    "fresh_scenarios": ("planner", checks.fresh_scenarios),
    "expected_value": ("researcher", designs.expected_value),
    "cold_years": ("researcher", designs.cold_years),
    "scenario_optima": ("researcher", checks.scenario_optima),
    "inverter_design": ("researcher", designs.inverter_design),
    "small_studies": ("researcher", checks.small_studies),
    "scaling": ("researcher", checks.scaling),
}
PACKAGES = ("quarteropt", "snakemake", "linopy", "highspy", "numba", "pvlib", "demandlib", "numpy", "xarray")


def report(
    study: Study, summary: dict[str, Any], results: Mapping[str, Any], validation: pd.DataFrame
) -> tuple[str, list[Listing]]:
    """The page and its tables. `results` are the analyses by name, and `validation` is the weather's."""
    config, weather = study.config, dict(study.weather().attrs)
    opening = answer(summary, results, config)
    divisions = _divisions(study, summary, results, opening, validation)
    rows = [*([name, version(name)] for name in PACKAGES), ["file format", str(FORMAT_VERSION)]]
    versions = Listing("versions", "Versions", ["Package", "Version"], rows, folded=True)
    blocks = [block for own in divisions for chapter in own.chapters for block in chapter.blocks]
    tables = [opening.parts, *blocks, versions]
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("quarteropt.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": number, "counted": counted, "pieces": _pieces}
    page = environment.get_template("page.html").render(
        name=config.name,
        answer=opening,
        divisions=divisions,
        summary=summary,
        window_days=min(config.time.window_days, config.time.horizon_days),
        versions=versions,
        settings=yaml.safe_dump(config.model_dump(mode="json"), allow_unicode=True, sort_keys=False),
        credit=weather["credit"],
    )
    return page, [table for table in tables if isinstance(table, Listing)]


def _pieces(text: str) -> list[str]:
    """Cut long words where they may wrap, so that no name or key widens its table beyond the screen."""
    return re.sub(r"[^\s-]{4,12}[._](?=\w{5})|[^\s-]{12}(?=[^\s-]{4})", "\\g<0>\0", text).split("\0")


def _divisions(
    study: Study,
    summary: dict[str, Any],
    results: Mapping[str, Any],
    opening: Answer,
    validation: pd.DataFrame,
) -> list[Division]:
    """Older results lack the figures of the owner's first two chapters."""
    config, indicators, proof = study.config, results["indicators"], opening.proof

    def analyses(reader: str) -> list[Chapter]:
        return [
            chapter(results[name], config)
            for name, (own, chapter) in ANALYSIS_CHAPTERS.items()
            if own == reader and name in results
        ]

    owner = [money.grounds(summary, config)] if "heating" in summary else []
    if "monthly_heat" in indicators:
        owner.append(sources.heat_sources(indicators["monthly_heat"], summary))
    planner = [
        practice.rule_of_thumb(results["rule_of_thumb"], summary["rule_notes"], config),
        *([practice.short_years(summary["pool"])] if summary.get("pool", {}).get("shortages") else []),
        sizes.cost_curves(results["cost_curves"], "pool" in summary),
        practice.controllers(results["controllers"], config),
        plant.installations(indicators.get("installations"), config),
        practice.bivalence(indicators["bivalence"], config),
        weeks.operating_weeks(study),
        years.spread(indicators, weather_years(summary)),
        *analyses("planner"),
    ]
    if summary["input_notes"]:
        planner.append(Chapter("inputs", "How were the inputs read?", [Bullets(summary["input_notes"])]))
    claim = f"{proof.title}: {proof.figure}. {proof.meaning}"
    researcher = [
        Chapter("proof", "Could another plant be cheaper?", [claim, *opening.more]),
        *analyses("researcher"),
        sizes.search_path(summary, study.rounds, config),
        years.weather(validation, study.weather().attrs, summary["scenarios"]),
    ]
    return [
        Division("owner", "For the owner", [*owner, *analyses("owner")]),
        Division("planner", "For the planner", planner),
        Division("researcher", "For the researcher", researcher),
    ]
