"""Which years make the pool: the scenarios, and then a sample that is stratified by degree days."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from quarteropt.config.schema import Config
from quarteropt.weather.ensemble import daily_temperature
from quarteropt.weather.validation.indicators import degree_days

# The years come in independent blocks of this many, each spread evenly from mild to cold.
BLOCK_YEARS, CANDIDATES_PER_YEAR = 50, 10
# Beyond the numbers that scenarios and fresh years can have.
FIRST_CANDIDATE = 2_000_001


def pool_numbers(config: Config, model: xr.Dataset, places: Sequence[int]) -> list[int]:
    """The scenario number of the year in each of these places of the pool, which count from 1."""
    count = config.scenario_count
    wanted = {(place - 1) // BLOCK_YEARS for place in places if place > count}
    blocks = {block: _block(config, model, block) for block in wanted}
    return [
        place if place <= count else int(blocks[(place - 1) // BLOCK_YEARS][(place - 1) % BLOCK_YEARS])
        for place in places
    ]


def _block(config: Config, model: xr.Dataset, block: int) -> np.ndarray:
    """One year from each stratum of the block's candidates.

    A number says nothing about its weather. So a stratum's lowest is a random pick, the order of the picks is
    random, and any part of a block is an unbiased sample too.
    """
    size, first_day = BLOCK_YEARS * CANDIDATES_PER_YEAR, config.time.first_day - 1
    numbers = FIRST_CANDIDATE + block * size + np.arange(size)
    temperature = daily_temperature(model, config.scenarios.seed, numbers.tolist())
    cold = degree_days(temperature[:, first_day : first_day + config.time.horizon_days])
    strata = numbers[np.argsort(cold, kind="stable")].reshape(BLOCK_YEARS, CANDIDATES_PER_YEAR)
    return np.sort(strata.min(axis=1))
