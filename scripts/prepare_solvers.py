"""Compile one of the solvers, unless numba's cache has it."""

from quarteropt.dispatch.warm_up import warm_up
from quarteropt.run.job import Job, run_script


def main(job: Job, solver: str) -> None:
    warm_up(solver)


if __name__ == "__main__":
    run_script(main)
