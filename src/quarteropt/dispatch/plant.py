"""The plant as two tables, which every solver and controller reads: the backups and the shared limits."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

# That of `window.py`, which holds these tables, and so cannot be imported here.
Window = Any
# Stands for a group without a power limit, in kWh per step. No plant that a config allows draws as much.
UNLIMITED_KWH = 1e6


class Backup(NamedTuple):
    """A source that gives a circuit any heat up to the design's `<name>_size`, as the flow `<name>_heat`.

    `rates` gives the electricity and the fuel cost of a kWh of its heat, or None if the window has none.
    """

    name: str
    words: str
    rates: Callable[[Window], tuple[Any, Any] | None]


BACKUPS = (
    Backup("element", "the heating elements", lambda w: (1 / w.element_efficiency, 0.0)),
    Backup(
        "boiler",
        "the boiler",
        lambda w: (
            (0.0, w.fuel_price[..., None, :] / w.boiler_efficiency[..., None]) if w.has_boiler else None
        ),
    ),
)


class Backups(NamedTuple):
    """A window's rows of `BACKUPS`. Per kWh of heat, by row, group and use: kWh of `electricity`, and EUR of
    `fuel_cost`, which is by time too."""

    names: tuple[str, ...]
    electricity: np.ndarray
    fuel_cost: np.ndarray

    def prices(self, electricity_price: np.ndarray) -> np.ndarray:
        """What a kWh of each one's heat costs."""
        return self.electricity[..., None] * electricity_price + self.fuel_cost


class Limits(NamedTuple):
    """What a group's circuits share. In each step and row, summed over the uses and backups:

        load_weight * load + backup_weight * backup heat <= per_pump_kw * pump_size + constant

    Load is in kW of rating. `load_weight` is by row, group, use and time; `backup_weight` by row, backup,
    group and use; `per_pump_kw` by row and group; `constant` by row, group and time. None is negative.
    """

    names: tuple[str, ...]
    load_weight: np.ndarray
    backup_weight: np.ndarray
    per_pump_kw: np.ndarray
    constant: np.ndarray

    def totals(self, pump_size: np.ndarray) -> np.ndarray:
        """The right side, by row, group and time."""
        return (self.per_pump_kw * pump_size)[..., None] + self.constant


def backups_of(window: Window) -> Backups:
    rows = {backup.name: rates for backup in BACKUPS if (rates := backup.rates(window)) is not None}
    electricity, fuel_cost = zip(*rows.values(), strict=True)
    shape = window.heat_demand.shape
    return Backups(tuple(rows), _stacked(electricity, shape[:2]), _stacked(fuel_cost, shape))


def limits_of(window: Window) -> Limits:
    rows: dict[str, tuple[Any, ...]] = {"eq22_shared_pumps": (1.0, 0.0, window.pumps.sum(axis=1), 0.0)}
    drawn = window.backups.electricity
    if window.has_power_limit:
        most = np.minimum(window.power_limit, UNLIMITED_KWH)
        rows["power_limit"] = window.heat_per_kw / window.cop, drawn, 0.0, most
    shapes = window.heat_demand.shape, drawn.shape, (window.groups,), (window.groups, window.steps)
    return Limits(tuple(rows), *map(_stacked, zip(*rows.values(), strict=True), shapes))


def _stacked(rows: tuple[Any, ...], shape: tuple[int, ...]) -> np.ndarray:
    """Writable and in C order, as compiled code wants it."""
    table = np.empty((len(rows), *shape))
    for k, row in enumerate(rows):
        table[k] = row
    return table
