from typing import get_args

from quarteropt.analysis.catalogue import NAMES, STANDING, part_count
from quarteropt.config.study import Analysis

OPTIONAL_ANALYSES = get_args(Analysis)
OWN_JOBS = [name for name in NAMES if name not in STANDING]
WHOLE = [name for name in OWN_JOBS if part_count(name, STUDY) == 1]
ANALYSIS_MB = 2000 + LP_MB + GROUPS * STUDY.scenario_count
# A sensitivity is a whole search in one job.
ANALYSIS_MINUTES = min(30 + GROUPS * (STUDY.scenario_count / 2 + (STUDY.scenarios.pool or 0) / 100), 600)
STANDING_PARTS = [LAYOUT.analysis_part(name, k) for name in STANDING for k in range(part_count(name, STUDY)) if part_count(name, STUDY) > 1]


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
        mem_mb=growing(ANALYSIS_MB),
        runtime=growing(ANALYSIS_MINUTES),
    shell:
        script("analyse", "{wildcards.analysis}", "{wildcards.part}")


rule standing_analyses:
    input:
        LAYOUT.design,
        chunk_files("dispatch"),
        STANDING_PARTS,
        settings=settings("standing"),
    output:
        [LAYOUT.analysis(name) for name in STANDING],
    log:
        log_file("standing", "analyse"),
    benchmark:
        benchmark_file("standing", "analyse")
    resources:
        mem_mb=growing(ANALYSIS_MB),
        runtime=growing(ANALYSIS_MINUTES),
    shell:
        script("collect_analysis", *STANDING)


rule analyse_whole:
    input:
        LAYOUT.design,
        chunk_files("dispatch"),
        settings=settings("{analysis}"),
    output:
        LAYOUT.analysis("{analysis}"),
    log:
        log_file("{analysis}", "analyse"),
    benchmark:
        benchmark_file("{analysis}", "analyse")
    wildcard_constraints:
        analysis="|".join(WHOLE),
    resources:
        mem_mb=growing(ANALYSIS_MB),
        runtime=growing(ANALYSIS_MINUTES),
    shell:
        script("collect_analysis", "{wildcards.analysis}")


rule collect_analysis:
    input:
        LAYOUT.design,
        chunk_files("dispatch"),
        analysis_parts,
        settings=settings("{analysis}"),
    output:
        LAYOUT.analysis("{analysis}"),
    log:
        log_file("{analysis}", "collect_analysis"),
    benchmark:
        benchmark_file("{analysis}", "collect_analysis")
    wildcard_constraints:
        analysis="|".join(name for name in OWN_JOBS if name not in WHOLE) or "none",
    localrule: True
    shell:
        script("collect_analysis", "{wildcards.analysis}")
