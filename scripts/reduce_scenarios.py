"""Choose which scenarios stand for the others in each window, and rank a pool's years."""

from quarteropt.run.job import Job, run_script
from quarteropt.run.opening import open_cells
from quarteropt.run.reduction_file import write_reduction
from quarteropt.sizing.reduction import reduce_scenarios


def main(job: Job) -> None:
    write_reduction(reduce_scenarios(open_cells(job)), job.layout.reduction, job.settings)


if __name__ == "__main__":
    run_script(main)
