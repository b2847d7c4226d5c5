"""Fit the daily chains and the temperature regression to a station's days.

The records are a frame with one row for every calendar day and NaN in the gaps, so the row before is always
yesterday, and no transition is counted across a gap.
"""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from quarteropt.axes import DAYS_PER_YEAR
from quarteropt.weather.fit.calibration import calibrate
from quarteropt.weather.parameters import SCORES, Parameters
from quarteropt.weather.seasons import (
    least_squares,
    model_day,
    month_weights,
)
from quarteropt.weather.simulate import daily
from quarteropt.weather.simulate.daily import CLASSES, OKTAS, daily_top

# A thin row is drawn towards its prior as if the prior were this many recorded days.
_CLOUD_PRIOR_DAYS = 3
_RADIATION_PRIOR_DAYS = 10


def fit_daily(days: pd.DataFrame, fallback: Parameters) -> Parameters:
    """Fit to the columns `cloudiness` (whole oktas), `ghi`, `temperature` and `range`."""
    month = days.index.month.to_numpy() - 1
    okta = days["cloudiness"].to_numpy()
    clearness = days["ghi"].to_numpy() / daily_top()[model_day(days.index)]
    model = _cloud_chain(month, okta) | _radiation_chain(month, okta, clearness)
    model |= _temperature(days["temperature"], month, okta, clearness)
    model["range_coefficient"] = _range(days["range"].to_numpy(), month, okta, clearness, fallback)
    return calibrate(model, days, fallback)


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
    okta, clearness = _inferred(okta, clearness, month), _inferred(clearness, okta, month)
    terms = np.column_stack(
        [
            np.ones(len(score)), before, _yesterday(before), np.minimum(before, 0),
            np.minimum(before - daily.BITTER_SCORE, 0), _yesterday(past_weeks.to_numpy()),
            *daily.sky_terms(okta, clearness),
        ]
    )  # fmt: skip
    fits = [least_squares(terms, score, month_weights(month, m, 0.5)) for m in range(12)]
    return {
        "temperature_normal": normal,
        "temperature_coefficient": np.array([coefficients for coefficients, _ in fits]),
        "temperature_noise": np.array([noise for _, noise in fits]),
        "temperature_anomaly_quantile": np.array([_with_tails(v.dropna().to_numpy()) for _, v in months]),
    }


def _inferred(values: np.ndarray, other: np.ndarray, month: np.ndarray) -> np.ndarray:
    """Cloudiness with its gaps estimated from clearness, or the reverse.

    Years without one of them would otherwise drop out of the regression, and their cold spells with them.
    """
    terms = np.column_stack([np.ones(len(other)), other, other**2])
    coefficients = np.array([least_squares(terms, values, 1.0 * (month == m))[0] for m in range(12)])
    return np.where(np.isnan(values), (terms * coefficients[month]).sum(axis=1), values)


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
