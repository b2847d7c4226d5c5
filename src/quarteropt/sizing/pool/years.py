"""A large pool of years, each boiled down to its hard spells and to a cheap predictor of its cost."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from quarteropt.axes import MINUTES_PER_DAY
from quarteropt.config.schema import Config
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.window import Window
from quarteropt.sizing.peak_load import backup_kw
from quarteropt.sizing.years import window_slices

# The years come in independent blocks of this many, each spread evenly from mild to cold.
BLOCK_YEARS = 50
# A year's spells are the two hardest for all heat, and the hardest for hot water.
SPELLS = 3
# A real controller needs the days before, in which it learns its reserves.
SPELL_DAYS, CONTROLLER_SPELL_DAYS = 4, 9
# The search watches this many spells of each kind from its start. Its check adds any others that lack heat.
WATCHED = 6
# The plants whose bills predict the cost: pumps as multiples of the reference's, and shares of the PV.
PUMP_FACTORS, PV_SHARES = (0.3, 0.6, 0.8, 1, 1.2, 1.5, 2.2), (0, 0.25, 0.5, 0.75, 1)


@dataclass(frozen=True)
class Pool:
    """`spells` run year by year. By year, `hardness` has each spell and `plain_cost` each plant."""

    spells: Sequence[Window]
    hardness: np.ndarray
    plain_cost: np.ndarray

    @classmethod
    def of(cls, config: Config, years: Iterable[Window], reference: Design) -> "Pool":
        spells, hardness, costs = [], [], []
        for year in years:
            found = hard_spells(config, year, reference)
            spells += [year.cut(steps) for steps, _ in found]
            hardness.append([kw for _, kw in found])
            costs.append(plain_costs(config, year, reference))
        return cls(spells, np.array(hardness), np.array(costs))

    def excused(self, one_in: int) -> np.ndarray:
        """Whether each year is among the hardest, in which heat may go missing."""
        order = np.argsort(-self.hardness[:, 0], kind="stable")
        return np.isin(np.arange(len(order)), order[: len(order) // one_in])

    def watched(self, one_in: int) -> list[int]:
        """The hardest spells of the years that must be covered."""
        hardness = np.where(self.excused(one_in)[:, None], -np.inf, self.hardness)
        spells = np.arange(hardness.size).reshape(hardness.shape)
        return sorted(
            int(k)
            for kind, count in ((slice(0, -1), 2 * WATCHED), (slice(-1, None), WATCHED))
            for k in spells[:, kind].ravel()[np.argsort(-hardness[:, kind].ravel(), kind="stable")[:count]]
            if np.isfinite(hardness.flat[k])
        )

    def predictor(self, pump_factor: float, pv_share: float) -> np.ndarray:
        """Each year's plain cost, interpolated. A poor match only widens the estimate's interval."""
        pumps, pv = (
            np.array([np.interp(at, grid, unit) for unit in np.eye(len(grid))])
            for at, grid in ((pump_factor, PUMP_FACTORS), (pv_share, PV_SHARES))
        )
        return self.plain_cost @ pv @ pumps


def hard_spells(config: Config, year: Window, reference: Design) -> list[tuple[np.ndarray, float]]:
    """Each spell's steps and hardness in kW. Its hard day is the last but one, if its window allows."""
    time, per_day = config.time, MINUTES_PER_DAY // config.time.step_minutes
    daily = backup_kw(year, reference).reshape(-1, 2, year.groups, time.horizon_days, per_day)
    heat, water = daily.max(axis=(0, 4)).sum(axis=1)
    foresight = config.heat_pump.controller == "foresight"
    length = min(time.horizon_days, min(SPELL_DAYS, time.window_days) if foresight else CONTROLLER_SPELL_DAYS)
    found = []
    for hardness in (heat, heat, water):
        day = int(hardness.argmax())
        window = window_slices(time)[day // time.window_days] if foresight else slice(0, year.steps)
        first = min(max(day + 2 - length, window.start // per_day), window.stop // per_day - length, day)
        found.append((np.arange(first * per_day, (first + length) * per_day), float(hardness[day])))
        hardness[max(day - 1, first) : first + length] = hardness.min()
    return found


def plain_costs(config: Config, year: Window, reference: Design) -> np.ndarray:
    """The bill without any storage, by pump factor and PV share. Elements give what a day's pumps cannot."""
    days = year.groups, config.time.horizon_days, -1
    demand = year.heat_demand.sum(axis=1).reshape(days).sum(axis=-1)
    pumps = (year.load_limit * year.pump_heat(reference))[:, 0].reshape(days).sum(axis=-1)
    by_pumps, by_elements = (
        (year.heat_demand / ratio).sum(axis=1).reshape(days)
        for ratio in (year.cop, year.element_efficiency[..., None])
    )
    others = year.electricity_demand - np.outer(PV_SHARES, config.pv.kwp * year.pv_yield)
    sell, margin, bills = year.sell_price, year.buy_price - year.sell_price, []
    for factor in PUMP_FACTORS:
        share = np.minimum(factor * pumps / np.maximum(demand, 1e-9), 1)[..., None]
        net = others + (share * by_pumps + (1 - share) * by_elements).sum(axis=0).ravel()
        bills.append(np.einsum("st,t", net, sell) + np.einsum("st,t", np.maximum(net, 0), margin))
    return np.array(bills)
