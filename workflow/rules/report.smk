REPORT = [LAYOUT.report, LAYOUT.tables / "tanks.csv"]


def shown(wildcards):
    """The analyses in the report. Snakemake knows the targets only once it has read the rules."""
    return RUN.analyses(workflow.dag_settings.targets)


def analysis_files(wildcards):
    return [file for name in shown(wildcards) for file in (settings(name), LAYOUT.analysis(name))]


rule write_report:
    input:
        LAYOUT.summary,
        LAYOUT.validation_table,
        analysis_files,
        settings=settings("report"),
    output:
        REPORT,
    params:
        analyses=shown,
    localrule: True
    shell:
        script("write_report", "{params.analyses}")
