SOLVERS_READY = LAYOUT.solver_folder / "ready"


# Not local, because machine code is made for one kind of processor, and a login node's may be another.
rule prepare_solvers:
    input:
        settings=settings("sizing"),
    output:
        touch(SOLVERS_READY),
    log:
        log_file("sizing", "prepare_solvers"),
    benchmark:
        benchmark_file("sizing", "prepare_solvers")
    resources:
        mem_mb=growing(2000),
        runtime=growing(15),
    shell:
        script("prepare_solvers")
