"""Write design.nc."""

from quarteropt.files import write_netcdf
from quarteropt.run.job import Job, run_script
from quarteropt.run.opening import open_search
from quarteropt.sizing.outcome.outputs import design_dataset


def main(job: Job) -> None:
    write_netcdf(design_dataset(open_search(job)), job.layout.design, job.settings)


if __name__ == "__main__":
    run_script(main)
