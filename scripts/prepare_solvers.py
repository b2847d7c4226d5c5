"""Compile the solvers, and see whether the model is still the one that they solve."""

from quarteropt.dispatch.warm_up import warm_up
from quarteropt.run.job import Job, run_script
from quarteropt.sizing.study import require_solvable


def main(job: Job) -> None:
    require_solvable(job.config)
    warm_up()


if __name__ == "__main__":
    run_script(main)
