"""A typical modern air-to-water pump as it performs in the field, as a data sheet.

`benchmarks/measured_pumps.py` fits the figures. The COP's shape and the output come from Heat Pump KEYMARK
certificates as collected by hplib (Tjaden, Hoops and Roesken), and the COP's level and spread from the plants
of HeatpumpMonitor.org (OpenEnergyMonitor and its contributors), both CC BY 4.0.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from quarteropt.config.data_sheet import CopRow, PumpTable

_KELVIN = 273.15
_AIR_C = (-20, -15, -10, -7, -2, 2, 5, 7, 10, 12, 15, 20)
_FLOW_C = (25, 27.5, 30, 32.5, 35, 40, 45, 50, 55, 60, 65, 70)


class Curve(NamedTuple):
    """Carnot's COP, for a lift that never falls below `least_lift_k` and weighs more as it grows."""

    level: float
    least_lift_k: float
    exponent: float

    def cop(self, air_c: np.ndarray, flow_c: float | np.ndarray) -> np.ndarray:
        return self.level * (flow_c + _KELVIN) / np.hypot(flow_c - air_c, self.least_lift_k) ** self.exponent


CURVE = Curve(level=1.382, least_lift_k=17.0, exponent=1.343)
# Full load over that at the rating point, at 35 and at 55 C flow.
OUTPUT_AIR_C = (-10, -7, 2, 7)
OUTPUT = {35: (0.895, 0.936, 1.0, 1.036), 55: (0.826, 0.897, 0.979, 1.002)}
# A plant's COP over the median's: one plant in ten is poorer, and one in ten better.
INSTALLATIONS = {"poor": 0.91, "median": 1.0, "good": 1.09}


@cache
def table(curve: Curve = CURVE) -> PumpTable:
    """For a rating of 1 kW. In the cold and the heat beyond the tested points, the output's fall goes on."""
    air = np.array(_AIR_C, dtype=float)
    (cool_c, cool), (hot_c, hot) = ((flow, _along_air(air, shares)) for flow, shares in OUTPUT.items())
    rows = [
        CopRow(
            flow_c=flow,
            cop=curve.cop(air, flow).tolist(),
            heat_kw=(cool + (hot - cool) * max(flow - cool_c, 0) / (hot_c - cool_c)).tolist(),
        )
        for flow in _FLOW_C
    ]
    return PumpTable(air_c=air.tolist(), flows=rows)


def _along_air(air_c: np.ndarray, shares: tuple[float, ...]) -> np.ndarray:
    slope = (shares[1] - shares[0]) / (OUTPUT_AIR_C[1] - OUTPUT_AIR_C[0])
    return np.interp(air_c, OUTPUT_AIR_C, shares) + slope * np.minimum(air_c - OUTPUT_AIR_C[0], 0)
