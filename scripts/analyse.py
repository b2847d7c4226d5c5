"""Compute one job's share of an analysis."""

from quarteropt.analysis.catalogue import analysis
from quarteropt.files import write_json
from quarteropt.run.job import Job, run_script


def main(job: Job, name: str, index: str) -> None:
    write_json(analysis(name).part(job, int(index)), job.layout.analysis_part(name, index))


if __name__ == "__main__":
    run_script(main)
