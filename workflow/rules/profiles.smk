rule build_profiles:
    input:
        LAYOUT.transitions,
        LAYOUT.chunk("ensemble", "{chunk}"),
        settings=settings("profiles"),
    output:
        LAYOUT.chunk("profiles", "{chunk}"),
    log:
        log_file("profiles", "build_profiles-{chunk}"),
    benchmark:
        benchmark_file("profiles", "build_profiles-{chunk}")
    localrule: True
    shell:
        script("build_profiles", "{wildcards.chunk}")
