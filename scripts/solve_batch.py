"""Solve one job's share of an iteration's subproblems."""

from quarteropt.run.job import Job, run_script
from quarteropt.run.loop import solve_batch


def main(job: Job, iteration: str, number: str) -> None:
    solve_batch(job, int(iteration), int(number))


if __name__ == "__main__":
    run_script(main)
