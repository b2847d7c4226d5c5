"""Heat pump power and COP from a data-sheet table, and the flow temperature at which it is read."""

from itertools import product
from typing import NamedTuple

import numpy as np

from quarteropt import axes
from quarteropt.config.data_sheet import RATED_FLOW_C, PumpTable
from quarteropt.config.equipment import HeatingCurve, Pump
from quarteropt.config.schema import Config
from quarteropt.profiles import field_median

# Only an empty cell stops a pump, so extrapolation ends here.
_LEAST_SHARE_OF_WEAKEST = 0.1
_HOTTEST_FLOW_C = 175  # The hottest curve with the widest spread.
ROOM_C = 20


class Performance(NamedTuple):
    """One pump at full load. Where it cannot run, it gives no heat and its COP is 1."""

    heat_kw: np.ndarray
    cop: np.ndarray


def table_of(pump: Pump) -> PumpTable:
    return pump.table if pump.model == "table" else field_median.table()


class PumpMap:
    """A pump's table, to be read at any air and flow temperature.

    Beyond the table it assumes the worse: a fall goes on, and nothing rises. Between an empty cell and its
    neighbours the pump cannot run, nor beyond one.
    """

    def __init__(self, pump: Pump) -> None:
        table = table_of(pump)
        rows = table.rows
        self._air_c = np.array(table.air_c, dtype=float)
        self._flow_c = np.array([row.flow_c for row in rows], dtype=float)
        self._cop = np.array([row.cop for row in rows], dtype=float) * pump.cop_factor
        self._heat_kw = np.array([row.heat_kw for row in rows], dtype=float) * (
            pump.rated_kw / table.rated_kw
        )
        self._least_kw = _LEAST_SHARE_OF_WEAKEST * np.nanmin(self._heat_kw)
        self.has_gaps = bool(np.isnan(self._cop).any())
        self.heat_follows_flow = self.has_gaps or bool(np.ptp(self._heat_kw, axis=0).any())
        # Along a heating curve, the table is read at its own flows and at each whole degree.
        self._degrees = np.union1d(self._flow_c, np.arange(_HOTTEST_FLOW_C + 1))
        self._by_degree = self._rows(self._degrees)

    def at(self, air_c: np.ndarray, *flows_c: float | np.ndarray) -> list[Performance]:
        """For each of `flows_c`, which are single figures or broadcast against `air_c`."""
        # Stretch 0 lies below the first column, and stretch k starts at column k - 1.
        passed = np.zeros(np.shape(air_c), dtype=np.uint8)
        for column in self._air_c:
            passed += (air_c >= column).view(np.uint8)
        stretch = passed.astype(np.intp)
        beyond = air_c - np.append(self._air_c[0], self._air_c).take(stretch, mode="clip")
        return [self._read(stretch, beyond, flow) for flow in flows_c]

    def _read(self, stretch: np.ndarray, beyond: np.ndarray, flow_c: float | np.ndarray) -> Performance:
        flows = np.ravel(flow_c).astype(float)
        if np.ndim(flow_c):
            tables = [_between(self._degrees, rows, flows) for rows in self._by_degree]
            cells = np.arange(len(flows)).reshape(np.shape(flow_c)) * (len(self._air_c) + 1) + stretch
        else:
            tables, cells = list(self._rows(flows)), stretch
        floors = (self._least_kw, 1.0)
        heat_kw, cop = (
            self._by_air(rows, cells, beyond, least) for rows, least in zip(tables, floors, strict=True)
        )
        return (
            Performance(np.fmax(heat_kw, 0), np.fmax(cop, 1)) if self.has_gaps else Performance(heat_kw, cop)
        )

    def _rows(self, flows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        heat_kw, cop = (_between(self._flow_c, rows, flows) for rows in (self._heat_kw, self._cop))
        above = np.maximum(flows - self._flow_c[-1], 0)[:, None] / (self._flow_c[-1] - self._flow_c[-2])
        # Electricity per unit of heat grows about linearly with the temperature lift.
        growth = above * np.fmax(1 / self._cop[-1] - 1 / self._cop[-2], 0)
        return heat_kw + above * np.fmin(self._heat_kw[-1] - self._heat_kw[-2], 0), cop / (1 + cop * growth)

    def _by_air(self, rows: np.ndarray, cells: np.ndarray, beyond: np.ndarray, least: float) -> np.ndarray:
        slopes = np.diff(rows) / np.diff(self._air_c)
        slopes = np.hstack([np.fmax(slopes[:, :1], 0), slopes, np.zeros((len(rows), 1))])
        values = slopes.take(cells, mode="clip")
        values *= beyond
        if self.has_gaps:
            values = np.where(beyond == 0, 0, values)
        values += np.hstack([rows[:, :1], rows]).take(cells, mode="clip")
        return values if values.min() >= least else np.maximum(values, least)


def _between(known: np.ndarray, rows: np.ndarray, flows: np.ndarray) -> np.ndarray:
    """Interpolate between rows, and hold the outer ones."""
    below, share = np.divmod(np.interp(flows, known, np.arange(len(known)))[:, None], 1)
    low, high = (rows[at[:, 0].astype(int)] for at in (below, below + (share > 0)))
    return low + share * (high - low)


def heat_kw(pump: Pump, air_c: np.ndarray, flow_c: float | np.ndarray = RATED_FLOW_C) -> np.ndarray:
    """Heat of one pump at full load."""
    return PumpMap(pump).at(air_c, flow_c)[0].heat_kw


def cop(table: PumpTable, air_c: np.ndarray, flow_c: float | np.ndarray) -> np.ndarray:
    """Coefficient of performance, at least 1. `flow_c` is one figure, or one for each of `air_c`."""
    return PumpMap(Pump(table=table)).at(air_c, flow_c)[0].cop


def curve_c(curve: HeatingCurve, daily_air_c: np.ndarray) -> np.ndarray:
    """The flow temperature that the rooms need. It rises no further below the design temperature."""
    load = np.clip((ROOM_C - daily_air_c) / (ROOM_C - curve.design_air_c), 0, 1)
    return curve.lowest_flow_c + (curve.design_flow_c - curve.lowest_flow_c) * load ** (1 / curve.exponent)


def flow_c(config: Config, g: int, use: str, daily_air_c: np.ndarray) -> float | np.ndarray:
    """What a group's pumps deliver. An empty buffer must still meet the curve, so its spread is added."""
    tank, curve = getattr(config.tanks, use), config.heating_curve_of(g)
    if use == "hot_water" or curve is None:
        return float(tank.flow_c)
    return curve_c(curve, daily_air_c) + tank.high_c - tank.low_c


def flow_notes(config: Config) -> list[str]:
    notes = []
    for use, (g, group) in product(axes.USES, enumerate(config.groups)):
        hottest, what = flow_c(config, g, use, np.array([-np.inf])), f"tanks.{use}.flow_c"
        if np.ndim(hottest):
            whose = f"{group.name}: the" if group.heating_curve else "The"
            what = f"{whose} heating curve's top with the buffer's spread"
        flow, flows = np.max(hottest), [row.flow_c for row in table_of(group.pump).flows]
        if not min(flows) <= flow <= max(flows):
            how = "extrapolated" if flow > max(flows) else f"that of {min(flows):g} C"
            notes.append(
                f"{what} ({flow:g} C) lies outside a pump table's {min(flows):g} to {max(flows):g} C, "
                f"so the COP is {how}."
            )
    return notes
