"""Solve one job's share of an iteration's subproblems."""

from quarteropt.run.job import Job, run_script
from quarteropt.run.orders import jobs_left, solve_batch


def main(job: Job, iteration: str, number: str) -> None:
    solve_batch(job, int(iteration), int(number))
    if (count := jobs_left(job, int(iteration))[1]) > 1:
        print(f"{'':14}job {int(number) + 1} of {count} done")


if __name__ == "__main__":
    run_script(main)
