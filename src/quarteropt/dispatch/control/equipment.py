"""A window and up to `DESIGNS` designs, as the compiled controllers take them.

Energies are kWh per step, and loads count load steps. A circuit's level is the heat in its tank above the
minimum, and then that in the building's mass.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from quarteropt.dispatch.design import Design, places
from quarteropt.dispatch.lanes import DESIGNS
from quarteropt.dispatch.window import Window

ROOMS, WATER = range(2)
# A controller's set points, as levels. Pumps raise their load below ON and lower it above OFF, and PV surplus
# runs them up to PUMP_SURPLUS. From BACKUP on, each backup has two: up to which it runs, and runs on surplus.
ON, OFF, PUMP_SURPLUS, BACKUP = range(4)
# The battery supplies the quarter down to KEEP, and charges up to FROM_SURPLUS and FROM_GRID.
KEEP, FROM_SURPLUS, FROM_GRID = range(3)


class Circuits(NamedTuple):
    """What all designs share: series by group, use and time, and numbers by group and use."""

    demand: np.ndarray
    pump_capacity: np.ndarray
    cop: np.ndarray
    load_limit: np.ndarray
    ramp_loss: np.ndarray
    retention: np.ndarray
    mass: np.ndarray
    mass_retention: np.ndarray


class Sources(NamedTuple):
    """The window's tables of backups and of shared limits; see `dispatch.plant`.

    The first limit, that of the shared pumps, is left out: in whole load steps it is the rooms' `load_limit`.

    `dearness` is the price of a backup's heat in kWh from the grid, and `order` has the cheapest first. Both
    are by time, group, use and backup, with one time if they never change. `limited` says which backups
    count in some limit.
    """

    electricity: np.ndarray
    fuel_cost: np.ndarray
    dearness: np.ndarray
    order: np.ndarray
    limited: np.ndarray
    load_weight: np.ndarray
    backup_weight: np.ndarray
    per_pump_kw: np.ndarray
    constant: np.ndarray


class Quarter(NamedTuple):
    """Series by time, with the prices that a controller goes by."""

    households: np.ndarray
    pv_yield: np.ndarray
    buy: np.ndarray
    sell: np.ndarray


class Billing(NamedTuple):
    """The prices at which a run is summed up. `surcharge` is what a cascade's households pay above `buy`."""

    buy: np.ndarray
    sell: np.ndarray
    surcharge: np.ndarray
    fuel_cost: np.ndarray

    @classmethod
    def of(cls, window: Window) -> "Billing":
        """A real controller feeds in nothing but PV, all of which earns the premium."""
        electricity = (window.billed_prices[name] for name in ("import", "export", "surcharge"))
        return cls(*map(plain, (*electricity, window.backups.fuel_cost)))


class BatteryRates(NamedTuple):
    """`power` is per kWh of size, and `into` and `out_of` are the efficiencies."""

    power: float
    into: float
    out_of: float
    retention: float


class PumpSize(NamedTuple):
    """One pump's `rating` and a load step's, both in kW, and that step's `share` of `pump_capacity`."""

    rating: Any
    step_kw: Any
    steps_per_kw: Any
    share: Any
    steps_per_capacity: Any


class Sizes(NamedTuple):
    """Each has the designs last. `pumps` has a `PumpSize` for each group.

    `top` is a tank's heat above its minimum, and `upkeep` the standing loss of that minimum. `backup_heat` is
    by backup, group and use. `backup_use` is what all backups would take of each limit and group.
    """

    pumps: np.ndarray
    top: np.ndarray
    upkeep: np.ndarray
    first_level: np.ndarray
    backup_heat: np.ndarray
    backup_use: np.ndarray
    pv: np.ndarray
    battery: np.ndarray


class Equipment(NamedTuple):
    circuits: Circuits
    sources: Sources
    quarter: Quarter
    battery: BatteryRates
    sizes: Sizes


class SetPoints(NamedTuple):
    """`heat` by period, group, use, kind and design, and `battery` by period, kind and design.

    Each step has a `period`, and by group the `preheat` that surplus may add beyond the rooms' set point.
    """

    period: np.ndarray
    heat: np.ndarray
    battery: np.ndarray
    preheat: np.ndarray


def plain(values: Any) -> np.ndarray:
    """numba would compile anew for each layout, and for read-only arrays."""
    found = np.asarray(values, float, order="C")
    return found if found.flags.writeable else found.copy()


def equipment_of(window: Window, designs: Sequence[Design]) -> Equipment:
    circuits = Circuits(
        demand=window.heat_demand,
        pump_capacity=window.pump_capacity,
        cop=window.cop,
        load_limit=window.usable_pumps * window.pump_steps[:, None],
        ramp_loss=window.ramp_loss,
        retention=1 - window.standing_loss,
        mass=np.outer(window.mass_capacity, [1, 0]),
        mass_retention=1 - np.outer(window.mass_loss, [1, 0]),
    )
    buy, sell = window.buy_price, window.sell_price
    quarter = window.electricity_demand, window.pv_yield, buy, sell
    battery = BatteryRates(0.0, 1.0, 1.0, 1.0)
    if spec := window.battery:
        rates = spec.power, spec.charge_efficiency, spec.discharge_efficiency, 1 - spec.standing_loss
        battery = BatteryRates(*map(float, rates))
    return Equipment(
        Circuits(*map(plain, circuits)),
        _sources(window, buy),
        Quarter(*map(plain, quarter)),
        battery,
        sizes_of(window, designs),
    )


def _sources(window: Window, buy: np.ndarray) -> Sources:
    (_, electricity, fuel_cost), limits = window.backups, window.limits
    varies = len(electricity) > 1 and (np.ptp(buy) > 0 or np.ptp(fuel_cost, axis=-1).any())
    steps = slice(None if varies else 1)
    dearness = electricity[..., None] + fuel_cost[..., steps] / np.maximum(buy[steps], 1e-9)
    dearness = plain(dearness.transpose(3, 1, 2, 0))
    order = np.argsort(dearness, axis=-1, kind="stable")
    limited = np.asarray(limits.backup_weight.any(axis=(0, 2, 3)))
    return Sources(electricity, fuel_cost, dearness, order, limited, *(table[1:] for table in limits[1:]))


def sizes_of(window: Window, designs: Sequence[Design]) -> Sizes:
    """Lanes that are left over repeat the last design."""
    vectors = np.array([design.sizes for design in [*designs, *[designs[-1]] * (DESIGNS - len(designs))]]).T
    sizes = {name: vectors[at] for name, at in places(window.groups).items()}
    size, rating = sizes["storage_size"], sizes["pump_size"]
    backup_heat = np.array([sizes[f"{name}_size"] for name in window.backups.names]) * window.step_hours
    minimum, step_kw = window.minimum_fill[..., None] * size, rating / window.pump_steps[:, None]
    per_kw, rated = (rating > 0) / np.where(rating > 0, step_kw, 1), window.pump_rated_kw[:, None]
    found = Sizes(
        pumps=np.stack(PumpSize(rating, step_kw, per_kw, step_kw / rated, per_kw * rated), axis=1),
        top=size - minimum,
        upkeep=window.standing_loss[..., None] * minimum,
        first_level=window.boundary_fill[..., None] * size - minimum,
        backup_heat=backup_heat,
        backup_use=(window.limits.backup_weight[1:, ..., None] * backup_heat).sum(axis=(1, 3)),
        pv=sizes["pv_size"][None],
        battery=sizes["battery_size"][None] * bool(window.battery),
    )
    return Sizes(*map(plain, found))
