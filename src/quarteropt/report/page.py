"""Write `report.html`, one file that opens offline, and its tables as CSV files."""

from collections.abc import Callable, Sequence
from importlib.metadata import version
from typing import Any

import jinja2
import numpy as np
import pandas as pd
import xarray as xr
import yaml

from quarteropt.files import FORMAT_VERSION, read_json, write_text
from quarteropt.report import checks, designs, sizes, weeks, years
from quarteropt.report.answer import answer
from quarteropt.report.blocks import Section, Table, number
from quarteropt.run.job import Job
from quarteropt.sizing.loop import iterations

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


def write_report(job: Job, analyses: Sequence[str]) -> None:
    layout = job.layout
    summary = read_json(layout.summary)
    results = {name: read_json(layout.analysis(name)) for name in analyses}
    with xr.open_dataset(layout.transitions) as model:
        weather = dict(model.attrs)
    opening = answer(summary, results.get("fresh_scenarios"))
    sections = [
        sizes.cost_curves(results["cost_curves"]),
        _weeks(job, summary, results["indicators"]),
        years.spread(results["indicators"]),
        sizes.search_path(summary, iterations(layout)),
        years.weather(pd.read_csv(layout.validation_table), weather, summary["scenarios"]),
        *(section(results[name]) for name, section in ANALYSIS_SECTIONS.items() if name in results),
    ]
    rows = [*([name, version(name)] for name in PACKAGES), ["file format", str(FORMAT_VERSION)]]
    versions = Table("versions", "Versions", ["Package", "Version"], rows, folded=True)
    blocks = [block for section in sections for block in section.blocks]
    for block in (opening.sizes, opening.costs, opening.shortage_table, *blocks, versions):
        if isinstance(block, Table):
            write_text(block.as_csv(), layout.tables / f"{block.name}.csv")
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("quarteropt.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["number"] = number
    page = environment.get_template("page.html").render(
        name=job.config.name,
        answer=opening,
        sections=sections,
        versions=versions,
        settings=yaml.safe_dump(job.config.model_dump(mode="json"), allow_unicode=True, sort_keys=False),
        credit=weather["credit"],
    )
    write_text(page, layout.report)


def _weeks(job: Job, summary: dict[str, Any], indicators: dict[str, Any]) -> Section:
    costs = next(row["values"] for row in indicators["indicators"] if row["key"] == "annual_cost")
    scenario, step = int(np.argsort(costs)[len(costs) // 2]) + 1, job.config.time.step_minutes

    def year(folder: str) -> xr.Dataset:
        path = next(path for path, own in job.layout.chunks(folder, job.config).items() if scenario in own)
        with xr.open_dataset(path) as file:
            return file.sel(scenario=scenario).load()

    flows = weeks.flows(year("profiles"), year("dispatch"), summary["pv_kwp"], step)
    return weeks.operating_weeks(flows, scenario, step)
