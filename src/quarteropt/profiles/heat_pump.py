"""Heat pump power and COP from a data-sheet table, and the flow temperature at which it is read."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from quarteropt import axes
from quarteropt.config.equipment import HeatingCurve, Pump, PumpTable
from quarteropt.config.schema import Config

# Keeps the load, which is heat over capacity, defined in any frost.
_LEAST_SHARE_OF_COLDEST = 0.1
ROOM_C = 20


def _by_air(air_c: np.ndarray, table: PumpTable, values: Sequence[float] | np.ndarray) -> np.ndarray:
    """Interpolate. Beyond the table, assume the worse: a fall goes on in the cold, and nothing rises."""
    slope = max((values[1] - values[0]) / (table.air_c[1] - table.air_c[0]), 0)
    return np.interp(air_c, table.air_c, values) + slope * np.minimum(air_c - table.air_c[0], 0)


def heat_kw(pump: Pump, air_c: np.ndarray) -> np.ndarray:
    """Heat of one pump at full load."""
    table = pump.table
    heat = np.maximum(_by_air(air_c, table, table.heat_kw), _LEAST_SHARE_OF_COLDEST * table.heat_kw[0])
    return heat * (pump.rated_kw / table.rated_kw)


def cop(table: PumpTable, air_c: np.ndarray, flow_c: float | np.ndarray) -> np.ndarray:
    """Coefficient of performance, at least 1. `flow_c` is one figure, or one for each of `air_c`."""
    rows = sorted(table.flows, key=lambda row: row.flow_c)
    flows, cops = [row.flow_c for row in rows], np.array([row.cop for row in rows])
    if isinstance(flow_c, np.ndarray):
        # The table is read at its own flows and at each whole degree, and interpolated between them.
        known = np.union1d(flows, np.arange(np.floor(flow_c.min()), flow_c.max() + 1))
        result = np.zeros(air_c.shape)
        above = np.clip(np.searchsorted(known, flow_c), 1, len(known) - 1)
        for k in np.unique(above):
            own, (low, high) = above == k, known[k - 1 : k + 1]
            share = (flow_c[own] - low) / (high - low)
            result[own] = (1 - share) * cop(table, air_c[own], low) + share * cop(table, air_c[own], high)
        return result
    if flow_c > flows[-1]:
        # Electricity per unit of heat grows about linearly with the temperature lift.
        slope = np.maximum(1 / cops[-1] - 1 / cops[-2], 0) / (flows[-1] - flows[-2])
        at_flow = 1 / (1 / cops[-1] + slope * (flow_c - flows[-1]))
    else:
        at_flow = np.array([np.interp(flow_c, flows, column) for column in cops.T])
    return np.maximum(_by_air(air_c, table, at_flow), 1)


def curve_c(curve: HeatingCurve, daily_air_c: np.ndarray) -> np.ndarray:
    """The flow temperature that the rooms need. It rises no further below the design temperature."""
    load = np.clip((ROOM_C - daily_air_c) / (ROOM_C - curve.design_air_c), 0, 1)
    return curve.lowest_flow_c + (curve.design_flow_c - curve.lowest_flow_c) * load ** (1 / curve.exponent)


def flow_c(config: Config, use: str, daily_air_c: np.ndarray) -> float | np.ndarray:
    """What the pumps deliver. An empty buffer must still meet the curve, so its spread comes on top."""
    tank = getattr(config.tanks, use)
    if use == "hot_water" or config.heating_curve is None:
        return float(tank.flow_c)
    return curve_c(config.heating_curve, daily_air_c) + tank.high_c - tank.low_c


def flow_notes(config: Config) -> list[str]:
    notes = []
    for use, group in product(axes.USES, config.groups):
        hottest = flow_c(config, use, np.array([-np.inf]))
        what = (
            "The heating curve's top with the buffer's spread" if np.ndim(hottest) else f"tanks.{use}.flow_c"
        )
        flow, flows = np.max(hottest), [row.flow_c for row in group.pump.table.flows]
        if not min(flows) <= flow <= max(flows):
            how = "extrapolated" if flow > max(flows) else f"that of {min(flows):g} C"
            notes.append(
                f"{what} ({flow:g} C) lies outside a pump table's {min(flows):g} to {max(flows):g} C, "
                f"so the COP is {how}."
            )
    return notes
