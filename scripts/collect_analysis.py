"""Join an analysis's parts."""

from quarteropt.analysis.catalogue import collect, part_count
from quarteropt.files import read_json, stamp, write_json
from quarteropt.run.job import Job, run_script
from quarteropt.run.opening import open_study


def main(job: Job, name: str) -> None:
    parts = [read_json(job.layout.analysis_part(name, k)) for k in range(part_count(name, job.config))]
    result = collect(name, open_study(job), parts)
    write_json(stamp() | result | {"settings": job.settings}, job.layout.analysis(name))
    print(f"Analysis done: {name.replace('_', ' ')}")


if __name__ == "__main__":
    run_script(main)
