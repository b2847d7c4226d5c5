"""Compare the ensemble with the station's records."""

from quarteropt.files import atomic, read_netcdf, write_text
from quarteropt.run.job import Job, run_script
from quarteropt.weather.validation.compare import validate
from quarteropt.weather.validation.plots import validation_figure


def main(job: Job) -> None:
    model = read_netcdf(job.layout.transitions)
    table = validate(model, map(read_netcdf, job.layout.chunks("ensemble", job.config)))
    write_text(table.to_csv(index=False), job.layout.validation_table)
    with atomic(job.layout.validation_plot) as temporary:
        validation_figure(model, table, job.config.report.language).savefig(temporary, format="png", dpi=110)


if __name__ == "__main__":
    run_script(main)
