"""A window and a design as the compiled controllers take them."""

from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.dispatch.window import Window

ROOMS, WATER = range(2)
# A controller's set points, as levels. Pumps raise their load below ON and lower it above OFF, and elements
# run below BACKUP. PV surplus runs the pumps up to PUMP_SURPLUS, and the elements up to ELEMENT_SURPLUS.
ON, OFF, BACKUP, PUMP_SURPLUS, ELEMENT_SURPLUS = range(5)
KINDS = 5
# The battery supplies the quarter down to KEEP, and charges up to FROM_SURPLUS and FROM_GRID.
KEEP, FROM_SURPLUS, FROM_GRID = range(3)


class Circuits(NamedTuple):
    """By group and use, then time. Energies are kWh per step, and loads count load steps.

    A circuit's level is the heat in its tank above the minimum, and then that in the building's mass.
    `top` is the tank's part of it, and `upkeep` the standing loss of the minimum.
    """

    demand: np.ndarray
    step_heat: np.ndarray
    cop: np.ndarray
    limit: np.ndarray
    element: np.ndarray
    element_efficiency: np.ndarray
    ramp_loss: np.ndarray
    top: np.ndarray
    upkeep: np.ndarray
    retention: np.ndarray
    mass: np.ndarray
    mass_retention: np.ndarray


class Accumulator(NamedTuple):
    """The battery; of size zero if there is none. `into` and `out_of` are its efficiencies."""

    size: float
    limit: float
    into: float
    out_of: float
    retention: float


class Reserves(NamedTuple):
    """Levels by group, use and time: that which the elements defend, and that which the pumps hold."""

    elements: np.ndarray
    pumps: np.ndarray


class SetPoints(NamedTuple):
    """`heat` by period, group, use and kind, and `battery` by period and kind. Each step has a `period`."""

    period: np.ndarray
    heat: np.ndarray
    battery: np.ndarray


def plain(values: np.ndarray) -> np.ndarray:
    """numba would compile anew for each layout, and for read-only arrays."""
    return np.require(values, float, ["C", "W"])


def circuits_of(window: Window, design: Design) -> Circuits:
    size, steps = design["storage_size"], window.pump_steps[:, None]
    minimum = window.minimum_fill * size
    fields = (
        window.heat_demand,
        window.pump_heat(design) / steps[..., None],
        window.cop,
        np.stack([window.pumps.sum(axis=1), window.pumps[:, WATER]], axis=1) * steps,
        window.element_heat(design),
        window.element_efficiency,
        window.ramp_loss,
        size - minimum,
        window.standing_loss * minimum,
        1 - window.standing_loss,
        np.outer(window.mass_capacity, [1, 0]),
        1 - np.outer(window.mass_loss, [1, 0]),
    )
    return Circuits(*map(plain, fields))


def battery_of(window: Window, design: Design) -> Accumulator:
    if not (spec := window.battery):
        return Accumulator(0.0, 0.0, 1.0, 1.0, 1.0)
    size = float(design["battery_size"])
    rest = spec.power * size, spec.charge_efficiency, spec.discharge_efficiency, 1 - spec.standing_loss
    return Accumulator(size, *map(float, rest))
