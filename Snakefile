"""DWD records -> weather ensemble -> profile sets -> sizes -> report. See README.md."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/messages.smk"
include: "workflow/rules/cluster.smk"
include: "workflow/rules/folder.smk"
include: "workflow/rules/weather.smk"
include: "workflow/rules/profiles.smk"
include: "workflow/rules/solvers.smk"
include: "workflow/rules/sizing.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/report.smk"


# Lists, because `rules.summary.input` fails on paths under a module's prefix.
PROFILE_SETS = [*chunk_files("ensemble"), *chunk_files("profiles")]
# An existing summary would hide a missing file of the search.
SUMMARY = [*PROFILE_SETS, *SIZING, search_files]
EVERYTHING = [*SUMMARY, *WEATHER, analysis_files, *REPORT, marked_tables]


rule weather:
    """The fitted model, the ensemble and its validation."""
    input:
        WEATHER,


rule profile_sets:
    """PV, heat pump and demand profiles."""
    input:
        PROFILE_SETS,


rule summary:
    """Sizing, bound and dispatch, without analyses or report."""
    input:
        SUMMARY,


rule all:
    """Everything: the summary, the config's analyses and the report."""
    default_target: not IS_MODULE
    input:
        EVERYTHING,


# Each analysis is a target too, which adds it to the report.
for name in OPTIONAL_ANALYSES:

    rule:
        name: name
        input:
            EVERYTHING,
