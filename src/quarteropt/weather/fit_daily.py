"""Fit the daily chains and the temperature regression to a station's days.

The records are a frame with one row for every calendar day and NaN in the gaps, so the row before is always
yesterday, and no transition is counted across a gap.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from quarteropt.axes import DAYS_PER_YEAR
from quarteropt.weather import daily
from quarteropt.weather.daily import CLASSES, OKTAS, daily_top
from quarteropt.weather.indicators import complete_years, degree_days, monthly_spread
from quarteropt.weather.parameters import SCORES, Parameters
from quarteropt.weather.seasons import (
    MONTH_OF_DAY,
    by_year,
    least_squares,
    model_day,
    month_weights,
    monthly_mean,
)

MIN_YEARS_FOR_SPREAD = 5
# A thin row is drawn towards its prior as if the prior were this many recorded days.
_CLOUD_PRIOR_DAYS = 3
_RADIATION_PRIOR_DAYS = 10
_CALIBRATION_YEARS = 1000


def fit_daily(days: pd.DataFrame, fallback: Parameters) -> Parameters:
    """Fit to the columns `cloudiness` (whole oktas), `ghi`, `temperature` and `range`."""
    month = days.index.month.to_numpy() - 1
    okta = days["cloudiness"].to_numpy()
    clearness = days["ghi"].to_numpy() / daily_top()[model_day(days.index)]
    model = _cloud_chain(month, okta) | _radiation_chain(month, okta, clearness)
    model |= _temperature(days["temperature"], month, okta, clearness)
    model["range_coefficient"] = _range(days["range"].to_numpy(), month, okta, clearness, fallback)
    _calibrate(model, days, fallback)
    return model


def _yesterday(values: np.ndarray) -> np.ndarray:
    return np.concatenate([[np.nan], values[:-1]])


def _count(shape: tuple[int, ...], *states: np.ndarray) -> np.ndarray:
    rows = np.column_stack(states)
    counts = np.zeros(shape)
    np.add.at(counts, tuple(rows[np.isfinite(rows).all(axis=1)].astype(int).T), 1)
    return counts


def _shrink(counts: np.ndarray, prior: np.ndarray, days: float) -> np.ndarray:
    """Row probabilities: the counts' own where they are many, the prior's where there are none."""
    total = counts + days * prior / prior.sum(axis=-1, keepdims=True)
    return total / total.sum(axis=-1, keepdims=True)


def _neighbours(counts: np.ndarray) -> np.ndarray:
    return np.roll(counts, 1, axis=0) + np.roll(counts, -1, axis=0)


def _cloud_chain(month: np.ndarray, okta: np.ndarray) -> Parameters:
    """Eq. 1 and 2. Thin rows lean on the neighbouring months, and those on the whole year."""
    counts = _count((12, OKTAS, OKTAS), month, _yesterday(okta), okta)
    year = _shrink(counts.sum(axis=0), counts.sum(axis=(0, 1)), _CLOUD_PRIOR_DAYS)
    season = _shrink(_neighbours(counts), year, _CLOUD_PRIOR_DAYS)
    return {
        "cloud_transition": _shrink(counts, season, _CLOUD_PRIOR_DAYS),
        "cloud_transition_count": counts.astype(np.int32),
    }


def _radiation_chain(month: np.ndarray, okta: np.ndarray, clearness: np.ndarray) -> Parameters:
    """Eq. 5, between the tenths of each month's clearness.

    Its 1,080 rows are all thin. Their prior is the class's probability given month and cloudiness, times
    the effect of yesterday's class over all months and oktas.
    """
    quantiles = np.array([np.nanpercentile(clearness[month == m], np.arange(101)) for m in range(12)])
    edges = quantiles[month, 100 // CLASSES : 100 : 100 // CLASSES]
    state = np.where(np.isnan(clearness), np.nan, (edges <= clearness[:, None]).sum(axis=1))

    given_okta = _count((12, OKTAS, CLASSES), month, okta, state)
    year = given_okta.sum(axis=0)
    similar_oktas = 0.1 ** np.abs(np.subtract.outer(np.arange(OKTAS), np.arange(OKTAS))) @ year
    season = _shrink(_neighbours(given_okta), similar_oktas, _CLOUD_PRIOR_DAYS)
    base = _shrink(given_okta, season, _CLOUD_PRIOR_DAYS)[:, :, None, :]

    counts = _count((12, OKTAS, CLASSES, CLASSES), month, okta, _yesterday(state), state)
    expected = (counts.sum(axis=-1, keepdims=True) * base).sum(axis=(0, 1))
    effect = (counts.sum(axis=(0, 1)) + _RADIATION_PRIOR_DAYS) / (expected + _RADIATION_PRIOR_DAYS)
    return {
        "radiation_transition": _shrink(counts, base * effect, _RADIATION_PRIOR_DAYS),
        "clearness_quantile": quantiles,
    }


def _temperature(
    temperature: pd.Series, month: np.ndarray, okta: np.ndarray, clearness: np.ndarray
) -> Parameters:
    angle = 2 * np.pi * np.outer(np.arange(DAYS_PER_YEAR), [1, 2, 3]) / DAYS_PER_YEAR
    waves = np.column_stack([np.ones(DAYS_PER_YEAR), np.cos(angle), np.sin(angle)])
    day = model_day(temperature.index)
    normal = waves @ least_squares(waves[day], temperature.to_numpy(), np.ones(len(day)))[0]
    anomaly = temperature - normal[day]

    months = anomaly.groupby(month)
    score = ndtri((months.rank() - 0.5) / months.transform("count")).to_numpy()
    past_weeks = pd.Series(score).fillna(0).ewm(alpha=1 / daily.PAST_WEEKS_DAYS, adjust=False).mean()
    before = _yesterday(score)
    terms = np.column_stack(
        [
            np.ones(len(score)), before, _yesterday(before), np.minimum(before, 0),
            np.minimum(before - daily.BITTER_SCORE, 0), _yesterday(past_weeks.to_numpy()),
            *daily.sky_terms(okta, clearness),
        ]
    )  # fmt: skip
    fits = [least_squares(terms, score, month_weights(month, m, 0.25)) for m in range(12)]
    return {
        "temperature_normal": normal,
        "temperature_coefficient": np.array([coefficients for coefficients, _ in fits]),
        "temperature_noise": np.array([noise for _, noise in fits]),
        "temperature_anomaly_quantile": np.array([_with_tails(v.dropna().to_numpy()) for _, v in months]),
    }


def _with_tails(sample: np.ndarray) -> np.ndarray:
    """Quantiles at `SCORES`. Beyond the sample they keep its tail's slope, so a record can be broken."""
    ordered = np.sort(sample)
    scores = ndtri((np.arange(len(ordered)) + 0.5) / len(ordered))
    tail = max(len(ordered) // 20, 5)
    low, high = (
        min((ordered[b] - ordered[a]) / (scores[b] - scores[a]), ordered.std())
        for a, b in ((0, tail), (-1 - tail, -1))
    )
    beyond = low * np.minimum(SCORES - scores[0], 0) + high * np.maximum(SCORES - scores[-1], 0)
    return np.interp(SCORES, scores, ordered) + beyond


def _range(
    spans: np.ndarray, month: np.ndarray, okta: np.ndarray, clearness: np.ndarray, fallback: Parameters
) -> np.ndarray:
    terms = np.column_stack([np.ones(len(spans)), clearness, okta])
    usable = np.isfinite(spans + clearness + okta)
    if np.bincount(month[usable], minlength=12).min() < 28:
        return fallback["range_coefficient"]
    return np.array([least_squares(terms, spans, month_weights(month, m, 0.25))[0] for m in range(12)])


def _calibrate(model: Parameters, days: pd.DataFrame, fallback: Parameters) -> None:
    """Set the three slow components so that simulated months and years vary as much as recorded ones."""
    noise = daily.draw_noise(np.random.default_rng([year, 0, 2]) for year in range(_CALIBRATION_YEARS))
    cloud, ghi, temperature = (by_year(days[name]) for name in ("cloudiness", "ghi", "temperature"))

    def match(
        name: str, span: tuple[float, float], spread: Callable[[np.ndarray], float], records: np.ndarray,
        simulate: Callable[[], np.ndarray],
    ) -> None:  # fmt: skip
        def simulated(value: float) -> float:
            model[name] = np.array(value)
            return spread(simulate())

        years = complete_years(records)
        enough = len(years) >= MIN_YEARS_FOR_SPREAD
        simulated(_bisect(simulated, spread(years), *span) if enough else float(fallback[name]))

    def radiation() -> np.ndarray:
        model["clearness_correction"] = np.ones(12)
        raw = daily.whole_years(daily.radiation_chain(model, noise, okta)) * daily_top()
        model["clearness_correction"] = monthly_mean(ghi) / monthly_mean(raw)
        return raw * model["clearness_correction"][MONTH_OF_DAY]

    def temperatures() -> np.ndarray:
        gained = daily.with_year_gain(scores, model["temperature_year_gain"])
        model["temperature_score_quantile"] = np.array(
            [np.quantile(gained[:, month == MONTH_OF_DAY], ndtr(SCORES)) for month in range(12)]
        )
        return daily.to_temperature(model, scores)

    match(
        "cloud_slow_weight",
        (0, 0.4),
        monthly_spread,
        cloud,
        lambda: daily.whole_years(daily.cloud_chain(model, noise)),
    )
    okta = daily.cloud_chain(model, noise)
    match("radiation_slow_weight", (0, 0.8), lambda years: years.mean(axis=1).std(ddof=1), ghi, radiation)
    scores = daily.temperature_scores(model, noise, okta, daily.radiation_chain(model, noise, okta))
    match(
        "temperature_year_gain",
        (-0.8, 2),
        lambda years: degree_days(years).std(ddof=1),
        temperature,
        temperatures,
    )


def _bisect(rising: Callable[[float], float], target: float, low: float, high: float) -> float:
    """Where a rising function meets `target`, or the nearer end of the span."""
    for _ in range(7):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < target else (low, middle)
    return (low + high) / 2
