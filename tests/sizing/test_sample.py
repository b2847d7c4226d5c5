"""The pool's years stand for the climate, with less scatter than years drawn one by one."""

import numpy as np
import pytest

from quarteropt.config.load import load_config
from quarteropt.sizing.pool.intervals import pool_mean
from quarteropt.sizing.pool.sample import BLOCK_YEARS, pool_numbers
from quarteropt.weather.ensemble import daily_temperature, simulate
from quarteropt.weather.source import weather_model

CONFIG = load_config([], {"scenarios": {"count": 3, "seed": 7}})


@pytest.fixture(scope="module")
def model():
    return weather_model(CONFIG.weather, CONFIG.site)


def degree_days(model, numbers):
    return np.maximum(15 - daily_temperature(model, 7, numbers), 0).sum(axis=1)


def test_the_scenarios_come_first_and_a_place_keeps_its_year_however_the_pool_is_cut(model):
    whole = pool_numbers(CONFIG, model, range(1, 121))
    assert whole[:3] == [1, 2, 3] and len(set(whole)) == 120 and min(whole[3:]) > 1_010_000
    assert pool_numbers(CONFIG, model, range(48, 61)) == whole[47:60]


def test_a_year_is_ranked_by_the_weather_that_it_then_has(model):
    numbers = pool_numbers(CONFIG, model, [4, 5])
    means = simulate(model, 7, numbers).temperature.to_numpy().reshape(2, 365, 96).mean(axis=-1)
    assert daily_temperature(model, 7, numbers) == pytest.approx(means, abs=0.01)


def test_blocks_have_the_climates_mean_and_tails_and_scatter_less(model):
    plain = degree_days(model, range(1, 4001))
    blocks = degree_days(model, pool_numbers(CONFIG, model, range(51, 851))).reshape(-1, BLOCK_YEARS)
    assert blocks.mean() == pytest.approx(plain.mean(), abs=0.06 * plain.std())
    assert (blocks > np.quantile(plain, 0.98)).mean() == pytest.approx(0.02, abs=0.008)
    assert blocks.mean(axis=1).std() < 0.5 * plain.std() / BLOCK_YEARS**0.5
    # A pool may end within a block.
    assert blocks[:, :10].mean() == pytest.approx(plain.mean(), abs=0.25 * plain.std())


@pytest.mark.parametrize(("years", "narrower"), [(1000, True), (275, True), (120, False)])
def test_the_interval_of_a_stratified_pool_holds_the_true_mean(years, narrower):
    rng, hits, widths = np.random.default_rng(0), 0, []
    for _ in range(400):
        strata = np.sort(rng.normal(1000, 100, (20, 500))).reshape(20, 50, 10)
        predictor = rng.permuted(rng.permuted(strata, axis=2)[..., 0], axis=1).ravel()[:years]
        predictor[:10] = rng.normal(1000, 100, 10)
        mean, half = pool_mean(predictor[:10] - 50 + rng.normal(0, 1, 10), predictor, 50)
        hits, widths = hits + (abs(mean - 950) <= half), [*widths, half]
    assert hits / 400 >= 0.92 and (np.mean(widths) < 0.7 * 196 / years**0.5) == narrower
