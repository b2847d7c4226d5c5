"""Choose which scenarios stand for the others in each window."""

from quarteropt.run.job import Job, run_script
from quarteropt.sizing.reduction import reduce_scenarios
from quarteropt.sizing.stored import write_reduction
from quarteropt.sizing.years import ProfileFiles


def main(job: Job) -> None:
    years = ProfileFiles.of(job.layout.chunks("profiles", job.config))
    write_reduction(reduce_scenarios(job.config, years), job.layout.reduction, job.settings)


if __name__ == "__main__":
    run_script(main)
