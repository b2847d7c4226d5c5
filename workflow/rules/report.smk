REPORT = [LAYOUT.report, LAYOUT.tables / "tanks.csv"]


def shown(wildcards):
    """The analyses in the report. Snakemake knows the targets only once it has read the rules."""
    return RUN.analyses(name for name in OPTIONAL_ANALYSES if rule_name(name) in workflow.dag_settings.targets)


def analysis_files(wildcards):
    return [LAYOUT.analysis(name) for name in shown(wildcards)]


rule write_report:
    input:
        LAYOUT.summary,
        LAYOUT.validation_table,
        analysis_files,
        settings=settings("report"),
    output:
        REPORT,
    log:
        log_file("report", "write_report"),
    benchmark:
        benchmark_file("report", "write_report")
    params:
        analyses=shown,
    localrule: True
    shell:
        script("write_report", "{params.analyses}")
