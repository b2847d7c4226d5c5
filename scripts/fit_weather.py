"""Write transitions.nc."""

from quarteropt.files import write_netcdf
from quarteropt.run.job import Job, run_script
from quarteropt.weather.source import weather_model


def main(job: Job) -> None:
    write_netcdf(weather_model(job.config.weather, job.config.site), job.layout.transitions, job.settings)


if __name__ == "__main__":
    run_script(main)
