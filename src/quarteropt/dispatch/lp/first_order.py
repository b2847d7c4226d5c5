"""Good prices for a window's LP, by a primal-dual first-order method (PDHG) with reflected Halpern steps.

All series are float32 rows of one array, group by group, and each group's part of an iteration is done while
its rows are in the core's own cache. Step sizes are one number a tank. Grid flows and unmet heat are no
variables here, but limits on their duals. The ends are always closed, and the mass is a second level of the
tank: `certificate` is exact about both.
"""

from typing import Any

import numpy as np

from quarteropt.dispatch.compiling import compiled, inlined
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.lanes import WIDTH, greater, lesser, load, store
from quarteropt.dispatch.lp.certificate import Prices
from quarteropt.dispatch.window import Window

RESTART = 100
# Typical sizes, as shares of one pump, the elements and the tank; and prices, as shares of the grid's.
TYPICAL_LOAD, TYPICAL_RISE, TYPICAL_ELEMENT, TYPICAL_LEVEL = 0.3, 0.36, 0.125, 0.3
TYPICAL_HEAT, TYPICAL_POWER, TYPICAL_RAMP, TYPICAL_SHARED = 0.08, 0.11, 0.01, 0.0125
# What the shared pumps' own price adds to those.
SCARCE_HEAT, SCARCE_RAMP, SCARCE_SHARED = 1.25, 0.08, 2.0

# A block's rows: its state, that state at the last restart, and its data. Level t is the one after step t.
LOAD, RISE, ELEMENT, LEVEL, HEAT_PRICE, RAMP_PRICE, SHARED_PRICE, MASS = range(8)
ANCHOR = 8
DEMAND, HEAT, POWER = range(2 * ANCHOR, 2 * ANCHOR + 3)
ROWS = POWER + 1
# The quarter's block comes after the tanks', and uses the same rows under other names.
CHARGE, DISCHARGE, POWER_PRICE, BUY, SELL = LOAD, RISE, RAMP_PRICE, HEAT, POWER
# A block's numbers. The first eight are its rows' step sizes.
LIMIT, ELEMENTS, LOWEST, HIGHEST, BOUNDARY, RETENTION, RAMP_LOSS, DRAW, PUMPS, MASS_SIZE, MASS_RETENTION = (
    range(8, 19)
)
INTO, OUT_OF = RAMP_LOSS, DRAW
PAD = 16


class FirstOrder:
    """Starts from pumps that follow the demand."""

    def __init__(self, window: Window, design: Design) -> None:
        self.window, self.design, tanks = window, design, 2 * window.groups
        # The last block is scratch space for the reflected point.
        self.memory = np.zeros((tanks + 2, ROWS, -(-window.steps // WIDTH) * WIDTH + PAD), np.float32)
        self.numbers = np.zeros((tanks + 1, MASS_RETENTION + 1), np.float32)
        rows = self.memory[:, :, PAD // 2 : PAD // 2 + window.steps]
        # By row or number, then by group and use.
        self.rows = np.moveaxis(rows[:-2].reshape(window.groups, 2, ROWS, -1), 2, 0)
        self.own = np.moveaxis(self.numbers[:-1].reshape(window.groups, 2, -1), 2, 0)
        self.quarter = rows[-2]
        self._fill()

    def iterate(self, rounds: int) -> Prices:
        """Each round is `RESTART` iterations."""
        for _ in range(rounds):
            self._choose_steps()
            _iterate(self.memory, self.numbers, self.window.steps, float(self.window.unmet_price))
        return Prices(self.quarter[POWER_PRICE], self.rows[SHARED_PRICE, :, 0], self.rows[RAMP_PRICE])

    def _fill(self) -> None:
        window, design, rows, own = self.window, self.design, self.rows, self.own
        size, pump, net = design["storage_size"], design["pump_size"][:, None], window.net_demand(design)
        own[LIMIT], own[PUMPS] = (
            window.load_limit.max(axis=-1) * pump,
            window.pumps.sum(axis=1)[:, None] * pump,
        )
        own[LOWEST], own[HIGHEST], own[BOUNDARY] = (
            window.minimum_fill * size,
            size,
            window.boundary_fill * size,
        )
        own[ELEMENTS], own[DRAW] = window.element_heat(design), 1 / window.element_efficiency
        own[RETENTION], own[RAMP_LOSS] = 1 - window.standing_loss, window.ramp_loss
        own[MASS_SIZE, :, 0], own[MASS_RETENTION, :, 0] = window.mass_capacity, 1 - window.mass_loss
        rows[DEMAND], rows[HEAT] = window.heat_demand, window.heat_per_kw
        rows[POWER], rows[LEVEL] = rows[HEAT] / window.cop, own[BOUNDARY, ..., None]
        rows[LOAD] = np.minimum(_ratio(rows[DEMAND], rows[HEAT]), own[LIMIT, ..., None])
        buying = net + (rows[LOAD] * rows[POWER]).sum(axis=(0, 1), dtype=float) > 0
        price = np.where(buying, window.buy_price, window.sell_price)
        rows[HEAT_PRICE] = price / window.cop
        self.quarter[[DEMAND, BUY, SELL]] = net, window.buy_price, window.sell_price
        self.quarter[[POWER_PRICE, HEAT_PRICE]] = price
        self.most_heat, self.most_power = rows[HEAT].max(axis=-1), rows[POWER].max(axis=-1)
        self.pump, self.price = pump, max(float(window.buy_price.mean()), 0.01)
        if spec := window.battery:
            battery, stored = self.numbers[-1], float(design["battery_size"])
            battery[[LIMIT, HIGHEST, RETENTION]] = spec.power * stored, stored, 1 - spec.standing_loss
            battery[[INTO, OUT_OF]] = spec.charge_efficiency, 1 / spec.discharge_efficiency

    def _choose_steps(self) -> None:
        """Diagonal steps from typical sizes and prices. The prices are larger where the pumps run short."""
        own, heat, power, battery = self.own, self.most_heat, self.most_power, self.numbers[-1]
        load, rise = TYPICAL_LOAD * self.pump, TYPICAL_RISE * self.pump
        element, level = (
            TYPICAL_ELEMENT * np.minimum(own[ELEMENTS], self.pump * heat),
            TYPICAL_LEVEL * own[HIGHEST],
        )
        mass, loss = TYPICAL_LEVEL * np.minimum(own[MASS_SIZE], 8 * self.pump * heat), own[RAMP_LOSS] * heat
        scarcity = np.sqrt(np.square(self.rows[SHARED_PRICE, :, :1], dtype=float).mean(axis=-1))
        of_heat = TYPICAL_HEAT * self.price + SCARCE_HEAT * _ratio(scarcity, heat)
        of_power, of_ramp = (
            TYPICAL_POWER * self.price,
            TYPICAL_RAMP * self.price * heat + SCARCE_RAMP * scarcity,
        )
        of_shared = TYPICAL_SHARED * self.price * heat[:, :1] + SCARCE_SHARED * scarcity
        own[LOAD] = _ratio(load, of_heat * heat + of_power * power + 2 * of_ramp + of_shared)
        own[RISE] = _ratio(rise, of_heat * loss + of_ramp)
        own[ELEMENT] = element / (of_heat + of_power * own[DRAW])
        own[LEVEL], own[MASS] = level / (2 * of_heat), mass / (2 * of_heat)
        own[HEAT_PRICE] = _ratio(of_heat, load * heat + rise * loss + element + 2 * (level + mass))
        own[RAMP_PRICE], own[SHARED_PRICE] = _ratio(of_ramp, 2 * load + rise), _ratio(of_shared, 2 * load)
        flow, stored = TYPICAL_LOAD * battery[LIMIT], TYPICAL_LEVEL * battery[HIGHEST]
        battery[[CHARGE, LEVEL]] = flow / (of_power * (1 + battery[OUT_OF])), stored / (2 * of_power)
        battery[HEAT_PRICE] = _ratio(of_power, 2 * flow * battery[OUT_OF] + 2 * stored)
        battery[POWER_PRICE] = _ratio(of_power, (load * power + element * own[DRAW]).sum() + 2 * flow)


def _ratio(above: np.ndarray | float, below: np.ndarray) -> np.ndarray:
    return above / np.maximum(below, 1e-9)


@inlined
def _move(memory: np.ndarray, at: int, width: int, change: Any, low: Any, high: Any, mix: tuple) -> Any:
    """One projected step of a row, mixed with its anchor. Returns the reflected point."""
    old = load(memory, at)
    new = lesser(greater(old + change, low), high)
    reflected = new + new - old
    store(memory, at, reflected * mix[0] + old * mix[1] + load(memory, at + ANCHOR * width) * mix[2])
    return reflected


@inlined
def _close(memory: np.ndarray, row: int, reflected: int, steps: int, level: float) -> None:
    memory[row + steps - 1] = memory[reflected + steps - 1] = memory[reflected - 1] = level


@compiled
def _iterate(blocks: np.ndarray, numbers: np.ndarray, steps: int, ceiling: float) -> None:
    width, memory, tanks = blocks.shape[2], blocks.reshape(-1), len(numbers) - 1
    quarter, bar = tanks * ROWS * width + PAD // 2, (tanks + 1) * ROWS * width + PAD // 2
    net, used = bar + DEMAND * width, bar + HEAT * width
    blocks[:, ANCHOR : 2 * ANCHOR] = blocks[:, :ANCHOR]
    for k in range(RESTART):
        # The last step of a round is a plain one, and the next round's anchor.
        weights = ((k + 1) / (k + 2), 0.0, 1 / (k + 2)) if k < RESTART - 1 else (0.5, 0.5, 0.0)
        mix = np.float32(weights[0]), np.float32(weights[1]), np.float32(weights[2])
        for t in range(0, steps, WIDTH):
            store(memory, net + t, load(memory, quarter + DEMAND * width + t))
        for tank in range(tanks):
            own = tank * ROWS * width + PAD // 2
            # Both tanks of a group pay the price in the first one's block.
            shared = own - tank % 2 * ROWS * width + SHARED_PRICE * width
            _tank(memory, numbers[tank], own, bar, width, steps, shared, quarter, ceiling, mix)
            rate, pumps = numbers[tank - tank % 2, SHARED_PRICE], numbers[tank, PUMPS]
            for t in range(0, steps, WIDTH):
                running = load(memory, bar + LOAD * width + t)
                if tank % 2:
                    _move(
                        memory,
                        shared + t,
                        width,
                        (running + load(memory, used + t) - pumps) * rate,
                        0.0,
                        np.inf,
                        mix,
                    )
                else:
                    store(memory, used + t, running)
        if numbers[tanks, HIGHEST] > 0:
            _battery(memory, numbers[tanks], quarter, bar, width, steps, mix)
        for t in range(0, steps, WIDTH):
            low, high = load(memory, quarter + SELL * width + t), load(memory, quarter + BUY * width + t)
            change = load(memory, net + t) * numbers[tanks, POWER_PRICE]
            _move(memory, quarter + POWER_PRICE * width + t, width, change, low, high, mix)


@inlined
def _tank(
    memory: np.ndarray, n: np.ndarray, own: int, bar: int, width: int, steps: int, shared: int, quarter: int,
    ceiling: float, mix: tuple,
) -> None:  # fmt: skip
    heat_price, ramp_price, net = own + HEAT_PRICE * width, own + RAMP_PRICE * width, bar + DEMAND * width
    retention, ramp_loss, draw, mass = n[RETENTION], n[RAMP_LOSS], n[DRAW], n[MASS_SIZE]
    limit, elements, lowest, highest = n[LIMIT], n[ELEMENTS], n[LOWEST], n[HIGHEST]
    load_rate, rise_rate, element_rate, level_rate = n[LOAD], n[RISE], n[ELEMENT], n[LEVEL]
    for t in range(0, steps, WIDTH):
        value, ramp = load(memory, heat_price + t), load(memory, ramp_price + t)
        price, power = load(memory, quarter + POWER_PRICE * width + t), load(memory, own + POWER * width + t)
        earned = value * load(memory, own + HEAT * width + t)
        change = (ramp - earned * ramp_loss) * rise_rate
        store(
            memory,
            bar + RISE * width + t,
            _move(memory, own + RISE * width + t, width, change, 0.0, limit, mix),
        )
        gain = earned - price * power - ramp + load(memory, ramp_price + t + 1) - load(memory, shared + t)
        running = _move(memory, own + LOAD * width + t, width, gain * load_rate, 0.0, limit, mix)
        store(memory, bar + LOAD * width + t, running)
        element = _move(
            memory,
            own + ELEMENT * width + t,
            width,
            (value - price * draw) * element_rate,
            0.0,
            elements,
            mix,
        )
        store(memory, bar + ELEMENT * width + t, element)
        store(memory, net + t, load(memory, net + t) + running * power + element * draw)
        change = (load(memory, heat_price + t + 1) * retention - value) * level_rate
        store(
            memory,
            bar + LEVEL * width + t,
            _move(memory, own + LEVEL * width + t, width, change, lowest, highest, mix),
        )
    _close(memory, own + LEVEL * width, bar + LEVEL * width, steps, n[BOUNDARY])
    if mass > 0:
        warmth, kept, rate = bar + MASS * width, n[MASS_RETENTION], n[MASS]
        for t in range(0, steps, WIDTH):
            change = (load(memory, heat_price + t + 1) * kept - load(memory, heat_price + t)) * rate
            store(memory, warmth + t, _move(memory, own + MASS * width + t, width, change, 0.0, mass, mix))
        _close(memory, own + MASS * width, warmth, steps, 0.0)
        for t in range(0, steps, WIDTH):
            given = load(memory, warmth + t - 1) * kept - load(memory, warmth + t)
            store(memory, bar + ELEMENT * width + t, load(memory, bar + ELEMENT * width + t) + given)
    heat_rate, ramp_rate = n[HEAT_PRICE], n[RAMP_PRICE]
    for t in range(0, steps, WIDTH):
        running, rise = load(memory, bar + LOAD * width + t), load(memory, bar + RISE * width + t)
        change = (running - load(memory, bar + LOAD * width + t - 1) - rise) * ramp_rate
        _move(memory, ramp_price + t, width, change, 0.0, np.inf, mix)
        supply = (running - rise * ramp_loss) * load(memory, own + HEAT * width + t) + load(
            memory, bar + ELEMENT * width + t
        )
        stored = load(memory, bar + LEVEL * width + t) - load(memory, bar + LEVEL * width + t - 1) * retention
        lack = load(memory, own + DEMAND * width + t) + stored - supply
        _move(memory, heat_price + t, width, lack * heat_rate, 0.0, ceiling, mix)
    memory[ramp_price + steps] = 0


@inlined
def _battery(
    memory: np.ndarray, n: np.ndarray, own: int, bar: int, width: int, steps: int, mix: tuple
) -> None:
    worth, level, net, added = (
        own + HEAT_PRICE * width,
        bar + LEVEL * width,
        bar + DEMAND * width,
        bar + ELEMENT * width,
    )
    for t in range(0, steps, WIDTH):
        value, price = load(memory, worth + t), load(memory, own + POWER_PRICE * width + t)
        charge = _move(
            memory, own + CHARGE * width + t, width, (value * n[INTO] - price) * n[CHARGE], 0.0, n[LIMIT], mix
        )
        change = (price - value * n[OUT_OF]) * n[CHARGE]
        discharge = _move(memory, own + DISCHARGE * width + t, width, change, 0.0, n[LIMIT], mix)
        store(memory, net + t, load(memory, net + t) + charge - discharge)
        store(memory, added + t, charge * n[INTO] - discharge * n[OUT_OF])
        change = (load(memory, worth + t + 1) * n[RETENTION] - value) * n[LEVEL]
        store(memory, level + t, _move(memory, own + LEVEL * width + t, width, change, 0.0, n[HIGHEST], mix))
    _close(memory, own + LEVEL * width, level, steps, 0.0)
    for t in range(0, steps, WIDTH):
        lack = load(memory, level + t) - load(memory, level + t - 1) * n[RETENTION] - load(memory, added + t)
        _move(memory, worth + t, width, lack * n[HEAT_PRICE], 0.0, np.inf, mix)
