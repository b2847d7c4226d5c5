from itertools import chain, count, takewhile
from math import ceil

SIZING = [LAYOUT.design, *chunk_files("dispatch"), LAYOUT.audit, LAYOUT.years, LAYOUT.summary]
POOL = list(LAYOUT.pool_chunks(STUDY))
# A job of size 600 takes about a minute on a current core. MILPs count by their time limit, so they need less margin.
HAS_MILPS = STUDY.solver.stepwise == "milp" and STUDY.heat_pump.operation == "stepwise"
MILP_MINUTES = HAS_MILPS * STUDY.solver.time_limit_seconds / 60
# All designs of a window go to one job, which may exceed its size by that much.
BATCH_MINUTES = 10 + STUDY.search.job_size / (400 if HAS_MILPS else 100) + (1 + 4 * GROUPS) * MILP_MINUTES
# A rule-based controller lists a plant's candidates in a minute for each 5,000 years. Planning takes longer.
PLANT_MINUTES = (10 + (STUDY.scenarios.pool or 0) / 500) * (1 if STUDY.heat_pump.controller in ("thermostat", "pv_surplus") else 10)
WINDOWS_PER_FILE = max(map(len, LAYOUT.chunks("dispatch", STUDY).values())) * ceil(STUDY.time.horizon_days / STUDY.time.window_days)


def finished(iteration):
    """An iteration's state file. Until it is written, this makes Snakemake ask again later."""
    return checkpoints.search_step.get(iteration=f"{iteration:03}").output[0]


def outcomes(iteration):
    return RUN.outcomes(iteration, LAYOUT)


def results_before(wildcards):
    previous = int(wildcards.iteration) - 1
    if previous < 0:
        return []
    return [finished(previous), *outcomes(previous)]


def last_state(wildcards):
    """Walk the iterations in order; asking for a late one directly would overflow the stack."""
    for iteration in count():
        state = finished(iteration)
        if not outcomes(iteration):
            return state


def search_files(wildcards):
    """All that the search wrote, which the dispatch and the analyses read."""
    last = last_state(wildcards)
    return [*POOL, LAYOUT.reduction, *chain(*takewhile(bool, map(outcomes, count()))), last]


rule draw_pool:
    input:
        LAYOUT.transitions,
        settings=settings("pool"),
    output:
        LAYOUT.chunk("pool", "{chunk}"),
    log:
        log_file("pool", "draw_pool-{chunk}"),
    benchmark:
        benchmark_file("pool", "draw_pool-{chunk}")
    resources:
        mem_mb=growing(2000),
        runtime=growing(30),
    shell:
        script("draw_pool", "{wildcards.chunk}")


rule reduce_scenarios:
    input:
        # Profile sets at other prices give the same.
        ancient(chunk_files("profiles")),
        POOL,
        settings=settings("reduction"),
    output:
        LAYOUT.reduction,
    log:
        log_file("reduction", "reduce_scenarios"),
    benchmark:
        benchmark_file("reduction", "reduce_scenarios")
    localrule: True
    shell:
        script("reduce_scenarios")


checkpoint search_step:
    input:
        results_before,
        chunk_files("profiles"),
        POOL,
        LAYOUT.reduction,
        SOLVERS_READY,
        settings=settings("sizing"),
    output:
        LAYOUT.state("{iteration}"),
    log:
        log_file("sizing", "search_step-{iteration}"),
    benchmark:
        benchmark_file("sizing", "search_step-{iteration}")
    localrule: True
    shell:
        script("search_step", "{wildcards.iteration}")


rule solve_batch:
    input:
        LAYOUT.state("{iteration}"),
        SOLVERS_READY,
        settings=settings("sizing"),
    output:
        LAYOUT.batch("{iteration}", "{job}"),
    log:
        log_file("sizing", "solve_batch-{iteration}-{job}"),
    benchmark:
        benchmark_file("sizing", "solve_batch-{iteration}-{job}")
    resources:
        mem_mb=growing(1000 + LP_MB),
        runtime=growing(BATCH_MINUTES),
    shell:
        script("solve_batch", "{wildcards.iteration}", "{wildcards.job}")


rule list_candidates:
    input:
        LAYOUT.state("{iteration}"),
        SOLVERS_READY,
        settings=settings("sizing"),
    output:
        LAYOUT.outcome("candidates", "{iteration}", "{job}"),
    log:
        log_file("sizing", "list_candidates-{iteration}-{job}"),
    benchmark:
        benchmark_file("sizing", "list_candidates-{iteration}-{job}")
    resources:
        mem_mb=growing(1500 + 10 * GROUPS),
        runtime=growing(PLANT_MINUTES),
    shell:
        script("list_candidates", "{wildcards.iteration}", "{wildcards.job}")


rule run_years:
    input:
        LAYOUT.state("{iteration}"),
        SOLVERS_READY,
        settings=settings("sizing"),
    output:
        LAYOUT.outcome("years", "{iteration}", "{job}"),
    log:
        log_file("sizing", "run_years-{iteration}-{job}"),
    benchmark:
        benchmark_file("sizing", "run_years-{iteration}-{job}")
    resources:
        mem_mb=growing(1000 + LP_MB),
        runtime=growing(BATCH_MINUTES),
    shell:
        script("run_years", "{wildcards.iteration}", "{wildcards.job}")


rule write_design:
    input:
        last_state,
        settings=settings("sizing"),
    output:
        LAYOUT.design,
    log:
        log_file("sizing", "write_design"),
    benchmark:
        benchmark_file("sizing", "write_design")
    localrule: True
    shell:
        script("write_design")


rule dispatch:
    input:
        LAYOUT.design,
        LAYOUT.chunk("profiles", "{chunk}"),
        settings=settings("sizing"),
    output:
        LAYOUT.chunk("dispatch", "{chunk}"),
    log:
        log_file("sizing", "dispatch-{chunk}"),
    benchmark:
        benchmark_file("sizing", "dispatch-{chunk}")
    resources:
        mem_mb=growing(2000 + LP_MB),
        runtime=growing(30 + 1.2 * WINDOWS_PER_FILE * MILP_MINUTES),
    shell:
        script("dispatch", "{wildcards.chunk}")


rule audit:
    input:
        chunk_files("dispatch"),
        settings=settings("audit"),
    output:
        LAYOUT.audit,
    log:
        log_file("audit", "audit"),
    benchmark:
        benchmark_file("audit", "audit")
    resources:
        mem_mb=growing(2000 + LP_MB),
        runtime=growing(15 + GROUPS),
    shell:
        script("audit")


rule summarise:
    input:
        LAYOUT.audit,
        chunk_files("dispatch"),
        settings=settings("summary"),
    output:
        LAYOUT.years,
        report(LAYOUT.summary, caption="../captions/summary.rst", category="Answer"),
    log:
        log_file("summary", "summarise"),
    benchmark:
        benchmark_file("summary", "summarise")
    localrule: True
    shell:
        script("summarise")
