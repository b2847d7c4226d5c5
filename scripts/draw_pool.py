"""Write one file's share of the pool's weather."""

from quarteropt.config.chunks import pool_chunks
from quarteropt.files import read_netcdf
from quarteropt.run.job import Job, run_script
from quarteropt.run.pool_files import write_pool
from quarteropt.sizing.pool.draw import pool_weather


def main(job: Job, chunk: str) -> None:
    places, model = pool_chunks(job.config)[chunk], read_netcdf(job.layout.transitions)
    write_pool(pool_weather(job.config, model, places), job.layout.chunk("pool", chunk), job.settings)
    print(f"Pool: years {places[0]:,} to {places[-1]:,} drawn")


if __name__ == "__main__":
    run_script(main)
