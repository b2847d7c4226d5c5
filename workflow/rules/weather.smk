WEATHER = [
    settings("weather"),
    settings("ensemble"),
    LAYOUT.transitions,
    *chunk_files("ensemble"),
    LAYOUT.validation_table,
    LAYOUT.validation_plot,
]


# Local, because compute nodes often cannot download.
rule fit_weather:
    input:
        settings=settings("weather"),
    output:
        LAYOUT.transitions,
    localrule: True
    shell:
        script("fit_weather")


rule simulate_weather:
    input:
        LAYOUT.transitions,
        settings=settings("ensemble"),
    output:
        LAYOUT.chunk("ensemble", "{chunk}"),
    localrule: True
    shell:
        script("simulate_weather", "{wildcards.chunk}")


rule validate_weather:
    input:
        LAYOUT.transitions,
        chunk_files("ensemble"),
        settings=settings("ensemble"),
    output:
        LAYOUT.validation_table,
        LAYOUT.validation_plot,
    localrule: True
    shell:
        script("validate_weather")
