"""Move the search on by one iteration."""

from quarteropt.cli.terminal import progress_line
from quarteropt.run.job import Job, run_script
from quarteropt.run.loop import step


def main(job: Job, iteration: str) -> None:
    print(progress_line(step(job, int(iteration)), job.config))


if __name__ == "__main__":
    run_script(main)
