"""Choose which scenarios stand for the others in each window."""

from quarteropt.run.job import Job, run_script
from quarteropt.run.opening import open_years
from quarteropt.run.stored import write_reduction
from quarteropt.sizing.reduction import reduce_scenarios


def main(job: Job) -> None:
    write_reduction(reduce_scenarios(job.config, open_years(job)), job.layout.reduction, job.settings)


if __name__ == "__main__":
    run_script(main)
