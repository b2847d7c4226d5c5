"""Write transitions.nc."""

import sys

from quarteropt.files import write_netcdf
from quarteropt.run.job import Job, run_script
from quarteropt.weather.source import weather_model


def main(job: Job) -> None:
    model = weather_model(job.config.weather, job.config.site)
    for note in model.attrs["notes"].splitlines():
        print(f"Weather: {note}", file=sys.stderr)
    write_netcdf(model, job.layout.transitions, job.settings)


if __name__ == "__main__":
    run_script(main)
