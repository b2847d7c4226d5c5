"""Compute one job's share of an analysis."""

from quarteropt.analysis.catalogue import analysis, part_count
from quarteropt.files import write_json
from quarteropt.run.job import Job, run_script


def main(job: Job, name: str, index: str) -> None:
    write_json(analysis(name).part(job, int(index)), job.layout.analysis_part(name, index))
    if (count := part_count(name, job.config)) > 1:
        print(f"Analysis {name.replace('_', ' ')}: part {int(index) + 1} of {count} done")


if __name__ == "__main__":
    run_script(main)
