"""What the kernel knows of one tank. Energies are kWh per step, and levels count from the tank's minimum.

The building's mass is a second layer of the same level. A `row` is one of the group's shared limits.
"""

from typing import NamedTuple

import numpy as np

from quarteropt.dispatch.compiling import compiled, inlined

TOLERANCE = 1e-9


class Layers(NamedTuple):
    """A step keeps the share `retention` of the level, less `extra_loss` of what lies above `knee`."""

    retention: float
    knee: float
    extra_loss: float


class Parts(NamedTuple):
    """The sizes of tank and mass, what a step keeps in the mass, and which is the lower layer."""

    tank: float
    mass: float
    mass_retention: float
    tank_first: bool


class CircuitBackups(NamedTuple):
    """A circuit's part of the plant's table. `efficiency` is heat per electricity, and may be infinite.

    `fuel_cost` is by backup and time, and `weight` by row and backup. Scarce power serves them in the order
    `ranking`. They are `limited` if any weight is above zero.
    """

    capacity: np.ndarray
    efficiency: np.ndarray
    fuel_cost: np.ndarray
    weight: np.ndarray
    ranking: np.ndarray
    limited: bool


class Store(NamedTuple):
    """`demand` includes `upkeep`, the standing loss of the minimum level.

    A load step gives `step_heat`, draws `step_power` and takes `step_weight` of each row. The circuit may run
    `most_steps`. `top` counts tank and mass together, and `retention` is the tank's own. The grid has
    `points` levels. A `thorough` plan looks for every level up to which a backup pays.
    """

    demand: np.ndarray
    step_heat: np.ndarray
    step_power: np.ndarray
    step_weight: np.ndarray
    most_steps: np.ndarray
    backups: CircuitBackups
    top: float
    boundary: float
    retention: float
    upkeep: float
    layers: Layers
    parts: Parts
    ramp_loss: float
    points: int
    thorough: bool


class Market(NamedTuple):
    """`residual` is the quarter's net demand without this tank; `rounding` softens its kink at zero."""

    residual: np.ndarray
    buy: np.ndarray
    sell: np.ndarray
    rounding: float


class Access(NamedTuple):
    """The tank may use `limit` load steps, and pays `toll` for each one above `free`.

    Its backups get what those load steps leave of `spare`, which is by row and time.
    """

    limit: np.ndarray
    free: np.ndarray
    toll: np.ndarray
    spare: np.ndarray


class Plan(NamedTuple):
    """`backup` is heat by backup and time, and `level` is the tank's own. `heat_value` is what one more kWh
    in store would save. `power` is the electricity of pumps and backups, and `fuel_cost` is by time too."""

    step: np.ndarray
    backup: np.ndarray
    unmet: np.ndarray
    level: np.ndarray
    mass: np.ndarray
    heat_value: np.ndarray
    power: np.ndarray
    fuel_cost: np.ndarray


@compiled
def empty_plan(backups: int, steps: int) -> Plan:
    unmet, heat_value, power, fuel_cost = np.zeros(steps), np.zeros(steps), np.zeros(steps), np.zeros(steps)
    level, mass = np.zeros(steps + 1), np.zeros(steps + 1)
    step, backup = np.zeros(steps, np.int64), np.zeros((backups, steps))
    return Plan(step, backup, unmet, level, mass, heat_value, power, fuel_cost)


@inlined
def kept_heat(layers: Layers, level: float) -> float:
    return layers.retention * level - layers.extra_loss * max(level - layers.knee, 0.0)


@inlined
def level_keeping(layers: Layers, heat: float) -> float:
    """The inverse of `kept_heat`."""
    level = heat / layers.retention
    if layers.extra_loss == 0 or level <= layers.knee:
        return level
    return level + (level - layers.knee) * layers.extra_loss / (layers.retention - layers.extra_loss)
