"""Confidence intervals for what a sample of years says about all."""

import numpy as np
from scipy import special

CONFIDENCE = 0.95
FEWEST_BLOCKS = 5


def t_half_width(values: np.ndarray) -> float | None:
    """Half of Student's t interval for the mean. One value has none."""
    if len(values) < 2:
        return None
    return float(
        special.stdtrit(len(values) - 1, (1 + CONFIDENCE) / 2) * values.std(ddof=1) / len(values) ** 0.5
    )


def mean_interval(values: np.ndarray) -> list[float]:
    half = t_half_width(values)
    assert half is not None
    return [float(values.mean() - half), float(values.mean() + half)]


def share_interval(hits: int, count: int) -> list[float]:
    """The Clopper-Pearson interval, which also holds when there is no hit."""
    tail = (1 - CONFIDENCE) / 2
    low = special.betaincinv(hits, count - hits + 1, tail) if hits else 0.0
    high = special.betaincinv(hits + 1, count - hits, 1 - tail) if hits < count else 1.0
    return [float(low), float(high)]


def pool_mean(costs: np.ndarray, predictor: np.ndarray, block_years: int) -> tuple[float, float | None]:
    """The mean cost by a control variate, and half its interval. The first predicted years have `costs`.

    The interval holds two errors: of the few solved years, and of the pool as a sample of the climate.
    """
    residual = costs - predictor[: len(costs)]
    few, pool = t_half_width(residual), blocked_half_width(predictor, block_years)
    return float(predictor.mean() + residual.mean()), None if few is None else float(np.hypot(few, pool or 0))


def blocked_half_width(values: np.ndarray, size: int) -> float | None:
    """From the scatter of independent blocks. Too few tell little; single values then overstate the error."""
    if len(values) < FEWEST_BLOCKS * size:
        return t_half_width(values)
    sums = np.add.reduceat(values - values.mean(), np.arange(0, len(values), size))
    return t_half_width(sums * len(sums) / len(values))
