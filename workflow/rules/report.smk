SHOWN = RUN.analyses(workflow.dag_settings.targets)
REPORT = [*map(settings, SHOWN), *map(LAYOUT.analysis, SHOWN), LAYOUT.report]


rule write_report:
    input:
        LAYOUT.summary,
        LAYOUT.validation_table,
        [LAYOUT.analysis(name) for name in SHOWN],
        settings=settings("report"),
    output:
        LAYOUT.report,
    localrule: True
    shell:
        script("write_report", *SHOWN)
