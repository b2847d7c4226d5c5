"""A typical modern pump as it performs in the field, as a data sheet.

`benchmarks/measured_pumps.py` fits the air pump. The COP's shape and the output are from KEYMARK
certificates as collected by hplib (Tjaden, Hoops and Roesken), and the COP's level and spread from the plants
of HeatpumpMonitor.org (OpenEnergyMonitor and its contributors), both CC BY 4.0.
The brine pump has only certificates behind it, from the same collection.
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

_BRINE_C = (-10, -5, 0, 5, 10, 15, 20)
# The certificates' medians at 0 C brine, by flow: the COP, and the output of on-off pumps.
BRINE_COP, BRINE_OUTPUT = {35: 4.39, 55: 2.90}, {35: 1.0, 55: 0.91}
# Assumed: brine pumps fall as far short of their certificates as air pumps do, and gain this much output a K.
FIELD_OVER_CERTIFIED, BRINE_OUTPUT_PER_K = 0.87, 0.025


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


@cache
def brine_table() -> PumpTable:
    """For a rating of 1 kW. The COP follows the lift as an air pump's does, through both certified points."""
    (cool_c, cool), (hot_c, hot) = BRINE_COP.items()
    cool_lift, hot_lift = np.hypot([cool_c, hot_c], CURVE.least_lift_k)
    exponent = np.log(cool / hot * (hot_c + _KELVIN) / (cool_c + _KELVIN)) / np.log(hot_lift / cool_lift)
    level = FIELD_OVER_CERTIFIED * cool * cool_lift**exponent / (cool_c + _KELVIN)
    curve, brine = Curve(level, CURVE.least_lift_k, exponent), np.array(_BRINE_C, dtype=float)
    fall = (BRINE_OUTPUT[cool_c] - BRINE_OUTPUT[hot_c]) / (hot_c - cool_c)
    rows = [
        CopRow(
            flow_c=flow,
            cop=curve.cop(brine, flow).tolist(),
            heat_kw=((1 - fall * max(flow - cool_c, 0)) * (1 + BRINE_OUTPUT_PER_K * brine)).tolist(),
        )
        for flow in _FLOW_C
    ]
    return PumpTable(brine_c=brine.tolist(), flows=rows)


def _along_air(air_c: np.ndarray, shares: tuple[float, ...]) -> np.ndarray:
    slope = (shares[1] - shares[0]) / (OUTPUT_AIR_C[1] - OUTPUT_AIR_C[0])
    return np.interp(air_c, OUTPUT_AIR_C, shares) + slope * np.minimum(air_c - OUTPUT_AIR_C[0], 0)
