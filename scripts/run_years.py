"""Run the whole quarter in one job's share of the years."""

from quarteropt.run.job import Job, run_script
from quarteropt.run.orders import jobs_left, run_years


def main(job: Job, iteration: str, number: str) -> None:
    years, (left, count) = run_years(job, int(iteration), int(number)), jobs_left(job, int(iteration))
    if count > 1:
        print(f"{'':14}years {years[0] + 1:,} to {years[-1] + 1:,} run; {left} of {count} jobs left")


if __name__ == "__main__":
    run_script(main)
