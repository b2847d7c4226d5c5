"""Write the chosen design's operation in one file's scenarios."""

import xarray as xr

from quarteropt.files import write_netcdf
from quarteropt.run.job import Job, run_script
from quarteropt.run.layout import scenario_chunks
from quarteropt.sizing.loop import chosen_sizes, open_study
from quarteropt.sizing.outputs import dispatch_dataset


def main(job: Job, chunk: str) -> None:
    with xr.open_dataset(job.layout.chunk("profiles", chunk)) as profiles:
        time = profiles["time"].variable.load()
    scenarios = scenario_chunks(job.config)[chunk]
    dispatch = dispatch_dataset(open_study(job).evaluator, chosen_sizes(job.layout), scenarios, time)
    write_netcdf(dispatch, job.layout.chunk("dispatch", chunk), job.settings, compress=True)


if __name__ == "__main__":
    run_script(main)
