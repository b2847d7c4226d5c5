"""DWD records -> weather ensemble -> profile sets -> tank sizes -> report. See README.md."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/folder.smk"
include: "workflow/rules/weather.smk"
include: "workflow/rules/profiles.smk"
include: "workflow/rules/sizing.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/report.smk"


rule weather:
    """The fitted model, the ensemble and its validation."""
    input:
        WEATHER,


rule profile_sets:
    """PV, heat pump and demand profiles."""
    input:
        chunk_files("ensemble"),
        chunk_files("profiles"),


rule summary:
    """Sizing, bound and dispatch, without analyses or report."""
    input:
        rules.profile_sets.input,
        SIZING,
        # An existing summary would otherwise hide a missing file of the search.
        search_files,


rule all:
    """Everything: the summary, the config's analyses and the report."""
    default_target: not IS_MODULE
    input:
        rules.summary.input,
        WEATHER,
        analysis_files,
        REPORT,


# Each analysis is a target too, which adds it to the report.
for name in OPTIONAL_ANALYSES:

    rule:
        name: name
        input:
            rules.all.input,
