"""Simulate days: the paper's two Markov chains (eq. 3-5) and a temperature that follows them.

Arrays are by day and year. Only element-wise arithmetic mixes into a year's values, so they do not depend
on which years are simulated beside it.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from quarteropt.axes import DAYS_PER_YEAR
from quarteropt.weather.parameters import Parameters, autoregress
from quarteropt.weather.seasons import MONTH_OF_DAY
from quarteropt.weather.sun import CLOCK_LONGITUDE, year_sky

OKTAS = 9
CLASSES = 10
PAST_WEEKS_DAYS = 30
BITTER_SCORE = -1.5
# The autumn before each year, in which the chains forget their start.
RUN_IN_DAYS = 92
_SLOW_CLOUD_DAYS = 60
_SPELL_REACH_K = 2
_MONTHS = np.concatenate([MONTH_OF_DAY[-RUN_IN_DAYS:], MONTH_OF_DAY])


class Noise(NamedTuple):
    """Standard normal draws, and a uniform one for the place within a clearness class."""

    cloud: np.ndarray
    slow_cloud: np.ndarray
    radiation: np.ndarray
    year_radiation: np.ndarray
    within_class: np.ndarray
    temperature: np.ndarray


class DailyWeather(NamedTuple):
    """Daily means by year and day, in oktas, W/m2 and C."""

    cloudiness: np.ndarray
    ghi: np.ndarray
    temperature: np.ndarray


@cache
def daily_top() -> np.ndarray:
    """Mean irradiance above the atmosphere in the middle of Germany, by day, in W/m2.

    Clearness is radiation divided by this. It only has to level the days of one month, and a fixed
    latitude makes the chains the same whether or not the files say where the station is.
    """
    return year_sky(51, CLOCK_LONGITUDE).top.mean(axis=1)


def draw_noise(streams: Iterable[np.random.Generator]) -> Noise:
    """One year's draws from each stream."""
    normal = np.stack([stream.standard_normal((6, len(_MONTHS))) for stream in streams], axis=-1)
    slow = autoregress(normal[1], np.exp(-1 / _SLOW_CLOUD_DAYS))
    return Noise(normal[0], slow, normal[2], normal[3, 0], ndtr(normal[4]), normal[5])


def simulate_days(model: Parameters, noise: Noise) -> DailyWeather:
    okta = cloud_chain(model, noise)
    clearness = radiation_chain(model, noise, okta)
    temperature = to_temperature(model, temperature_scores(model, noise, okta, clearness))
    temperature = _correct_coldest_spell(temperature, *model["cold_spell_correction"])
    return DailyWeather(whole_years(okta), whole_years(clearness) * daily_top(), temperature)


def whole_years(values: np.ndarray) -> np.ndarray:
    """Drop the run-in and turn to year and day."""
    return np.ascontiguousarray(values[-DAYS_PER_YEAR:].T)


def cloud_chain(model: Parameters, noise: Noise) -> np.ndarray:
    """Eq. 3 and 4. The draws share a slow component, which makes dull and bright seasons."""
    draws = _uniform(noise.cloud, noise.slow_cloud, model["cloud_slow_weight"])
    bounds = model["cloud_transition"].cumsum(axis=-1)[..., :-1]
    okta = np.full(draws.shape, OKTAS // 2)
    for day in range(1, len(draws)):
        okta[day] = (bounds[_MONTHS[day], okta[day - 1]] <= draws[day, :, None]).sum(axis=1)
    return okta


def radiation_chain(model: Parameters, noise: Noise, okta: np.ndarray) -> np.ndarray:
    """Eq. 5, as daily clearness. A year's draws share a component, which makes good and bad solar years."""
    draws = _uniform(noise.radiation, noise.year_radiation, model["radiation_slow_weight"])
    bounds = model["radiation_transition"].cumsum(axis=-1)[..., :-1]
    state = np.full(draws.shape, CLASSES // 2)
    for day in range(1, len(draws)):
        state[day] = (bounds[_MONTHS[day], okta[day], state[day - 1]] <= draws[day, :, None]).sum(axis=1)
    percent = (state + noise.within_class) * 100 / CLASSES
    quantiles = model["clearness_quantile"] * model["clearness_correction"][:, None]
    clearness = np.empty(draws.shape)
    for month in range(12):
        days = month == _MONTHS
        clearness[days] = np.interp(percent[days], np.arange(101), quantiles[month])
    return clearness


def temperature_scores(
    model: Parameters, noise: Noise, okta: np.ndarray, clearness: np.ndarray
) -> np.ndarray:
    """How warm each day is for its season, by year and day, from the regression on `TEMPERATURE_TERMS`."""
    coefficients = model["temperature_coefficient"][_MONTHS].T[..., None]
    constant, first, second, cold, bitter, weeks, *sky = coefficients
    scores = constant + model["temperature_noise"][_MONTHS, None] * noise.temperature
    for coefficient, term in zip(sky, sky_terms(okta, clearness), strict=True):
        scores += coefficient * term
    scores[:2] = 0
    past_weeks = np.zeros(scores.shape[1])
    for day in range(2, len(scores)):
        yesterday = scores[day - 1]
        past_weeks += (yesterday - past_weeks) / PAST_WEEKS_DAYS
        today = scores[day] + first[day] * yesterday + second[day] * scores[day - 2] + weeks[day] * past_weeks
        today += cold[day] * np.minimum(yesterday, 0) + bitter[day] * np.minimum(yesterday - BITTER_SCORE, 0)
        # The limit keeps a regression on few years from running away.
        scores[day] = np.clip(today, -8, 8)
    return whole_years(scores)


def sky_terms(okta: np.ndarray, clearness: np.ndarray) -> Iterator[np.ndarray]:
    """Yesterday's, today's and tomorrow's sky. Tomorrow's counts because cold air also brings clear days."""
    for values in (clearness, okta):
        yield np.concatenate([values[:1], values[:-1]])
        yield values
        yield np.concatenate([values[1:], values[-1:]])


def with_year_gain(scores: np.ndarray, gain: float | np.ndarray) -> np.ndarray:
    return scores + gain * scores.mean(axis=1, keepdims=True)


def to_temperature(model: Parameters, scores: np.ndarray) -> np.ndarray:
    """Map scores quantile by quantile onto each month's recorded anomalies, with their long cold tail."""
    scores = with_year_gain(scores, model["temperature_year_gain"])
    anomaly = np.empty(scores.shape)
    for month in range(12):
        days = month == MONTH_OF_DAY
        anomaly[:, days] = np.interp(
            scores[:, days],
            model["temperature_score_quantile"][month],
            model["temperature_anomaly_quantile"][month],
        )
    return model["temperature_normal"] + anomaly


def _correct_coldest_spell(temperature: np.ndarray, offset: float, slope: float) -> np.ndarray:
    """Move each year's coldest three days, which size the space-heating tank, along the fitted line.

    Spells that are nearly as cold move less, so the order of the spells holds.
    """
    spells = (temperature[:, :-2] + temperature[:, 1:-1] + temperature[:, 2:]) / 3
    coldest = spells.min(axis=1, keepdims=True)
    spells = np.pad(spells, ((0, 0), (2, 2)), constant_values=np.inf)
    own_spell = np.minimum(np.minimum(spells[:, :-2], spells[:, 1:-1]), spells[:, 2:])
    nearness = np.maximum(1 - (own_spell - coldest) / _SPELL_REACH_K, 0)
    return temperature + nearness * np.clip(offset + slope * coldest, -_SPELL_REACH_K, _SPELL_REACH_K)


def _uniform(fast: np.ndarray, slow: np.ndarray, weight: np.ndarray) -> np.ndarray:
    return ndtr(np.sqrt(1 - weight**2) * fast + weight * slow)
