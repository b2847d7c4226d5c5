"""Write the hard spells of one file's share of the pool."""

from quarteropt.config.chunks import pool_chunks
from quarteropt.files import read_netcdf
from quarteropt.run.job import Job, run_script
from quarteropt.run.windows import ProfileFiles, places_of, write_pool
from quarteropt.sizing.pool.draw import drawn_pool
from quarteropt.sizing.pool.sample import pool_numbers


def main(job: Job, chunk: str) -> None:
    years = ProfileFiles(places_of(job.layout.chunks("profiles", job.config)))
    places, model = pool_chunks(job.config)[chunk], read_netcdf(job.layout.transitions)
    numbers = pool_numbers(job.config, model, places)
    pool = drawn_pool(job.config, model, years[0], numbers)
    write_pool(pool, numbers, years.places[0][0], job.layout.chunk("pool", chunk), job.settings)
    print(f"Pool: years {places[0]:,} to {places[-1]:,} drawn")


if __name__ == "__main__":
    run_script(main)
