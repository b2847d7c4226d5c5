"""Write one file of profile sets."""

from quarteropt.files import read_netcdf, write_netcdf
from quarteropt.profiles.build import profile_sets
from quarteropt.run.job import Job, run_script
from quarteropt.weather.ensemble import reference_days


def main(job: Job, chunk: str) -> None:
    reference = reference_days(read_netcdf(job.layout.transitions))
    profiles = profile_sets(job.config, read_netcdf(job.layout.chunk("ensemble", chunk)), reference)
    write_netcdf(profiles, job.layout.chunk("profiles", chunk), job.settings)


if __name__ == "__main__":
    run_script(main)
