"""Heat pump power and COP from a data-sheet table."""

from collections.abc import Sequence

import numpy as np

from quarteropt import axes
from quarteropt.config.equipment import Pump, PumpTable
from quarteropt.config.schema import Config

# Keeps the load, which is heat over capacity, defined in any frost.
_LEAST_SHARE_OF_COLDEST = 0.1


def _by_air(air_c: np.ndarray, table: PumpTable, values: Sequence[float] | np.ndarray) -> np.ndarray:
    """Interpolate. Beyond the table, assume the worse: a fall goes on in the cold, and nothing rises."""
    slope = max((values[1] - values[0]) / (table.air_c[1] - table.air_c[0]), 0)
    return np.interp(air_c, table.air_c, values) + slope * np.minimum(air_c - table.air_c[0], 0)


def heat_kw(pump: Pump, air_c: np.ndarray) -> np.ndarray:
    """Heat of one pump at full load."""
    table = pump.table
    heat = np.maximum(_by_air(air_c, table, table.heat_kw), _LEAST_SHARE_OF_COLDEST * table.heat_kw[0])
    return heat * (pump.rated_kw / table.rated_kw)


def cop(table: PumpTable, air_c: np.ndarray, flow_c: float) -> np.ndarray:
    """Coefficient of performance, at least 1."""
    rows = sorted(table.flows, key=lambda row: row.flow_c)
    flows, cops = [row.flow_c for row in rows], np.array([row.cop for row in rows])
    if flow_c > flows[-1]:
        # Electricity per unit of heat grows about linearly with the temperature lift.
        slope = np.maximum(1 / cops[-1] - 1 / cops[-2], 0) / (flows[-1] - flows[-2])
        at_flow = 1 / (1 / cops[-1] + slope * (flow_c - flows[-1]))
    else:
        at_flow = np.array([np.interp(flow_c, flows, column) for column in cops.T])
    return np.maximum(_by_air(air_c, table, at_flow), 1)


def flow_notes(config: Config) -> list[str]:
    notes = []
    for use in axes.USES:
        flow_c = getattr(config.tanks, use).flow_c
        for group in config.groups:
            flows = [row.flow_c for row in group.pump.table.flows]
            if not min(flows) <= flow_c <= max(flows):
                how = "extrapolated" if flow_c > max(flows) else f"that of {min(flows):g} C"
                notes.append(
                    f"tanks.{use}.flow_c ({flow_c:g} C) lies outside a pump table's {min(flows):g} to "
                    f"{max(flows):g} C, so the COP is {how}."
                )
    return notes
