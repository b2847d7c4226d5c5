"""Join an analysis's parts. One that has a single part is computed here."""

from quarteropt.analysis.catalogue import analyse, collect, part_count
from quarteropt.files import read_json, stamp, write_json
from quarteropt.run.job import Job, run_script
from quarteropt.run.opening import open_study


def main(job: Job, name: str) -> None:
    study, count = open_study(job), part_count(name, job.config)
    if count == 1:
        result = analyse(name, study)
    else:
        result = collect(name, study, [read_json(job.layout.analysis_part(name, k)) for k in range(count)])
    write_json(stamp() | result | {"settings": job.settings}, job.layout.analysis(name))
    print(f"Analysis done: {name.replace('_', ' ')}")


if __name__ == "__main__":
    run_script(main)
