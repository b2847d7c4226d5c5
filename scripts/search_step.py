"""Move the search on until it needs jobs, or is done."""

from typing import Any

from quarteropt.cli.terminal import progress_line
from quarteropt.run.job import Job, run_script
from quarteropt.run.loop import step


def main(job: Job, iteration: str) -> None:
    def show(record: dict[str, Any]) -> None:
        if line := progress_line(record, job.config):
            print(line)

    step(job, int(iteration), show)


if __name__ == "__main__":
    run_script(main)
