"""The promise: at most `pool / cover_one_in` of the pool's years are short, whichever they are."""

import numpy as np

from quarteropt.config.schema import Config
from quarteropt.dispatch.schedule import UNMET_TOLERANCE_KWH

# A plant that breaks the promise costs so much more, and as much again for each kWh beyond it.
BROKEN_EUR = 1e5


def allowed_years(config: Config) -> int:
    return (config.scenarios.pool or 0) // config.scenarios.cover_one_in


def tolerated_kwh(config: Config) -> np.ndarray:
    """By group and use, the unmet heat up to which a year is not short."""
    return (
        np.outer([config.tolerated_kwh(g) for g in range(len(config.plants))], [1, 0]) + UNMET_TOLERANCE_KWH
    )


def felt_kwh(unmet: np.ndarray, tolerated: np.ndarray) -> np.ndarray:
    """The unmet heat that makes a year short. Both end in the same dimensions."""
    return np.maximum(unmet - tolerated, 0)


def breach(felt: np.ndarray, allowed: int) -> float:
    """In EUR, for these years' `felt_kwh`. It falls as a plant comes nearer to the promise, and is then 0."""
    beyond = np.sort(felt[felt > 0])[::-1][allowed:]
    return BROKEN_EUR * (1 + float(beyond.sum())) if len(beyond) else 0.0
