"""Spread each day's radiation over its hours, and each hour's over its quarters.

Both steps work on the clear-sky index, which is irradiance divided by that of a standard clear sky.
"""

import numpy as np

from quarteropt.weather.parameters import Parameters, at_score, autoregress
from quarteropt.weather.sun import MAX_INDEX, STEPS_PER_HOUR, Sky

DAY_EDGES = np.arange(0.1, 1.06, 0.05)  # of the day's index
HEIGHT_EDGES = np.array([100, 200, 350, 500, 650, 800])  # of the hour's clear-sky irradiance, W/m2
INDEX_EDGES = np.arange(0.1, 1.11, 0.1)  # of the hour's index
CONTRAST_EDGES = np.array([0.03, 0.06, 0.12, 0.24])  # of its mean distance from the hours beside it
# Orthogonal ways in which four quarters can differ from their mean: slope, bend and zigzag.
PATTERNS = np.array([[-3, -1, 1, 3], [1, -1, -1, 1], [-1, 3, -3, 1]]) / np.sqrt([[5], [1], [5]])
_TINY = 1e-9


def simulate_radiation(
    model: Parameters, daily_ghi: np.ndarray, sky: Sky, stream: np.random.Generator
) -> np.ndarray:
    """Irradiance by day and step, with the given daily means."""
    clear = by_hour(sky.clear)
    hourly = simulate_hours(model, daily_ghi, _mean(clear), stream)
    quarters = simulate_quarters(model, hourly, clear, stream)
    return keep_daily_means(quarters.reshape(sky.clear.shape), daily_ghi, sky)


def by_hour(steps: np.ndarray) -> np.ndarray:
    return steps.reshape(len(steps), 24, STEPS_PER_HOUR)


def hour_classes(daily_ghi: np.ndarray, clear: np.ndarray) -> np.ndarray:
    """Each hour's row in `hour_index_quantile`."""
    day_class = np.digitize(ratio(daily_ghi, clear.mean(axis=1)), DAY_EDGES)
    return day_class[:, None] * (len(HEIGHT_EDGES) + 1) + np.digitize(clear, HEIGHT_EDGES)


def simulate_hours(
    model: Parameters, daily_ghi: np.ndarray, clear: np.ndarray, stream: np.random.Generator
) -> np.ndarray:
    """Hourly means by day and hour, from an AR(1) series of scores in the recorded distributions.

    Half of the days are calm and half restless. A day's total is met by shifting all its scores, since
    scaling would lift bright hours above a clear sky.
    """
    noise = stream.standard_normal((25, len(clear)))
    persistence = model["hour_persistence"] ** np.exp(model["hour_unrest"] * np.sign(noise[24]))
    scores = autoregress(noise[:24], persistence).T * model["hour_spread"]
    lit = clear > 0
    day = np.nonzero(lit)[0]
    rows, scores, lit_clear = hour_classes(daily_ghi, clear)[lit], scores[lit], clear[lit]
    shift, stride = np.zeros(len(clear)), 4.0
    for _ in range(10):
        values = lit_clear * at_score(model["hour_index_quantile"], rows, scores + shift[day])
        means = np.bincount(day, values, len(clear)) / 24
        shift += np.where(means < daily_ghi, stride, -stride)
        stride /= 2
    hourly = np.zeros(clear.shape)
    hourly[lit] = values * ratio(daily_ghi, means)[day]
    return hourly


def smooth_quarters(hourly: np.ndarray, clear: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The index by day, hour and quarter that runs smoothly through the hours, and their flicker classes."""
    hour_clear = _mean(clear)
    index = np.minimum(ratio(hourly, hour_clear), 2)
    before, after = (
        np.where(np.roll(hour_clear, by, axis=1) > 0, np.roll(index, by, axis=1), index) - index
        for by in (1, -1)
    )
    position = (np.arange(STEPS_PER_HOUR) + 0.5) / STEPS_PER_HOUR - 0.5
    smooth = _quarters([index + (before if at < 0 else after) * abs(at) for at in position])
    smooth *= ratio(hourly, _mean(smooth * clear))[..., None]
    contrast = np.digitize((np.abs(before) + np.abs(after)) / 2, CONTRAST_EDGES)
    return smooth, np.digitize(index, INDEX_EDGES) * (len(CONTRAST_EDGES) + 1) + contrast


def simulate_quarters(
    model: Parameters, hourly: np.ndarray, clear: np.ndarray, stream: np.random.Generator
) -> np.ndarray:
    """Irradiance by day, hour and quarter: the smooth course plus flicker, with each hour's mean kept."""
    smooth, rows = smooth_quarters(hourly, clear)
    lit = np.flatnonzero(_mean(clear))
    *noise, unrest = stream.standard_normal((hourly.size, 4)).take(lit, axis=0).T
    smooth, lit_clear = (_quarters([q.take(lit) for q in np.moveaxis(by, -1, 0)]) for by in (smooth, clear))
    weights = list(map(np.multiply, noise, model["flicker_pattern"]))
    length = np.sqrt(sum(weight**2 for weight in weights))
    weights = [weight / length for weight in weights]
    spread = at_score(model["flicker_quantile"], rows.take(lit), unrest)
    flicker = _quarters([spread * sum(map(np.multiply, weights, quarter)) for quarter in PATTERNS.T])
    index = np.maximum(smooth + flicker, 0.25 * smooth)
    ghi = np.zeros((hourly.size, STEPS_PER_HOUR))
    ghi[lit] = scale_below(index * lit_clear, hourly.take(lit), lit_clear * MAX_INDEX)
    return ghi.reshape(clear.shape)


def keep_daily_means(ghi: np.ndarray, daily_ghi: np.ndarray, sky: Sky) -> np.ndarray:
    """Scale each day to its mean. The limit gives way where it must, up to the top of the atmosphere."""
    limit = sky.limit
    need = np.maximum(ratio(daily_ghi, 0.9 * limit.mean(axis=1)), 1)
    return scale_below(ghi, daily_ghi, np.minimum(limit * need[:, None], sky.top))


def scale_below(values: np.ndarray, means: np.ndarray, limit: np.ndarray) -> np.ndarray:
    """Scale to `means` along the last axis. What exceeds `limit` goes to the steps that have room."""
    values = np.minimum(values * ratio(means, _mean(values))[..., None], limit)
    room = limit - values
    share = np.clip(ratio(means - _mean(values), _mean(room)), 0, 1)
    return values + share[..., None] * room


def _quarters(quarters: list[np.ndarray]) -> np.ndarray:
    """Stack along a last axis that varies slowest in memory, over which numpy loops quickly."""
    return np.moveaxis(np.array(quarters), 0, -1)


def _mean(values: np.ndarray) -> np.ndarray:
    """Along the last axis. numpy is slow over an axis as short as an hour's quarters."""
    if values.shape[-1] != STEPS_PER_HOUR:
        return values.mean(axis=-1)
    return sum(np.moveaxis(values, -1, 0), np.zeros(1)) / STEPS_PER_HOUR


def ratio(numerator: np.ndarray, denominator: np.ndarray) -> np.ndarray:
    """The quotient, and 0 in the dark."""
    return np.where(denominator > _TINY, numerator / np.maximum(denominator, _TINY), 0)
