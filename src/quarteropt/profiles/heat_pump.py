"""Heat pump power and COP from a data-sheet table, and the flow temperature at which it is read."""

from collections.abc import Iterator
from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from quarteropt import axes
from quarteropt.config.data_sheet import RATED_FLOW_C, PumpTable
from quarteropt.config.equipment import HeatingCurve, Pump
from quarteropt.config.groups import Group
from quarteropt.config.schema import Config
from quarteropt.notes import note
from quarteropt.profiles import field_median

# Only an empty cell stops a pump, so extrapolation ends here.
_LEAST_SHARE_OF_WEAKEST = 0.1
_HOTTEST_FLOW_C = 195  # The hottest curve with the widest spread, behind a substation.
ROOM_C = 20


class Performance(NamedTuple):
    """One pump at full load. Where it cannot run, it gives no heat and its COP is 1."""

    heat_kw: np.ndarray
    cop: np.ndarray


def table_of(pump: Pump) -> PumpTable:
    if pump.model == "table":
        return pump.sheet
    return field_median.brine_table() if pump.source == "ground" else field_median.table()


class PumpMap:
    """A pump's table, to be read at any air and flow temperature. A ground pump's air is its brine.

    Beyond the table it assumes the worse: a fall goes on, and nothing rises. Between an empty cell and its
    neighbours the pump cannot run, nor beyond one.
    """

    def __init__(self, pump: Pump) -> None:
        table = table_of(pump)
        rows = table.rows
        self._air_c = np.array(table.source_c, dtype=float)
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
        self.digest = b"/".join(a.tobytes() for a in (self._air_c, self._flow_c, self._cop, self._heat_kw))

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


def takes_heat(group: Group, use: str) -> bool:
    """As far as the config tells. A use without any demand asks no temperature of a network."""
    if use == "hot_water":
        return group.hot_water_kwh != 0 or bool(group.circulation_kwh_per_m2)
    if group.space_heating_kwh is not None:
        return group.space_heating_kwh > 0
    return bool(group.metered_heat or group.space_heating_kwh_per_m2)


def needed_c(config: Config, group: Group, use: str, daily_air_c: np.ndarray) -> float | np.ndarray:
    """The flow temperature that a building needs."""
    curve = config.heating_curve_for(group) if use == "space_heating" else None
    return curve_c(curve, daily_air_c) if curve else float(getattr(config.tanks, use).flow_c)


def flow_c(config: Config, g: int, use: str, daily_air_c: np.ndarray) -> float | np.ndarray:
    """What a plant's pumps deliver: the highest need of its buildings, through a trench for either use."""
    network, members, buffer = config.network_of(g), config.members(g), config.tanks.space_heating
    uses = axes.USES if network and network.trench_m else (use,)
    served = [own for own in product(members, uses) if takes_heat(*own)] or product(members, (use,))
    needs = (needed_c(config, group, own, daily_air_c) for group, own in served)
    # An empty buffer must still meet a heating curve, so its spread is added.
    flows = (need + buffer.high_c - buffer.low_c if np.ndim(need) else need for need in needs)
    return reduce(np.maximum, flows) + (network.step_up_k if network else 0)


def flow_notes(config: Config) -> list[str]:
    plants = config.plants
    notes = [
        line for use, g in product(axes.USES, range(len(plants))) for line in _beyond_table(config, g, use)
    ]
    return notes + [
        note("{name}: the pump table's air_c is read as the brine's temperature.", name=plant.name)
        for plant in plants
        if plant.pump.source == "ground" and plant.pump.model == "table" and plant.pump.table.air_c
    ]


def _beyond_table(config: Config, g: int, use: str) -> Iterator[str]:
    plant, hottest = config.plants[g], flow_c(config, g, use, np.array([-np.inf]))
    flow, flows = float(np.max(hottest)), [row.flow_c for row in table_of(plant.pump).flows]
    if min(flows) <= flow <= max(flows) or (config.network_of(g) and not plant.pump_count):
        return
    if config.network_of(g):
        what = note("{name}: the pumps' hottest flow", name=plant.name)
    elif not np.ndim(hottest):
        what = f"tanks.{use}.flow_c"
    elif plant.heating_curve:
        what = note("{name}: the heating curve's top with the buffer's spread", name=plant.name)
    else:
        what = note("The heating curve's top with the buffer's spread")
    figures = {"what": what, "flow": flow, "low": min(flows), "high": max(flows)}
    if flow > max(flows):
        yield note(
            "{what!s} ({flow:g} C) lies outside a pump table's {low:g} to {high:g} C, so the COP is "
            "extrapolated.",
            **figures,
        )
    else:
        yield note(
            "{what!s} ({flow:g} C) lies outside a pump table's {low:g} to {high:g} C, so the COP is that of "
            "{low:g} C.",
            **figures,
        )
