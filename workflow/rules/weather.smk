WEATHER = [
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
    log:
        log_file("weather", "fit_weather"),
    benchmark:
        benchmark_file("weather", "fit_weather")
    localrule: True
    shell:
        script("fit_weather")


rule simulate_weather:
    input:
        LAYOUT.transitions,
        settings=settings("ensemble"),
    output:
        LAYOUT.chunk("ensemble", "{chunk}"),
    log:
        log_file("ensemble", "simulate_weather-{chunk}"),
    benchmark:
        benchmark_file("ensemble", "simulate_weather-{chunk}")
    localrule: True
    shell:
        script("simulate_weather", "{wildcards.chunk}")


rule validate_weather:
    input:
        LAYOUT.transitions,
        chunk_files("ensemble"),
        settings=settings("validation"),
    output:
        report(LAYOUT.validation_table, caption="../captions/validation.rst", category="Weather"),
        report(LAYOUT.validation_plot, caption="../captions/validation.rst", category="Weather"),
    log:
        log_file("validation", "validate_weather"),
    benchmark:
        benchmark_file("validation", "validate_weather")
    localrule: True
    shell:
        script("validate_weather")
