"""Write summary.json."""

from quarteropt.files import write_json
from quarteropt.run.job import Job, run_script
from quarteropt.sizing.summary import summarise


def main(job: Job) -> None:
    write_json(summarise(job), job.layout.summary)


if __name__ == "__main__":
    run_script(main)
