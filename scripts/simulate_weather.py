"""Write one file of the ensemble."""

import xarray as xr

from quarteropt.files import write_netcdf
from quarteropt.run.job import Job, run_script
from quarteropt.run.layout import scenario_chunks
from quarteropt.weather.ensemble import simulate


def main(job: Job, chunk: str) -> None:
    model = xr.load_dataset(job.layout.transitions)
    ensemble = simulate(model, job.config.scenarios.seed, scenario_chunks(job.config)[chunk])
    write_netcdf(ensemble, job.layout.chunk("ensemble", chunk), job.settings)


if __name__ == "__main__":
    run_script(main)
