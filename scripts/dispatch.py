"""Write the chosen design's operation in one file's scenarios."""

from quarteropt.config.chunks import scenario_chunks
from quarteropt.files import write_netcdf
from quarteropt.run.job import Job, run_script
from quarteropt.run.opening import open_search
from quarteropt.sizing.outcome.outputs import dispatch_dataset


def main(job: Job, chunk: str) -> None:
    dispatch = dispatch_dataset(open_search(job), scenario_chunks(job.config)[chunk])
    write_netcdf(dispatch, job.layout.chunk("dispatch", chunk), job.settings, compress=True)


if __name__ == "__main__":
    run_script(main)
