"""Write one file of the ensemble."""

from quarteropt.config.chunks import scenario_chunks
from quarteropt.files import read_netcdf, write_netcdf
from quarteropt.run.job import Job, run_script
from quarteropt.weather.ensemble import simulate


def main(job: Job, chunk: str) -> None:
    model = read_netcdf(job.layout.transitions)
    ensemble = simulate(model, job.config.scenarios.seed, scenario_chunks(job.config)[chunk])
    write_netcdf(ensemble, job.layout.chunk("ensemble", chunk), job.settings)


if __name__ == "__main__":
    run_script(main)
