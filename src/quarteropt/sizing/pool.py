"""A large pool of years, each boiled down to its hard spells and to a cheap predictor of its cost."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from quarteropt.axes import MINUTES_PER_DAY
from quarteropt.config.schema import Config
from quarteropt.dispatch.design import Design
from quarteropt.dispatch.window import Window
from quarteropt.sizing.strain import backup_kw
from quarteropt.sizing.years import window_slices

# A year's spells are the two hardest for all heat, and the hardest for hot water.
SPELLS = 3
# A real controller needs the days before, in which it learns its reserves.
SPELL_DAYS, CONTROLLER_SPELL_DAYS = 4, 9
# The search watches this many spells of each kind from its start. Its check adds any others that lack heat.
WATCHED = 6
PV_SHARES = (0, 0.25, 0.5, 0.75, 1)


@dataclass(frozen=True)
class Pool:
    """`spells` run year by year. `hardness` is by year and spell, and `plain_cost` by year and PV share."""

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

    def predictor(self, pv_share: float) -> np.ndarray:
        return np.array([np.interp(pv_share, PV_SHARES, costs) for costs in self.plain_cost])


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


def plain_costs(config: Config, year: Window, reference: Design) -> list[float]:
    """The bill without any storage, for each of the `PV_SHARES`. Elements give what a day's pumps cannot."""
    per_day = MINUTES_PER_DAY // config.time.step_minutes
    demand = year.heat_demand.sum(axis=1).reshape(year.groups, -1, per_day).sum(axis=-1)
    pumps = (year.load_limit * year.pump_heat(reference))[:, 0].reshape(year.groups, -1, per_day).sum(axis=-1)
    by_pump = np.repeat(np.minimum(pumps / np.maximum(demand, 1e-9), 1), per_day, axis=-1)[:, None]
    per_heat = by_pump / year.cop + (1 - by_pump) / year.element_efficiency[..., None]
    used = year.electricity_demand + (year.heat_demand * per_heat).sum(axis=(0, 1))
    net = used - np.outer(PV_SHARES, config.pv.kwp * year.pv_yield)
    return (np.where(net > 0, year.buy_price, year.sell_price) * net).sum(axis=1).tolist()
