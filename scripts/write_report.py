"""Write report.html and its tables."""

from quarteropt.report.page import write_report
from quarteropt.run.job import Job, run_script


def main(job: Job, *analyses: str) -> None:
    write_report(job, analyses)


if __name__ == "__main__":
    run_script(main)
