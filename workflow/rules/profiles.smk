rule build_profiles:
    input:
        LAYOUT.transitions,
        LAYOUT.chunk("ensemble", "{chunk}"),
        settings=settings("profiles"),
    output:
        LAYOUT.chunk("profiles", "{chunk}"),
    localrule: True
    shell:
        script("build_profiles", "{wildcards.chunk}")
