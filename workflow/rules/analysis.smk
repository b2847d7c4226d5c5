from typing import get_args

from quarteropt.analysis.catalogue import part_count
from quarteropt.config.study import Analysis

OPTIONAL_ANALYSES = get_args(Analysis)


def analysis_parts(wildcards):
    return [LAYOUT.analysis_part(wildcards.analysis, k) for k in range(part_count(wildcards.analysis, STUDY))]


rule analyse:
    input:
        LAYOUT.design,
        chunk_files("dispatch"),
        settings=settings("{analysis}"),
    output:
        LAYOUT.analysis_part("{analysis}", "{part}"),
    log:
        log_file("{analysis}", "analyse-{part}"),
    benchmark:
        benchmark_file("{analysis}", "analyse-{part}")
    resources:
        mem_mb=growing(2000 + LP_MB + GROUPS * STUDY.scenario_count),
        # A sensitivity is a whole search in one job.
        runtime=growing(min(30 + GROUPS * STUDY.scenario_count / 2, 600)),
    shell:
        script("analyse", "{wildcards.analysis}", "{wildcards.part}")


rule collect_analysis:
    input:
        LAYOUT.design,
        analysis_parts,
        settings=settings("{analysis}"),
    output:
        LAYOUT.analysis("{analysis}"),
    log:
        log_file("{analysis}", "collect_analysis"),
    benchmark:
        benchmark_file("{analysis}", "collect_analysis")
    localrule: True
    shell:
        script("collect_analysis", "{wildcards.analysis}")
