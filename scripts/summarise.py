"""Write summary.json."""

from quarteropt.files import stamp, write_json
from quarteropt.run.job import Job, run_script
from quarteropt.run.opening import open_study
from quarteropt.sizing.outcome.summary import summarise


def main(job: Job) -> None:
    write_json(stamp() | summarise(open_study(job)) | {"settings": job.settings}, job.layout.summary)


if __name__ == "__main__":
    run_script(main)
