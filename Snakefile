"""DWD records -> weather ensemble -> profile sets -> tank sizes -> report. See README.md."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/weather.smk"
include: "workflow/rules/profiles.smk"
include: "workflow/rules/sizing.smk"


localrules:
    weather,
    profile_sets,
    summary,


rule weather:
    """The fitted model, the ensemble and its validation."""
    input:
        settings("report"),
        WEATHER,


rule profile_sets:
    """PV, heat pump and demand profiles."""
    input:
        settings("report"),
        [settings(stage) for stage in ("weather", "ensemble", "profiles")],
        chunk_files("ensemble"),
        chunk_files("profiles"),


rule summary:
    """Sizing, bound and dispatch, without analyses or report."""
    input:
        rules.profile_sets.input,
        SIZING,
        # An existing summary would otherwise hide a missing iteration.
        last_state,
