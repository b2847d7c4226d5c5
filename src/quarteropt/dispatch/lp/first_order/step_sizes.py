"""One step size for each series, from the typical sizes of the variables and prices.

A variable's step is its typical size over the typical prices that it pays, and a price's is its typical size
over the typical flows in its constraint. The method converges with any such sizes, and fast with good ones.
"""

import numpy as np

from quarteropt.dispatch.lp.first_order.layout import Lp, SeriesRows

# Typical sizes, as shares of one pump, a backup and a store; and prices, as shares of the grid's.
TYPICAL_LOAD, TYPICAL_RISE, TYPICAL_BACKUP, TYPICAL_LEVEL = 0.3, 0.36, 0.125, 0.3
TYPICAL_HEAT, TYPICAL_POWER, TYPICAL_RAMP, TYPICAL_SHARED = 0.08, 0.11, 0.01, 0.0125
# What the shared limits' own prices add to those.
SCARCE_HEAT, SCARCE_RAMP, SCARCE_SHARED = 1.25, 0.08, 2.0
# The building's mass counts up to the heat of this many steps.
MASS_STEPS = 8


def ratio(above: np.ndarray | float, below: np.ndarray) -> np.ndarray:
    return above / np.maximum(below, 1e-9)


class StepSizes:
    """Typical flows are fixed. Typical prices grow where a shared limit turns out to be scarce."""

    def __init__(self, lp: Lp, rows: SeriesRows, pump_size: np.ndarray, mean_price: float) -> None:
        self.lp, self.rows, self.price = lp, rows, max(mean_price, 0.01)
        tanks, pump = lp.tanks, pump_size[:, None]
        self.heat, self.power, peak = (rows[tanks[name]].max(axis=-1) for name in ("heat", "power", "demand"))
        self.weight = rows[lp.load_weights].max(axis=-1)
        self.load, self.rise = TYPICAL_LOAD * pump, TYPICAL_RISE * pump
        main = np.where(pump * self.heat > 0, pump * self.heat, peak)
        # A backup that burns fuel may give all the heat, and the others only top up.
        burns, most = rows[lp.backups["fuel_cost"]].any(axis=-1), lp.backups["heat"]["high"]
        self.backup = np.where(
            burns,
            TYPICAL_LOAD * np.minimum(most, peak[..., None]),
            TYPICAL_BACKUP * np.minimum(most, main[..., None]),
        )
        self.level = TYPICAL_LEVEL * tanks["water"]["level"]["high"]
        self.mass = TYPICAL_LEVEL * np.minimum(tanks["mass"]["level"]["high"], MASS_STEPS * main)
        # The heat that a unit of each limit allows: from the pumps, or where they cannot run from a backup.
        by_backup = lp.backup_weights.max(axis=-1)
        by_backup = np.divide(1, by_backup, out=np.zeros_like(by_backup), where=by_backup > 0)
        self.allows = np.where(self.weight > 0, ratio(self.heat[..., None], self.weight), by_backup)
        self.scarcity, self.battery_flow = np.zeros(0), self._battery(TYPICAL_POWER * self.price)

    def choose(self) -> None:
        prices = self.rows[self.lp.limits["price"]["now"]]
        scarcity = np.sqrt(np.square(prices, dtype=float).mean(axis=-1))
        if not np.array_equal(scarcity, self.scarcity):
            self.scarcity = scarcity
            self._set(scarcity[:, None])

    def _set(self, scarcity: np.ndarray) -> None:
        lp, heat, power = self.lp, self.heat, self.power
        load, rise, backup = self.load, self.rise, self.backup
        tanks, electricity, loss = lp.tanks, lp.backups["electricity"], lp.tanks["ramp_loss"] * heat
        on_heat = (ratio(scarcity, self.allows) * (self.allows > 0)).sum(axis=-1)
        of_heat, of_power = TYPICAL_HEAT * self.price + SCARCE_HEAT * on_heat, TYPICAL_POWER * self.price
        of_ramp = TYPICAL_RAMP * self.price * heat + SCARCE_RAMP * (scarcity * self.weight).sum(axis=-1)
        of_limit = TYPICAL_SHARED * self.price * self.allows[:, :1] + SCARCE_SHARED * scarcity

        paid = of_heat * heat + of_power * power + 2 * of_ramp + (of_limit * self.weight).sum(axis=-1)
        tanks["load"]["step"], tanks["rise"]["step"] = (
            ratio(load, paid),
            ratio(rise, of_heat * loss + of_ramp),
        )
        paid = (
            of_heat[..., None]
            + of_power * electricity
            + (of_limit[..., None] * lp.backup_weights).sum(axis=2)
        )
        lp.backups["heat"]["step"] = backup / paid
        tanks["water"]["level"]["step"] = self.level / (2 * of_heat)
        tanks["mass"]["level"]["step"] = self.mass / (2 * of_heat)

        flows = load * heat + rise * loss + backup.sum(axis=-1) + 2 * (self.level + self.mass)
        tanks["heat_price"]["step"] = ratio(of_heat, flows)
        tanks["ramp_price"]["step"] = ratio(of_ramp, 2 * load + rise)
        flows = load[..., None] * self.weight + (backup[:, :, None] * lp.backup_weights).sum(axis=-1)
        lp.limits["price"]["step"] = ratio(of_limit[:, 0], flows.sum(axis=1))
        flows = (load * power + (backup * electricity).sum(axis=-1)).sum()
        lp.grid["price"]["step"] = ratio(of_power, flows + 2 * self.battery_flow)

    def _battery(self, of_power: float) -> np.ndarray:
        """Set its steps, which no limit changes, and return its typical flow."""
        battery, level = self.lp.battery, self.lp.battery["cells"]["level"]
        flow, stored = TYPICAL_LOAD * battery["charge"]["high"], TYPICAL_LEVEL * level["high"]
        battery["charge"]["step"] = battery["discharge"]["step"] = flow / (of_power * (1 + battery["out_of"]))
        level["step"] = stored / (2 * of_power)
        battery["worth"]["step"] = ratio(of_power, 2 * flow * battery["out_of"] + 2 * stored)
        return flow
