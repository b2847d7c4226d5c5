"""Finish some analyses: join their parts, or compute those that have a single one."""

from quarteropt.analysis.catalogue import analyse, collect, part_count
from quarteropt.files import read_json, stamp, write_json
from quarteropt.run.job import Job, run_script
from quarteropt.run.opening import open_study
from quarteropt.run.run_files import save_runs


def main(job: Job, *names: str) -> None:
    study = open_study(job)
    for name in names:
        if (count := part_count(name, job.config)) == 1:
            result = analyse(name, study)
        else:
            result = collect(
                name, study, [read_json(job.layout.analysis_part(name, k)) for k in range(count)]
            )
        save_runs(job, study.known.runs)
        write_json(stamp() | result | {"settings": job.settings}, job.layout.analysis(name))
        print(f"Analysis done: {name.replace('_', ' ')}")


if __name__ == "__main__":
    run_script(main)
