"""Compute one job's share of an analysis."""

from quarteropt.analysis.catalogue import part, part_count
from quarteropt.files import write_json
from quarteropt.run.job import Job, run_script
from quarteropt.run.opening import open_study


def main(job: Job, name: str, index: str) -> None:
    write_json(part(name, open_study(job), int(index)), job.layout.analysis_part(name, index))
    print(f"Analysis {name.replace('_', ' ')}: part {int(index) + 1} of {part_count(name, job.config)} done")


if __name__ == "__main__":
    run_script(main)
