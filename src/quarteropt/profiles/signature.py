"""How measured daily heat departs from degree days: it lags, falls with the sun, and scatters.

`benchmarks/measured_demand.py` fits the figures. Data: Schaffer, Tvedebrink and Marszal-Pomianowska
(Aalborg), and Schlemminger, Ohrdes, Schneider and Knoop (Hamelin), both CC BY 4.0.
"""

import zlib
from functools import lru_cache
from typing import NamedTuple

import numpy as np


class Signature(NamedTuple):
    """`neutral_w_m2` is the sun under which heating starts at the heating limit itself."""

    yesterday_weight: float
    k_per_w_m2: float
    neutral_w_m2: float


SIGNATURE = Signature(yesterday_weight=0.51, k_per_w_m2=0.021, neutral_w_m2=155)
# From one day's departure to the next. It lies between the two measured series'.
SCATTER_PERSISTENCE = 0.77
# The last word of a seed names its purpose; the weather's are 0 to 3.
_SCATTER_STREAM = 4
_MEMORY_DAYS = 365


def felt_c(air_c: np.ndarray, ghi: np.ndarray, signature: Signature = SIGNATURE) -> np.ndarray:
    """The steady temperature that needs as much heat as each day. Days lie along the last axis."""
    weight, warmed = signature.yesterday_weight, air_c + signature.k_per_w_m2 * (ghi - signature.neutral_w_m2)
    return _remembered(warmed, weight, 1 - weight)


def lagged_c(air_c: np.ndarray) -> np.ndarray:
    """`felt_c` without the sun, which a meter's weather may lack."""
    return _remembered(air_c, SIGNATURE.yesterday_weight, 1 - SIGNATURE.yesterday_weight)


def scatter_factors(deviation: float, seed: int, scenario: int, group: str, usual: np.ndarray) -> np.ndarray:
    """Log-normal factors for each day, which keep the total of a year whose days need `usual`."""
    factors = _factors(deviation, seed, scenario, group, len(usual))
    return factors * (usual.sum() / (usual * factors).sum())


@lru_cache(maxsize=1)
def _factors(deviation: float, seed: int, scenario: int, group: str, days: int) -> np.ndarray:
    """A group's two uses ask in turn."""
    stream = np.random.default_rng([seed, scenario, zlib.crc32(group.encode()), _SCATTER_STREAM])
    noise = stream.standard_normal(days)
    scores = _remembered(noise, SCATTER_PERSISTENCE, np.sqrt(1 - SCATTER_PERSISTENCE**2))
    return np.exp(np.sqrt(np.log1p(deviation**2)) * scores)


def _remembered(values: np.ndarray, kept: float, added: float) -> np.ndarray:
    """Each day keeps a share of the day before and adds a share of its own value. The first is as given."""
    shocks, days = added * values, values.shape[-1]
    shocks[..., 0] = values[..., 0]
    memory = np.cumprod(np.append(1.0, np.full(min(days, _MEMORY_DAYS) - 1, kept)))
    return np.reshape([np.convolve(row, memory)[:days] for row in shocks.reshape(-1, days)], shocks.shape)
