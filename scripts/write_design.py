"""Write design.nc."""

from quarteropt.files import write_netcdf
from quarteropt.run.job import Job, run_script
from quarteropt.sizing.loop import chosen_sizes
from quarteropt.sizing.outputs import design_dataset


def main(job: Job) -> None:
    write_netcdf(design_dataset(job.config, chosen_sizes(job.layout)), job.layout.design, job.settings)


if __name__ == "__main__":
    run_script(main)
