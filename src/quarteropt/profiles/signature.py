"""How measured daily heat departs from degree days: it lags, falls with the sun, and scatters.

`benchmarks/measured_demand.py` fits the figures. Data: Schaffer, Tvedebrink and Marszal-Pomianowska
(Aalborg), and Schlemminger, Ohrdes, Schneider and Knoop (Hamelin), both CC BY 4.0.
"""

import zlib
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


def felt_c(air_c: np.ndarray, ghi: np.ndarray, signature: Signature = SIGNATURE) -> np.ndarray:
    """The steady temperature that needs as much heat as each day. Days lie along the last axis."""
    weight, warmed = signature.yesterday_weight, air_c + signature.k_per_w_m2 * (ghi - signature.neutral_w_m2)
    return _remembered(warmed, weight, 1 - weight)


def scatter_factors(deviation: float, seed: int, scenario: int, group: str, usual: np.ndarray) -> np.ndarray:
    """Log-normal factors for each day, which keep the total of a year whose days need `usual`."""
    stream = np.random.default_rng([seed, scenario, zlib.crc32(group.encode()), _SCATTER_STREAM])
    noise = stream.standard_normal(len(usual))
    scores = _remembered(noise, SCATTER_PERSISTENCE, np.sqrt(1 - SCATTER_PERSISTENCE**2))
    factors = np.exp(np.sqrt(np.log1p(deviation**2)) * scores)
    return factors * (usual.sum() / (usual * factors).sum())


def _remembered(values: np.ndarray, kept: float, added: float) -> np.ndarray:
    """Each day keeps a share of the day before and adds a share of its own value. The first is as given."""
    shocks, days = added * values, values.shape[-1]
    shocks[..., 0] = values[..., 0]
    memory = kept ** np.arange(days)
    return np.apply_along_axis(lambda row: np.convolve(row, memory)[:days], -1, shocks)
