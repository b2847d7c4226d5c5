"""The LP that the compiled solvers assume, as a matrix. Building it in linopy takes as long as solving it.

`conformity` compares it with the linopy model, entry by entry.
"""

from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np

from quarteropt.dispatch.coefficients import coefficients
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.window import Window


@dataclass
class Matrix:
    """`columns` and `rows` give the numbers of each of the model's variables and constraints."""

    columns: dict[str, np.ndarray] = field(default_factory=dict)
    rows: dict[str, np.ndarray] = field(default_factory=dict)
    _parts: dict[str, list[np.ndarray]] = field(default_factory=dict)

    @property
    def shape(self) -> tuple[int, int]:
        return _count(self.rows), _count(self.columns)

    def part(self, name: str) -> np.ndarray:
        """`cost`, a bound such as `col_lower` or `row_upper`, or the entries' `row`, `column`, `value`."""
        return np.concatenate([values.ravel() for values in self._parts[name]])

    def variable(
        self, name: str, shape: tuple, lower: Any = 0.0, upper: Any = np.inf, cost: Any = 0.0
    ) -> Any:
        self._add(shape, col_lower=lower, col_upper=upper, cost=cost)
        return _number(self.columns, name, shape)

    def constraint(self, name: str, shape: tuple, lower: Any, upper: Any, *terms: tuple[Any, Any]) -> None:
        """Each term is a factor and columns. Those with more leading dimensions than the rows are summed."""
        self._add(shape, row_lower=lower, row_upper=upper)
        rows = _number(self.rows, name, shape)
        for factor, columns in terms:
            self._add(np.broadcast_shapes(shape, columns.shape), row=rows, column=columns, value=factor)

    def _add(self, shape: tuple, **parts: Any) -> None:
        for name, values in parts.items():
            self._parts.setdefault(name, []).append(np.broadcast_to(values, shape))


def _count(known: dict[str, np.ndarray]) -> int:
    return sum(numbers.size for numbers in known.values())


def _number(known: dict[str, np.ndarray], name: str, shape: tuple) -> np.ndarray:
    first = _count(known)
    known[name] = np.arange(first, first + int(np.prod(shape))).reshape(shape)
    return known[name]


def window_matrix(window: Window, design: Design) -> Matrix:
    c = SimpleNamespace(**{name: values for name, (_, values) in coefficients(window).items()})
    lp, tanks, (groups, steps) = Matrix(), window.heat_demand.shape, (window.groups, window.steps)
    pump, storage = design["pump_size"][:, None], design["storage_size"][..., None]

    load = lp.variable("load", tanks, upper=c.usable_pumps * pump[..., None])
    rise = lp.variable("rise", tanks)
    backups = [
        lp.variable(f"{name}_heat", tanks, upper=most[..., None], cost=fuel_cost)
        for name, _, fuel_cost, most in zip(*window.backups, window.backup_heat(design), strict=True)
    ]
    unmet = lp.variable("unmet_heat", tanks, cost=c.unmet_price)
    limits = c.lowest_fill * storage, c.highest_fill * storage
    level = lp.variable("level", c.lowest_fill.shape, *limits, cost=c.stored_heat_price)
    bought = lp.variable("grid_import", (steps,), cost=c.buy_price)
    sold = lp.variable("feed_in", (steps,), cost=-c.sell_price)

    heat = [(c.heat_per_load, load), *((1.0, own) for own in backups), (1.0, unmet), (-c.loss_per_rise, rise)]
    heat += [(c.retention[..., None], level[..., :-1]), (-1.0, level[..., 1:])]
    if window.has_mass:
        preheat = lp.variable("preheat", (groups, steps), lower=-c.heat_demand[:, 0])
        mass = lp.variable("mass_level", (groups, steps + 1), upper=c.mass_capacity, cost=c.stored_heat_price)
        terms = (c.mass_retention[:, None], mass[:, :-1]), (1.0, preheat), (-1.0, mass[:, 1:])
        lp.constraint("mass_balance", preheat.shape, 0.0, np.inf, *terms)
        heat.append((-c.heats_rooms[:, None], preheat[:, None]))
    lp.constraint("eq16_heat_balance", tanks, c.heat_demand, np.inf, *heat)
    shared = window.limits
    for row, (name, total) in enumerate(zip(shared.names, shared.totals(design["pump_size"]), strict=True)):
        uses = [
            (shared.load_weight[row], load),
            *zip(shared.backup_weight[row, ..., None], backups, strict=True),
        ]
        by_use = ((weight.swapaxes(0, 1), own.swapaxes(0, 1)) for weight, own in uses if weight.any())
        lp.constraint(name, (groups, steps), -np.inf, total, *by_use)
    earlier = (1.0 * (np.arange(steps) > 0), np.roll(load, 1, axis=-1))
    lp.constraint("eq23_ramp", tanks, 0.0, np.inf, (1.0, rise), (-c.rise_counts, load), earlier)

    power = [(1.0, bought), (-1.0, sold), (-c.power_per_load, load)]
    power += zip(-window.backups.electricity[..., None], backups, strict=True)
    if window.battery:
        size = design["battery_size"]
        charge = lp.variable("battery_charge", (steps,), upper=c.battery_power * size)
        discharge = lp.variable("battery_discharge", (steps,), upper=c.battery_power * size)
        stored = lp.variable("battery_level", (steps + 1,), 0.0, c.battery_fill * size, c.stored_power_price)
        change = [(c.stored_per_charge, charge), (-c.drawn_per_discharge, discharge)]
        change += [(c.battery_retention, stored[:-1]), (-1.0, stored[1:])]
        lp.constraint("battery_balance", (steps,), 0.0, 0.0, *change)
        power += [(1.0, discharge), (-1.0, charge)]
    net = window.net_demand(design)
    lp.constraint("eq15_electricity_balance", (steps,), net, net, *power)
    return lp
