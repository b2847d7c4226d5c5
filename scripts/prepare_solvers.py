"""Compile the solvers, unless that has been done."""

from quarteropt.dispatch.warm_up import is_warm, warm_up
from quarteropt.run.job import Job, run_script


def main(job: Job) -> None:
    if not is_warm():
        warm_up()


if __name__ == "__main__":
    run_script(main)
