from quarteropt.dispatch.warm_up import SOLVERS, needed

SOLVER_READY = str(LAYOUT.solver_folder / "ready-{solver}")
# They only come first, and make no result stale.
SOLVERS_READY = ancient(expand(SOLVER_READY, solver=needed(STUDY)))


# Not local, because machine code is made for one kind of processor, and a login node's may be another.
rule prepare_solvers:
    input:
        settings=settings("solvers"),
    output:
        touch(SOLVER_READY),
    log:
        log_file("solvers", "prepare_{solver}_solvers"),
    benchmark:
        benchmark_file("solvers", "prepare_{solver}_solvers")
    # Compiling takes longer than the weather, so it starts first, and the slowest solver before the others.
    priority: lambda wildcards: len(SOLVERS) - list(SOLVERS).index(wildcards.solver)
    resources:
        mem_mb=growing(2000),
        runtime=growing(15),
    shell:
        script("prepare_solvers", "{wildcards.solver}")
