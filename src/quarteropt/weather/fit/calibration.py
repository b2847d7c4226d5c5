"""Set what day-to-day transitions cannot know, by simulating years and comparing them with the records."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.special import ndtr

from quarteropt.weather.parameters import SCORES, Parameters
from quarteropt.weather.seasons import MONTH_OF_DAY, by_year, monthly_mean
from quarteropt.weather.simulate import daily
from quarteropt.weather.simulate.temperature import course_shapes, simulate_temperature
from quarteropt.weather.sun import CLOCK_LONGITUDE
from quarteropt.weather.validation.indicators import (
    coldest_spell,
    complete_years,
    degree_days,
    monthly_spread,
)

MIN_YEARS_FOR_SPREAD = 5
_YEARS = 1000
_RANGE_YEARS = 20
_RANGE_TOLERANCE = 0.05
# For each slow component: its span, and the spread between years that it must reproduce.
_SLOW: dict[str, tuple[float, float, Callable[[np.ndarray], float]]] = {
    "cloud_slow_weight": (0, 0.4, monthly_spread),
    "radiation_slow_weight": (0, 0.8, lambda years: years.mean(axis=1).std(ddof=1)),
    "temperature_year_gain": (-0.8, 2, lambda years: degree_days(years).std(ddof=1)),
}


def calibrate(model: Parameters, days: pd.DataFrame, fallback: Parameters) -> Parameters:
    """The model with its slow components and corrections. Too few years take the fallback's components."""
    model = dict(model)
    noise = daily.draw_noise(np.random.default_rng([0, year, 2]) for year in range(_YEARS))
    cloud, ghi, temperature = (by_year(days[name]) for name in ("cloudiness", "ghi", "temperature"))

    def match(name: str, records: np.ndarray, simulate: Callable[[], np.ndarray]) -> np.ndarray:
        low, high, spread = _SLOW[name]
        years = complete_years(records)
        if len(years) < MIN_YEARS_FOR_SPREAD:
            model[name] = fallback[name]
            return simulate()
        for _ in range(8):
            middle = (low + high) / 2
            model[name] = np.array(middle)
            simulated = simulate()
            low, high = (middle, high) if spread(simulated) < spread(years) else (low, middle)
        return simulated

    def radiation() -> np.ndarray:
        model["clearness_correction"] = np.ones(12)
        raw = daily.whole_years(daily.radiation_chain(model, noise, okta)) * daily.daily_top()
        model["clearness_correction"] = monthly_mean(ghi) / monthly_mean(raw)
        return raw * model["clearness_correction"][MONTH_OF_DAY]

    def temperatures() -> np.ndarray:
        gained = daily.with_year_gain(scores, model["temperature_year_gain"])
        model["temperature_score_quantile"] = np.array(
            [np.quantile(gained[:, month == MONTH_OF_DAY], ndtr(SCORES)) for month in range(12)]
        )
        return daily.to_temperature(model, scores)

    match("cloud_slow_weight", cloud, lambda: daily.whole_years(daily.cloud_chain(model, noise)))
    okta = daily.cloud_chain(model, noise)
    match("radiation_slow_weight", ghi, radiation)
    scores = daily.temperature_scores(model, noise, okta, daily.radiation_chain(model, noise, okta))
    simulated = match("temperature_year_gain", temperature, temperatures)
    model["cold_spell_correction"] = _cold_spell_line(simulated, complete_years(temperature))
    return model


def calibrate_range(model: Parameters, recorded: np.ndarray) -> Parameters:
    """Scale each month's course of the day to the recorded daily range, if the year's is missed.

    Noise and the drift from day to day widen the range, which matters where it is small, as at sea.
    """
    if not all(np.isfinite(recorded[:, month == MONTH_OF_DAY]).sum() >= 28 for month in range(12)):
        return model
    streams = [np.random.default_rng([0, year, 2]) for year in range(_RANGE_YEARS)]
    years = list(zip(*daily.simulate_days(model, daily.draw_noise(streams)), strict=True))
    target, scale = monthly_mean(recorded), np.ones(12)
    for attempt in range(6):
        scaled = model | {
            "range_coefficient": model["range_coefficient"] * scale[:, None],
            "course_noise": model["course_noise"] * scale,
        }
        stream = np.random.default_rng(0)
        shapes = course_shapes(scaled, CLOCK_LONGITUDE)
        courses = [simulate_temperature(scaled, *year, shapes, stream) for year in years]
        simulated = monthly_mean(np.ptp(courses, axis=2))
        if not attempt and abs(simulated.mean() - target.mean()) <= _RANGE_TOLERANCE * target.mean():
            break
        scale = np.clip(scale * (target / simulated) ** 1.3, 0.05, 2)
    return scaled


def _cold_spell_line(simulated: np.ndarray, recorded: np.ndarray) -> np.ndarray:
    """Offset and slope of the shift that gives the coldest spells the recorded mean and 5 % quantile."""
    if len(recorded) < 2 * MIN_YEARS_FOR_SPREAD:
        return np.zeros(2)
    have, want = coldest_spell(simulated), coldest_spell(recorded)
    reach_had, reach_wanted = (spells.mean() - np.percentile(spells, 5) for spells in (have, want))
    # A few winters decide the recorded quantile, so it may bend the simulated tail only so far.
    stretch = np.clip(reach_wanted / reach_had, 0.8, 1.25)
    return np.array([want.mean() - stretch * have.mean(), stretch - 1])
