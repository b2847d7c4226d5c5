from quarteropt.files import read_json

REPORT = [LAYOUT.report, LAYOUT.tables / "tanks.csv"]
# Snakemake resolves a caption's path only for files that a rule declares.
TABLE_CAPTION = workflow.current_basedir.join("../captions/table.rst")

if not IS_MODULE:

    report: "../captions/workflow.rst"


def shown(wildcards):
    """The analyses in the report. Snakemake knows the targets only once it has read the rules."""
    return RUN.analyses(name for name in OPTIONAL_ANALYSES if rule_name(name) in workflow.dag_settings.targets)


def analysis_files(wildcards):
    return [LAYOUT.analysis(name) for name in shown(wildcards)]


def marked_table(name, caption):
    # Snakemake would take braces for a wildcard.
    labels = {"Table": name, "Shows": caption.replace("{", "(").replace("}", ")")}
    return report(LAYOUT.tables / f"{name}.csv", caption=TABLE_CAPTION, category="Tables", labels=labels)


def marked_tables(wildcards):
    """For --report. Which tables there are depends on the results, so no rule can declare them."""
    if "create_report" not in VIEWING or not RUN.layout.captions.exists():
        return []
    return [marked_table(*table) for table in read_json(RUN.layout.captions).items()]


rule write_report:
    input:
        LAYOUT.summary,
        LAYOUT.validation_table,
        analysis_files,
        settings=settings("report"),
    output:
        report(LAYOUT.report, caption="../captions/report.rst", category="Answer"),
        REPORT[1:],
    log:
        log_file("report", "write_report"),
    benchmark:
        benchmark_file("report", "write_report")
    params:
        analyses=shown,
    localrule: True
    shell:
        script("write_report", "{params.analyses}")
