"""Compile the kernel and build the LP's matrix."""

from quarteropt.run.job import Job, run_script
from quarteropt.sizing.prepare import prepare_solvers


def main(job: Job) -> None:
    prepare_solvers(job.config, job.layout.solver_folder)


if __name__ == "__main__":
    run_script(main)
