"""Join an analysis's parts."""

from quarteropt.analysis.catalogue import analysis, part_count
from quarteropt.files import read_json, stamp, write_json
from quarteropt.run.job import Job, run_script


def main(job: Job, name: str) -> None:
    parts = [
        read_json(job.layout.analysis_part(name, index)) for index in range(part_count(name, job.config))
    ]
    module = analysis(name)
    result = module.collect(job, parts) if hasattr(module, "collect") else parts[0]
    write_json(stamp() | result | {"settings": job.settings}, job.layout.analysis(name))
    print(f"Analysis done: {name.replace('_', ' ')}")


if __name__ == "__main__":
    run_script(main)
