"""Compute one job's share of an analysis."""

from quarteropt.analysis.catalogue import part, part_count
from quarteropt.files import write_json
from quarteropt.run.job import Job, run_script
from quarteropt.run.opening import open_study
from quarteropt.run.run_files import save_runs


def main(job: Job, name: str, index: str) -> None:
    study = open_study(job)
    result = part(name, study, int(index))
    save_runs(job, study.known.runs)
    write_json(result, job.layout.analysis_part(name, index))
    print(f"Analysis {name.replace('_', ' ')}: part {int(index) + 1} of {part_count(name, job.config)} done")


if __name__ == "__main__":
    run_script(main)
